package check

import "github.com/relc/relc/lang"

// A definition is something that is worked out once, when it is first needed.
type definition struct {
	// title and span name it in the report of a cycle.
	title string
	span  lang.Span

	started, done bool
	neededBy      *definition // while it is being worked out
	needs         []*definition
	height        int
	// dormant and rate are places where it reads `dormant` and `rate(…)`, itself or through what it needs.
	dormant, rate *lang.Span
	// whole tells that it goes into something that must be a whole number.
	whole bool
}

// need works out a definition unless that is done, and records that the current one depends on it. It reports
// false if it cannot be had.
func (c *checker) need(d *definition, use lang.Node, work func()) bool {
	switch {
	case c.stopped:
		return false
	case !d.started:
		c.workOut(d, work)
	case !d.done:
		c.reportCycle(d, use)
		return false
	}
	if n := len(c.current.needs); n == 0 || c.current.needs[n-1] != d {
		c.current.needs = append(c.current.needs, d)
	}
	if c.current.dormant == nil {
		c.current.dormant = d.dormant
	}
	if c.current.rate == nil {
		c.current.rate = d.rate
	}
	return c.reachDepth(c.depth+d.height, use)
}

func (c *checker) workOut(d *definition, work func()) {
	part, dead, peak := c.part, c.dead, c.peak
	d.started, d.neededBy = true, c.current
	c.current, c.dead, c.peak = d, false, c.depth
	c.depth++
	work()
	c.depth--
	d.done, d.height = true, c.peak-c.depth
	c.current, c.part, c.dead, c.peak = d.neededBy, part, dead, peak
}

// reachDepth records how deep evaluation goes, and reports whether work may go on.
func (c *checker) reachDepth(depth int, at lang.Node) bool {
	if c.peak = max(c.peak, depth); depth > maxHeight {
		c.stop(at, "this expression is more than %d levels deep, with the definitions that it uses", maxHeight)
	}
	return !c.stopped
}

// aside runs a check whose dependencies the caller wants to see apart from those of the current definition.
func (c *checker) aside(work func()) *definition {
	d, dead := new(definition), c.dead
	c.need(d, lang.Span{}, func() {
		c.dead = dead
		work()
	})
	return d
}

func (c *checker) reportCycle(d *definition, use lang.Node) {
	const mostNotes = 8
	var between []*definition
	for step := c.current; step != d; step = step.neededBy {
		if step.title != "" {
			between = append(between, step)
		}
	}
	diagnostic := lang.Errorf(use, "%s depends on itself", d.title)
	for i := len(between) - 1; i >= max(0, len(between)-mostNotes); i-- {
		diagnostic = diagnostic.WithNote(between[i].span, "by way of %s", between[i].title)
	}
	c.report(diagnostic)
}

// markWhole records that a definition, and all that it needs, goes into a whole number.
func (d *definition) markWhole() {
	if d.whole {
		return
	}
	d.whole = true
	for _, needed := range d.needs {
		needed.markWhole()
	}
}
