package longrun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/ordering"
	"github.com/relc/relc/solve/internal/task"
)

// An attempt is the work on one block.
type attempt struct {
	*solver
	block   *block
	sources [][]float64
	goal    task.Goal
	values  [][]enclosure.Real // for each source, at the wanted states

	latest method

	sweeper *sweeper
	gaps    []float64 // after each of its steps, the logarithm of the greatest width over the width allowed
	swept   bool      // whether further steps would only add rounding
	rounded bool      // whether only rounding can be in the way
}

// solve encloses a block's values for sources that are finite and not negative. It tries the methods in the order
// of their likely cost, and gives each about as much as the next would take.
func (s *solver) solve(b *block, sources [][]float64, goal task.Goal) [][]enclosure.Real {
	a := &attempt{solver: s, block: b, sources: sources, goal: goal}
	for range sources {
		a.values = append(a.values, slices.Repeat([]enclosure.Real{unknown}, len(b.wanted)))
	}
	for _, stage := range []func(){
		func() { a.byElimination(quickPrice) },
		func() { a.bySweeps(24, 100) },
		func() { a.byElimination(s.narrowPrice(b)) },
		a.renumber,
		func() { a.bySweeps(48, 500) },
		func() { a.byElimination(s.moderatePrice(b)) },
		a.byLevels,
		func() { a.byElimination(price{s.run.MaxWork - s.work, float64(s.run.MaxMemory)}) },
		a.bySweepsToTheEnd,
	} {
		if s.halted() {
			break
		}
		if stage(); a.rounded || len(a.open()) == 0 {
			break
		}
	}
	if b.States() >= s.largest {
		s.largest, s.method = b.States(), a.latest
	}
	return a.values
}

// open lists the sources whose values are too wide.
func (a *attempt) open() (sources []int) {
	for k := range a.values {
		if a.excess(k) > 1 {
			sources = append(sources, k)
		}
	}
	return sources
}

// excess is the greatest ratio of a value's width to the width allowed.
func (a *attempt) excess(source int) float64 {
	greatest := 0.0
	for _, value := range a.values[source] {
		if value.Lower < math.MaxFloat64/2 { // no method could narrow what overflows
			greatest = max(greatest, value.Width()/a.goal.Allowed(value.Lower))
		}
	}
	return greatest
}

func (a *attempt) narrow(source int, values []enclosure.Real) {
	for i, value := range values {
		if value.Lower <= value.Upper {
			a.values[source][i] = a.values[source][i].Intersect(value)
		}
	}
}

// quickPrice is an elimination that takes a few milliseconds.
var quickPrice = price{work: 4e6, bytes: 4e6}

// narrowPrice is an elimination that takes about as long as a hundred sweeps.
func (s *solver) narrowPrice(b *block) price { return s.priceInSweeps(b, 100, 100_000, 3) }

// moderatePrice is an elimination that takes about as long as the levels would.
func (s *solver) moderatePrice(b *block) price { return s.priceInSweeps(b, 3000, 500_000, 4) }

// priceInSweeps allows nothing for a large block with long rows, for which even finding the order would be dear.
func (s *solver) priceInSweeps(b *block, sweeps float64, large, longRow int) price {
	if b.size() > large && len(b.Entries) > longRow*b.States() {
		return price{}
	}
	return price{work: 2e7 + sweeps*float64(b.size()), bytes: float64(s.run.MaxMemory)}
}

// renumber goes on with the states in downwind order, if there is room for a copy.
func (a *attempt) renumber() {
	if int64(renumberedBytes(a.block)+sweeperBytes(a.block, len(a.sources))) > a.run.MaxMemory {
		return
	}
	order := a.block.downwindOrder()
	a.block, a.sources = a.block.renumbered(order), slices.Clone(a.sources)
	for k, source := range a.sources {
		a.sources[k] = gather(source, order)
	}
	a.sweeper, a.gaps = nil, nil
	a.spend(0, 20*a.block.size())
}

// eliminateWithin returns nil if the elimination would be too dear.
func (s *solver) eliminateWithin(b *block, last int32, allowed price) *elimination {
	if allowed.bytes -= float64(ordering.Bytes(b.Chain)); allowed.bytes < 0 {
		return nil
	}
	order := s.sparseOrder(b, last, allowed)
	if order == nil {
		return nil
	}
	return s.eliminate(b, order)
}

// byElimination eliminates, and refines the values if its own bound on rounding is too wide.
func (a *attempt) byElimination(allowed price) {
	e := a.eliminateWithin(a.block, 0, allowed)
	if e == nil {
		return
	}
	for _, k := range a.open() {
		a.narrow(k, e.enclose(a.sources[k]))
	}
	a.latest = stateElimination
	if len(a.open()) == 0 {
		return
	}
	shares := make([]float64, a.block.States())
	e.dwell(a.block.inflowAtWanted(), shares)
	if likeliest := floats.MaxIdx(shares); shares[likeliest] > 2*shares[0] {
		e = a.eliminateWithin(a.block, int32(likeliest), price{2 * allowed.work, float64(a.run.MaxMemory)})
	}
	if e != nil {
		a.refine(directLevel(e))
	}
	a.rounded = true
}

func (b *block) inflowAtWanted() []float64 {
	inflow := make([]float64, b.States())
	for _, state := range b.wanted {
		inflow[state] = 1 / float64(len(b.wanted))
	}
	return inflow
}

// bySweeps takes the given number of steps, and more while the goal seems to be within the horizon.
func (a *attempt) bySweeps(steps int, horizon float64) {
	if a.sweeper == nil {
		if !a.affords(sweeperBytes(a.block, len(a.sources))) {
			return
		}
		a.sweeper = newSweeper(a.block, a.sources)
	}
	a.latest = iteration
	open := a.open()
	for taken := 0; len(open) > 0 && !a.swept && (taken < steps || a.stepsToGo() < horizon) && !a.halted(); taken++ {
		a.sweeper.step(a.solver, open)
		worst := 0.0
		a.swept = true
		for _, k := range open {
			values, margin := a.sweeper.enclose(k, a.goal.Relative)
			a.narrow(k, values)
			worst = max(worst, a.excess(k))
			a.swept = a.swept && a.excess(k)*a.goal.Relative < 2*margin && a.goal.Absolute == 0
		}
		a.gaps = append(a.gaps, math.Log(worst))
		open = a.open()
	}
}

// stepsToGo extrapolates from the last quarter of the steps.
func (a *attempt) stepsToGo() float64 {
	last := len(a.gaps) - 1
	if span := max(last/4, 4); last >= span {
		if gain := a.gaps[last-span] - a.gaps[last]; gain > 0 && !math.IsInf(a.gaps[last], 1) {
			return a.gaps[last] / gain * float64(span)
		}
	}
	return math.Inf(1)
}

// bySweepsToTheEnd goes on for as long as the work that is left may do.
func (a *attempt) bySweepsToTheEnd() {
	const leastSteps = 2000
	stepWork := float64(2 * a.block.size() * (len(a.sources) + 2))
	a.bySweeps(leastSteps, (a.run.MaxWork-a.work)/stepWork)
	if a.sweeper != nil && !a.swept && len(a.open()) > 0 {
		a.limit = max(a.limit, task.Work)
	}
}

func (a *attempt) byLevels() {
	if !a.affords(multilevelBytes(a.block)) {
		return
	}
	const cycles = 4 // rough weights do
	levels := a.sharesByLevels(a.block, a.block.inflowAtWanted(), evenShares(a.block), cycles)
	if levels != nil {
		a.latest = aggregation
		levels.plan(levels.size())
		a.refine(levels)
	}
}
