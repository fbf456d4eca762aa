package transient

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// A problem is a task.Transient whose rewards are scaled by a power of two to be at most 1.
type problem struct {
	task.Transient
	scale float64 // the true reward is this times the scaled one
	// greatest bounds every true scaled reward.
	greatest float64
}

func newProblem(given task.Transient) problem {
	greatest := slices.Max(given.Reward)
	scaled := problem{Transient: given, scale: 1}
	if greatest > 0 && (greatest > 1 || greatest < 0.5) {
		exponent := min(max(math.Ilogb(greatest)+1, -1000), 1023)
		scaled.scale = math.Ldexp(1, exponent)
		scaled.Reward = make([]float64, len(given.Reward))
		for state, reward := range given.Reward {
			scaled.Reward[state] = math.Ldexp(reward, -exponent)
		}
	}
	scaled.greatest = enclosure.Around(greatest/scaled.scale, given.Chain.Roundoff).Upper
	return scaled
}

// unknown is the answers before any work: exact where nothing has happened yet or can be earned, and otherwise
// the range of the reward. It also lists the times that are left to solve.
func (p problem) unknown() (answers []task.Answer, open []int) {
	answers = make([]task.Answer, len(p.Times))
	still := len(p.Chain.Entries) == 0
	for i, time := range p.Times {
		if time == 0 || still || p.greatest == 0 {
			answers[i].Value = p.Initially().Scale(p.scale)
			continue
		}
		answers[i].Value = enclosure.Real{Upper: p.greatest}.Scale(p.scale)
		open = append(open, i)
	}
	return answers, open
}

// fromInitial is the expectation of a value under the initial distribution.
func fromInitial(chain *ctmc.Chain, value func(state int) enclosure.Real) enclosure.Real {
	var sum enclosure.Real
	for _, mass := range chain.Initial {
		sum = sum.Add(value(mass.State).Scale(mass.Probability))
	}
	return sum.Widen(chain.Roundoff)
}

// initialDot is α·v in plain floats. Its error, with that of α and of the reward in v, is within dotError.
func initialDot(chain *ctmc.Chain, entry func(state int) float64) float64 {
	if len(chain.Initial) == 1 {
		return chain.Initial[0].Probability * entry(chain.Initial[0].State)
	}
	var sum enclosure.Double
	for _, mass := range chain.Initial {
		sum = sum.Plus(mass.Probability * entry(mass.State))
	}
	return sum.High
}

func dotError(chain *ctmc.Chain) float64 {
	return enclosure.Compound(chain.Roundoff, chain.Roundoff, enclosure.Roundings(3))
}
