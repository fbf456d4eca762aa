package longrun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/ordering"
)

// A level is a block with a coarser image of itself, in which each state stands for a few that jump to each other,
// weighted by the time spent in them (Horton and Leutenegger, SIGMETRICS 1994). What sweeps are slow to even out on
// one level, they even out quickly on a coarser one. Nothing here is proven: levels only propose.
type level struct {
	*block
	group  []int32   // the coarser state of each state
	weight []float64 // each state's share of its group's time
	coarse *level
	twice  bool // whether a cycle visits the coarser level twice
	work   int  // of one cycle

	// The coarsest level is solved directly.
	direct *elimination
	gauges []wide
}

const (
	coarsestStates = 100
	leastShare     = 1e-290 // of time in one state; less would underflow
)

func multilevelBytes(b *block) int { return 100*len(b.Entries) + (200+16*krylovSteps)*b.States() }

// directLevel is a block with its elimination.
func directLevel(e *elimination) *level {
	return &level{block: e.block, direct: e, gauges: e.collect(e.gauges()), work: 8 * e.terms}
}

// newLevels builds the levels of a block, and improves the estimate of the shares of time in its states by one
// cycle through them. It returns nil if the solver halts.
func (s *solver) newLevels(b *block, inflow, shares []float64) *level {
	if b.States() <= coarsestStates {
		return s.coarsest(b, inflow, shares)
	}
	if s.spend(0, 24*b.size()); s.halted() {
		return nil
	}
	reversed := b.reversed()
	reversed.spread(inflow, shares)
	group, groups := b.groups()
	l := &level{block: b, group: group, weight: make([]float64, b.States())}
	coarseInflow, coarseShares := make([]float64, groups), make([]float64, groups)
	for state, g := range group {
		coarseInflow[g] += inflow[state]
		coarseShares[g] += shares[state]
	}
	for state, g := range group {
		l.weight[state] = shares[state] / coarseShares[g]
	}
	if l.coarse = s.newLevels(l.merge(groups), coarseInflow, coarseShares); l.coarse == nil {
		return nil
	}
	for state, g := range group {
		shares[state] = l.weight[state] * coarseShares[g]
	}
	reversed.spread(inflow, shares)
	return l
}

// coarsest eliminates a small block, its likeliest state last so that offsets from it lose no digits.
func (s *solver) coarsest(b *block, inflow, shares []float64) *level {
	order := ordering.Identity(b.States())
	slices.Reverse(order)
	e := s.eliminate(b, order)
	e.dwell(inflow, shares)
	if likeliest := int32(floats.MaxIdx(shares)); likeliest != 0 {
		order[e.turn[likeliest]], order[len(order)-1] = 0, likeliest
		e = s.eliminate(b, order)
	}
	return directLevel(e)
}

// groups puts each state with one that it is likely to jump to: a free one if there is any, and otherwise with the
// group of its likeliest successor.
func (b *block) groups() (group []int32, count int) {
	const free, strong = -1, 0.5
	group = slices.Repeat([]int32{free}, b.States())
	var single [][2]uint32
	for state := range group {
		if group[state] != free {
			continue
		}
		var fastest, fastestFree float64
		var successor, partner uint32
		for _, entry := range b.Row(state) {
			rate := b.Rates[entry.Code]
			if rate > fastest {
				fastest, successor = rate, entry.Target
			}
			if rate > fastestFree && group[entry.Target] == free {
				fastestFree, partner = rate, entry.Target
			}
		}
		if fastestFree > strong*fastest {
			group[state], group[partner] = int32(count), int32(count)
			count++
		} else {
			single = append(single, [2]uint32{uint32(state), successor})
		}
	}
	for _, jump := range single {
		if group[jump[0]] == free {
			group[jump[0]] = max(group[jump[1]], 0)
		}
	}
	return group, count
}

// merge makes the block whose states are the groups.
func (l *level) merge(groups int) *block {
	members := &partition{Components: ctmc.Components{Of: l.group, Closed: make([]bool, groups)}}
	members.group()
	rows := &ctmc.Chain{
		Start:   make([]int, 1, groups+1),
		Entries: make([]ctmc.Entry, 0, len(l.Entries)*2/3),
		Rates:   make([]float64, 0, len(l.Entries)*2/3),
	}
	position := slices.Repeat([]int{-1}, groups) // of the latest entry for each target
	for g := range groups {
		for _, state := range members.members(g) {
			for _, entry := range l.Row(int(state)) {
				target := l.group[entry.Target]
				if int(target) == g {
					continue
				}
				if position[target] < rows.Start[g] {
					position[target] = len(rows.Entries)
					rows.Entries = append(rows.Entries, ctmc.Entry{Target: uint32(target), Code: uint32(len(rows.Rates))})
					rows.Rates = append(rows.Rates, 0x1p-1022) // no transition may vanish
				}
				rows.Rates[position[target]] += l.weight[state] * l.Rates[entry.Code]
			}
		}
		rows.Start = append(rows.Start, len(rows.Entries))
	}
	if l.closed() {
		return newBlock(rows, nil, nil)
	}
	leak := l.restrict(l.leak, groups)
	leak[floats.MaxIdx(leak)] += 0x1p-1022
	return newBlock(rows, leak, nil)
}

// restrict averages a vector over each group.
func (l *level) restrict(fine []float64, groups int) []float64 {
	coarse := make([]float64, groups)
	for state, g := range l.group {
		coarse[g] += l.weight[state] * fine[state]
	}
	return coarse
}

// plan lets cycles visit a level twice wherever the levels have shrunk enough to pay for it.
func (l *level) plan(sizeAtLastRepeat int) {
	if l.direct != nil {
		return
	}
	visits := 1
	if l.twice = l.coarse.direct == nil && 3*l.coarse.size() <= sizeAtLastRepeat; l.twice {
		visits, sizeAtLastRepeat = 2, l.coarse.size()
	}
	l.coarse.plan(sizeAtLastRepeat)
	l.work = 6*l.size() + visits*l.coarse.work
}

// A correction is an approximate solution for a source of either sign: an offset h(i) for each state and, as a last
// entry, a level g, such that
//
//	source(i) ≈ g·gauge(i) + leak(i)·h(i) + Σ rate(i, j)·(h(i) − h(j)).
//
// A closed block's value is then about g, and otherwise a state's is about g + h(i). Keeping the level apart
// preserves the differences between states when the leak is rare.
type correction []float64

func newCorrection(states int) correction { return make(correction, states+1) }

func (c correction) level() float64     { return c[len(c)-1] }
func (c correction) raise(by float64)   { c[len(c)-1] += by }
func (c correction) offsets() []float64 { return c[:len(c)-1] }

// sourceOf is the source for which a correction is exact.
func (b *block) sourceOf(c correction) []float64 {
	source, rates := make([]float64, b.States()), b.Rates
	for state, own := range c.offsets() {
		sum := c.level()*b.gauge(state) + b.leakOf(state)*own
		for _, entry := range b.Row(state) {
			sum += rates[entry.Code] * (own - c[entry.Target])
		}
		source[state] = sum
	}
	return source
}

// shortfall is the part of a source that a correction leaves unexplained.
func (b *block) shortfall(source []float64, c correction) []float64 {
	explained := b.sourceOf(c)
	return floats.SubTo(explained, source, explained)
}

// cycle approximates the correction for a source, by a function that is linear in it.
func (l *level) cycle(source []float64) correction {
	if l.direct != nil {
		return l.direct.correct(source, l.gauges)
	}
	c := newCorrection(l.States())
	l.relax(c.offsets(), source)
	rest := l.shortfall(source, c)
	coarseSource := l.restrict(rest, l.coarse.States())
	coarse := l.coarse.cycle(coarseSource)
	if l.twice { // a cycle corrects smooth errors by too little, so the second one counts double
		floats.AddScaled(coarse, 2, l.coarse.cycle(l.coarse.shortfall(coarseSource, coarse)))
	}
	c.raise(coarse.level())
	for state, g := range l.group {
		c[state] += coarse[g]
		rest[state] = source[state] - c.level()*l.gauge(state)
	}
	l.relax(c.offsets(), rest)
	return c
}

// krylovSteps is the most cycles that one proposal combines.
const krylovSteps = 12

// propose combines several cycles into the correction that the next cycle would change least, by the generalised
// conjugate residual method (Eisenstat, Elman and Schultz, SIAM Journal on Numerical Analysis 20(2), 1983). It stops
// early once that change has shrunk by the given factor.
func (l *level) propose(source []float64, shrink float64, proceed func() bool) correction {
	change := l.cycle(source)
	size := floats.Norm(change, math.Inf(1))
	if l.direct != nil || !(size > 0x1p-1000) {
		return change
	}
	floats.Scale(1/size, change)
	best, enough := newCorrection(l.States()), shrink*shrink*floats.Dot(change, change)
	var directions, effects []correction
	for len(directions) < krylovSteps && floats.Dot(change, change) > enough && proceed() {
		direction, effect := slices.Clone(change), l.cycle(l.sourceOf(change))
		for i, earlier := range effects {
			overlap := floats.Dot(effect, earlier)
			floats.AddScaled(effect, -overlap, earlier)
			floats.AddScaled(direction, -overlap, directions[i])
		}
		norm := math.Sqrt(floats.Dot(effect, effect))
		if !(norm > 0) {
			break
		}
		floats.Scale(1/norm, effect)
		floats.Scale(1/norm, direction)
		step := floats.Dot(change, effect)
		floats.AddScaled(best, step, direction)
		floats.AddScaled(change, -step, effect)
		directions, effects = append(directions, direction), append(effects, effect)
	}
	floats.Add(best, change)
	floats.Scale(size, best)
	return best
}
