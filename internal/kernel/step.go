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

// sharedPieces is the least number of pieces for which more workers pay.
const sharedPieces = 6

// A Quad holds one state's entries of four interleaved vectors.
type Quad = [4]float64

// A Stepper takes randomized steps of a chain in one direction. It serves one goroutine at a time.
type Stepper struct {
	states  int
	rate    float64
	chances []float64 // scaled, for the long rows
	pieces  []piece
	pool    *Pool
	bounds  Accuracy
	work    float64
}

// Backward prepares the step v ← Pv, which takes expected rewards one step further from their end.
func Backward(chain *ctmc.Chain, options Options) *Stepper { return newStepper(chain, chain, options) }

// Forward prepares the step π ← πP, which takes a distribution one step on.
func Forward(chain *ctmc.Chain, options Options) *Stepper {
	return newStepper(chain, chain.Transpose(), options)
}

// Footprint is about the most bytes that Forward allocates for a chain. Backward needs about half as many.
func Footprint(chain *ctmc.Chain) int64 {
	return 15*int64(len(chain.Entries)) + 40*int64(chain.States()) + 32*int64(len(chain.Rates))
}

func newStepper(chain, rows *ctmc.Chain, options Options) *Stepper {
	if len(chain.Entries)+chain.States() < sharedPieces*pieceTerms {
		options.Pool = nil
	}
	matrix := randomize(chain, options)
	s := &Stepper{
		states: chain.States(), rate: matrix.rate, chances: matrix.chances, pool: options.Pool,
		pieces: layOut(&matrix, rows, rows == chain, options.Pool),
		work:   float64(len(chain.Entries) + chain.States()),
	}
	for code := range s.chances {
		s.chances[code] *= scale
	}
	longest := rows.LongestRow()
	s.bounds = matrix.accuracy(1 + max(min(longest, shortRow), min(longest, rowLeaf)+bits.Len(uint(longest/rowLeaf))))
	return s
}

// Rate is Λ.
func (s *Stepper) Rate() float64 { return s.rate }

// Accuracy bounds the error of one step.
func (s *Stepper) Accuracy() Accuracy { return s.bounds }

// Work is the number of multiply-adds in one step of one vector.
func (s *Stepper) Work() float64 { return s.work }

// Step sets out to one step from in. The two must not overlap, and in must lie between 0 and MaxEntry.
//
// Rows that read only the zeros at the end of the input are not computed. As states are numbered in the order in which
// they were found, the first forward steps from the start thus cost only as much as they have reached.
func (s *Stepper) Step(out, in []float64) { advance(s, out, in, (*piece).step) }

// Step4 is Step for four interleaved vectors, in one pass over the chain. It gives the same bits.
func (s *Stepper) Step4(out, in []Quad) { advance(s, out, in, (*piece).step4) }

func advance[T float64 | Quad](s *Stepper, out, in []T, step func(p *piece, out, in []T, chances []float64)) {
	if len(out) < s.states || len(in) < s.states {
		panic("kernel: a vector is shorter than the chain")
	}
	if len(s.pieces) == 1 {
		step(&s.pieces[0], out, in, s.chances)
		return
	}
	var zero T
	reached := s.states
	for reached > 0 && in[reached-1] == zero {
		reached--
	}
	s.pool.Run(len(s.pieces), func(_, task int) {
		if p := &s.pieces[task]; p.lowest < reached {
			step(p, out, in, s.chances)
		} else {
			clear(out[p.from:p.to])
		}
	})
}

func (p *piece) step(out, in, chances []float64) {
	p.block.step(out, in)
	for i := range p.long {
		p.long[i].step(out, in, chances)
	}
}

func (p *piece) step4(out, in []Quad, chances []float64) {
	p.block.step4(out, in)
	for i := range p.long {
		p.long[i].step4(out, in, chances)
	}
}
