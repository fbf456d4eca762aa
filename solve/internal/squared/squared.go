// Package squared solves small chains that are slow to settle, by doubling a short time: P(2h) = P(h)².
//
// Plain squaring doubles the relative error each time, which would leave no digit at Λt = 1e16. Here every entry
// carries a radius, and the bound uses the fact that true rows sum to 1. If P = M + Δ with |Δ| ≤ E, then for any c
//
//	(P² − M²)ᵢⱼ = Σₖ Δᵢₖ·(Mₖⱼ − c) + c·Σₖ Δᵢₖ + Σₖ Pᵢₖ·Δₖⱼ.
//
// The middle sum is the few roundings by which a row of M misses 1. With c = (M²)ᵢⱼ, the first sum vanishes over
// the states that have mixed with i, and is small over those that i has hardly reached. So errors double only at
// the few time scales at which the chain really moves, and otherwise grow by addition. The radii also cover the
// error of the rates and of the time.
//
// It applies to any finite chain, at a cost of about n³·log₂(Λt) for n states, or down to a sixth of that if the
// chain is reducible.
package squared

import (
	"context"
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/task"
)

// Cost estimates the work, in multiply-adds of a sparse step, and the bytes that Rewards needs for a time.
func Cost(chain *ctmc.Chain, components ctmc.Components, time float64) (work float64, bytes int64) {
	sizes := make([]float64, len(components.Closed))
	for _, component := range components.Of {
		sizes[component]++
	}
	states, before, triples := float64(chain.States()), 0.0, 0.0
	for _, size := range sizes { // the products through a component: from it or upstream, to it or downstream
		triples += size * (states - before) * (before + size + panelWidth)
		before += size
	}
	doublings := max(1, float64(baseExponent(chain))+math.Log2(time)+1)
	start := seriesTerms * states * float64(len(chain.Entries)+chain.States())
	return start + doublings*(tripleWork()*triples+40*states*states), int64(min(34*(states+panelWidth)*states, 1e18))
}

// baseExponent is that of Λ, the least power of two that is at least twice every exit rate. The short time is 1/Λ.
func baseExponent(chain *ctmc.Chain) int {
	return math.Ilogb(max(chain.MaxExitRate(), 0x1p-1000)*(1+1e-9)) + 2
}

// Rewards encloses a problem's value at each of its times, from each state as the start. Rewards are at most 1.
// A time has no values if the context ended first.
func Rewards(ctx context.Context, run task.Run, pool *kernel.Pool, problem task.Transient, components ctmc.Components) [][]enclosure.Real {
	order := newOrder(components)
	exponent := baseExponent(problem.Chain)
	short := newShortTime(problem.Chain, order, exponent)
	reward := newColumn(order.size())
	for position, state := range order.states {
		bounds := enclosure.Around(problem.Reward[state], problem.Chain.Roundoff)
		reward.lower[position], reward.upper[position] = bounds.Lower, bounds.Upper
	}

	// Each time is a fraction of the short time and some powers of two of it. Its column takes them smallest first.
	columns := make([]column, len(problem.Times))
	doublings := 0
	for i, time := range problem.Times {
		fraction := math.Ldexp(math.Mod(time, math.Ldexp(1, -exponent)), exponent)
		columns[i] = short.carry(reward, fraction, problem.Average)
		if problem.Average && time > 0 {
			columns[i] = columns[i].scaled(enclosure.Exact(math.Ldexp(fraction, -exponent)).Div(enclosure.Exact(time)))
		}
		doublings = max(doublings, math.Ilogb(max(time, 0x1p-1074))+exponent+1)
	}
	results := make([][]enclosure.Real, len(columns))
	var power *matrix
	average := short.carry(reward, 1, true)
	for doubling := 0; ; doubling++ {
		period := math.Ldexp(1, doubling-exponent)
		for i, time := range problem.Times {
			if results[i] == nil && time < period {
				results[i] = columns[i].byState(order)
			}
		}
		if doubling == doublings {
			return results
		}
		run.Report(int64(doubling), int64(doublings))
		if power == nil {
			power = short.matrix(ctx, pool)
		} else {
			power.square(ctx, pool)
		}
		if ctx.Err() != nil {
			return results
		}
		pool.Run(len(columns), func(_, i int) {
			if time := problem.Times[i]; math.Mod(time, 2*period) >= period {
				columns[i] = power.times(columns[i])
				if problem.Average {
					columns[i] = columns[i].plus(average.scaled(enclosure.Exact(period).Div(enclosure.Exact(time))))
				}
			}
		})
		if problem.Average {
			average = average.plus(power.times(average)).scaled(enclosure.Exact(0.5))
		}
	}
}
