// Package rules runs the guarded commands of a checked PRISM model, as a successor function on packed states.
//
// Most of a guard is tests of single variables. Those are tabulated: each value of a variable has the set of the
// commands that it allows, as bits, and the sets of a state's values are intersected. Only the commands that are
// left evaluate the rest of their guards. Commands are ordered by action and then by module, so that the enabled
// commands of one action lie side by side, and one pass finds the actions that all their modules offer.
package rules

import (
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// A Model is a checked model: every name is resolved, and every module is written out.
type Model struct {
	Variables []*expr.Variable
	Initial   statespace.State
	Actions   []*Action
}

// An Action fires when each of its parts has an enabled command: one branch of one such command from each part, at
// the product of their rates. The commands without a label form one action, with the empty name and a single part.
type Action struct {
	Name  string
	Parts [][]*Command
}

// A Command is a guard and the branches that race while it holds.
type Command struct {
	Module   string
	Guard    *expr.Expr
	Branches []*Branch
}

// A Branch is an update with its rate. Its Span is that of the rate.
type Branch struct {
	lang.Span
	Rate        *expr.Expr
	Assignments []Assignment
}

// An Assignment gives a variable a value, which is computed in the state before the transition.
type Assignment struct {
	lang.Span
	Variable *expr.Variable
	Value    *expr.Expr
}

// Enabled is the condition that every part of the action has an enabled command.
func (a *Action) Enabled() *expr.Expr {
	return a.combine(expr.And, expr.Or, func(c *Command) *expr.Expr { return c.Guard })
}

// Rate is the total rate of the action's transitions, self-loops included, in a state where it is Enabled.
func (a *Action) Rate() *expr.Expr {
	return a.combine(expr.Multiply, expr.Add, func(c *Command) *expr.Expr {
		var rates []*expr.Expr
		for _, branch := range c.Branches {
			rates = append(rates, expr.AsDouble(branch.Rate))
		}
		return expr.New(expr.If, lang.Span{}, c.Guard, expr.Join(expr.Add, c.Branches[0].Span, rates), expr.Integer(0))
	})
}

func (a *Action) combine(acrossParts, withinPart expr.Op, term func(*Command) *expr.Expr) *expr.Expr {
	place := a.Parts[0][0].Branches[0].Span
	var parts []*expr.Expr
	for _, part := range a.Parts {
		var terms []*expr.Expr
		for _, command := range part {
			terms = append(terms, term(command))
		}
		parts = append(parts, expr.Join(withinPart, place, terms))
	}
	return expr.Share(expr.Join(acrossParts, place, parts))
}

// Deadlock is the condition that no transition leaves a state, not even a self-loop.
func (m *Model) Deadlock() *expr.Expr {
	live := []*expr.Expr{expr.Truth(false)}
	for _, action := range m.Actions {
		fires := expr.New(expr.Less, lang.Span{}, expr.Integer(0), action.Rate())
		live = append(live, expr.New(expr.And, lang.Span{}, action.Enabled(), fires))
	}
	return expr.New(expr.Not, lang.Span{}, expr.Join(expr.Or, lang.Span{}, live))
}

// AtStart is the condition that the state is the initial one.
func (m *Model) AtStart() *expr.Expr {
	same := []*expr.Expr{expr.Truth(true)}
	for _, v := range m.Variables {
		same = append(same, expr.New(expr.Equal, lang.Span{}, expr.Read(v), expr.Integer(v.Get(m.Initial))))
	}
	return expr.Join(expr.And, lang.Span{}, same)
}
