package kernel

import (
	"math/bits"

	"github.com/relc/relc/internal/ctmc"
)

const (
	// Flushed bounds the absolute error that one step adds to an entry by flushing denormals to zero, for an input
	// whose entries are at most 1. For a larger input, multiply it by the greatest entry.
	Flushed = 0x1p-1021
	// MaxEntry is the greatest entry that a vector may have.
	MaxEntry = 0x1p850
)

const (
	leastNormal = 0x1p-1022
	rowLeaf     = 32      // terms of a row that are added in turn; longer rows are halved
	stepPiece   = 1 << 14 // terms in a worker's task
)

// A Quad holds one state's entries of four interleaved vectors.
type Quad = [4]float64

// A Stepper takes randomized steps of a chain in one direction. It serves one goroutine at a time.
type Stepper struct {
	randomization
	rows   *ctmc.Chain
	pieces []int
	pool   *Pool
	bounds Accuracy
}

// Backward prepares the step v ← Pv, which takes expected rewards one step further from their end.
func Backward(chain *ctmc.Chain, options Options) *Stepper {
	return newStepper(randomize(chain, options), chain, options.Pool)
}

// Forward prepares the step π ← πP, which takes a distribution one step on.
func Forward(chain *ctmc.Chain, options Options) *Stepper {
	return newStepper(randomize(chain, options), chain.Transpose(), options.Pool)
}

// Footprint bounds the bytes that Backward or Forward allocates for a chain.
func Footprint(chain *ctmc.Chain) int64 {
	return 8*int64(len(chain.Entries)+len(chain.Rates)) + 24*int64(chain.States())
}

func newStepper(matrix randomization, rows *ctmc.Chain, pool *Pool) *Stepper {
	s := &Stepper{randomization: matrix, rows: rows, pieces: []int{0}, pool: pool}
	for state := range rows.States() {
		first := s.pieces[len(s.pieces)-1]
		if rows.Start[state]-rows.Start[first]+state-first >= stepPiece {
			s.pieces = append(s.pieces, state)
		}
	}
	s.pieces = append(s.pieces, rows.States())
	longest := rows.LongestRow()
	s.bounds = matrix.accuracy(min(longest, rowLeaf) + bits.Len(uint(longest/rowLeaf)) + 1)
	return s
}

// Rate is Λ.
func (s *Stepper) Rate() float64 { return s.rate }

// Accuracy bounds the error of one step.
func (s *Stepper) Accuracy() Accuracy { return s.bounds }

// Work is the number of multiply-adds in one step of one vector.
func (s *Stepper) Work() float64 { return float64(len(s.rows.Entries) + s.rows.States()) }

// Step sets out to one step from in. The two must not overlap, and in must lie between 0 and MaxEntry.
func (s *Stepper) Step(out, in []float64) {
	s.pool.Run(len(s.pieces)-1, func(_, piece int) {
		for state := s.pieces[piece]; state < s.pieces[piece+1]; state++ {
			out[state] = 0
			if stay := s.diagonal[state]; stay > 0 {
				out[state] = flush(stay*in[state] + s.gather(s.rows.Row(state), in))
			}
		}
	})
}

// Step4 is Step for four interleaved vectors, in one pass over the chain.
func (s *Stepper) Step4(out, in []Quad) {
	s.pool.Run(len(s.pieces)-1, func(_, piece int) {
		for state := s.pieces[piece]; state < s.pieces[piece+1]; state++ {
			out[state] = Quad{}
			if stay := s.diagonal[state]; stay > 0 {
				for lane, moved := range s.gather4(s.rows.Row(state), in) {
					out[state][lane] = flush(stay*in[state][lane] + moved)
				}
			}
		}
	})
}

func (s *Stepper) gather(row []ctmc.Entry, in []float64) float64 {
	if len(row) > rowLeaf {
		return s.gather(row[:len(row)/2], in) + s.gather(row[len(row)/2:], in)
	}
	total := 0.0
	for _, entry := range row {
		total += s.chances[entry.Code] * in[entry.Target]
	}
	return total
}

func (s *Stepper) gather4(row []ctmc.Entry, in []Quad) Quad {
	if len(row) > rowLeaf {
		return add4(s.gather4(row[:len(row)/2], in), s.gather4(row[len(row)/2:], in))
	}
	var a, b, c, d float64
	for _, entry := range row {
		chance, v := s.chances[entry.Code], &in[entry.Target]
		a, b, c, d = a+chance*v[0], b+chance*v[1], c+chance*v[2], d+chance*v[3]
	}
	return Quad{a, b, c, d}
}

func flush(x float64) float64 {
	if x < leastNormal {
		return 0
	}
	return x
}
