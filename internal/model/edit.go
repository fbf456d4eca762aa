package model

import (
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
)

// Scale multiplies the rate of a line, while dormant too, by a factor that is not negative.
func (l *Line) Scale(factor exact.Number) {
	for _, rate := range []*Expr{&l.Rate, &l.DormantRate} {
		if constant, ok := (*rate).(Const); ok {
			*rate = Const{constant.Value.Mul(factor)}
		} else if *rate != nil {
			*rate = &Arithmetic{Span: l.Span, Op: lang.Times, Left: Const{factor}, Right: *rate}
		}
	}
}

// MakePerfect changes the model so that a part never fails: it and all inside it are always up, and no line, action or
// start takes one of its components to a state that is down.
func (m *Model) MakePerfect(perfect *Part) {
	breaks := func(component *Part, state int) bool {
		return !component.IsBlock && component.Within(perfect) && !component.States[state].Up
	}
	var spare func([]Action) []Action
	spare = func(actions []Action) (kept []Action) {
		for _, action := range actions {
			if branch, ok := action.(*Branch); ok {
				action = &Branch{Condition: branch.Condition, Probability: branch.Probability, Then: spare(branch.Then), Else: spare(branch.Else)}
			}
			if move, ok := action.(*Move); !ok || !breaks(move.Part, move.ToState) {
				kept = append(kept, action)
			}
		}
		return kept
	}
	for part := range m.Root.All() {
		part.Lines = slices.DeleteFunc(part.Lines, func(line *Line) bool { return breaks(part, line.To) })
		for _, line := range part.Lines {
			if line.Actions = spare(line.Actions); line.Coverage != nil && breaks(part, part.Uncovered) {
				line.Coverage = nil
			}
		}
		if part.IsBlock && part.Within(perfect) {
			part.Up = Truth(true)
		}
	}
	for _, measure := range m.Measures {
		if measure.Start != nil {
			measure.Start.Actions = spare(measure.Start.Actions)
		}
	}
}
