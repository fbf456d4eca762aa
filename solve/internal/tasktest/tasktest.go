// Package tasktest holds what the tests of the methods for rewards over time share.
package tasktest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
)

// Run is a run with the given goal, and budgets for about a second.
func Run(goal task.Goal) task.Run {
	return task.Run{Goal: goal, Workers: 1, MaxWork: 2e9, MaxMemory: 1 << 30}
}

// Problem draws a problem on a chain of the shape. About half of the states have a reward, half of the chains start
// spread over two states, and the times run from 0 to 1e24.
func Problem(random *rand.Rand, shape oracle.Shape) task.Transient {
	chain := shape.Draw(random)
	chain.Roundoff = 1e-15
	if random.IntN(2) == 0 {
		first := random.IntN(shape.States - 1)
		chain.Initial = []ctmc.Mass{{State: first, Probability: 0.25}, {State: first + 1, Probability: 0.75}}
	}
	problem := task.Transient{Chain: chain, Reward: make([]float64, shape.States), Average: random.IntN(2) == 0}
	for state := range problem.Reward {
		problem.Reward[state] = float64(random.IntN(2)) * 10 * random.Float64()
	}
	for _, decades := range []float64{24, -3, 1, 3.5, 9} {
		problem.Times = append(problem.Times, math.Pow(10, decades-2*random.Float64()))
	}
	problem.Times = append(problem.Times, 0)
	return problem
}

// Enclose checks each answer against the oracle.
func Enclose(t *testing.T, problem task.Transient, answers []task.Answer) {
	t.Helper()
	truth := oracle.Instant
	if problem.Average {
		truth = oracle.Average
	}
	for i, time := range problem.Times {
		if want := truth(problem.Chain, problem.Reward, time); !answers[i].Value.Contains(want) {
			t.Errorf("at %g (average: %v), %v misses %v", time, problem.Average, answers[i].Value, want)
		}
	}
}

// Precise checks that each answer meets the goal, unless its value is too close to underflow to do so.
func Precise(t *testing.T, goal task.Goal, answers []task.Answer) {
	t.Helper()
	for i, answer := range answers {
		if answer.Value.Upper > 1e-270 && (answer.Limit != task.None || !goal.MetBy(answer.Value)) {
			t.Errorf("answer %d is not precise: %+v", i, answer)
		}
	}
}

// Perturb gives a problem's chain a large Roundoff, and returns a problem at the edge of what that allows.
func Perturb(random *rand.Rand, problem task.Transient) task.Transient {
	const roundoff = 1e-10
	problem.Chain.Roundoff = roundoff
	nudged := func(numbers []float64) []float64 {
		numbers = slices.Clone(numbers)
		for i := range numbers {
			numbers[i] *= 1 + 0.999*roundoff*float64(2*random.IntN(2)-1)
		}
		return numbers
	}
	chain := *problem.Chain
	chain.Rates = nudged(chain.Rates)
	problem.Chain, problem.Reward = &chain, nudged(problem.Reward)
	return problem
}
