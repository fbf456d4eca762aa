package transient

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// A span is the least and greatest of some numbers.
type span struct{ least, greatest float64 }

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s *span) add(x float64) {
	if x < s.least {
		s.least = x
	}
	if x > s.greatest {
		s.greatest = x
	}
}

// enclose holds the true values of the numbers.
func (s span) enclose(now moment) enclosure.Real {
	return now.enclose(s.least).Hull(now.enclose(s.greatest))
}

// closed reports whether the numbers differ by no more than their errors.
func (s span) closed(now moment) bool { return s.greatest-s.least <= now.relative*s.least+now.absolute }

// A rangeWalk bounds later terms by the least and greatest entry of v = Pᵏr, since each is an average of those
// entries. The two meet if the chain has one closed class (Sericola, INRIA research report 2886, 1996).
type rangeWalk struct{ rewardWalk }

func (w *rangeWalk) look(now moment) outlook {
	entries := emptySpan
	for _, value := range w.values {
		entries.add(value)
	}
	return outlook{later: entries.enclose(now), settled: entries.closed(now)}
}

// A classWalk serves a chain with several closed classes, in each of which v = Pᵏr settles at a value of its own.
//
// Suppose that at step j the entries within each class differ by at most the share s, and that the mass S is still
// outside the classes. Every term from 2j on is the distribution at j times a v of j steps or more, so all those
// terms lie between some X and (1 + s)·X + S·max r. Any one of them therefore bounds the rest.
type classWalk struct {
	rewardWalk
	components     ctmc.Components
	greatest       float64
	outside, spare []float64 // Pᵏ times the indicator of the states in no closed class
	past           []classSurvey
}

// A classSurvey bounds the s and S of one step.
type classSurvey struct {
	steps        int64
	spread, mass float64
	settled      bool
}

func newClassWalk(p problem, stepper *kernel.Stepper, components ctmc.Components) *classWalk {
	w := &classWalk{
		rewardWalk: newRewardWalk(p, stepper), components: components, greatest: p.greatest,
		outside: make([]float64, len(p.Reward)), spare: make([]float64, len(p.Reward)),
	}
	for state, component := range components.Of {
		if !components.Closed[component] {
			w.outside[state] = 1
		}
	}
	return w
}

func (w *classWalk) advance() {
	w.rewardWalk.advance()
	w.stepper.Step(w.spare, w.outside)
	w.outside, w.spare = w.spare, w.outside
}

func (w *classWalk) look(now moment) outlook {
	w.past = append(w.past, w.survey(now))
	for len(w.past) > 1 && 2*w.past[1].steps <= now.steps {
		w.past = w.past[1:]
	}
	then := w.past[0]
	factor := enclosure.Exact(1).Add(enclosure.Exact(then.spread))
	stray := enclosure.Real{Upper: enclosure.AddUp(enclosure.MulUp(then.mass, w.greatest), 4*now.absolute)}
	current := now.enclose(w.term())
	later := current.Sub(stray).Div(factor).Hull(current.Mul(factor).Add(stray))
	if math.IsInf(then.spread, 1) {
		later = enclosure.Real{Upper: w.greatest}
	}
	return outlook{later: later.Clamp(0, w.greatest), settled: then.settled}
}

func (w *classWalk) survey(now moment) classSurvey {
	classes := slices.Repeat([]span{emptySpan}, len(w.components.Closed))
	for state, component := range w.components.Of {
		classes[component].add(w.values[state])
	}
	outside := initialDot(w.chain, func(state int) float64 { return w.outside[state] })
	survey := classSurvey{steps: now.steps, mass: now.enclose(outside).Upper}
	survey.settled = outside <= now.relative*w.term()
	for component, entries := range classes {
		if !w.components.Closed[component] || entries.greatest == 0 { // at 0, the absolute error is all there is
			continue
		}
		bounds := entries.enclose(now)
		survey.spread = max(survey.spread, enclosure.DivUp(bounds.Width(), bounds.Lower))
		survey.settled = survey.settled && entries.closed(now)
	}
	return survey
}
