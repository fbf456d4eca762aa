package check

import (
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// warn reports what is probably a slip in a model without errors.
func (c *checker) warn() {
	moves := c.movesByComponent()
	entered := make(map[lang.Span]bool) // in some instance, for the state of a template
	for _, part := range c.instances {
		markEntered(part.Part, moves[part.Part])
		for _, state := range part.States {
			entered[state.Span] = entered[state.Span] || state.Entered || part.Absent()
		}
	}
	usedCrews := make(map[lang.Span]bool)
	for _, part := range c.instances {
		for _, line := range part.Lines {
			if line.Crew != nil {
				usedCrews[line.Crew.Span] = true
			}
		}
	}
	for _, part := range c.instances {
		c.warnOfStates(part, entered, moves[part.Part])
		for _, crew := range part.Crews {
			if !usedCrews[crew.Span] {
				c.report(lang.Warningf(crew.Span, "the crew `%[1]s` has no work; add `by %[1]s` to the lines that need it", crew.Name))
			}
		}
	}
	for _, param := range c.params {
		if !param.used && (param.scope == c.system.part.body || param.setting != nil) {
			c.report(lang.Warningf(param.name, "the param `%s` is never used", param.name.Text))
		}
	}
	c.warnIfNeverDown()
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

func (c *checker) warnOfStates(part *instance, entered map[lang.Span]bool, moves []*model.Move) {
	for _, state := range part.States {
		if !entered[state.Span] {
			c.report(lang.Warningf(state.Span, "the state `%s` is never entered", state.Name))
		}
	}
	if part.CoveredBy == nil || part.Absent() || part.CoveredBy.Stoppable() {
		return
	}
	var repaired, uncoverable, wayOut bool
	for _, line := range part.Lines {
		repaired = repaired || line.To == model.OK && !part.States[line.From].Up
		uncoverable = uncoverable || line.Coverage != nil && line.Coverage != model.Const{Value: exact.Int(1)}
		wayOut = wayOut || line.From == part.Uncovered
	}
	wayOut = wayOut || slices.ContainsFunc(moves, func(move *model.Move) bool { return move.FromState == part.Uncovered })
	if repaired && uncoverable && !wayOut && !part.Stoppable() {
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
