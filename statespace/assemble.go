package statespace

import (
	"maps"
	"runtime/debug"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/memory"
)

// rowUse says whether a search needs its rows after they are copied into a chain.
type rowUse bool

const (
	shareRows   rowUse = false
	consumeRows rowUse = true
)

const absent = -1

// An assembly turns the rows of a search into a chain. The merged states are indexed by "end": k for Options.Stop[k],
// and after those the outside.
type assembly struct {
	*search
	chain   *ctmc.Chain
	kept    int
	numbers []int    // of each end in the chain, or absent
	mergers []merger // one for each worker
}

// A merger adds up, row by row, what leads to the same end.
type merger struct {
	sums    []total
	touched []int // the ends that have a sum
	reached []bool
	cut     bool // whether a state was left out for another reason than its class
	rounded bool // whether a sum was rounded
	_       cacheLine
}

// assemble returns the chain of the expanded states. The limit is what ended the search, if anything did.
func (s *search) assemble(limit Limit, use rowUse) *Chain {
	ends := len(s.options.Stop) + 1
	a := assembly{search: s, chain: &ctmc.Chain{}, kept: s.rows.count, numbers: slices.Repeat([]int{absent}, ends)}
	for range s.pool.Workers() {
		a.mergers = append(a.mergers, newMerger(ends))
	}
	a.measure()
	a.fill(use)
	initialRounded := a.setInitial()
	a.chain.Rates = slices.Clip(s.rates.values)
	a.chain.Roundoff = enclosure.Compound(s.system.Roundoff, s.imbalance, roundoffIf(s.rounded || initialRounded),
		roundoffIf(a.any(func(m merger) bool { return m.rounded })))
	chain := newChain(a.chain, s.system, s.states.keys.prefix(a.kept), s.options, a.numbers)
	chain.parents = s.parents.prefix(a.kept)
	switch cut := a.any(func(m merger) bool { return m.cut }); {
	case a.numbers[ends-1] == absent:
		chain.limit = Complete
	case limit == Complete && s.found() >= s.options.MaxStates && (cut || s.crowded):
		chain.limit = StateLimit
	case limit == Complete && cut:
		chain.limit = GrowthLimit
	default:
		chain.limit = max(limit, ClassLimit)
	}
	return chain
}

func roundoffIf(rounded bool) float64 {
	if rounded {
		return enclosure.Roundings(totalRoundings)
	}
	return 0
}

func (a *assembly) any(holds func(merger) bool) bool { return slices.ContainsFunc(a.mergers, holds) }

// measure numbers the ends that are reached, and finds where each row starts.
func (a *assembly) measure() {
	start := memory.Large[int](a.kept + len(a.numbers) + 1)
	a.pool.Split(a.kept, evaluationPiece, func(worker, from, to int) {
		m := &a.mergers[worker]
		for state := from; state < to; state++ {
			row := a.row(state)
			length := len(row)
			for _, e := range row {
				if !e.within(a.kept) {
					m.add(e, a.rates.of(e))
					length--
				}
			}
			start[state+1] = length + len(m.touched)
			m.reset()
		}
	})
	for _, initial := range a.initial {
		if e := (edge{Target: initial.target}); !e.within(a.kept) {
			a.mergers[0].end(e)
		}
	}
	states := a.kept
	for end := range a.numbers {
		if a.any(func(m merger) bool { return m.reached[end] }) {
			a.numbers[end] = states
			states++
		}
	}
	for state := range states {
		start[state+1] += start[state]
	}
	a.chain.Start = start[:states+1]
}

// fill copies the rows, in a few waves. If it may consume them, it hands their memory back after each, while that of
// the chain is taken only as it is written: so the two together need little more than one.
func (a *assembly) fill(use rowUse) {
	const leastWave, mostWaves = 1 << 22, 8
	start := a.chain.Start
	a.chain.Entries = memory.Large[ctmc.Entry](start[a.kept])
	wave := max(leastWave, len(a.chain.Entries)/mostWaves)
	for first := 0; first < a.kept; {
		rows, _ := slices.BinarySearch(start[first:a.kept], start[first]+wave)
		newRates := make([][]newRate, (rows+evaluationPiece-1)/evaluationPiece)
		a.pool.Split(rows, evaluationPiece, func(worker, from, to int) {
			var found []newRate
			for state := first + from; state < first+to; state++ {
				if found = a.fillRow(state, &a.mergers[worker], found); use == consumeRows {
					a.rows.at(state)[0] = nil
				}
			}
			newRates[from/evaluationPiece] = found
		})
		for _, found := range newRates {
			for _, added := range found {
				a.chain.Entries[added.edge].Code = a.rates.code(added.rate)
			}
		}
		if first += rows; use == consumeRows && len(a.chain.Entries) > wave {
			debug.FreeOSMemory()
		}
	}
}

// fillRow appends to newRates the entries whose rates have no code yet.
func (a *assembly) fillRow(state int, m *merger, newRates []newRate) []newRate {
	entries, at := a.chain.Entries, a.chain.Start[state]
	for _, e := range a.row(state) {
		if e.within(a.kept) {
			entries[at] = ctmc.Entry(e)
			at++
		} else {
			m.add(e, a.rates.of(e))
		}
	}
	for _, end := range m.touched {
		rate := m.sums[end].value()
		code, ok := a.rates.find(rate)
		if !ok {
			newRates = append(newRates, newRate{at, rate})
		}
		entries[at] = ctmc.Entry{Target: uint32(a.numbers[end]), Code: code}
		at++
	}
	m.reset()
	return newRates
}

// setInitial reports whether a sum of probabilities was rounded.
func (a *assembly) setInitial() (rounded bool) {
	sums := map[int]total{}
	for _, initial := range a.initial {
		state := int(initial.target)
		if e := (edge{Target: initial.target}); !e.within(a.kept) {
			state = a.numbers[a.mergers[0].end(e)]
		}
		sum := sums[state]
		rounded = sum.add(initial.probability) || rounded
		sums[state] = sum
	}
	for _, state := range slices.Sorted(maps.Keys(sums)) {
		a.chain.Initial = append(a.chain.Initial, ctmc.Mass{State: state, Probability: sums[state].value()})
	}
	return rounded
}

func newMerger(ends int) merger {
	room := ends + len(cacheLine{}) // so that no two workers write to one cache line
	return merger{sums: make([]total, ends, room), touched: make([]int, 0, room), reached: make([]bool, ends, room)}
}

// end returns the end of an edge that leaves the kept states, and notes that it is reached.
func (m *merger) end(e edge) int {
	end := len(m.sums) - 1
	if !e.merged() {
		m.cut = true
	} else if e.Target != outside {
		end = int(e.Target - firstStop)
	}
	m.reached[end] = true
	return end
}

func (m *merger) add(e edge, rate float64) {
	end := m.end(e)
	if m.sums[end].sum == 0 {
		m.touched = append(m.touched, end)
	}
	m.rounded = m.sums[end].add(rate) || m.rounded
}

func (m *merger) reset() {
	for _, end := range m.touched {
		m.sums[end] = total{}
	}
	m.touched = m.touched[:0]
}
