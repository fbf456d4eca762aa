package rel

import "github.com/relc/relc/lang"

// An Action changes the state when a line fires, or in a start.
type Action interface{ action() lang.Action }

type plainAction struct{ syntax lang.Action }

func (a plainAction) action() lang.Action { return a.syntax }

func actionTrees(actions []Action) []lang.Action {
	list := make([]lang.Action, len(actions))
	for i, a := range actions {
		list[i] = a.action()
	}
	return list
}

// Move takes every component of a path that is in one state to another.
func Move(path, from, to string) Action {
	return plainAction{&lang.Move{Path: pathOf(path), From: named(from), To: named(to)}}
}

// MoveSome is [Move] for k of them, chosen at random, or all if there are fewer.
func MoveSome[N Numeric](k N, path, from, to string) Action {
	return plainAction{&lang.Move{Count: syntax(k), Path: pathOf(path), From: named(from), To: named(to)}}
}

// Set assigns to a var.
func Set[T Term](path string, value T) Action {
	return plainAction{&lang.Set{Var: pathOf(path), Value: syntax(value)}}
}

// A Branch is an [Action] that runs some actions or others.
type Branch struct {
	condition       Condition
	probability     lang.Expr
	then, otherwise []lang.Action
}

// If runs actions if a condition holds.
func If(condition Condition, actions ...Action) Branch {
	return Branch{condition: condition, then: actionTrees(actions)}
}

// WithProbability runs actions by chance.
func WithProbability[N Numeric](probability N, actions ...Action) Branch {
	return Branch{probability: syntax(probability), then: actionTrees(actions)}
}

// Else returns the branch with actions for the other case.
func (b Branch) Else(actions ...Action) Action {
	b.otherwise = actionTrees(actions)
	return b
}

func (b Branch) action() lang.Action {
	if b.probability != nil {
		return &lang.Chance{Probability: b.probability, Then: b.then, Else: b.otherwise}
	}
	return &lang.If{Condition: syntax(b.condition), Then: b.then, Else: b.otherwise}
}

// Start declares another initial state or distribution: the actions, applied to the new system.
func Start(name string, actions ...Action) FileStatement {
	return placed{&lang.Start{Name: named(name), Actions: actionTrees(actions)}}
}
