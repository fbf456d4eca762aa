package longrun

import (
	"math"
	"slices"
)

// A price is what an elimination takes, or may take.
type price struct{ work, bytes float64 }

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
	queue    bucketQueue
}

// orderingBytes is the memory that sparseOrder takes.
func orderingBytes(b *block) int { return 24*len(b.Entries) + 160*b.States() }

// sparseOrder returns an order of elimination that makes few new transitions and ends in the given state, or nil if
// eliminating in that order would be too dear.
func (s *solver) sparseOrder(b *block, last int32, allowed price) []int32 {
	n := b.States()
	o, postponed := newOrdering(b, last)
	order := make([]int32, 0, n)
	var spent price
	for turn := int32(1); len(order)+len(postponed) < n; turn++ {
		pivot := o.queue.popLeast()
		order = append(order, pivot)
		s.work += float64(o.takeOut(pivot, turn))
		degree := float64(len(o.members[pivot]) + len(postponed))
		spent.work += degree * degree
		spent.bytes += 2 * termBytes * degree
		// The new clique alone has yet to be eliminated as a dense matrix.
		if spent.work+degree*degree*degree/3 > allowed.work || spent.bytes+termBytes*degree*degree > allowed.bytes {
			return nil
		}
		if turn%1024 == 0 && s.halted() {
			return nil
		}
	}
	return append(order, postponed...)
}

// newOrdering leaves out the last state and those with very many neighbours, and returns them.
func newOrdering(b *block, last int32) (o *ordering, postponed []int32) {
	n := b.States()
	o = &ordering{
		adjacent: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n),
		outside: make([]int32, n), counted: make([]int32, n), marked: make([]int32, n), queue: newBucketQueue(n, n),
	}
	reversed, crowded := b.Transpose(), 100+int(10*math.Sqrt(float64(n)))
	left := make([]bool, n)
	for state := range n {
		if left[state] = len(b.Row(state))+len(reversed.Row(state)) > crowded; left[state] && state != int(last) {
			postponed = append(postponed, int32(state))
		}
	}
	left[last] = true
	lists := make([]int32, 0, 2*len(b.Entries))
	for state := range n {
		if left[state] {
			continue
		}
		first := len(lists)
		for _, entry := range slices.Concat(b.Row(state), reversed.Row(state)) {
			if seen := int32(-1 - state); !left[entry.Target] && o.marked[entry.Target] != seen {
				o.marked[entry.Target] = seen
				lists = append(lists, int32(entry.Target))
			}
		}
		o.adjacent[state] = lists[first:]
		o.queue.insert(int32(state), len(lists)-first)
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
		o.queue.remove(state)
		o.queue.insert(state, min(degree, len(o.marked)-int(turn)))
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

// A bucketQueue holds states under small whole keys, first in, first out for each key. Each key heads a circular
// list, whose node comes after those of the states.
type bucketQueue struct {
	next, previous []int32
	heads, least   int32 // the nodes of key 0, and of the least key that may be in use
}

func newBucketQueue(states, keys int) bucketQueue {
	return bucketQueue{next: identity(states + keys), previous: identity(states + keys), heads: int32(states), least: int32(states)}
}

func identity(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

func (q *bucketQueue) insert(state int32, key int) {
	head := q.heads + int32(key)
	tail := q.previous[head]
	q.next[tail], q.previous[state], q.next[state], q.previous[head] = state, tail, head, state
	q.least = min(q.least, head)
}

// remove does nothing to a state that has never been inserted.
func (q *bucketQueue) remove(state int32) {
	q.next[q.previous[state]], q.previous[q.next[state]] = q.next[state], q.previous[state]
}

// popLeast removes a state of the least key from a queue that is not empty.
func (q *bucketQueue) popLeast() int32 {
	for q.next[q.least] == q.least {
		q.least++
	}
	state := q.next[q.least]
	q.remove(state)
	return state
}
