package longrun

import "github.com/relc/relc/internal/ctmc"

// A block is a strongly connected chain of two states or more, which may leak.
type block struct {
	*ctmc.Chain
	leak []float64 // the rate at which each state leaves the block, within Roundoff; nil if the block is closed
	exit []float64 // the sum of each row and its leak
	// wanted are the states whose values are asked for. A closed block has one value, which is that of any state.
	wanted []int32
}

func newBlock(rows *ctmc.Chain, leak []float64, wanted []int32) *block {
	b := &block{Chain: rows, leak: leak, exit: make([]float64, rows.States()), wanted: wanted}
	for state := range b.exit {
		sum := accurateSum{total: b.leakOf(state)}
		for _, entry := range rows.Row(state) {
			sum.add(rows.Rates[entry.Code])
		}
		b.exit[state] = sum.value()
	}
	return b
}

func (b *block) closed() bool { return b.leak == nil }

func (b *block) leakOf(state int) float64 {
	if b.closed() {
		return 0
	}
	return b.leak[state]
}

// gauge is what rewards are measured against: time in a closed block, and the leak otherwise. A block's value is
// about the ratio of the source to the gauge, each averaged over the states in which the chain dwells.
func (b *block) gauge(state int) float64 {
	if b.closed() {
		return 1
	}
	return b.leak[state]
}

func (b *block) gauges() []float64 {
	gauges := make([]float64, b.States())
	for state := range gauges {
		gauges[state] = b.gauge(state)
	}
	return gauges
}

// size is the work of one pass over the block.
func (b *block) size() int { return len(b.Entries) + b.States() }

// reversed is the block whose equations are those of the flows into each state.
func (b *block) reversed() *block { return &block{Chain: b.Transpose(), leak: b.leak, exit: b.exit} }

// relax does a symmetric Gauss–Seidel step on x: a sweep from the last state to the first, and one back. A nil source
// is zero.
func (b *block) relax(x, source []float64) {
	b.sweep(x, source, len(x)-1, -1, -1)
	b.sweep(x, source, 0, len(x), 1)
}

func (b *block) sweep(x, source []float64, from, end, step int) {
	rates := b.Rates
	for state := from; state != end; state += step {
		sum := 0.0
		if source != nil {
			sum = source[state]
		}
		for _, entry := range b.Row(state) {
			sum += rates[entry.Code] * x[entry.Target]
		}
		x[state] = sum * (1 / b.exit[state]) // the next state need not wait for this division
	}
}

// sumRoundings bounds the error of an accurateSum of terms of one sign.
const sumRoundings = 2

// An accurateSum keeps what each addition loses, so that its error does not grow with the number of terms (Ogita,
// Rump and Oishi, "Accurate sum and dot product", 2005, algorithm 4.4).
type accurateSum struct{ total, lost float64 }

func (s *accurateSum) add(term float64) {
	total := s.total + term
	kept := total - s.total
	s.lost += (s.total - (total - kept)) + (term - kept)
	s.total = total
}

func (s *accurateSum) value() float64 { return s.total + s.lost }
