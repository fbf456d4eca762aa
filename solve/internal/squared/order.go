package squared

import "github.com/relc/relc/internal/ctmc"

// An order lists the states by component, downstream first. That makes every power of the chain's matrix block
// lower triangular, and the zero blocks are skipped.
type order struct {
	states    []int // by position
	positions []int // by state
	// first and end delimit, for each position, the positions of its component.
	first, end []int
}

func newOrder(components ctmc.Components) order {
	size := len(components.Of)
	starts := make([]int, len(components.Closed)+1)
	for _, component := range components.Of {
		starts[component+1]++
	}
	for component := range components.Closed {
		starts[component+1] += starts[component]
	}
	o := order{make([]int, size), make([]int, size), make([]int, size), make([]int, size)}
	filled := make([]int, len(components.Closed))
	for state, component := range components.Of {
		position := starts[component] + filled[component]
		filled[component]++
		o.states[position], o.positions[state] = state, position
		o.first[position], o.end[position] = starts[component], starts[component+1]
	}
	return o
}

func (o order) size() int { return len(o.states) }
