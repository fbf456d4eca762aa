package longrun

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/task"
)

// Occupancy estimates the expected time in each state before a stop state or an absorbing one is entered, or an
// independent clock of the given rate rings. It aims at a tenth of each entry, however small, and proves nothing.
// Without a discount, the time in a closed class of several states is infinite. Stop may be nil.
func Occupancy(ctx context.Context, run task.Run, chain *ctmc.Chain, stop []bool, discount float64) []float64 {
	s := &solver{ctx: ctx, run: run}
	chain = stopAt(chain, stop)
	parts := split(chain)
	times, inflow := make([]float64, chain.States()), make([]float64, chain.States())
	for _, mass := range chain.Initial {
		inflow[mass.State] = mass.Probability
	}
	for _, component := range slices.Backward(parts.reached) {
		members := parts.members(component)
		switch first := int(members[0]); {
		case chain.Absorbing(first):
		case len(members) == 1:
			times[first] = inflow[first] / (chain.ExitRate(first) + discount)
		default:
			for i, time := range s.timesIn(parts.block(component, discount), gather(inflow, members)) {
				times[members[i]] = time
			}
		}
		for _, state := range members {
			for _, entry := range chain.Row(int(state)) {
				inflow[entry.Target] = min(inflow[entry.Target]+times[state]*chain.Rates[entry.Code], 1)
			}
		}
	}
	return times
}

// timesIn estimates the time in each state of a block, given the probability of entering it there.
func (s *solver) timesIn(b *block, inflow []float64) []float64 {
	entered := floats.Sum(inflow)
	switch {
	case b.closed():
		return slices.Repeat([]float64{math.Inf(1)}, b.States())
	case entered == 0:
		return inflow
	}
	for state := range inflow {
		inflow[state] /= entered
	}
	shares := make([]float64, b.States())
	if !s.sharesDirectly(b, inflow, shares, quickPrice) && !s.sharesBySweeps(b, inflow, shares) &&
		!s.sharesDirectly(b, inflow, shares, s.narrowPrice(b)) && s.affords(multilevelBytes(b)) {
		const cycles = 12
		shares = evenShares(b)
		s.sharesByLevels(b, inflow, shares, cycles)
	}
	floats.Scale(min(entered/floats.Dot(shares, b.leak), math.MaxFloat64), shares)
	return shares
}

func (s *solver) sharesDirectly(b *block, inflow, shares []float64, allowed price) bool {
	e := s.eliminateWithin(b, 0, allowed)
	if e != nil {
		e.dwell(inflow, shares)
	}
	return e != nil
}

func (s *solver) sharesBySweeps(b *block, inflow, shares []float64) bool {
	const steps = 20
	reversed := b.reversed()
	return settle(shares, steps, func() bool {
		reversed.spread(inflow, shares)
		s.spend(2, b.size())
		return !s.halted()
	})
}

// evenShares is where the levels start. From a single state, they would take many cycles to spread out.
func evenShares(b *block) []float64 {
	return slices.Repeat([]float64{1 / float64(b.States())}, b.States())
}

// sharesByLevels returns the levels that go with the last estimate, or nil if the solver halts.
func (s *solver) sharesByLevels(b *block, inflow, shares []float64, cycles int) (levels *level) {
	settle(shares, cycles, func() bool {
		levels = s.newLevels(b, inflow, shares)
		return levels != nil
	})
	return levels
}

// settle improves shares until all their further changes, if they go on shrinking as they do, would be small.
func settle(shares []float64, rounds int, improve func() bool) bool {
	const tolerance = 0.05
	before, previous := make([]float64, len(shares)), 0.0
	for range rounds {
		copy(before, shares)
		if !improve() {
			return false
		}
		ratio := 1.0
		for state, share := range shares {
			if share > 1e20*leastShare {
				ratio = max(ratio, share/before[state], before[state]/share)
			}
		}
		change := math.Log(ratio)
		if change < 1e-12 || change < tolerance && previous < 1 && change*change < tolerance*(previous-change) {
			return true
		}
		previous = change
	}
	return false
}

// spread does one step towards the shares of time in the states, on a reversed block. What leaks comes back by the
// inflow, which sums to 1, so that a rare leak does not slow the steps. Shares of zero start from the inflow alone.
func (b *block) spread(inflow, shares []float64) {
	var source []float64
	switch {
	case slices.Max(shares) == 0:
		source = inflow
	case !b.closed():
		source = floats.ScaleTo(make([]float64, len(inflow)), floats.Dot(shares, b.leak), inflow)
	}
	b.sweep(shares, source, 0, len(shares), 1)
	b.sweep(shares, source, len(shares)-1, -1, -1)
	total := 0.0
	for _, share := range shares {
		total += share
	}
	for state, share := range shares {
		if shares[state] = share / total; !(shares[state] > leastShare) {
			shares[state] = leastShare
		}
	}
}
