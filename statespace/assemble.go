package statespace

import (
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

// An assembly turns the rows of a search into a chain. The merged states are indexed by "end": k for Options.Stop[k],
// and after those the outside.
type assembly struct {
	*search
	kept    int
	numbers []int // of each end in the chain, or absent
	sums    []total
	touched []int // the ends that have a sum
	cut     bool  // whether a state was left out for another reason than its class
	inexact bool  // whether a sum was rounded
}

const absent = -1

// assemble returns the chain of the expanded states. The limit is what ended the search, if anything did.
func (s *search) assemble(limit Limit, use rowUse) *Chain {
	ends := len(s.options.Stop) + 1
	a := assembly{search: s, kept: s.rows.count, numbers: slices.Repeat([]int{absent}, ends), sums: make([]total, ends)}
	entries := a.measure()
	states := a.kept
	for end, number := range a.numbers {
		if number != absent {
			a.numbers[end] = states
			states++
		}
	}
	rows := &ctmc.Chain{Start: memory.Large[int](states + 1), Entries: memory.Large[ctmc.Entry](entries)[:0]}
	a.fill(rows, use)
	rows.Initial = a.initialMasses()
	rows.Rates = slices.Clip(s.rates.values)
	rows.Roundoff = enclosure.Compound(s.system.Roundoff, s.imbalance, roundoffIf(s.rounded), roundoffIf(a.inexact))
	chain := newChain(rows, s.system, s.states.keys.prefix(a.kept), s.options, a.numbers)
	chain.parents = s.parents.prefix(a.kept)
	switch {
	case a.numbers[ends-1] == absent:
		chain.limit = Complete
	case limit == Complete && s.found() >= s.options.MaxStates && (a.cut || s.crowded):
		chain.limit = StateLimit
	case limit == Complete && a.cut:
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

// end returns the end of an edge that leaves the kept states.
func (a *assembly) end(e edge) int {
	if e.merged() && e.Target != outside {
		return int(e.Target - firstStop)
	}
	a.cut = a.cut || !e.merged()
	return len(a.numbers) - 1
}

// measure marks the ends that are reached, and counts the chain's entries.
func (a *assembly) measure() (entries int) {
	for state := range a.kept {
		for _, e := range a.row(state) {
			if e.within(a.kept) {
				entries++
			} else if end := a.end(e); a.numbers[end] != state {
				a.numbers[end] = state
				entries++
			}
		}
	}
	for _, initial := range a.initial {
		if e := (edge{Target: initial.target}); !e.within(a.kept) {
			a.numbers[a.end(e)] = 0
		}
	}
	return entries
}

// fill copies the rows. If it may consume them, it hands their memory back as it goes, while that of the chain is
// taken only as it is written: so the two together need little more than one.
func (a *assembly) fill(chain *ctmc.Chain, use rowUse) {
	const leastRelease = 1 << 22 // entries
	release, released := max(leastRelease, cap(chain.Entries)/8), 0
	entries := chain.Entries
	for state := range a.kept {
		for _, e := range a.row(state) {
			if e.within(a.kept) {
				entries = append(entries, ctmc.Entry(e))
			} else {
				a.gather(a.end(e), a.rates.of(e))
			}
		}
		for _, end := range a.touched {
			entries = append(entries, ctmc.Entry{Target: uint32(a.numbers[end]), Code: a.rates.code(a.take(end))})
		}
		a.touched = a.touched[:0]
		chain.Start[state+1] = len(entries)
		if use == consumeRows {
			a.rows.at(state)[0] = nil
			if len(entries)-released >= release || released > 0 && state == a.kept-1 {
				debug.FreeOSMemory()
				released = len(entries)
			}
		}
	}
	for state := a.kept; state < chain.States(); state++ {
		chain.Start[state+1] = len(entries)
	}
	chain.Entries = entries
}

func (a *assembly) gather(end int, amount float64) {
	if a.sums[end].sum == 0 {
		a.touched = append(a.touched, end)
	}
	a.inexact = a.sums[end].add(amount) || a.inexact
}

func (a *assembly) take(end int) float64 {
	sum := a.sums[end]
	a.sums[end] = total{}
	return sum.value()
}

func (a *assembly) initialMasses() []ctmc.Mass {
	var masses []ctmc.Mass
	sums := map[int]total{}
	for _, initial := range a.initial {
		state := int(initial.target)
		if e := (edge{Target: initial.target}); !e.within(a.kept) {
			state = a.numbers[a.end(e)]
		}
		sum, seen := sums[state]
		if !seen {
			masses = append(masses, ctmc.Mass{State: state})
		}
		a.inexact = sum.add(initial.probability) || a.inexact
		sums[state] = sum
	}
	for i, mass := range masses {
		masses[i].Probability = sums[mass.State].value()
	}
	return masses
}
