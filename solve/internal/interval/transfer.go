package interval

import (
	"context"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/interval/block"
)

// A shape is that of the rows of a transfer.
type shape struct {
	ups, counts int
}

func (s shape) length() int { return s.ups * s.counts }
func (s shape) stripe() int { return min(block.Stripe, block.Width(s.length())) }

// stride leaves a stripe of zeros before each row, for shifted reads, and fills up its last stripe.
func (s shape) stride() int { return (2 + (s.length()-1)/s.stripe()) * s.stripe() }

// A transfer tells where some up steps lead, and through how many down steps. Each row is a distribution, times
// scale: over the pairs of a count and the up state that is reached, and one outcome for all greater counts.
// It is a matrix of truncated polynomials, or the first block row of a block Toeplitz matrix.
type transfer struct {
	shape
	cells  []float64
	beyond []float64
	above  [][]float64 // for each row and count, the probability of a greater one; made when first needed
}

func (s shape) transfer(rows int) *transfer {
	return &transfer{shape: s, cells: block.Make(rows * s.stride()), beyond: make([]float64, rows)}
}

func (t *transfer) offset(row int) int { return row*t.stride() + t.stripe() }

func (t *transfer) row(row int) []float64 { return t.cells[t.offset(row):][:t.length()] }

// at is a row's probabilities of the up states, for one count.
func (t *transfer) at(row, count int) []float64 { return t.row(row)[count*t.ups:][:t.ups] }

func (t *transfer) exceeding() [][]float64 {
	for row := len(t.above); row < len(t.beyond); row++ {
		above, sum := make([]float64, t.counts), enclosure.Double{High: t.beyond[row]}
		for count := t.counts - 1; count >= 0; count-- {
			above[count], sum = sum.High, plusAll(sum, t.at(row, count))
		}
		t.above = append(t.above, above)
	}
	return t.above
}

func plusAll(sum enclosure.Double, terms []float64) enclosure.Double {
	for _, term := range terms {
		sum = sum.Plus(term)
	}
	return sum
}

// A multiplier holds the scratch memory of products.
type multiplier struct {
	pool   *kernel.Pool
	matrix block.Matrix
}

// product is the transfer a followed by b, times a factor. An entry of count c is a sum of ups·(c + 1) terms.
// It is worthless if the context ends.
func (m *multiplier) product(ctx context.Context, a, b *transfer, factor float64) *transfer {
	result, stripe, above := a.transfer(len(a.beyond)), a.stripe(), b.exceeding()
	m.matrix.Reset()
	for row := range a.beyond {
		first, column, beyond := m.matrix.Terms(), 0, a.beyond[row]*scale
		for count := range a.counts {
			for via, weight := range a.at(row, count) {
				m.matrix.Add(b.offset(via)-count*a.ups, weight)
				beyond += weight * above[via][a.counts-1-count]
			}
			for ; column < a.length() && (column+stripe <= (count+1)*a.ups || count == a.counts-1); column += stripe {
				m.matrix.AddRow(block.Row{First: first, End: m.matrix.Terms(), In: column, Out: result.offset(row) + column})
			}
		}
		result.beyond[row] = beyond
	}
	m.matrix.ApplyWhile(ctx, m.pool, result.cells, b.cells, stripe)
	for row := range result.beyond {
		result.multiply(row, factor/scale)
		clear(result.cells[result.offset(row)+a.length() : (row+1)*a.stride()])
	}
	return result
}

func (t *transfer) multiply(row int, factor float64) {
	cells := t.row(row)
	for i := range cells {
		cells[i] *= factor
	}
	t.beyond[row] *= factor
}

// A deviation is the relative error of a transfer's entries: its root mean square over a row, and its maximum.
type deviation struct {
	typical, worst float64
}

// normalize makes each row sum to scale, so that errors do not build up in the total. Before, an entry of count c
// was within c + 1 times the given share of a multiple of some distribution; the result is the deviation from that.
func (t *transfer) normalize(share float64) deviation {
	meanSquare := 0.0
	for row, beyond := range t.beyond {
		total, squares := enclosure.Double{High: beyond}, beyond*math.Pow(float64(t.counts+1), 2)
		for count := range t.counts {
			sum := plusAll(enclosure.Double{}, t.at(row, count))
			total, squares = total.Add(sum), squares+sum.High*float64(count+1)*float64(count+1)
		}
		meanSquare = max(meanSquare, squares/total.High)
		t.multiply(row, scale/total.High)
	}
	const twice = 2.01 // the error of the total is a mean of the others
	return deviation{twice * share * math.Sqrt(meanSquare), twice * share * float64(t.counts+1)}
}

// productError is the share for normalize after one product of normalized transfers.
func (s shape) productError() float64 { return enclosure.Roundings(s.ups + 12) }

// byCount gives one side's probability for each count that the down clock may allow, from the first row.
func (t *transfer) byCount(s side) []enclosure.Real {
	values := make([]enclosure.Real, t.counts)
	var atMost enclosure.Double
	for count, scaled := range t.exceeding()[0] {
		if atMost = plusAll(atMost, t.at(0, count)); s == meets {
			scaled = atMost.High
		}
		values[count] = enclosure.Around(scaled, enclosure.Roundings(6)).Scale(1/scale).Clamp(0, 1)
	}
	return values
}
