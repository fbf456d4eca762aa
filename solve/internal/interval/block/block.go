// Package block multiplies a sparse matrix by many vectors at once.
//
// The vectors are interleaved, so each term of the matrix scales a run of consecutive numbers, and the sums for a
// run stay in vector registers. Terms and rows name places in flat arrays. Runs may overlap, which makes the same
// loop a product of polynomials.
//
// A row adds its terms in order, with at most one rounding for each product and one for each sum. A result below
// 2⁻¹⁰²² may be flushed to zero.
package block

import (
	"context"
	"unsafe"

	"github.com/relc/relc/internal/kernel"
)

const (
	// Line is the numbers in a cache line. The width of a run is a multiple of it.
	Line = 8
	// Stripe is the widest run that one pass over a row's terms serves.
	Stripe = 8 * Line
)

// The multiply-adds in one task of a pool: enough to pay for handing it out, and few enough to end soon.
const (
	leastTask    = 1 << 17
	greatestTask = 1 << 23
)

// A term scales the run that begins at its offset.
type term struct {
	offset int
	weight float64
}

// A Row sums the terms from First up to End, with their offsets counted from In, into the run that begins at Out.
type Row struct {
	First, End int
	In, Out    int
}

// A Matrix is a list of rows, which may share terms. The zero value is empty and ready for use.
type Matrix struct {
	terms []term
	rows  []Row
	load  int // the terms of all rows together
}

// Terms is the number of terms added so far.
func (m *Matrix) Terms() int { return len(m.terms) }

// Reset empties the matrix and keeps its memory.
func (m *Matrix) Reset() { m.terms, m.rows, m.load = m.terms[:0], m.rows[:0], 0 }

// Add puts a term in the current row, unless its weight is zero.
func (m *Matrix) Add(offset int, weight float64) {
	if weight != 0 {
		m.terms = append(m.terms, term{offset, weight})
	}
}

// EndRow makes a row of the terms that were added since the last one.
func (m *Matrix) EndRow(out int) {
	first := 0
	if len(m.rows) > 0 {
		first = m.rows[len(m.rows)-1].End
	}
	m.AddRow(Row{First: first, End: len(m.terms), Out: out})
}

// AddRow makes a row of any terms.
func (m *Matrix) AddRow(row Row) {
	m.rows = append(m.rows, row)
	m.load += row.End - row.First
}

// Apply computes every row, on runs of the given width. No run that is written may overlap another that is read
// or written. The caller answers for every run lying inside its array: the vector kernels do not check.
func (m *Matrix) Apply(pool *kernel.Pool, out, in []float64, width int) {
	m.ApplyWhile(context.Background(), pool, out, in, width)
}

// ApplyWhile is Apply for a product that may take long. It leaves rows out once the context has ended.
func (m *Matrix) ApplyWhile(ctx context.Context, pool *kernel.Pool, out, in []float64, width int) {
	work := m.load * width
	tasks := min(max(work/greatestTask, pool.Workers()), work/leastTask, len(m.rows))
	if tasks <= 1 {
		fastest.apply(out, in, m.terms, m.rows, width)
		return
	}
	pool.Split(len(m.rows), (len(m.rows)+tasks-1)/tasks, func(_, from, to int) {
		if ctx.Err() == nil {
			fastest.apply(out, in, m.terms, m.rows[from:to], width)
		}
	})
}

// Lanes is the number of multiply-adds that take the time of one on this processor.
func Lanes() int { return fastest.lanes }

// Width is the least width that holds the given number of vectors.
func Width(vectors int) int { return (vectors + Line - 1) / Line * Line }

// Make allocates zeros that begin at the start of a cache line.
func Make(length int) []float64 {
	const size = 8 // bytes in a number
	numbers := make([]float64, length+Line)
	skip := -uintptr(unsafe.Pointer(&numbers[0])) / size % Line
	return numbers[skip:][:length]
}

// An implementation computes rows on runs of at most eight times its lanes.
type implementation struct {
	name   string
	lanes  int
	stripe func(out, in []float64, terms []term, rows []Row, width int)
}

var (
	implementations = append(vectorized(), implementation{"portable", 1, stripePortable})
	fastest         = implementations[0]
)

func (i implementation) apply(out, in []float64, terms []term, rows []Row, width int) {
	most := 8 * i.lanes
	for column := 0; column < width; column += most {
		i.stripe(out[column:], in[column:], terms, rows, min(most, width-column))
	}
}

func stripePortable(out, in []float64, terms []term, rows []Row, _ int) {
	for _, row := range rows {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for _, term := range terms[row.First:row.End] {
			run, weight := (*[Line]float64)(in[row.In+term.offset:]), term.weight
			s0, s1, s2, s3 = s0+weight*run[0], s1+weight*run[1], s2+weight*run[2], s3+weight*run[3]
			s4, s5, s6, s7 = s4+weight*run[4], s5+weight*run[5], s6+weight*run[6], s7+weight*run[7]
		}
		*(*[Line]float64)(out[row.Out:]) = [Line]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}
