package rel

import (
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// A Query is a kind of measure, with its times and its start. Without times, it is about the long run, or about ever.
type Query struct{ syntax lang.Query }

func query(kind solve.Kind, argument lang.Expr) Query {
	return Query{lang.Query{Kind: named(string(kind)), Argument: argument}}
}

// At returns the query at some instants, in the place of any times that it has.
func (q Query) At(times ...Number) Query {
	q.syntax.Times, q.syntax.Over = syntaxOfAll(times), false
	return q
}

// Over returns the query over periods from 0 to each time, in the place of any times that it has.
func (q Query) Over(times ...Number) Query {
	q.syntax.Times, q.syntax.Over = syntaxOfAll(times), true
	return q
}

// From returns the query for a [Start].
func (q Query) From(start string) Query {
	q.syntax.Start = new(named(start))
	return q
}

// Reliability is the probability of never having been down. It needs [Query.At].
func Reliability() Query { return query(solve.Reliability, nil) }

// Unreliability is the complement of [Reliability].
func Unreliability() Query { return query(solve.Unreliability, nil) }

// Availability is the probability, or the share of time, of being up.
func Availability() Query { return query(solve.Availability, nil) }

// Unavailability is the complement of [Availability].
func Unavailability() Query { return query(solve.Unavailability, nil) }

// MTTF is the mean time until the system is first down.
func MTTF() Query { return query(solve.MTTF, nil) }

// FailureFrequency is the long-run flow from up to down.
func FailureFrequency() Query { return query(solve.FailureFrequency, nil) }

// MeanUptime is the long-run availability over the [FailureFrequency].
func MeanUptime() Query { return query(solve.MeanUptime, nil) }

// MeanDowntime is the long-run unavailability over the [FailureFrequency].
func MeanDowntime() Query { return query(solve.MeanDowntime, nil) }

// Expected is the mean of a reward. A condition counts as 1 or 0.
func Expected[T Term](reward T) Query { return query(solve.Expected, syntax(reward)) }

// Accumulated is the mean integral of a reward. It needs [Query.Over].
func Accumulated[T Term](reward T) Query { return query(solve.Accumulated, syntax(reward)) }

// Reaches is the probability that a condition has held.
func Reaches(condition Condition) Query { return query(solve.Reaches, syntax(condition)) }

// TimeTo is the mean time until a condition first holds.
func TimeTo(condition Condition) Query { return query(solve.TimeTo, syntax(condition)) }

// Meets is the probability of being up for at least a share of a period. It needs [Query.Over].
func Meets[N Numeric](share N) Query { return query(solve.Meets, syntax(share)) }

// Misses is the complement of [Meets].
func Misses[N Numeric](share N) Query { return query(solve.Misses, syntax(share)) }

// Measure names a query.
func Measure(name string, q Query) FileStatement {
	return placed{&lang.Measure{Name: named(name), Query: &q.syntax}}
}

// Require compares a measure with a bound. The relation is "<", "<=", ">" or ">=".
func Require[N Numeric](measure string, relation lang.Operator, bound N) FileStatement {
	return placed{&lang.Require{Measure: named(measure), Op: relation, Bound: syntax(bound)}}
}
