package check

import (
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A declaration is one line of the text, however many instances a template gives it. A model without text has only
// the name.
type declaration struct {
	span lang.Span
	name string
}

// usage tells the states that are entered, the crews that have work and the lines that can be dormant, in any instance.
type usage map[declaration]bool

// warn reports what is probably a slip in a model without errors.
func (c *checker) warn() {
	moves, used := c.movesByComponent(), make(usage)
	for _, part := range c.instances {
		markEntered(part.Part, moves[part.Part])
		used.add(part.Part)
	}
	for _, part := range c.instances {
		c.part = part
		c.warnOfUnused(part, used)
		c.warnIfNeverCovered(part, moves[part.Part])
	}
	c.part = nil
	for _, param := range c.params {
		if !param.used && (param.scope == c.system.part.body || param.setting != nil) {
			c.report(lang.Warningf(param.name, "the param `%s` is never used", param.name.Text))
		}
	}
	c.warnIfNeverDown()
}

func (u usage) add(part *model.Part) {
	for _, state := range part.States {
		if state.Entered || part.Absent() {
			u[declaration{state.Span, state.Name}] = true
		}
	}
	for _, line := range part.Lines {
		if line.Crew != nil {
			u[declaration{line.Crew.Span, line.Crew.Name}] = true
		}
		if line.DormantRate != nil && canBeDormant(part) {
			u[declaration{span: line.Span}] = true
		}
	}
}

func canBeDormant(part *model.Part) bool {
	return part != nil && (part.Active != model.AllActive || part.DormantWhen != nil || canBeDormant(part.Parent))
}

func (c *checker) warnOfUnused(part *instance, used usage) {
	for _, state := range part.States {
		if !used[declaration{state.Span, state.Name}] {
			c.report(lang.Warningf(state.Span, "the state `%s` is never entered", state.Name))
		}
	}
	for _, crew := range part.Crews {
		if !used[declaration{crew.Span, crew.Name}] {
			c.report(lang.Warningf(crew.Span, "the crew `%[1]s` has no work; add `by %[1]s` to the lines that need it", crew.Name))
		}
	}
	for _, line := range part.Lines {
		if line.DormantRate != nil && !used[declaration{span: line.Span}] && line.Span.Source == c.main {
			c.report(lang.Warningf(line.Span, "this line has a dormant rate, but the component is never dormant; add `active` or `dormant when`"))
		}
	}
}

func (c *checker) movesByComponent() map[*model.Part][]*model.Move {
	moves := make(map[*model.Part][]*model.Move)
	collect := func(actions []model.Action) {
		for action := range model.AllActions(actions) {
			if move, ok := action.(*model.Move); ok {
				moves[move.Part] = append(moves[move.Part], move)
			}
		}
	}
	for _, part := range c.instances {
		for _, line := range part.Lines {
			collect(line.Actions)
		}
	}
	for _, start := range c.starts {
		collect(start.Actions)
	}
	return moves
}

// markEntered finds the states of a component to which some line or action leads. A line counts even if its rate is
// 0, since that is how a model switches a line off.
func markEntered(component *model.Part, moves []*model.Move) {
	if component.IsBlock {
		return
	}
	next := make([][]int, len(component.States))
	for _, line := range component.Lines {
		if next[line.From] = append(next[line.From], line.To); line.Coverage != nil {
			next[line.From] = append(next[line.From], component.Uncovered)
		}
	}
	for _, move := range moves {
		next[move.FromState] = append(next[move.FromState], move.ToState)
	}
	for pending := []int{model.OK}; len(pending) > 0; pending = pending[1:] {
		if state := component.States[pending[0]]; !state.Entered {
			state.Entered, pending = true, append(pending, next[pending[0]]...)
		}
	}
}

func (c *checker) warnIfNeverCovered(part *instance, moves []*model.Move) {
	if part.CoveredBy == nil || part.Absent() || part.Stoppable() {
		return
	}
	var repaired, uncoverable, wayOut bool
	for _, line := range part.Lines {
		repaired = repaired || line.To == model.OK && !part.States[line.From].Up
		uncoverable = uncoverable || line.Coverage != nil && line.Coverage != model.Const{Value: exact.Int(1)}
		wayOut = wayOut || line.From == part.Uncovered
	}
	wayOut = wayOut || slices.ContainsFunc(moves, func(move *model.Move) bool { return move.FromState == part.Uncovered })
	if repaired && uncoverable && !wayOut {
		c.report(lang.Warningf(part.States[part.Uncovered].Span,
			"the component is repaired, but never once it is `uncovered`; add `repaired uncovered …` unless that is meant"))
	}
}

func (c *checker) warnIfNeverDown() {
	root := c.model.Root
	aboutUp := func(measure *model.Measure) bool { return measure.Reward == nil && measure.Target == nil }
	if !slices.ContainsFunc(c.model.Measures, aboutUp) || new(model.Ranges).Of(root.Up).Lower < 1 && !c.nothingHappens() {
		return
	}
	at := root.UpWhen
	if at.Source == nil {
		at = root.Span
	}
	c.report(lang.Warningf(at, "the system can never fail: nothing that its `up when` depends on can go down"))
}

// nothingHappens reports whether the new system, with all its parts up, has no way out.
func (c *checker) nothingHappens() bool {
	for _, part := range c.instances {
		if part.upWhen != nil {
			return false
		}
		for _, line := range part.Lines {
			stands := line.When == model.Truth(false) || line.Rate == model.Const{} && (line.DormantRate == nil || line.DormantRate == model.Const{})
			if line.From == model.OK && line.Kind != model.Replaced && !stands && !part.Absent() {
				return false
			}
		}
	}
	return len(c.starts) == 0
}
