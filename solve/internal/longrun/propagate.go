package longrun

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// propagate encloses, for each reward, what is earned on the way to a closed class plus the value of that class.
// A nil reward earns nothing on the way.
func (s *solver) propagate(
	parts *partition, rewards [][]float64, goal task.Goal, valuesOfClass func(component int) []enclosure.Real,
) []enclosure.Real {
	chain := parts.chain
	values := make([][]enclosure.Real, len(rewards)) // known at the states that are entered
	for k := range values {
		values[k] = make([]enclosure.Real, chain.States())
	}
	for _, component := range parts.reached {
		members := parts.members(component)
		switch {
		case parts.Closed[component]:
			for k, value := range valuesOfClass(component) {
				for _, state := range members {
					values[k][state] = value
				}
			}
		case len(members) == 1:
			state := int(members[0])
			exit := enclosure.Around(min(chain.ExitRate(state), math.MaxFloat64), rowError(chain, state))
			for k, reward := range rewards {
				values[k][state] = sourceAt(chain, state, reward, values[k]).Div(exit)
			}
		default:
			s.passThrough(parts, component, rewards, values, goal)
		}
	}
	expected := make([]enclosure.Real, len(rewards))
	for k := range expected {
		for _, mass := range chain.Initial {
			expected[k] = expected[k].Add(values[k][mass.State].Scale(mass.Probability))
		}
		if len(chain.Initial) != 1 || chain.Initial[0].Probability != 1 {
			expected[k] = expected[k].Widen(chain.Roundoff)
		}
	}
	return expected
}

// rowError bounds the relative error of a sum of products over a row, the chain's roundoff included.
func rowError(chain *ctmc.Chain, state int) float64 {
	return enclosure.Compound(chain.Roundoff, enclosure.Roundings(len(chain.Row(state))+2))
}

// sourceAt encloses reward + Σ rate·value over a row. The values of the state's own component are still zero.
func sourceAt(chain *ctmc.Chain, state int, reward []float64, values []enclosure.Real) enclosure.Real {
	var sum enclosure.Real
	if reward != nil {
		sum = enclosure.Exact(reward[state])
	}
	for _, entry := range chain.Row(state) {
		if value := values[entry.Target]; value.Upper > 0 {
			sum = sum.Add(value.Scale(chain.Rates[entry.Code]))
		}
	}
	if sum.Upper == 0 {
		return sum
	}
	return sum.Widen(chain.Roundoff)
}

// passThrough fills in the values of a component that leaks.
func (s *solver) passThrough(parts *partition, component int, rewards [][]float64, values [][]enclosure.Real, goal task.Goal) {
	members := parts.members(component)
	var sources [][]float64
	brackets := make([]bracket, len(rewards))
	for k, reward := range rewards {
		lower, upper := make([]float64, len(members)), make([]float64, len(members))
		for i, state := range members {
			source := sourceAt(parts.chain, int(state), reward, values[k])
			lower[i], upper[i] = source.Lower, source.Upper
		}
		brackets[k], sources = newBracket(lower, upper, sources)
	}
	var found [][]enclosure.Real
	if len(sources) > 0 && s.affords(parts.blockBytes(component)) {
		found = s.solve(parts.block(component, 0), sources, goal)
	}
	wanted := 0
	for _, state := range members {
		if parts.entered[state] {
			for k, bracket := range brackets {
				values[k][state] = enclosure.Real{
					Lower: bracket.lower.at(found, wanted).Lower,
					Upper: bracket.upper.at(found, wanted).Upper,
				}
			}
			wanted++
		}
	}
}

// A bracket bounds a block's values, when its source is only known to lie between two vectors.
type bracket struct{ lower, upper multiple }

// A multiple is a factor times the values of one of the sources that are solved for, or the factor alone.
type multiple struct {
	factor float64
	source int // or noSource
}

const noSource = -1

func (m multiple) at(found [][]enclosure.Real, wanted int) enclosure.Real {
	switch {
	case m.source == noSource:
		return enclosure.Exact(m.factor)
	case found == nil:
		return unknown
	}
	return found[m.source][wanted].Scale(m.factor)
}

// newBracket appends to sources what has to be solved for: nothing if the graph decides, and one vector if the
// other is nearly the same.
func newBracket(lower, upper []float64, sources [][]float64) (bracket, [][]float64) {
	const nearlySame = 1 + 0x1p-44
	solveFor := func(source []float64) multiple {
		if greatest := slices.Max(source); greatest == 0 || math.IsInf(greatest, 1) {
			return multiple{greatest, noSource}
		}
		sources = append(sources, source)
		return multiple{1, len(sources) - 1}
	}
	ratio := 1.0
	for i := range lower {
		ratio = max(ratio, enclosure.DivUp(upper[i], lower[i]))
	}
	b := bracket{lower: solveFor(lower)}
	if ratio <= nearlySame {
		b.upper = multiple{enclosure.MulUp(b.lower.factor, ratio), b.lower.source}
	} else {
		b.upper = solveFor(upper)
	}
	return b, sources
}
