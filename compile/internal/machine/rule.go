package machine

import (
	"math"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
)

// A rule is a compiled line. A line with a common cause makes two: one of the component, and one of the block within
// which the cause strikes.
type rule struct {
	line  *model.Line
	index int
	// node is the part whose copies fire the rule.
	node *node
	// rate is that of one copy with a worker to itself, and 0 while the rule is not enabled.
	rate number
	// crew and priority are nil where the line has none.
	crew     *crew
	priority number
	// fire makes the line's own move and runs its actions.
	fire action
}

// A variant is a way for a line to fire. A cause is the index of a rule and a variant.
type variant int

const (
	plainly variant = iota
	uncovered
	byOnePhase
	byCommonCause
	variants
)

// cause numbers a firing for statespace. It is negative for one that only ends a phase, which is no event to people.
func (r *rule) cause(how variant) int {
	cause := r.index*int(variants) + int(how)
	if how == byOnePhase {
		return ^cause
	}
	return cause
}

func (c *compiler) compileLines(n *node) {
	if !n.isBlock() {
		n.rulesFrom = make([][]*rule, len(n.part.States))
		n.phases = make([]int, len(n.part.States))
		for state := range n.phases {
			n.phases[state] = 1
		}
	}
	for _, line := range n.lines {
		if line.When == model.Truth(false) && !n.isBlock() {
			continue
		}
		r := c.newRule(n, line)
		r.rate, r.crew, r.priority = c.lineRate(n, line), c.crew(line.Crew), c.optionalNumber(n, line.Priority)
		switch line.Kind {
		case model.Event:
			r.fire, c.events[line] = c.actions(n, line.Actions), r
		case model.Replaced:
			r.fire = func(w *world, g group) { w.renew(n, g, running) }
		default:
			r.fire = c.transition(n, line)
		}
		if line.CommonCause != nil {
			c.commonCause(n, line)
		}
	}
}

func (c *compiler) newRule(n *node, line *model.Line) *rule {
	r := &rule{line: line, index: len(c.machine.rules), node: n}
	c.machine.rules = append(c.machine.rules, r)
	if n.isBlock() {
		n.rules = append(n.rules, r)
	} else {
		n.rulesFrom[line.From] = append(n.rulesFrom[line.From], r)
	}
	return r
}

func (c *compiler) lineRate(n *node, line *model.Line) number {
	when, awake, asleep := c.optionalCondition(n, line.When), c.number(n, line.Rate), c.optionalNumber(n, line.DormantRate)
	shared, phases := c.optionalNumber(n, line.CommonCause), exact.Int(line.Phases)
	var dormant condition
	if line.Kind == model.Fails {
		dormant = c.dormant(n)
	}
	return func(w *world, g group) (rate exact.Number) {
		switch {
		case when != nil && !when(w, g):
		case dormant == nil || !dormant(w, g):
			if rate = awake(w, g); shared != nil {
				rate = rate.Mul(one.Sub(shared(w, g)))
			}
		case asleep != nil:
			rate = asleep(w, g)
		}
		return rate.Mul(phases)
	}
}

// transition compiles the move of a component. The phases of the Erlang delays that leave one state are the digits of
// one number.
func (c *compiler) transition(n *node, line *model.Line) action {
	digit, coverage, actions := n.phases[line.From], c.optionalNumber(n, line.Coverage), c.actions(n, line.Actions)
	n.phases[line.From] *= line.Phases
	return func(w *world, g group) {
		phases := w.cells[g+phaseCell]
		done := phases / digit % line.Phases
		if done+1 < line.Phases {
			w.variant = byOnePhase
			w.set(g+phaseCell, phases+digit)
			return
		}
		to := line.To
		if coverage != nil && !w.dice.flip(coverage(w, g)) {
			w.variant, to = uncovered, n.part.Uncovered
		}
		w.set(g+phaseCell, phases-done*digit)
		w.enter(g, to)
		actions(w, g)
	}
}

func (c *compiler) commonCause(n *node, line *model.Line) {
	block := c.nodes[line.Within]
	path, when, dormant := n.below(block), c.optionalCondition(n, line.When), c.dormant(n)
	rate, share := c.number(n, line.Rate), c.number(n, line.CommonCause)
	exposed := func(w *world, g group) bool {
		return w.state(g) == model.OK && (when == nil || when(w, g)) && (dormant == nil || !dormant(w, g))
	}
	r := c.newRule(block, line)
	r.rate = func(w *world, g group) (result exact.Number) {
		w.each(g, path, 1, func(g group, _ int) {
			if result.IsZero() && exposed(w, g) {
				result = rate(w, g).Mul(share(w, g))
			}
		})
		return result
	}
	r.fire = func(w *world, g group) {
		start := len(w.marked)
		w.each(g, path, 1, func(g group, _ int) {
			if exposed(w, g) {
				w.marked = append(w.marked, markedGroup{n, g})
			}
		})
		for _, struck := range w.marked[start:] {
			w.enter(struck.group, line.To)
		}
		w.marked, w.variant = w.marked[:start], byCommonCause
	}
}

// lastPriority is that of a line without one.
const lastPriority = math.MaxInt

// A firing is a rule that is enabled in a group.
type firing struct {
	*rule
	group group
	// copies is how many the group stands for, in one copy of the group that was surveyed.
	copies int
	rate   exact.Number
	// level is that of the job, if the rule has a crew.
	level level
}

// An agenda is what can happen in one copy of a group: the firings, and the jobs that they make for crews.
type agenda struct {
	top     group
	firings []firing
	board   board
}

func (a *agenda) reset(top group) {
	a.top, a.firings = top, a.firings[:0]
	a.board.clear()
}

// survey adds all that is enabled in a group, which stands for so many copies, to the agenda.
func (w *world) survey(n *node, g group, copies int) {
	state := w.state(g)
	if !n.isBlock() {
		if state >= 0 {
			w.surveyJob(n.rulesFrom[state], g, copies)
		}
		return
	}
	for i := range n.rules {
		w.surveyBlockRule(n.rules[i:i+1], g, copies)
	}
	for _, child := range n.children {
		for inner := w.first(child, g); inner != noGroup && state == running; inner = w.next(inner) {
			w.survey(child, inner, copies*w.copies(inner))
		}
	}
}

// surveyBlockRule takes a list of one rule, since each rule of a block is a job of its own.
func (w *world) surveyBlockRule(only []*rule, g group, copies int) {
	if w.state(g) == only[0].blockState() {
		w.surveyJob(only, g, copies)
	}
}

// blockState is the state in which a block can fire the rule.
func (r *rule) blockState() int {
	if r.line.Kind == model.Replaced {
		return awaiting
	}
	return running
}

// surveyJob adds rules that, as far as they need the same crew, share one worker at the best of their priorities.
func (w *world) surveyJob(rules []*rule, g group, copies int) {
	a := &w.agenda
	start := len(a.firings)
	for _, r := range rules {
		if rate := r.rate(w, g); !rate.IsZero() {
			a.firings = append(a.firings, firing{rule: r, group: g, copies: copies, rate: rate, level: w.levelOf(r, g)})
		}
	}
	firings := a.firings[start:]
	for i := range firings {
		f, first := &firings[i], true
		if f.crew == nil {
			continue
		}
		for j := range firings {
			if other := &firings[j]; other.crew == f.crew {
				f.level.priority, first = min(f.level.priority, other.level.priority), first && j >= i
			}
		}
		if first {
			a.board.post(f.level, w.copiesIn(g, f.level.home, a.top))
		}
	}
}

func (w *world) levelOf(r *rule, g group) level {
	if r.crew == nil {
		return level{}
	}
	l := level{crew: r.crew, home: w.climb(g, len(r.node.path)-len(r.crew.home.path)), priority: lastPriority}
	if r.priority != nil {
		priority, _ := r.priority(w, g).Int64()
		l.priority = int(priority)
	}
	return l
}

// copiesIn returns how many copies a group stands for in one copy of the nearer of two groups around it.
func (w *world) copiesIn(g, outer, other group) int {
	copies := 1
	for ; g != outer && g != other; g = w.parent(g) {
		copies *= w.copies(g)
	}
	return copies
}

// currentRate is the value of `rate(EVENT)`.
func (r *rule) currentRate(w *world, g group) exact.Number {
	if w.state(g) != running {
		return exact.Number{}
	}
	rate := r.rate(w, g)
	if r.crew == nil || rate.IsZero() {
		return rate
	}
	l := w.levelOf(r, g)
	w.agenda.reset(l.home)
	w.survey(r.crew.home, l.home, 1)
	return rate.Mul(exact.Ratio(w.agenda.board.share(l)))
}
