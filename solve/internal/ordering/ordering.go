// Package ordering finds an order in which eliminating the states of a chain makes few new transitions.
package ordering

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
)

// A Price is what an elimination may take: multiply-adds, and entries of its two factors.
type Price struct{ Work, Entries float64 }

// An ordering chooses, again and again, the state with about the fewest neighbours (Amestoy, Davis and Duff, SIAM
// Journal on Matrix Analysis and Applications 17(4), 1996, without supervariables). Transitions count in both
// directions. A state that is taken out makes a clique of its neighbours, which is kept as a list.
type ordering struct {
	adjacent [][]int32 // the neighbours by a transition, less those that a clique covers
	cliques  [][]int32 // the cliques that a state is in, named by the state that made them
	members  [][]int32 // of each clique; nil once a later one contains it
	outside  []int32   // for a clique, its members that are not in the newest
	counted  []int32   // the turn for which outside holds
	marked   []int32   // the last turn in whose clique a state was
	queue    Queue
}

// Bytes is the memory that MinimumDegree takes.
func Bytes(chain *ctmc.Chain) int { return 24*len(chain.Entries) + 160*chain.States() }

// MinimumDegree returns an order that ends in the given state, or nil if eliminating in it would be too dear. It
// reports its own work as it goes, and gives up when it is told to.
func MinimumDegree(chain *ctmc.Chain, last int32, allowed Price, spend func(work float64) (halt bool)) []int32 {
	n := chain.States()
	o, postponed := newOrdering(chain, last)
	order := make([]int32, 0, n)
	var spent Price
	for turn := int32(1); len(order)+len(postponed) < n; turn++ {
		pivot := o.queue.PopLeast()
		order = append(order, pivot)
		halt := spend(float64(o.takeOut(pivot, turn)))
		degree := float64(len(o.members[pivot]) + len(postponed))
		spent.Work += degree * degree
		spent.Entries += 2 * degree
		// The new clique alone has yet to be eliminated as a dense matrix.
		if halt || spent.Work+degree*degree*degree/3 > allowed.Work || spent.Entries+degree*degree > allowed.Entries {
			return nil
		}
	}
	return append(order, postponed...)
}

// newOrdering leaves out the last state and those with very many neighbours, and returns them.
func newOrdering(chain *ctmc.Chain, last int32) (o *ordering, postponed []int32) {
	n := chain.States()
	o = &ordering{
		adjacent: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n),
		outside: make([]int32, n), counted: make([]int32, n), marked: make([]int32, n), queue: NewQueue(n, n),
	}
	reversed, crowded := chain.Transpose(), 100+int(10*math.Sqrt(float64(n)))
	left := make([]bool, n)
	for state := range n {
		if left[state] = len(chain.Row(state))+len(reversed.Row(state)) > crowded; left[state] && state != int(last) {
			postponed = append(postponed, int32(state))
		}
	}
	left[last] = true
	lists := make([]int32, 0, 2*len(chain.Entries))
	for state := range n {
		if left[state] {
			continue
		}
		first := len(lists)
		for _, entry := range slices.Concat(chain.Row(state), reversed.Row(state)) {
			if seen := int32(-1 - state); !left[entry.Target] && o.marked[entry.Target] != seen {
				o.marked[entry.Target] = seen
				lists = append(lists, int32(entry.Target))
			}
		}
		o.adjacent[state] = lists[first:]
		o.queue.Insert(int32(state), len(lists)-first)
	}
	return o, append(postponed, last)
}

// takeOut makes the pivot's clique and updates the degrees of its members. It returns the work that it took.
func (o *ordering) takeOut(pivot, turn int32) (work int) {
	var clique []int32
	o.marked[pivot] = turn
	include := func(states []int32) {
		for _, state := range states {
			if o.marked[state] != turn {
				o.marked[state] = turn
				clique = append(clique, state)
			}
		}
	}
	include(o.adjacent[pivot])
	for _, old := range o.cliques[pivot] {
		include(o.members[old])
		o.members[old] = nil
	}
	o.members[pivot], o.cliques[pivot] = clique, nil
	for _, state := range clique {
		work += len(o.cliques[state]) + len(o.adjacent[state])
		for _, other := range o.cliques[state] {
			if o.counted[other] != turn {
				o.counted[other], o.outside[other] = turn, int32(len(o.members[other]))
			}
			o.outside[other]--
		}
	}
	for _, state := range clique {
		degree := len(clique) - 1 + o.prune(state, turn)
		o.cliques[state] = append(o.cliques[state], pivot)
		o.queue.Remove(state)
		o.queue.Insert(state, min(degree, len(o.marked)-int(turn)))
	}
	return work
}

// prune drops from a state's lists what the newest clique covers, and bounds the number of its other neighbours.
func (o *ordering) prune(state, turn int32) (neighbours int) {
	o.adjacent[state] = slices.DeleteFunc(o.adjacent[state], func(other int32) bool { return o.marked[other] == turn })
	kept := o.cliques[state][:0]
	for _, clique := range o.cliques[state] {
		if o.outside[clique] <= 0 {
			o.members[clique] = nil
			continue
		}
		kept = append(kept, clique)
		neighbours += int(o.outside[clique])
	}
	o.cliques[state] = kept
	return neighbours + len(o.adjacent[state])
}
