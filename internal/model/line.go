package model

import (
	"iter"

	"github.com/relc/relc/lang"
)

// A LineKind tells the timed lines apart.
type LineKind int

// The kinds of line. The first three belong to components and the others to blocks.
const (
	Fails LineKind = iota
	Repaired
	Arrow
	Event
	Replaced
)

// A Line is a timed transition of each copy of its owner. A `repaired` line that names no mode becomes one Line for
// each state that it repairs, and these share their Span and their expressions.
type Line struct {
	Kind  LineKind
	Span  lang.Span
	Owner *Part
	// Name is that of an event.
	Name string
	// From and To are states of a component.
	From, To int
	// Rate is one over the mean delay. The delay has Phases phases, 1 or more, each at Phases·Rate.
	Rate   Expr
	Phases int
	// When is the guard, or nil.
	When Expr
	// Crew is nil if the line needs no worker. There is one such crew for each copy of the owner: the crew's owner
	// encloses it, or is the only copy in a block that does. Priority is nil for the last priority.
	Crew     *Crew
	Priority Expr
	Actions  []Action

	// The rest is for Fails, and each is nil if it was not written.

	// DormantRate stands for Rate while the component is dormant. Without it, a dormant component does not fail.
	DormantRate Expr
	// Coverage is the probability of entering To, and not Owner.Uncovered.
	Coverage Expr
	// CommonCause is the share of Rate that strikes all the copies in one copy of Within at once. Both are the same
	// for all those copies.
	CommonCause Expr
	Within      *Part
}

// Exprs returns the expressions of the line itself, which are read in the state that it leaves.
func (l *Line) Exprs() []Expr {
	var exprs []Expr
	for _, e := range []Expr{l.When, l.Rate, l.DormantRate, l.Priority, l.Coverage, l.CommonCause} {
		if e != nil {
			exprs = append(exprs, e)
		}
	}
	return exprs
}

// An Action is a *Move, a *Set or a *Branch.
type Action interface {
	// Expr returns the one expression that the action reads, or nil.
	Expr() Expr
}

// A Move takes components from one state to another.
type Move struct {
	Reach
	Span lang.Span
	// Count is how many move, chosen at random. If it is nil, all do.
	Count              Expr
	FromState, ToState int
}

// A Set assigns to every copy of a var that it reaches.
type Set struct {
	Reach
	Span  lang.Span
	Var   *Var
	Value Expr
}

// A Branch is an `if`, which has a Condition, or a `with probability`, which has a Probability.
type Branch struct {
	Condition, Probability Expr
	Then, Else             []Action
}

// Expr returns the count, which may be nil.
func (m *Move) Expr() Expr { return m.Count }

// Expr returns the value.
func (s *Set) Expr() Expr { return s.Value }

// Expr returns the condition or the probability.
func (b *Branch) Expr() Expr {
	if b.Condition != nil {
		return b.Condition
	}
	return b.Probability
}

// AllActions yields the actions of a list and those in its branches.
func AllActions(actions []Action) iter.Seq[Action] {
	return func(yield func(Action) bool) { visitActions(actions, yield) }
}

func visitActions(actions []Action, yield func(Action) bool) bool {
	for _, action := range actions {
		if !yield(action) {
			return false
		}
		if branch, ok := action.(*Branch); ok && (!visitActions(branch.Then, yield) || !visitActions(branch.Else, yield)) {
			return false
		}
	}
	return true
}
