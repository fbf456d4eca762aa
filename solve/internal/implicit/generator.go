package implicit

import (
	"cmp"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/ordering"
	"github.com/relc/relc/solve/internal/task"
)

// A sparse matrix is held by rows.
type sparse struct {
	start  []int
	column []int32
	value  []float64
}

func (s *sparse) row(i int) ([]int32, []float64) {
	from, to := s.start[i], s.start[i+1]
	return s.column[from:to], s.value[from:to:to]
}

func (s *sparse) reset() {
	s.start, s.column, s.value = append(s.start[:0], 0), s.column[:0], s.value[:0]
}

func (s *sparse) add(column int32, value float64) {
	s.column, s.value = append(s.column, column), append(s.value, value)
}

func (s *sparse) endRow() { s.start = append(s.start, len(s.column)) }

// gather is row i times x.
func (s *sparse) gather(i int, x []float64) float64 {
	columns, values := s.row(i)
	sum := 0.0
	for k, column := range columns {
		sum += values[k] * x[column]
	}
	return sum
}

// scatter adds a multiple of row i to x.
func (s *sparse) scatter(i int, factor float64, x []float64) {
	columns, values := s.row(i)
	for k, column := range columns {
		x[column] += factor * values[k]
	}
}

// A generator is Q on the states from which a reward can still be earned. They are numbered block by block, a block
// being a strongly connected component, downstream first, and within a block in the order of elimination.
type generator struct {
	within, across  sparse // the transitions inside a block, and those to an earlier one
	blocks          []int  // where each block starts, and where the last ends
	exit            []float64
	leak            []float64 // the part of exit that leaves the block
	initial, reward []float64
	// roundoff bounds, for each state, the error of its entry in a product with λ − Q, as a share of the
	// magnitudes that went into it. It covers the error of the rates and of the time.
	roundoff []float64
	// exact says that elimination makes so few new transitions that none need be dropped.
	exact bool
	// closed marks the states of the blocks that are never left.
	closed []bool
}

func newGenerator(problem task.Transient, components ctmc.Components, meter *meter) *generator {
	chain := problem.Chain
	states, exact := liveStates(problem, components, meter)
	positions := slices.Repeat([]int32{-1}, chain.States())
	for position, state := range states {
		positions[state] = int32(position)
	}
	size := len(states)
	g := &generator{exit: vector(size), leak: vector(size), initial: vector(size), reward: vector(size), exact: exact}
	g.within.reset()
	g.across.reset()
	degrees := make([]int, size)
	for position, state := range states {
		component := components.Of[state]
		if position == 0 || components.Of[states[position-1]] != component {
			g.blocks = append(g.blocks, position)
		}
		g.closed = append(g.closed, components.Closed[component])
		var exit enclosure.Double
		for _, entry := range chain.Row(int(state)) {
			rate, target := chain.Rates[entry.Code], positions[entry.Target]
			exit = exit.Plus(rate)
			part := &g.within
			if components.Of[entry.Target] != component {
				part, g.leak[position] = &g.across, g.leak[position]+rate
			}
			if target >= 0 {
				part.add(target, rate)
				degrees[target]++
			}
		}
		g.within.endRow()
		g.across.endRow()
		g.exit[position], g.reward[position] = exit.High, problem.Reward[state]
	}
	g.blocks = append(g.blocks, size)
	for position, state := range states {
		const otherRoundings = 12
		terms := max(degrees[position], len(chain.Row(int(state))))
		g.roundoff = append(g.roundoff, enclosure.Compound(chain.Roundoff, enclosure.Roundings(terms+otherRoundings)))
	}
	for _, mass := range chain.Initial {
		if position := positions[mass.State]; position >= 0 {
			g.initial[position] = mass.Probability
		}
	}
	return g
}

// liveStates lists, in the generator's order, the states from which a reward can be reached.
func liveStates(problem task.Transient, components ctmc.Components, meter *meter) (states []int32, exact bool) {
	chain := problem.Chain
	rewarded := make([]bool, chain.States())
	for state, reward := range problem.Reward {
		rewarded[state] = reward > 0
	}
	live := chain.Transpose().Reach(rewarded)
	blocks := &ctmc.Chain{Start: make([]int, 1, len(chain.Start))}
	for state, isLive := range live {
		for _, entry := range chain.Row(state) {
			if isLive && components.Of[entry.Target] == components.Of[state] {
				blocks.Entries = append(blocks.Entries, entry)
			}
		}
		blocks.Start = append(blocks.Start, len(blocks.Entries))
	}
	size := float64(len(chain.Entries) + chain.States())
	states = ordering.MinimumDegree(blocks, 0, ordering.Price{Work: exactWork * size, Entries: exactEntries * size}, meter.spend)
	if exact = states != nil; !exact {
		// States are found in about the order of their probability, and the improbable ones soon lead back.
		states = ordering.Identity(chain.States())
		slices.Reverse(states)
	}
	states = slices.DeleteFunc(states, func(state int32) bool { return !live[state] })
	slices.SortStableFunc(states, func(a, b int32) int { return cmp.Compare(components.Of[a], components.Of[b]) })
	return states, exact
}

// The most work and entries, for each entry of the chain, at which exact factors beat iterating with rough ones.
const exactWork, exactEntries = 300, 12

func vector(size int) []float64 { return make([]float64, size) }

func (g *generator) size() int { return len(g.exit) }

// work is that of one pass over the generator.
func (g *generator) work() float64 {
	return float64(len(g.within.column) + len(g.across.column) + 4*g.size())
}

// A direction is the side on which a vector meets a matrix.
type direction bool

const (
	forward  direction = true  // a distribution, on the left
	backward direction = false // a reward, on the right
)

// transitions sets out to the product of x with the rates off the diagonal.
func (g *generator) transitions(side direction, out, x []float64) {
	if side == backward {
		for i := range out {
			out[i] = g.within.gather(i, x) + g.across.gather(i, x)
		}
		return
	}
	clear(out)
	for i, mass := range x {
		g.within.scatter(i, mass, out)
		g.across.scatter(i, mass, out)
	}
}

// apply sets out to the product of x with shift − Q.
func (g *generator) apply(side direction, shift float64, out, x []float64) {
	g.transitions(side, out, x)
	for i, exit := range g.exit {
		out[i] = (shift+exit)*x[i] - out[i]
	}
}

// margin sets out to a bound on the error of source − apply(x), against every chain within the roundoff.
func (g *generator) margin(side direction, shift float64, out, source, x, scratch []float64) {
	for i, entry := range x {
		scratch[i] = math.Abs(entry)
	}
	g.transitions(side, out, scratch)
	for i, exit := range g.exit {
		out[i] = 1.01*g.roundoff[i]*(out[i]+(math.Abs(shift)+exit)*scratch[i]+math.Abs(source[i])) + kernel.Flushed
	}
}
