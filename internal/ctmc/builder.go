package ctmc

import (
	"cmp"
	"slices"

	"github.com/relc/relc/internal/enclosure"
)

// A Builder assembles a chain row by row. The zero value is ready for use.
type Builder struct {
	start     []int
	entries   []Entry
	rates     []float64
	codes     map[float64]uint32
	row       []pendingEntry
	additions int // the most additions that went into one rate
}

type pendingEntry struct {
	target int
	rate   float64
}

// Add puts a transition in the current row. Self-loops and zero rates are dropped; rates to one target are summed.
func (b *Builder) Add(target int, rate float64) {
	if rate > 0 && target != len(b.start) {
		b.row = append(b.row, pendingEntry{target, rate})
	}
}

// EndRow closes the current row and opens that of the next state.
func (b *Builder) EndRow() {
	slices.SortStableFunc(b.row, func(x, y pendingEntry) int { return cmp.Compare(x.target, y.target) })
	b.start = append(b.start, len(b.entries))
	for first := 0; first < len(b.row); {
		end, rate := first, 0.0
		for ; end < len(b.row) && b.row[end].target == b.row[first].target; end++ {
			rate += b.row[end].rate
		}
		b.additions = max(b.additions, end-first-1)
		b.entries = append(b.entries, Entry{Target: uint32(b.row[first].target), Code: b.code(rate)})
		first = end
	}
	b.row = b.row[:0]
}

func (b *Builder) code(rate float64) uint32 {
	code, known := b.codes[rate]
	if !known {
		if b.codes == nil {
			b.codes = map[float64]uint32{}
		}
		code = uint32(len(b.rates))
		b.codes[rate] = code
		b.rates = append(b.rates, rate)
	}
	return code
}

// Chain returns the closed rows as a chain. The roundoff is that of the rates as they were added.
func (b *Builder) Chain(initial []Mass, roundoff float64) *Chain {
	return &Chain{
		Start:    append(b.start, len(b.entries)),
		Entries:  b.entries,
		Rates:    b.rates,
		Initial:  initial,
		Roundoff: enclosure.Compound(roundoff, enclosure.Roundings(b.additions)),
	}
}

// Dense builds an exact chain that starts in state 0 from a square matrix of rates, whose diagonal is ignored.
func Dense(rates [][]float64) *Chain {
	var builder Builder
	for _, row := range rates {
		for target, rate := range row {
			builder.Add(target, rate)
		}
		builder.EndRow()
	}
	return builder.Chain([]Mass{{State: 0, Probability: 1}}, 0)
}
