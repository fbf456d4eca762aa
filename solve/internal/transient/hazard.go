package transient

import (
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// The vectors of a hazardWalk, on the states that are not absorbing. After k steps they hold, from each state:
const (
	surviving = iota // the probability of not being absorbed
	leaving          // the probability of being absorbed at the next step
	earning          // the expected reward, if not absorbed
	banking          // the expected reward of the state that absorbs at the next step
)

// A hazardWalk serves a chain whose closed classes are all absorbing states.
//
// Each later value of a vector is a combination of its present entries, with the same weights for all four, and
// none negative. So the least and greatest ratio of a vector to surviving enclose that ratio at every later step.
// Once they meet, survival is geometric, and reward is earned and banked in proportion to it.
//
// They never meet if some states are doomed, with no way back to where the chain lingers. Survival from those
// dwindles, so they are left out of the ratios, and what they could still add is bounded apart.
type hazardWalk struct {
	chain          *ctmc.Chain
	stepper        *kernel.Stepper
	greatest       float64
	vectors, spare []kernel.Quad
	banked         enclosure.Double // the reward of the absorbing states, weighted by their mass so far
	banks          bool             // some absorbing state has a reward
	// patience is the step at which the walk gives up a hazard that is still far from settling, if one vector is then
	// enough for its terms.
	patience int64
	lean     *leanWalk
}

func newHazardWalk(p problem, stepper *kernel.Stepper, patience int64) *hazardWalk {
	chain := p.Chain
	w := &hazardWalk{
		chain: chain, stepper: stepper, greatest: p.greatest, patience: patience,
		vectors: make([]kernel.Quad, chain.States()), spare: make([]kernel.Quad, chain.States()),
	}
	for state := range w.vectors {
		if chain.Absorbing(state) {
			w.banks = w.banks || p.Reward[state] > 0
			continue
		}
		var absorbed, reward enclosure.Double
		for _, entry := range chain.Row(state) {
			if chain.Absorbing(int(entry.Target)) {
				chance := chain.Rates[entry.Code] / stepper.Rate()
				absorbed, reward = absorbed.Plus(chance), reward.Plus(chance*p.Reward[entry.Target])
			}
		}
		w.vectors[state] = kernel.Quad{surviving: 1, leaving: absorbed.High, earning: p.Reward[state], banking: reward.High}
	}
	w.banked.High = initialDot(chain, func(state int) float64 {
		if chain.Absorbing(state) {
			return p.Reward[state]
		}
		return 0
	})
	return w
}

// hazardStartError is the error of a hazardWalk's terms and vectors, beside that of its steps.
func hazardStartError(chain *ctmc.Chain) float64 {
	return enclosure.Compound(dotError(chain), chain.Roundoff, enclosure.Roundings(7))
}

func (w *hazardWalk) fromInitial(vector int) float64 {
	return initialDot(w.chain, func(state int) float64 { return w.vectors[state][vector] })
}

func (w *hazardWalk) term() float64 {
	if w.lean != nil {
		return w.lean.term()
	}
	return w.banked.High + w.fromInitial(earning)
}

func (w *hazardWalk) advance() {
	if w.lean != nil {
		w.lean.advance()
		return
	}
	w.banked = w.banked.Plus(w.fromInitial(banking))
	w.stepper.Step4(w.spare, w.vectors)
	w.vectors, w.spare = w.spare, w.vectors
}

// doomTiers are the shares of the initial survival below which a state may be taken for doomed. Each gives a bound.
var doomTiers = [...]float64{1e-4, 1e-8, 1e-16, 1e-32, 1e-64, 1e-128, 0}

// leastSurvival is where flushed denormals begin to spoil a ratio.
const leastSurvival = 1e-270

// A tier sums up the states whose survival lies between two of doomTiers.
type tier struct {
	survival                  span
	leaving, earning, banking span // ratios to survival
}

func (w *hazardWalk) look(now moment) outlook {
	if w.lean != nil {
		return w.lean.look(now)
	}
	banked, survival := now.encloseTerm(w.banked.High), now.enclose(w.fromInitial(surviving))
	ahead := outlook{later: laterTerms(banked, survival.Upper, w.greatest), settled: survival.Lower == 0}

	tiers := w.tiers(survival.Upper)
	kept := tiers[0]
	for next := 1; next < len(tiers) && kept.survival.greatest > 0; next++ {
		if tiers[next].survival.greatest <= 0 && next < len(tiers)-1 {
			continue
		}
		doomed := 0.0
		if left := tiers[next].survival; left != emptySpan {
			doomed = now.enclose(left.greatest).Upper
		}
		ratio := moment{relative: enclosure.Repeat(now.relative, 2) + 4*enclosure.Unit, absolute: 2 * now.absolute / kept.survival.least}
		bound := decay{
			banked: banked, survival: survival, doomed: doomed, greatest: w.greatest,
			hazard: kept.leaving.enclose(ratio), earning: kept.earning.enclose(ratio),
		}
		if w.banks {
			bound.banking = kept.banking.enclose(ratio)
		}
		ahead.decays = append(ahead.decays, bound)
		if doomed < 2*leastSurvival && kept.leaving.closed(ratio) && kept.earning.closed(ratio) && kept.banking.closed(ratio) {
			ahead.settled = ahead.settled || kept.leaving.greatest < steepestHazard
		}
		kept.merge(tiers[next])
	}
	if hazards := tiers[0].leaving; now.steps >= w.patience && hazards.greatest > 2*hazards.least && survival.Lower > 0.01 {
		w.lean = newLeanWalk(w, survival.Upper)
		w.patience = math.MaxInt64
	}
	return ahead
}

// laterTerms is what is banked, and anything for the mass that survives.
func laterTerms(banked enclosure.Real, survival, greatest float64) enclosure.Real {
	return banked.Add(enclosure.Real{Upper: survival}.Scale(greatest)).Clamp(0, greatest)
}

// tiers sorts the states by their survival. The last tier is that of the states below leastSurvival.
func (w *hazardWalk) tiers(initial float64) (tiers [len(doomTiers) + 1]tier) {
	for i := range tiers {
		tiers[i] = tier{emptySpan, emptySpan, emptySpan, emptySpan}
	}
	for state, vectors := range w.vectors {
		survival := vectors[surviving]
		if survival < leastSurvival {
			if !w.chain.Absorbing(state) {
				tiers[len(doomTiers)].survival.add(survival)
			}
			continue
		}
		rank := 0
		for survival < doomTiers[rank]*initial {
			rank++
		}
		tier := &tiers[rank]
		tier.survival.add(survival)
		tier.leaving.add(vectors[leaving] / survival)
		tier.earning.add(vectors[earning] / survival)
		tier.banking.add(vectors[banking] / survival)
	}
	return tiers
}

func (t *tier) merge(other tier) {
	t.survival.merge(other.survival)
	t.leaving.merge(other.leaving)
	t.earning.merge(other.earning)
	t.banking.merge(other.banking)
}

func (s *span) merge(other span) {
	s.least, s.greatest = min(s.least, other.least), max(s.greatest, other.greatest)
}
