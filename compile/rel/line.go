package rel

import "github.com/relc/relc/lang"

// A Timing says how fast a line fires. The zero value is the rate 0.
type Timing struct {
	after  bool
	value  Number
	phases lang.Expr
}

// At fires at a rate.
func At[N Numeric](rate N) Timing { return Timing{value: Number{syntax(rate)}} }

// After fires after an exponential delay with a mean time.
func After[N Numeric](mean N) Timing { return Timing{after: true, value: Number{syntax(mean)}} }

// Erlang fires after a delay of several phases, which together have a mean time. It is for the lines of a component.
func Erlang[K, N Numeric](phases K, mean N) Timing {
	return Timing{after: true, value: Number{syntax(mean)}, phases: syntax(phases)}
}

func (t Timing) tree() lang.Timing {
	return lang.Timing{After: t.after, Value: syntax(t.value), Phases: t.phases}
}

// A FailureClause adds to a [Fails] line. It replaces an earlier clause of its kind.
type FailureClause interface{ addTo(*lang.Fails) }

// A Clause adds to any timed line. It replaces an earlier clause of its kind.
type Clause interface {
	FailureClause
	onAnyLine()
}

type clause func(*lang.Fails)

func (c clause) addTo(line *lang.Fails) { c(line) }
func (clause) onAnyLine()               {}

// When enables a line only while a condition holds.
func When(condition Condition) Clause {
	return clause(func(line *lang.Fails) { line.When = syntax(condition) })
}

// By makes a line need a worker of a crew, at the last priority.
func By(crew string) Clause {
	return clause(func(line *lang.Fails) { line.By = &lang.Assignment{Crew: pathOf(crew)} })
}

// ByPriority makes a line need a worker of a crew. Priority 1 goes first.
func ByPriority[N Numeric](crew string, priority N) Clause {
	return clause(func(line *lang.Fails) { line.By = &lang.Assignment{Crew: pathOf(crew), Priority: syntax(priority)} })
}

// Do gives a line actions, which follow its own move in order.
func Do(actions ...Action) Clause {
	list := actionTrees(actions)
	return clause(func(line *lang.Fails) { line.Actions = list })
}

// Coverage is the probability that a failure does not leave the component uncovered, and its block down.
func Coverage[N Numeric](probability N) FailureClause {
	return clause(func(line *lang.Fails) { line.Coverage = &lang.Share{Value: syntax(probability)} })
}

// CoverageWithin is [Coverage] for a named enclosing block.
func CoverageWithin[N Numeric](probability N, block string) FailureClause {
	return clause(func(line *lang.Fails) {
		line.Coverage = &lang.Share{Value: syntax(probability), Within: new(named(block))}
	})
}

// CommonCause is the share of the rate that fails all the copies of the component in its block at once.
func CommonCause[N Numeric](share N) FailureClause {
	return clause(func(line *lang.Fails) { line.CommonCause = &lang.Share{Value: syntax(share)} })
}

// CommonCauseWithin is [CommonCause] for a named enclosing block.
func CommonCauseWithin[N Numeric](share N, block string) FailureClause {
	return clause(func(line *lang.Fails) {
		line.CommonCause = &lang.Share{Value: syntax(share), Within: new(named(block))}
	})
}

// WhileDormant is the timing of a failure while the component is dormant. Without it, a dormant component does not fail.
func WhileDormant(timing Timing) FailureClause {
	return clause(func(line *lang.Fails) { line.Dormant = new(timing.tree()) })
}

// newLine makes the most general line, from which the others take their rule.
func newLine[C FailureClause](timing Timing, clauses []C) *lang.Fails {
	line := &lang.Fails{Rule: lang.Rule{Timing: timing.tree()}}
	for _, c := range clauses {
		c.addTo(line)
	}
	return line
}

// Fails takes a component from "ok" to "failed".
func Fails(timing Timing, clauses ...FailureClause) ComponentStatement {
	return placed{newLine(timing, clauses)}
}

// FailsTo takes a component from "ok" to a failure mode, and declares that state.
func FailsTo(mode string, timing Timing, clauses ...FailureClause) ComponentStatement {
	line := newLine(timing, clauses)
	line.Mode = new(named(mode))
	return placed{line}
}

// Repaired takes a component back to "ok", from each state that a failure enters and that has no [RepairedFrom].
func Repaired(timing Timing, clauses ...Clause) ComponentStatement {
	return placed{&lang.Repaired{Rule: newLine(timing, clauses).Rule}}
}

// RepairedFrom takes a component from a state back to "ok".
func RepairedFrom(mode string, timing Timing, clauses ...Clause) ComponentStatement {
	return placed{&lang.Repaired{Mode: new(named(mode)), Rule: newLine(timing, clauses).Rule}}
}

// Arrow is any other transition of a component.
func Arrow(from, to string, timing Timing, clauses ...Clause) ComponentStatement {
	return placed{&lang.Arrow{From: named(from), To: named(to), Rule: newLine(timing, clauses).Rule}}
}

// States declares states in which a component is down.
func States(names ...string) ComponentStatement { return states(false, names) }

// UpStates declares states in which a component is up.
func UpStates(names ...string) ComponentStatement { return states(true, names) }

func states(up bool, names []string) placed {
	declared := &lang.States{Up: up}
	for _, name := range names {
		declared.Names = append(declared.Names, named(name))
	}
	return placed{declared}
}

// Event is a transition of each copy of the block. Give it actions with [Do].
func Event(name string, timing Timing, clauses ...Clause) BlockStatement {
	return placed{&lang.Event{Name: named(name), Rule: newLine(timing, clauses).Rule}}
}

// Replaced makes a block that goes down stop, until it comes back as new. It takes no actions.
func Replaced(timing Timing, clauses ...Clause) BlockStatement {
	return placed{&lang.Replaced{Rule: newLine(timing, clauses).Rule}}
}
