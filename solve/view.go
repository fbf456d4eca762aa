package solve

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

// none is the number of a state that a chain does not have.
const none = -1

// The shares of the allowed width that a method gets. A named one takes its published steps, and leaves only a
// little for complements and products. The automatic ones converge quickly, and leave most for the outside.
const namedShare, autoShare = 0.97, 0.2

// A view is one chain, whole or bounding, as a job sees it.
type view struct {
	*solver
	chain   *statespace.Chain
	matrix  *ctmc.Chain
	outside int
	stops   bool // some states are merged into absorbing ones
	run     task.Run

	escapes map[escapeKey]task.Answer
	cycle   *cycle
}

func (s *solver) newView(j *job, chain *statespace.Chain) *view {
	v := &view{solver: s, chain: chain, matrix: ctmc.Of(chain), outside: numberOrNone(chain.Outside())}
	v.stops = len(j.source.stop) > 0
	const entryBytes, stateBytes = 8, 16
	held := int64(chain.Transitions())*entryBytes + int64(chain.States())*int64(stateBytes+8*s.system.Words)
	v.run = task.Run{
		Goal: s.goal, Workers: s.options.Workers, MaxWork: s.maxWork, MaxMemory: max(s.options.MaxMemory-held, 1),
		Progress: func(steps, total int64) {
			s.report(j, Progress{Activity: "solving", States: chain.States(), Steps: steps, TotalSteps: total})
		},
	}
	v.run.Relative *= namedShare
	if s.options.Method == Auto {
		v.run.Goal = s.goal.Share(autoShare)
	}
	return v
}

func numberOrNone(state int, ok bool) int {
	if !ok {
		return none
	}
	return state
}

// stopped is the absorbing state of the k-th stop.
func (v *view) stopped(k int) int { return numberOrNone(v.chain.Stopped(k)) }

// sharing returns the run for one of several solves whose errors add up.
func (v *view) sharing(share float64) task.Run {
	run := v.run
	run.Goal = run.Share(share)
	return run
}

// only marks the given states.
func (v *view) only(states ...int) []bool {
	marked := make([]bool, v.chain.States())
	for _, state := range states {
		if state != none {
			marked[state] = true
		}
	}
	return marked
}

// split returns the kept states in which a condition holds, and those in which it does not.
func (v *view) split(ctx context.Context, condition statespace.Condition) (holds, fails []bool, err error) {
	if holds, err = v.chain.Holds(ctx, condition); err != nil {
		return nil, nil, err
	}
	return holds, v.rest(holds), nil
}

// rest marks the states that are neither marked nor outside.
func (v *view) rest(marked []bool) []bool {
	rest := not(marked)
	if v.outside != none {
		rest[v.outside] = false
	}
	return rest
}

// reaching marks the states from which a marked one can be reached.
func (v *view) reaching(marked []bool) []bool { return reaching(v.matrix, marked) }

func reaching(matrix *ctmc.Chain, marked []bool) []bool {
	if !slices.Contains(marked, true) {
		return slices.Clone(marked)
	}
	return matrix.Transpose().Reach(marked)
}

// rateInto is each state's total rate into the marked states, rounded once. It is 0 in those states.
func (v *view) rateInto(marked []bool) []float64 {
	rates := make([]float64, v.chain.States())
	for state := range rates {
		if marked[state] {
			continue
		}
		var sum enclosure.Double
		for _, entry := range v.matrix.Row(state) {
			if marked[entry.Target] {
				sum = sum.Plus(v.matrix.Rates[entry.Code])
			}
		}
		rates[state] = sum.High
	}
	return rates
}

// rateIntoError is the error of rateInto beyond that of the rates.
const rateIntoError = 2 * enclosure.Unit

// initialMass is about the initial probability of the marked states.
func (v *view) initialMass(marked []bool) float64 { return massOf(v.matrix, marked).Upper }

func massOf(matrix *ctmc.Chain, marked []bool) enclosure.Real {
	var sum enclosure.Real
	inside := 0
	for _, mass := range matrix.Initial {
		if marked[mass.State] {
			sum = sum.Add(enclosure.Exact(mass.Probability))
			inside++
		}
	}
	if inside == len(matrix.Initial) {
		return enclosure.Exact(1)
	}
	return sum.Widen(matrix.Roundoff)
}

func not(marked []bool) []bool {
	others := make([]bool, len(marked))
	for state, is := range marked {
		others[state] = !is
	}
	return others
}

func union(first, second []bool) []bool {
	both := slices.Clone(first)
	for state, is := range second {
		both[state] = both[state] || is
	}
	return both
}

func indicator(marked []bool) []float64 {
	reward := make([]float64, len(marked))
	for state, is := range marked {
		if is {
			reward[state] = 1
		}
	}
	return reward
}
