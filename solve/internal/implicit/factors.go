package implicit

import "math"

// dropShare is the share of a state's exit rate below which rough factors leave out a new transition.
const dropShare = 3e-3

// Factors are (I − L)(D − U) ≈ shift − Q within each block, by eliminating one state after another.
//
// As in the elimination of Grassmann, Taksar and Heyman, a pivot is the sum of what leaves its state, so nothing is
// subtracted. A transition that is dropped counts as staying put, which keeps the factors from losing mass.
type factors struct {
	*generator
	shift        float64
	lower, upper sparse
	inverse      []float64 // of the pivots
	slack        []float64 // the part of a pivot that leads to no state of the block
	row          []float64 // the rates of the state that is being reduced, and otherwise zeros
	earlier      minHeap
	later        []int32
}

func newFactors(g *generator) *factors {
	return &factors{generator: g, shift: math.NaN(), inverse: vector(g.size()), slack: vector(g.size()), row: vector(g.size())}
}

// factorize reports whether all pivots are positive, as they are for a positive shift, and the meter still runs.
func (f *factors) factorize(shift float64, meter *meter) bool {
	if shift == f.shift {
		return true
	}
	f.shift = math.NaN()
	f.lower.reset()
	f.upper.reset()
	for state := range f.size() {
		work := f.reduce(int32(state), shift)
		if pivot := f.inverse[state]; !(pivot > 0) || math.IsInf(pivot, 1) || meter.spend(3*work) {
			return false
		}
	}
	f.shift = shift
	return true
}

// reduce reroutes a state's transitions to earlier states through their own reduced rows. It returns its work.
func (f *factors) reduce(state int32, shift float64) (work float64) {
	least := 0.0
	if !f.exact {
		least = dropShare * (f.exit[state] + math.Abs(shift))
	}
	f.include(state, f.within.start[state], f.within.start[state+1], &f.within, 1, 0)
	slack := shift + f.leak[state]
	for len(f.earlier) > 0 {
		via := f.earlier.pop()
		share := f.row[via] * f.inverse[via]
		f.row[via] = 0
		f.lower.add(via, share)
		slack += share * f.slack[via]
		from, to := f.upper.start[via], f.upper.start[via+1]
		f.include(state, from, to, &f.upper, share, least)
		work += float64(to-from) + 10
	}
	pivot := slack
	for _, target := range f.later {
		pivot += f.row[target]
		f.upper.add(target, f.row[target])
		f.row[target] = 0
	}
	f.later = f.later[:0]
	f.lower.endRow()
	f.upper.endRow()
	f.slack[state], f.inverse[state] = slack, 1/pivot
	return work + 10
}

// include adds a share of some entries to a state's row, but for self-loops and new transitions up to the least rate.
func (f *factors) include(state int32, from, to int, entries *sparse, share, least float64) {
	for k, target := range entries.column[from:to] {
		rate := share * entries.value[from+k]
		if f.row[target] == 0 {
			switch {
			case rate <= least || target == state:
				continue
			case target < state:
				f.earlier.push(target)
			default:
				f.later = append(f.later, target)
			}
		}
		f.row[target] += rate
	}
}

// solve replaces x by its product with the inverse of the factors, the transitions across blocks included.
func (f *factors) solve(side direction, x []float64) {
	if side == backward {
		for block := 1; block < len(f.blocks); block++ {
			from, to := f.blocks[block-1], f.blocks[block]
			for i := from; i < to; i++ {
				x[i] += f.across.gather(i, x) + f.lower.gather(i, x)
			}
			for i := to - 1; i >= from; i-- {
				x[i] = (x[i] + f.upper.gather(i, x)) * f.inverse[i]
			}
		}
		return
	}
	for block := len(f.blocks) - 1; block > 0; block-- {
		from, to := f.blocks[block-1], f.blocks[block]
		for i := from; i < to; i++ {
			x[i] *= f.inverse[i]
			f.upper.scatter(i, x[i], x)
		}
		for i := to - 1; i >= from; i-- {
			f.lower.scatter(i, x[i], x)
			f.across.scatter(i, x[i], x)
		}
	}
}

// solveWork is the work of solve.
func (f *factors) solveWork() float64 {
	return float64(len(f.lower.column) + len(f.upper.column) + len(f.across.column) + 6*f.size())
}

// A minHeap yields its least number first. Package container/heap would box each one.
type minHeap []int32

func (h *minHeap) push(number int32) {
	heap := append(*h, number)
	for child := len(heap) - 1; child > 0 && heap[(child-1)/2] > number; child = (child - 1) / 2 {
		heap[child], heap[(child-1)/2] = heap[(child-1)/2], number
	}
	*h = heap
}

func (h *minHeap) pop() int32 {
	heap, last := *h, len(*h)-1
	least := heap[0]
	heap[0] = heap[last]
	heap = heap[:last]
	for parent, child := 0, 1; child < last; parent, child = child, 2*child+1 {
		if child+1 < last && heap[child+1] < heap[child] {
			child++
		}
		if heap[parent] <= heap[child] {
			break
		}
		heap[parent], heap[child] = heap[child], heap[parent]
	}
	*h = heap
	return least
}
