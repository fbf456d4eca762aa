package rel

import "github.com/relc/relc/lang"

// A Condition is an expression that holds or does not. The zero value never holds.
type Condition struct{ expr lang.Expr }

// Bool is a Go bool as a Condition.
func Bool(holds bool) Condition { return Condition{syntax(holds)} }

// Holds is whether the part that a path leads to is up, or the value of a param, argument, let or var that is a condition.
func Holds(path string) Condition { return Condition{pathOf(path)} }

// Is tests the state of the part that a path leads to. The state may also be "up" or "down".
func Is(path, state string) Condition {
	return Condition{&lang.Is{Path: pathOf(path), State: named(state)}}
}

// Up holds while the part in whose body it stands is up.
func Up() Condition { return Condition{&lang.Status{Kind: lang.Up}} }

// Down holds while the part in whose body it stands is down.
func Down() Condition { return Condition{&lang.Status{Kind: lang.Down}} }

// Dormant holds while the part in whose body it stands is dormant.
func Dormant() Condition { return Condition{&lang.Status{Kind: lang.Dormant}} }

// Not is the opposite of a condition.
func Not(condition Condition) Condition {
	return Condition{&lang.Unary{Op: lang.Not, Operand: syntax(condition)}}
}

// And holds if all the conditions do. It evaluates them in order, and only as far as it must.
func And(conditions ...Condition) Condition { return join(Bool(true), lang.And, conditions) }

// Or holds if one of the conditions does. It evaluates them in order, and only as far as it must.
func Or(conditions ...Condition) Condition { return join(Bool(false), lang.Or, conditions) }

func join(joined Condition, op lang.Operator, conditions []Condition) Condition {
	for _, condition := range conditions {
		joined = Condition{binary(joined, op, condition)}
	}
	return joined
}

// All is `all of`. Here and in [Any], [None] and [AtLeast], [Holds] and [Is] may stand for several copies.
func All(conditions ...Condition) Condition { return quantified(lang.All, nil, conditions) }

// Any is `any of`.
func Any(conditions ...Condition) Condition { return quantified(lang.Any, nil, conditions) }

// None is `none of`.
func None(conditions ...Condition) Condition { return quantified(lang.None, nil, conditions) }

// AtLeast is `k of`.
func AtLeast[N Numeric](k N, conditions ...Condition) Condition {
	return quantified(lang.AtLeast, syntax(k), conditions)
}

func quantified(quantifier lang.Quantifier, count lang.Expr, conditions []Condition) Condition {
	return Condition{&lang.Of{Quantifier: quantifier, Count: count, Items: syntaxOfAll(conditions)}}
}

// Equal is a == b, of two numbers or of two conditions.
func Equal[A, B Term](a A, b B) Condition { return Condition{binary(a, lang.Equal, b)} }

// NotEqual is a != b, of two numbers or of two conditions.
func NotEqual[A, B Term](a A, b B) Condition { return Condition{binary(a, lang.NotEqual, b)} }

// Less is a < b.
func Less[A, B Numeric](a A, b B) Condition { return Condition{binary(a, lang.Less, b)} }

// LessOrEqual is a <= b.
func LessOrEqual[A, B Numeric](a A, b B) Condition { return Condition{binary(a, lang.LessOrEqual, b)} }

// Greater is a > b.
func Greater[A, B Numeric](a A, b B) Condition { return Condition{binary(a, lang.Greater, b)} }

// GreaterOrEqual is a >= b.
func GreaterOrEqual[A, B Numeric](a A, b B) Condition {
	return Condition{binary(a, lang.GreaterOrEqual, b)}
}
