package paths

import (
	"slices"

	"github.com/relc/relc/internal/enclosure"
)

// A symbol is one Kronecker product of the randomized step, which is taken with the probability rate/Λ. No row of a
// factor sums to more than 1.
type symbol struct {
	rate    float64
	factors []Factor
	local   bool    // whether it is the one symbol of its part that commutes with those of the others
	work    float64 // the multiply-adds of applying it
}

// An alphabet is the randomized step as a sum of symbols: the paper's (8).
type alphabet struct {
	symbols []symbol // the local ones come first, in the order of their parts
	rate    float64  // Λ
	// stepError bounds the relative error of a step as it is computed, and the absolute error on its diagonal.
	stepError float64
}

// An idling is the rate at which each state of a part sees an event that the part does not enable, the paper's
// λ_t·Ē. That concerns no other part, so it joins the part's local symbol.
type idling struct {
	rate    float64
	byState []float64
}

func newAlphabet(model Model) alphabet {
	idle := make([]idling, len(model.Parts))
	for i, part := range model.Parts {
		idle[i].byState = make([]float64, len(part.Local))
	}
	var shared []symbol
	for _, event := range model.Events {
		shared = append(shared, eventSymbols(event, idle)...)
	}

	var a alphabet
	for i, part := range model.Parts {
		exits := part.Local.rowSums()
		fastest := slices.Max(exits)
		if rate := fastest + idle[i].rate; rate > 0 {
			for state, exit := range exits {
				idle[i].byState[state] += fastest - exit
			}
			a.symbols = append(a.symbols, symbol{rate: rate, local: true, factors: []Factor{{i, part.Local.plusDiagonal(idle[i].byState, rate)}}})
		}
		a.rate += fastest
	}
	for _, event := range model.Events {
		a.rate += event.greatestRate()
	}
	a.symbols = append(a.symbols, shared...)
	a.measure(model)
	return a
}

func (e Event) greatestRate() float64 {
	rate := e.Rate
	for _, factor := range e.Factors {
		rate *= slices.Max(factor.Weights.rowSums())
	}
	return rate
}

// eventSymbols splits an event by the first part that does not enable it, if any. The parts that only enable it are
// asked first: where just one part moves, its firing and its refusal are then the same symbol.
func eventSymbols(event Event, idle []idling) []symbol {
	rate := event.greatestRate()
	if rate == 0 {
		return nil
	}
	var readers, movers []Factor
	for _, factor := range event.Factors {
		if factor.Weights.isDiagonal() {
			readers = append(readers, factor)
		} else {
			movers = append(movers, factor)
		}
	}
	factors := slices.Concat(readers, movers)

	var symbols []symbol
	var enabled, fired []Factor // the D and the E of the parts so far
	for i, factor := range factors {
		enabling := factor.Weights.rowSums()
		scale := slices.Max(enabling)
		refusing := make([]float64, len(enabling))
		for state, weight := range enabling {
			refusing[state] = scale - weight
		}
		last := i == len(factors)-1
		switch refusal := (Factor{factor.Part, Matrix(nil).plusDiagonal(refusing, scale)}); {
		case slices.Max(refusing) == 0:
		case last && len(movers) <= 1:
			both := Factor{factor.Part, factor.Weights.plusDiagonal(refusing, scale)}
			return append(symbols, symbol{rate: rate, factors: append(enabled, both)})
		case i == 0:
			idle[factor.Part].rate += rate
			for state, weight := range refusing {
				idle[factor.Part].byState[state] += rate * (weight / scale)
			}
		default:
			symbols = append(symbols, symbol{rate: rate, factors: append(slices.Clone(enabled), refusal)})
		}
		enabled = append(enabled, Factor{factor.Part, Matrix(nil).plusDiagonal(enabling, scale)})
		fired = append(fired, Factor{factor.Part, factor.Weights.plusDiagonal(make([]float64, len(enabling)), scale)})
	}
	return append(symbols, symbol{rate: rate, factors: fired})
}

// measure finds the work of each symbol, and the error of a step.
func (a *alphabet) measure(model Model) {
	var widest, parties int
	for i := range a.symbols {
		symbol := &a.symbols[i]
		parties = max(parties, len(symbol.factors))
		for _, factor := range symbol.factors {
			entries, width := factor.Weights.extent()
			symbol.work += float64(entries + 3*len(factor.Weights))
			widest = max(widest, width)
		}
	}
	// A factor's entries, its row sums and its product with a vector; then the sums of rates, and the path's weight.
	factor := enclosure.Compound(model.Roundoff, enclosure.Roundings(2*widest+6))
	sums := enclosure.Roundings(len(model.Parts) + 2*len(model.Events) + 8)
	a.stepError = enclosure.Repeat(enclosure.Compound(enclosure.Repeat(factor, float64(parties+1)), sums), 2)
}
