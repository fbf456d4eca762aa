package longrun

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/ordering"
)

// An elimination is a block whose states have been taken out one by one, each passing its incoming rates on to its
// successors (Grassmann, Taksar and Heyman, Operations Research 33(5), 1985). A pivot is the sum of what is left of
// its row, so nothing is subtracted. States are numbered here by their turn, and the leak is a last column.
//
// By the matrix-tree theorem each value is a ratio of two sums of products, and each product has one factor from
// every row. So an error of c roundings in one row moves a value by at most 2c roundings, and the errors of all row
// operations add up (as in O'Cinneide, Numerische Mathematik 65, 1993). The bound does not depend on the rates.
type elimination struct {
	*block
	order   []int32  // the state of each turn
	turn    []int32  // the turn of each state
	earlier [][]term // the rates to earlier states, as they were when those were taken out
	later   [][]term // the probabilities of the jumps to later states
	pivot   []wide
	terms   int
}

// A term is a wide number in a column, packed into sixteen bytes.
type term struct {
	fraction      float64
	scale, column int32
}

const termBytes = 16

func (t term) value() wide { return wide{t.fraction, t.scale} }

// eliminate takes out the states in the given order. It returns nil if the solver halts first.
func (s *solver) eliminate(b *block, order []int32) *elimination {
	n := b.States()
	e := &elimination{
		block: b, order: order, turn: inverse(order),
		earlier: make([][]term, n), later: make([][]term, n), pivot: make([]wide, n),
	}
	row := workRow{cells: slices.Repeat([]wide{{scale: vacant}}, n+1)}
	for turn := range n {
		s.work += float64(e.reduce(int32(turn), &row))
		if turn%256 == 255 && s.halted() {
			return nil
		}
	}
	return e
}

func inverse(permutation []int32) []int32 {
	inverted := make([]int32, len(permutation))
	for i, image := range permutation {
		inverted[image] = int32(i)
	}
	return inverted
}

// reduce removes the earlier states from one row, and returns the work that it took.
func (e *elimination) reduce(turn int32, row *workRow) (work int) {
	state := int(e.order[turn])
	row.turn, row.later, row.terms = turn, row.later[:0], row.terms[:0]
	for _, entry := range e.Row(state) {
		row.add(e.turn[entry.Target], widen(e.Rates[entry.Code]))
	}
	if leak := e.leakOf(state); leak > 0 {
		row.add(int32(e.States()), widen(leak))
	}
	for len(row.earlier) > 0 {
		via := row.take(row.earlier.pop())
		row.addMultiple(via.value(), e.later[via.column])
		work += len(e.later[via.column]) + 8
	}
	row.cells[turn] = wide{scale: vacant} // a return to the state itself changes no value
	split := len(row.terms)
	for _, column := range row.later {
		row.take(column)
	}
	terms := slices.Clone(row.terms)
	e.earlier[turn], e.later[turn] = terms[:split], terms[split:]
	e.pivot[turn] = normalise(e.later[turn])
	e.terms += len(terms)
	return work
}

// normalise divides terms by their sum, which it returns.
func normalise(terms []term) wide {
	if len(terms) == 0 {
		return wide{}
	}
	scale := terms[0].scale
	for _, t := range terms {
		scale = max(scale, t.scale)
	}
	var sum accurateSum
	for _, t := range terms {
		sum.add(t.value().at(scale))
	}
	total := wide{sum.value(), scale}.normal()
	for i, t := range terms {
		share := t.value().div(total)
		terms[i] = term{share.fraction, share.scale, t.column}
	}
	return total
}

// A workRow is the row being reduced, spread out by column. Its cells need not be normal.
type workRow struct {
	turn    int32
	cells   []wide
	earlier minHeap // the occupied columns before turn
	later   []int32 // and after it
	terms   []term  // what has been taken out
}

// vacant is the scale of an empty cell.
const vacant = math.MinInt32

func (r *workRow) addMultiple(factor wide, terms []term) {
	cells := r.cells
	for _, t := range terms {
		product := wide{factor.fraction * t.fraction, factor.scale + t.scale}
		if cell := &cells[t.column]; cell.scale == product.scale {
			cell.fraction += product.fraction
		} else {
			r.add(t.column, product)
		}
	}
}

func (r *workRow) add(column int32, x wide) {
	cell := &r.cells[column]
	if cell.scale != vacant {
		*cell = cell.normal().add(x.normal())
		return
	}
	*cell = x
	if column < r.turn {
		r.earlier.push(column)
	} else if column > r.turn {
		r.later = append(r.later, column)
	}
}

// take moves a cell to the terms.
func (r *workRow) take(column int32) term {
	x := r.cells[column].normal()
	r.cells[column] = wide{scale: vacant}
	r.terms = append(r.terms, term{x.fraction, x.scale, column})
	return r.terms[len(r.terms)-1]
}

// roundingError bounds the relative error of every value.
func (e *elimination) roundingError() float64 {
	const (
		perShare     = sumRoundings + 1 // a pivot, and the division by it
		perOperation = perShare + 2     // then a product and a sum
	)
	roundings := 1
	for turn := range e.order {
		roundings += 2 * perOperation * len(e.earlier[turn])
		if !e.closed() {
			roundings += perShare + 1 + len(e.later[turn])
		}
	}
	return enclosure.Compound(enclosure.Roundings(roundings), enclosure.Repeat(e.Roundoff, 2*float64(e.States())))
}

// enclose returns the values of the wanted states, for a source that is not negative.
func (e *elimination) enclose(source []float64) []enclosure.Real {
	x, last, margin := e.collect(source), e.States()-1, e.roundingError()
	if e.closed() {
		return []enclosure.Real{x[last].div(e.collect(e.gauges())[last]).around(margin)}
	}
	e.substitute(x)
	values := make([]enclosure.Real, len(e.wanted))
	for i, state := range e.wanted {
		values[i] = x[e.turn[state]].around(margin)
	}
	return values
}

// collect gives each turn what its state earns until a later one is entered or the block is left. The last state of a
// closed block gets the rate at which it earns, its excursions included.
func (e *elimination) collect(source []float64) []wide {
	earned := make([]wide, e.States()+1)
	for turn, state := range e.order {
		sum := widen(source[state])
		for _, via := range e.earlier[turn] {
			sum = sum.add(via.value().mul(earned[via.column]))
		}
		if len(e.later[turn]) > 0 {
			sum = sum.div(e.pivot[turn])
		}
		earned[turn] = sum
	}
	return earned
}

// substitute adds to each turn the expected value of the later state that it leads to.
func (e *elimination) substitute(x []wide) {
	for turn, jumps := range slices.Backward(e.later) {
		for _, jump := range jumps {
			x[turn] = x[turn].add(jump.value().mul(x[jump.column]))
		}
	}
}

// correct solves for a source of either sign, with no offset at the last state. The gauges have been collected.
func (e *elimination) correct(source []float64, gauges []wide) correction {
	x, last := e.collect(source), e.States()-1
	level := x[last].div(gauges[last])
	for turn := range last {
		x[turn] = x[turn].add(level.mul(gauges[turn]).neg())
	}
	x[last] = wide{}
	e.substitute(x)
	c := newCorrection(e.States())
	c.raise(level.float())
	for turn, state := range e.order {
		c[state] = x[turn].float()
	}
	return c
}

// dwell sets shares to the share of time in each state, for a chain that enters the block by the inflow.
func (e *elimination) dwell(inflow, shares []float64) {
	flow := make([]wide, e.States()+1)
	if !e.closed() {
		for turn, state := range e.order {
			flow[turn] = flow[turn].add(widen(inflow[state]))
			for _, jump := range e.later[turn] {
				flow[jump.column] = flow[jump.column].add(flow[turn].mul(jump.value()))
			}
		}
	}
	var total wide
	times := make([]wide, e.States())
	for turn, returns := range slices.Backward(e.earlier) {
		times[turn] = widen(1)
		if len(e.later[turn]) > 0 {
			times[turn] = flow[turn].div(e.pivot[turn])
		}
		total = total.add(times[turn])
		for _, via := range returns {
			flow[via.column] = flow[via.column].add(times[turn].mul(via.value()))
		}
	}
	for turn, state := range e.order {
		shares[state] = max(times[turn].div(total).float(), leastShare)
	}
}

// A minHeap is a binary heap of columns. Package container/heap would allocate for each of them.
type minHeap []int32

func (h *minHeap) push(column int32) {
	*h = append(*h, column)
	heap, i := *h, len(*h)-1
	for ; i > 0 && heap[(i-1)/2] > column; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = column
}

func (h *minHeap) pop() int32 {
	heap, n := *h, len(*h)-1
	least, moved, i := heap[0], heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1] < heap[child] {
			child++
		}
		if moved <= heap[child] {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *h = moved, heap[:n]
	return least
}

// A price is what an elimination takes, or may take.
type price struct{ work, bytes float64 }

// sparseOrder returns an order of elimination that makes few new transitions and ends in the given state, or nil if
// eliminating in that order would be too dear.
func (s *solver) sparseOrder(b *block, last int32, allowed price) []int32 {
	return ordering.MinimumDegree(b.Chain, last, ordering.Price{Work: allowed.work, Entries: allowed.bytes / termBytes}, func(work float64) bool {
		s.work += work
		return s.halted()
	})
}
