package squared

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// seriesTerms is where the Poisson series of mean 1 is cut: 1/172! is far below the least entry of a matrix.
const seriesTerms = 172

// A shortTime is the chain over the time 1/Λ, which it sums as a Poisson series by Horner's rule.
//
// It holds the randomized step twice, rounded so far down and up that a row's products and sums in plain floats
// stay below and above the truth.
type shortTime struct {
	chain        *ctmc.Chain
	order        order
	lower, upper [][]link // by position
}

type link struct {
	target int // a position
	chance float64
}

func newShortTime(chain *ctmc.Chain, order order, exponent int) shortTime {
	s := shortTime{chain, order, make([][]link, order.size()), make([][]link, order.size())}
	// A rounding of the time is one of all the rates.
	roundoff, period := enclosure.Compound(chain.Roundoff, enclosure.Unit), math.Ldexp(1, -exponent)
	for position, state := range order.states {
		row := chain.Row(state)
		add := func(target int, chance enclosure.Real) {
			chance = chance.Widen(enclosure.Roundings(len(row) + 3))
			s.lower[position] = append(s.lower[position], link{target, chance.Lower})
			s.upper[position] = append(s.upper[position], link{target, chance.Upper})
		}
		var leaving enclosure.Real
		for _, entry := range row {
			chance := enclosure.Around(chain.Rates[entry.Code], roundoff).Scale(period)
			leaving = leaving.Add(chance)
			add(order.positions[entry.Target], chance)
		}
		add(position, leaving.Complement())
	}
	return s
}

// weights are those of the terms for a mean of at most 1, at the matrix's scale and widened for the roundings of
// their use: Poisson probabilities or, for an average, tails over the mean.
func weights(mean float64, average bool) (weights [seriesTerms]enclosure.Real) {
	weight := enclosure.Exact(-mean).Exp().Scale(one)
	for k := range weights {
		weights[k] = weight
		weight = weight.Scale(mean).Div(enclosure.Exact(float64(k + 1)))
	}
	var tail enclosure.Real // P[N > k]/mean is the sum of P[N = j]/(j + 1) over j ≥ k
	for k := seriesTerms - 1; k >= 0; k-- {
		if average {
			tail = tail.Add(weights[k].Div(enclosure.Exact(float64(k + 1))))
			weights[k] = tail
		}
		weights[k] = weights[k].Widen(enclosure.Roundings(2))
	}
	return weights
}

// horner sums the series on a block of columns that is width wide and stored by rows. It calls add to put the k-th
// weight, times the block's starting value, into a row.
func horner(step [][]link, width int, add func(row []float64, position, k int)) []float64 {
	sum, next := make([]float64, len(step)*width), make([]float64, len(step)*width)
	for k := seriesTerms - 1; k >= 0; k-- {
		clear(next)
		for position, links := range step {
			row := next[position*width:][:width]
			for _, link := range links {
				floats.AddScaled(row, link.chance, sum[link.target*width:][:width])
			}
			add(row, position, k)
		}
		sum, next = next, sum
	}
	return sum
}

// carry is the expected reward after a fraction of the short time, or averaged over it.
func (s shortTime) carry(reward column, fraction float64, average bool) column {
	if fraction == 0 {
		return reward
	}
	weight := weights(fraction, average)
	lower := horner(s.lower, 1, func(row []float64, i, k int) { row[0] += weight[k].Lower * reward.lower[i] })
	upper := horner(s.upper, 1, func(row []float64, i, k int) { row[0] += weight[k].Upper * reward.upper[i] })
	return columnOf(len(lower), func(i int) enclosure.Real { return unscaled(lower[i], upper[i], 0) })
}

// matrix is the transition matrix over the short time. It is unfinished if the context has ended.
func (s shortTime) matrix(ctx context.Context, pool *kernel.Pool) *matrix {
	const block = 32
	size, weight := s.order.size(), weights(1, false)
	m := newMatrix(s.order)
	pool.Split(size, block, func(_, from, to int) {
		if ctx.Err() != nil {
			return
		}
		sum := func(step [][]link, end func(enclosure.Real) float64) []float64 {
			return horner(step, to-from, func(row []float64, position, k int) {
				if from <= position && position < to {
					row[position-from] += end(weight[k])
				}
			})
		}
		lower := sum(s.lower, func(x enclosure.Real) float64 { return x.Lower })
		upper := sum(s.upper, func(x enclosure.Real) float64 { return x.Upper })
		for position := range size {
			middle, radius := m.row(position)
			for j := from; j < to; j++ {
				low, high := lower[position*(to-from)+j-from], upper[position*(to-from)+j-from]
				middle[j] = (low + high) / 2
				radius[j] = max(high-middle[j], middle[j]-low)
			}
		}
	})
	pool.Run(size, func(_, position int) {
		// What the series left out, or lost to underflow, lies where a path leads. Elsewhere zeros stay exact.
		_, radius := m.row(position)
		for state, reached := range s.chain.From([]ctmc.Mass{{State: s.order.states[position]}}).Reachable() {
			if reached {
				radius[s.order.positions[state]] += least
			}
		}
		m.normalize(position, 0)
	})
	return m
}
