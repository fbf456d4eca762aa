package interval

import (
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/poisson"
)

// slack is the absolute error of a sum with Poisson weights.
var slack = enclosure.Real{Lower: -poisson.Slack - underflow, Upper: poisson.Slack + underflow}

// A tally sums one side's probabilities over the count n of up steps, for one period and each count c of down steps.
// They arrive by diagonals: step s brings those with n + c = s, times scale, indexed by c.
type tally struct {
	clocks
	side side
	sums []float64
}

func newTallies(periods []clocks, s side, counts int) []tally {
	tallies := make([]tally, len(periods))
	for i, period := range periods {
		tallies[i] = tally{period, s, make([]float64, min(int64(counts), period.down.Last+1))}
	}
	return tallies
}

// tallyCost is the cost of tallying the given counts of down steps.
func tallyCost(periods []clocks, counts float64) cost {
	var total cost
	for _, period := range periods {
		window := float64(period.up.Last - period.up.First + 1)
		total.work += scalar * window * counts
		total.memory += 24 * (window + 2*counts)
	}
	return total
}

// scalar is the multiply-adds of the block kernel that take as long as one in a plain loop.
const scalar = 8

// wants reports whether the diagonal of a step has any weight.
func (t *tally) wants(step int64) bool {
	return t.up.First <= step && step < t.up.Last+int64(len(t.sums))
}

func (t *tally) add(step int64, diagonal []float64) {
	if !t.wants(step) {
		return
	}
	weights, top := t.up.Weights(), int(step-t.up.First)
	for c := max(0, top-len(weights)+1); c <= min(top, len(t.sums)-1); c++ {
		t.sums[c] += weights[top-c] * diagonal[c]
	}
}

// finish encloses the side, given the last step and its diagonal. Each entry of a diagonal was within a relative
// error of the probability on paths that were followed, and those that were not have at most the lost probability.
func (t *tally) finish(step int64, diagonal []float64, relative, lost float64) enclosure.Real {
	relative = enclosure.Compound(relative, t.up.Error(step), enclosure.Roundings(min(step, t.up.Last-t.up.First)+2))
	enclose := func(scaled float64) enclosure.Real {
		return enclosure.Around(scaled, relative).Scale(1/scale).Add(slack).Clamp(0, 1)
	}
	byCount := make([]enclosure.Real, len(t.sums))
	for c, sum := range t.sums {
		later := unknown // the probability at every greater n
		if n := step - int64(c); n >= 0 && t.side == misses {
			later.Lower = enclose(diagonal[c]).Lower
		} else if n >= 0 {
			later.Upper = enclose(diagonal[c]).Upper
		}
		byCount[c] = enclose(sum).Add(t.up.Above(step - int64(c)).Mul(later)).Add(enclosure.Real{Upper: lost})
	}
	return weigh(t.side, t.down, byCount)
}

// weigh sums a side's probabilities, given for the first counts of down steps, over all counts.
func weigh(s side, down *poisson.Distribution, byCount []enclosure.Real) enclosure.Real {
	last := int64(len(byCount) - 1)
	var lower, upper enclosure.Double
	for c := down.First; c <= min(last, down.Last); c++ {
		weight := down.Weights()[c-down.First]
		lower, upper = lower.Plus(weight*byCount[c].Lower), upper.Plus(weight*byCount[c].Upper)
	}
	sum := enclosure.Real{Lower: lower.High, Upper: upper.High}
	if last >= down.First {
		sum = sum.Widen(enclosure.Compound(down.Error(last), enclosure.Roundings(3)))
	}
	later := enclosure.Real{Upper: byCount[last].Upper}
	if s == meets {
		later = enclosure.Real{Lower: byCount[last].Lower, Upper: 1}
	}
	return sum.Add(slack).Add(down.Above(last).Mul(later)).Clamp(0, 1)
}
