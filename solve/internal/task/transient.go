package task

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// Initially encloses the expected reward at time 0.
func (p Transient) Initially() enclosure.Real {
	var sum enclosure.Real
	for _, mass := range p.Chain.Initial {
		sum = sum.Add(enclosure.Exact(p.Reward[mass.State]).Scale(mass.Probability))
	}
	return sum.Widen(enclosure.Compound(p.Chain.Roundoff, p.Chain.Roundoff))
}

// Range encloses the expected reward at every time, by the least and greatest reward of the reachable states, and
// reports whether those are the same.
func (p Transient) Range(reachable []bool) (rewards enclosure.Real, constant bool) {
	rewards.Lower = math.Inf(1)
	for state, reward := range p.Reward {
		if reachable[state] {
			rewards = rewards.Hull(enclosure.Exact(reward))
		}
	}
	var mass enclosure.Real
	for _, initial := range p.Chain.Initial {
		mass = mass.Add(enclosure.Exact(initial.Probability))
	}
	return rewards.Mul(mass.Hull(enclosure.Exact(1))).Widen(p.Chain.Roundoff), rewards.Lower == rewards.Upper
}

// Verdict is the limit of an answer from a method that has ended, of its own accord or at the given limit. What is
// then still too wide is so from rounding, which an absolute goal does not count.
func (g Goal) Verdict(value enclosure.Real, halt Limit) Limit {
	switch {
	case g.MetBy(value):
		return None
	case halt == None && g.Absolute == 0:
		return Rounding
	}
	return halt
}
