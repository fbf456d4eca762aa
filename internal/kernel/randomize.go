package kernel

import (
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
)

const (
	// DefaultMargin is the share by which Λ exceeds the greatest exit rate, unless Options.Rate says otherwise.
	DefaultMargin = 0x1p-10
	// leastMargin keeps every diagonal so far above zero that double precision twice over gets it to one rounding.
	leastMargin = 0x1p-30
)

// Options choose the matrix of a Stepper.
type Options struct {
	// Rate is the wanted Λ. Zero stands for the greatest exit rate and DefaultMargin more, or for 1 if nothing
	// moves. A rate that is not safely above the greatest exit rate is raised, by about 1e-9 of it: read it back
	// with Stepper.Rate.
	Rate float64
	// Omit, unless it is nil, marks states at which the result of a step is zero. Their exit rates do not count
	// towards Λ. The input is read there as anywhere else, so that one step can leave such states (forward) or
	// find the chance of entering them (backward); from then on they are left out.
	Omit []bool
	// Pool does the work, if the chain is large enough to gain from it.
	Pool *Pool
}

func (o Options) omits(state int) bool { return o.Omit != nil && o.Omit[state] }

// Accuracy bounds the error of one step, entry by entry, for every chain within the Roundoff of the given one. Each
// bound e is a share of either side: exact·(1 − e) ≤ computed ≤ exact·(1 + e), and the same with the two exchanged.
// For k steps, take enclosure.Repeat(e, k). Flushed comes on top.
type Accuracy struct {
	// Strict is against the exact P = I + Q/Λ. It grows as Λ nears the greatest exit rate: it is about
	// Roundoff·exit/(Λ − exit) more than OneSided.
	Strict float64
	// OneSided is some tens of roundings for any Λ. With it, the computed step is an upper bound on the exact one
	// at the rate Λ(1 − Rate), and a lower bound on the exact one at Λ(1 + Rate). It serves any formula that rises
	// with the entries of P, such as Σ Poisson(k; Λt)·Pᵏr, if Λ is given the relative error Rate there.
	OneSided float64
	// Rate is the relative error of Λ that goes with OneSided.
	Rate float64
}

// A randomization is the matrix P̃ of the nominal chain, whichever way it is applied.
type randomization struct {
	rate     float64
	chances  []float64 // rate/Λ for each of the chain's rates
	diagonal []float64 // zero at omitted states, and only there
	roundoff float64   // ρ
}

func randomize(chain *ctmc.Chain, options Options) randomization {
	r := randomization{
		chances:  make([]float64, len(chain.Rates)),
		diagonal: make([]float64, chain.States()),
		roundoff: enclosure.Repeat(enclosure.Compound(chain.Roundoff, enclosure.Unit), 1),
	}
	r.rate = chooseRate(chain, options, r.roundoff)
	for code, rate := range chain.Rates {
		r.chances[code] = rate / r.rate
	}
	options.Pool.Split(chain.States(), setupPiece, func(_, from, to int) {
		for state := from; state < to; state++ {
			if !options.omits(state) {
				r.diagonal[state] = remainder(chain.Row(state), r.chances)
			}
		}
	})
	return r
}

// setupPiece is the number of rows in a task that prepares a Stepper.
const setupPiece = 1 << 13

func chooseRate(chain *ctmc.Chain, options Options, roundoff float64) float64 {
	greatest := make([]float64, options.Pool.Workers())
	options.Pool.Split(chain.States(), setupPiece, func(worker, from, to int) {
		exit := greatest[worker]
		for state := from; state < to; state++ {
			if !options.omits(state) {
				exit = max(exit, chain.ExitRate(state))
			}
		}
		greatest[worker] = exit
	})
	exit := foldPairs(greatest, math.Max)
	rate := options.Rate
	switch {
	case rate == 0 && exit == 0:
		return 1
	case rate == 0:
		rate = exit * (1 + DefaultMargin)
	}
	// The compensated sum of a row of n errs by less than (n·Unit)², which the margin keeps below one rounding.
	longest := float64(chain.LongestRow())
	margin := leastMargin + 4*roundoff + 2*enclosure.Roundings(longest*(longest+1))
	for _, omitted := range chain.Rates { // no chance may overflow, not even that of leaving an omitted state
		rate = max(rate, omitted/MaxEntry)
	}
	return max(rate, enclosure.MulUp(exit, 1+margin))
}

// remainder is 1 − Σ chance over a row, to two roundings however much cancels.
func remainder(row []ctmc.Entry, chances []float64) float64 {
	left, lost := 1.0, 0.0
	for _, entry := range row {
		chance := chances[entry.Code]
		next := left - chance
		lost += (left - next) - chance // exact, since left ≥ chance
		left = next
	}
	return left + lost
}

// accuracy gives the bounds for a step that takes each term through at most the given number of roundings.
func (r randomization) accuracy(roundings int) Accuracy {
	least := 1.0
	for _, stay := range r.diagonal {
		if stay > 0 && stay < least {
			least = stay
		}
	}
	const diagonalRoundings = 2
	arithmetic := enclosure.Roundings(roundings + diagonalRoundings)
	least = enclosure.MulDown(least, 1-4*enclosure.Unit)
	amplification := max(1, enclosure.DivUp(enclosure.AddUp(1, -least), least))
	eitherSide := func(share float64) float64 { return enclosure.Repeat(share, 1) }
	return Accuracy{
		Strict:   eitherSide(enclosure.Compound(arithmetic, enclosure.MulUp(r.roundoff, amplification))),
		OneSided: eitherSide(enclosure.Compound(arithmetic, enclosure.Repeat(r.roundoff, 2))),
		Rate:     r.roundoff,
	}
}
