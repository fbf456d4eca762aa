package stationary

import (
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/series"
	"github.com/relc/relc/solve/internal/task"
)

// rateMargin is the share by which the randomization rate exceeds the greatest exit rate, so that P is aperiodic.
const rateMargin = 1e-4

// An iteration computes the vectors V_n, and keeps three figures of each.
type iteration struct {
	stepper      *kernel.Stepper
	accuracy     series.Accuracy
	initial      []ctmc.Mass
	reachable    []bool
	vector, next []float64
	// The vectors are held in this unit, a power of two that brings the rewards near 1.
	unit    float64
	rewards enclosure.Real // holds the reward of every step
	history []snapshot
}

type snapshot struct {
	expected        float64 // v_n
	least, greatest float64 // m_n and M_n
}

func (s snapshot) gap() float64 { return s.greatest - s.least }

func newIteration(problem task.Transient, reachable []bool, rewards enclosure.Real, pool *kernel.Pool) *iteration {
	states := len(reachable)
	it := &iteration{
		initial: problem.Chain.Initial, reachable: reachable, rewards: rewards,
		vector: make([]float64, states), next: make([]float64, states),
		unit: math.Ldexp(1, min(max(0, math.Ilogb(rewards.Upper)), 1023)),
	}
	unreachable := make([]bool, states)
	fastest := 0.0
	for state, reached := range reachable {
		if unreachable[state] = !reached; reached {
			fastest = max(fastest, problem.Chain.ExitRate(state))
			it.vector[state] = problem.Reward[state] / it.unit
		}
	}
	it.stepper = kernel.Backward(problem.Chain, kernel.Options{Rate: (1 + rateMargin) * fastest, Omit: unreachable, Pool: pool})
	it.accuracy = series.AccuracyOf(it.stepper, problem.Chain).Scaled(rewards.Upper)
	it.accuracy.Once = enclosure.Compound(it.accuracy.Once, enclosure.Roundings(len(it.initial)))
	it.record()
	return it
}

func (it *iteration) step() {
	it.stepper.Step(it.next, it.vector)
	it.vector, it.next = it.next, it.vector
	it.record()
}

func (it *iteration) record() {
	expected, least, greatest := 0.0, math.Inf(1), 0.0
	for _, mass := range it.initial {
		expected += mass.Probability * it.vector[mass.State]
	}
	for state, entry := range it.vector {
		if entry < least && it.reachable[state] {
			least = entry
		}
		if entry > greatest {
			greatest = entry
		}
	}
	it.history = append(it.history, snapshot{expected * it.unit, least * it.unit, greatest * it.unit})
}

func (it *iteration) taken() int { return len(it.history) - 1 }

func (it *iteration) latest() snapshot { return it.history[it.taken()] }

func (it *iteration) longRun() enclosure.Real { return it.after(it.taken()) }

// after encloses the reward of every step after the given one, and its limit.
func (it *iteration) after(n int) enclosure.Real {
	before := it.history[max(0, n-1)].greatest
	least, greatest := it.history[n].least, it.history[n].greatest
	lower := max(it.accuracy.Enclose(least, before, n).Lower, it.accuracy.EncloseAny(least, n).Lower)
	return enclosure.Real{Lower: lower, Upper: it.accuracy.Enclose(greatest, before, n).Upper}.Intersect(it.rewards)
}

// sequence encloses the reward of every step, from the steps up to the given one.
func (it *iteration) sequence(last int) series.Sequence {
	terms := make([]enclosure.Real, last+1)
	before := 0.0
	for n, found := range it.history[:last+1] {
		terms[n], before = it.accuracy.Enclose(found.expected, before, n), found.expected
	}
	return series.Sequence{Terms: terms, Level: it.after(last), Greatest: it.rewards.Upper}
}
