package transient

import (
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/poisson"
)

// A horizon is the weights that one time gives to the terms. They sum to 1.
type horizon struct {
	jumps   *poisson.Distribution
	average bool
}

func newHorizon(jumps *poisson.Distribution, average bool) horizon {
	return horizon{jumps: jumps, average: average && jumps.Mean > 0}
}

// weight is that of the k-th term.
func (h horizon) weight(k int64) enclosure.Real {
	if h.average {
		return h.jumps.Above(k).Div(h.jumps.Expected()).Clamp(0, 1)
	}
	return h.jumps.Weight(k)
}

// beyond is the weight of all terms after the k-th.
func (h horizon) beyond(k int64) enclosure.Real {
	if h.average {
		return h.jumps.Excess(k+1).Div(h.jumps.Expected()).Clamp(0, 1)
	}
	return h.jumps.Above(k)
}

// mix is the weighted sum of consecutive terms from the first-th on, which are at most about 1, and each within
// the given share of the truth.
func (h horizon) mix(first int64, terms []float64, relative float64) enclosure.Real {
	early := min(max(h.jumps.First-first, 0), int64(len(terms)))
	within := terms[early:max(early, min(h.jumps.Last+1-first, int64(len(terms))))]
	var sum enclosure.Double
	if h.average {
		for _, term := range terms[:early] {
			sum = sum.Plus(term)
		}
	}
	relative = enclosure.Compound(relative, enclosure.Roundings(3))
	if len(within) > 0 {
		weights := h.jumps.Weights()
		if h.average {
			weights = h.jumps.Tails()
		}
		start := first + early
		for i, term := range within {
			sum = sum.Plus(term * weights[start-h.jumps.First+int64(i)])
		}
		relative = enclosure.Compound(relative, h.jumps.Error(start+int64(len(within))))
	}
	slack := poisson.Slack
	if h.average {
		slack *= float64(len(terms))
	}
	total := blur(enclosure.Around(sum.High, relative), 2*slack)
	if h.average {
		return total.Div(h.jumps.Expected())
	}
	return total
}

// blur allows for an absolute error in a number that is not negative.
func blur(x enclosure.Real, absolute float64) enclosure.Real {
	return enclosure.Real{Lower: max(0, enclosure.AddDown(x.Lower, -absolute)), Upper: enclosure.AddUp(x.Upper, absolute)}
}
