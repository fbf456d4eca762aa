package transient

import (
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// A leanWalk goes on from a hazardWalk with the one vector that the terms need, at about half the cost. It cannot
// see the chain settle.
type leanWalk struct {
	rewardWalk
	banks              bool // the vector is that of banking, and otherwise that of earning
	banked             enclosure.Double
	survival, greatest float64 // upper bounds
}

// newLeanWalk returns nil if reward is both earned and banked.
func newLeanWalk(from *hazardWalk, survival float64) *leanWalk {
	has := func(vector int) bool {
		return slices.ContainsFunc(from.vectors, func(entries kernel.Quad) bool { return entries[vector] > 0 })
	}
	kept := earning
	if has(banking) {
		if kept = banking; has(earning) {
			return nil
		}
	}
	values := make([]float64, len(from.vectors))
	for state, entries := range from.vectors {
		values[state] = entries[kept]
	}
	return &leanWalk{
		rewardWalk: rewardWalk{from.chain, from.stepper, values, make([]float64, len(values))},
		banks:      kept == banking, banked: from.banked, survival: survival, greatest: from.greatest,
	}
}

func (w *leanWalk) term() float64 {
	if w.banks {
		return w.banked.High
	}
	return w.banked.High + w.rewardWalk.term()
}

func (w *leanWalk) advance() {
	if w.banks {
		w.banked = w.banked.Plus(w.rewardWalk.term())
	}
	w.rewardWalk.advance()
}

func (w *leanWalk) look(now moment) outlook {
	return outlook{later: laterTerms(now.encloseTerm(w.banked.High), w.survival, w.greatest)}
}
