package check

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// checkInstances checks the bodies of parts.
func (c *checker) checkInstances(parts []*instance) {
	for _, part := range parts {
		c.bindCoverage(part) // first, since it changes when blocks are up
	}
	for _, part := range parts {
		if !c.stopped {
			c.checkInstance(part)
		}
	}
}

func (c *checker) checkInstance(part *instance) {
	c.current, c.part = new(definition), part
	if part.parent == nil {
		for _, param := range c.params {
			c.paramValue(param, param.name)
		}
	}
	c.dead = c.absent(part, part.Span)
	if part.syntax != nil && part.syntax.Active != nil {
		active, _ := c.wholeConstant(part.outer, part.syntax.Active, "the number of active copies", 0, maxCopies)
		part.Active = int(active)
	}
	if part.IsBlock {
		c.needUp(part, part.Span)
	}
	c.needDormancy(part, part.Span)
	c.part = part
	for _, member := range part.symbols {
		c.checkMember(member)
	}
	for _, statement := range part.statements {
		c.checkStatement(part, statement)
	}
	c.checkPhases(part)
	c.part, c.dead = nil, false
}

func (c *checker) checkMember(member *symbol) {
	path, isPath := member.syntax.(*lang.Path)
	switch {
	case member.kind == argumentKind && isPath:
		c.need(&member.definition, member.name, func() { member.alias = c.resolve(member.readIn, path) })
	case member.syntax != nil:
		c.namedValue(member, member.name)
	case member.kind == varKind:
		c.checkVar(member)
	}
}

func (c *checker) checkStatement(part *instance, statement lang.Statement) {
	switch statement := statement.(type) {
	case *lang.Crew:
		if statement.Workers != nil {
			workers, _ := c.wholeConstant(part.body, statement.Workers, "the number of workers", 0, maxAllCopies)
			part.members[statement].crew.Workers = int(workers)
		}
	case *lang.Fails:
		c.checkFails(part, statement)
	case *lang.Repaired:
		c.checkRepaired(part, statement)
	case *lang.Arrow:
		c.checkArrow(part, statement)
	case *lang.Event:
		c.checkEvent(part, part.members[statement], statement)
	case *lang.Replaced:
		c.checkReplaced(part, statement)
	}
}

func (c *checker) checkVar(member *symbol) {
	syntax, variable, s := member.varSyntax, member.variable, member.scope
	if variable.IsCondition {
		initial := c.fixed(c.single(s, syntax.Initial), syntax.Initial, "the initial value of a var")
		if initial.valid() && !initial.isCondition {
			c.errorf(syntax, "a var that is a number needs a range, as in `var %s: 0..10 = %s`", variable.Name, excerpt(syntax.Initial))
		}
		if variable.High = 1; initial.expr == model.Truth(true) {
			variable.Initial = 1
		}
		return
	}
	low, lowOK := c.wholeConstant(s, syntax.Low, "the lower end of a range", -maxVar, maxVar)
	high, highOK := c.wholeConstant(s, syntax.High, "the upper end of a range", -maxVar, maxVar)
	initial, initialOK := c.wholeConstant(s, syntax.Initial, "the initial value of a var", -maxVar, maxVar)
	switch {
	case !lowOK || !highOK || !initialOK || c.dead:
	case low > high:
		c.errorf(syntax.High, "the range %d..%d is empty", low, high)
	case initial < low || initial > high:
		c.errorf(syntax.Initial, "`%s` starts at %d, which is outside its range %d..%d", variable.Name, initial, low, high)
	default:
		variable.Low, variable.High, variable.Initial = low, high, initial
	}
}

// needSize works out the number of a part's copies.
func (c *checker) needSize(part *instance, use lang.Node) bool {
	return part.syntax == nil || c.need(&part.size, use, func() {
		part.Copies, part.sizeOK = 1, true
		if part.syntax.Copies == nil {
			return
		}
		c.dead = c.absent(part.parent, part.syntax.Copies)
		copies, ok := c.wholeConstant(part.outer, part.syntax.Copies, "the number of copies", 0, maxCopies)
		part.Copies, part.sizeOK = int(copies), ok || c.dead
		if all := part.CopiesIn(nil); all > maxAllCopies {
			c.errorf(part.syntax.Copies, "the system would have %d copies of `%s`; the limit is %d", all, part.Name, maxAllCopies)
			part.Copies, part.sizeOK = 0, false
		}
	}) && part.sizeOK
}

// absent reports whether the system has no copy of a part. That is taken to be so if its size is wrong.
func (c *checker) absent(part *instance, use lang.Node) bool {
	for ; part != nil; part = part.parent {
		if !c.needSize(part, use) || part.Copies == 0 {
			return true
		}
	}
	return false
}

// needUp works out when a block is up.
func (c *checker) needUp(block *instance, use lang.Node) bool {
	return c.need(&block.up, use, func() {
		c.dead = c.absent(block, use)
		if block.upWhen == nil {
			block.Up = c.allParts(block)
		} else {
			block.UpWhen = block.upWhen.Condition.Extent()
			block.Up = c.evaluated(c.condition(block.body, block.upWhen.Condition))
			c.forbidRate(c.current)
			if dormant := c.current.dormant; dormant != nil {
				c.report(withOrigin(lang.Errorf(block.upWhen, "`up when` may not depend on `dormant`"), *dormant))
				c.current.dormant = nil
			}
		}
		if uncovered := c.uncoveredIn(block); len(uncovered) > 0 {
			block.Up = logic(lang.And, block.Up, not(anyOf(uncovered)))
		}
	}) && block.Up != nil
}

func (c *checker) allParts(block *instance) model.Expr {
	var items []model.Expr
	for _, part := range block.children {
		if v := c.status(block, part, lang.Up, part.Span); v.valid() {
			items = append(items, v.expr)
		}
	}
	if len(items) < len(block.children) {
		return nil
	}
	return allOf(items)
}

func (c *checker) uncoveredIn(block *instance) []model.Expr {
	var items []model.Expr
	for _, part := range block.covered {
		if v := c.ref(block, part, part.Span, model.Ref{Attribute: model.InState, State: part.Uncovered}); v.valid() {
			items = append(items, v.expr)
		}
	}
	return items
}

// needDormancy works out the `dormant when` of a part and of the blocks around it.
func (c *checker) needDormancy(part *instance, use lang.Node) bool {
	return part == nil || c.need(&part.dormancy, use, func() {
		c.needDormancy(part.parent, use)
		if part.dormantWhen != nil {
			c.dead = c.absent(part, use)
			part.DormantWhen = c.evaluated(c.condition(part.body, part.dormantWhen.Condition))
			c.forbidRate(c.current)
		}
	})
}

// forbidRate objects if something that is no measure depends on the rate of an event.
func (c *checker) forbidRate(d *definition) {
	if d.rate != nil {
		c.errorf(*d.rate, "`rate` is allowed only in measures and in the lets that they use, but the model itself depends on this one")
		d.rate = nil
	}
}

// withOrigin points to where a dependency comes from, unless that is inside the diagnostic's own span.
func withOrigin(d lang.Diagnostic, origin lang.Span) lang.Diagnostic {
	if origin.Source == d.Span.Source && d.Span.Start <= origin.Start && origin.End <= d.Span.End {
		return d
	}
	return d.WithNote(origin, "it does so here")
}
