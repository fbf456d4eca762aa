package longrun

import (
	"github.com/relc/relc/internal/ctmc"

	"github.com/relc/relc/solve/internal/ordering"
)

// downwindOrder lists the states so that most jumps lead to an earlier one, and a single sweep follows a whole
// sequence of repairs. The next state is always one with about the greatest share of its jumps into those before.
func (b *block) downwindOrder() []int32 {
	const grades, placed = 32, -1
	reversed, queue := b.Transpose(), ordering.NewQueue(b.States(), grades+1)
	share := make([]float64, b.States())
	order := make([]int32, 0, b.States())
	for next := b.drain(); ; next = queue.PopLeast() {
		order, share[next] = append(order, next), placed
		if len(order) == b.States() {
			return order
		}
		for _, entry := range reversed.Row(int(next)) {
			if state := int32(entry.Target); share[state] != placed {
				share[state] += b.Rates[entry.Code] / b.exit[state]
				queue.Remove(state)
				queue.Insert(state, grades-min(max(int(grades*share[state]), 0), grades))
			}
		}
	}
}

// drain is where the fastest transitions lead from the first state.
func (b *block) drain() int32 {
	visited := make([]bool, b.States())
	state := 0
	for !visited[state] {
		visited[state] = true
		fastest := b.Row(state)[0]
		for _, entry := range b.Row(state) {
			if b.Rates[entry.Code] > b.Rates[fastest.Code] {
				fastest = entry
			}
		}
		state = int(fastest.Target)
	}
	return int32(state)
}

func renumberedBytes(b *block) int { return 16*len(b.Entries) + 64*b.States() }

// renumbered copies the block with its states in the given order.
func (b *block) renumbered(order []int32) *block {
	number := inverse(order)
	rows := &ctmc.Chain{
		Start: make([]int, 1, len(b.Start)), Entries: make([]ctmc.Entry, 0, len(b.Entries)),
		Rates: b.Rates, Roundoff: b.Roundoff,
	}
	for _, state := range order {
		for _, entry := range b.Row(int(state)) {
			rows.Entries = append(rows.Entries, ctmc.Entry{Target: uint32(number[entry.Target]), Code: entry.Code})
		}
		rows.Start = append(rows.Start, len(rows.Entries))
	}
	copied := &block{Chain: rows, exit: gather(b.exit, order), wanted: gather(number, b.wanted)}
	if !b.closed() {
		copied.leak = gather(b.leak, order)
	}
	return copied
}
