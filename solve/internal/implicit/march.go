package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/enclosure"
)

// A march carries the distribution forward, and adds up what its defects can do to the reward.
type march struct {
	*linear
	weights *weights
	average bool
	horizon float64
	// rewardError is the relative error of the rewards and of the initial probabilities.
	rewardError float64

	now          enclosure.Double
	distribution []float64
	earned       enclosure.Real // the integral of the computed reward so far
	// spoiled bounds the effect of the defects so far on the reward or, for an average, on its integral.
	spoiled float64

	// The weights of a defect at one moment, and of one that lasts through the step.
	once, throughout []float64
	// The vectors of a step: the remainder y, the source λy, the term w, and the sum of the terms at the step's end.
	remainder, source, term, end []float64
}

// A step is V over one step: the reward of each of its terms, and the weighted size of its defects.
type step struct {
	shift   float64
	rewards []enclosure.Real
	spoiled float64
}

func (s step) length() float64 { return stepLength / s.shift }

func (l *linear) newMarch(w *weights, horizon float64, average bool, rewardError float64) *march {
	n := l.size()
	m := &march{
		linear: l, weights: w, average: average, horizon: horizon, rewardError: rewardError,
		distribution: slices.Clone(l.initial), once: w.instant, throughout: vector(n),
		remainder: vector(n), source: vector(n), term: vector(n), end: vector(n),
	}
	if average {
		m.once = w.total
	}
	m.spoiled = generous * rewardError * weighted(l.initial, m.once)
	return m
}

// generous covers the rounding of the weighted sums of defects.
const generous = 1.001

// through encloses the reward at each of the times, which ascend, and returns as many values as the meter allows.
// The allowance is the error that one step may add, at a given time.
func (m *march) through(times []float64, allowance func(now float64) float64) []enclosure.Real {
	// The first step sees modes as fast as twice the greatest exit rate. Shifts are powers of two, so steps are exact.
	fastest := math.Ldexp(1, math.Ilogb(max(floats.Max(m.exit), 1/m.horizon))+3)
	var values []enclosure.Real
	for shift, wary := fastest, 0; len(values) < len(times) && m.factorize(shift, m.meter); {
		taken, converged := m.attempt(shift, allowance(m.now.High))
		if m.meter.spend(0) {
			break
		}
		if !converged && shift < fastest {
			shift, wary = 2*shift, 3
			continue
		}
		if m.weights.bias != nil && m.now.High+taken.length() > m.weights.until {
			break
		}
		for _, time := range times[len(values):] {
			if elapsed := (time - m.now.High) - m.now.Low; elapsed <= taken.length() {
				values = append(values, m.value(taken, max(elapsed, 0), time))
			}
		}
		if m.accept(taken); m.weights.bias != nil {
			values = m.rest(times, allowance(m.now.High))
		}
		if wary--; wary < 0 && len(taken.rewards) <= mostTerms/8 {
			shift /= 4
		} else if wary < 0 && len(taken.rewards) <= mostTerms/2 {
			shift /= 2
		}
	}
	return values
}

// attempt adds terms until the remainder is within the allowance, or lost in the defects that the step has anyway.
func (m *march) attempt(shift, allowance float64) (taken step, converged bool) {
	taken.shift = shift
	for i, weight := range m.once {
		m.throughout[i] = taken.length() * weight
		if !m.average {
			m.throughout[i] = min(m.throughout[i], m.weights.total[i])
		}
	}
	t := table()
	copy(m.remainder, m.distribution)
	clear(m.end)
	// Each subtraction from the remainder rounds. What they may have added up to stays in it, once and throughout.
	var driftOnce, driftThroughout, truncation float64
	for n := 0; n < mostTerms && !converged && !m.meter.spend(float64(12*m.size())); n++ {
		floats.ScaleTo(m.source, shift, m.remainder)
		m.solveWithin(forward, m.term, m.source, m.throughout, allowance/(mostTerms*t.height[n]))
		taken.rewards = append(taken.rewards, m.rewardOf(m.term))
		taken.spoiled += t.height[n] * (weighted(m.defect, m.throughout) + shift*driftThroughout)

		floats.AddScaled(m.end, t.end[n].Lower, m.term)
		taken.spoiled += enclosure.Unit * (weighted(m.end, m.once) + 8*t.height[n]*weighted(m.term, m.once))
		floats.Sub(m.remainder, m.term)
		once, throughout := weighted(m.remainder, m.once), weighted(m.remainder, m.throughout)
		driftOnce, driftThroughout = driftOnce+enclosure.Unit*once, driftThroughout+enclosure.Unit*throughout
		truncation = once + driftOnce + shift*t.slope[n+1]*(throughout+driftThroughout)
		converged = truncation <= allowance+2*taken.spoiled
	}
	taken.spoiled = generous * (taken.spoiled + truncation)
	if math.IsNaN(taken.spoiled) {
		taken.spoiled = math.Inf(1)
	}
	return taken, converged
}

// rewardOf encloses x·r for a vector of both signs.
func (m *march) rewardOf(x []float64) enclosure.Real {
	var sum enclosure.Double
	magnitude := 0.0
	for i, reward := range m.reward {
		if reward != 0 {
			sum, magnitude = sum.Plus(x[i]*reward), magnitude+math.Abs(x[i])*reward
		}
	}
	slack := generous*(m.rewardError+4*enclosure.Unit)*magnitude + 1e-305
	return enclosure.Exact(sum.High).Add(within(slack))
}

func (s step) sum(polynomials *polynomials[enclosure.Real]) (sum enclosure.Real) {
	for n, reward := range slices.Backward(s.rewards) {
		sum = sum.Add(reward.Mul(polynomials[n]))
	}
	return sum
}

// spoiledAfter bounds the effect of all defects, some time into a step.
func (m *march) spoiledAfter(taken step, elapsed float64) float64 {
	fading := enclosure.Exact(-m.weights.decay).Mul(enclosure.Around(elapsed, 1e-9)).Exp().Upper
	return enclosure.AddUp(enclosure.MulUp(m.spoiled, fading), taken.spoiled)
}

// value encloses the reward at a time within a step.
func (m *march) value(taken step, elapsed, time float64) enclosure.Real {
	values, integrals := laguerre(elapsed * taken.shift)
	spoiled := m.spoiledAfter(taken, elapsed)
	doubt := within(spoiled)
	if math.IsInf(spoiled, 1) {
		return doubt
	}
	if m.average {
		return m.earned.Add(taken.sum(&integrals).Scale(1 / taken.shift)).Add(doubt).Div(enclosure.Around(time, 4*enclosure.Unit))
	}
	return taken.sum(&values).Add(doubt)
}

func (m *march) accept(taken step) {
	m.now = m.now.Plus(taken.length())
	m.earned = m.earned.Add(taken.sum(&table().integrals).Scale(1 / taken.shift))
	m.spoiled = m.spoiledAfter(taken, taken.length())
	m.distribution, m.end = m.end, m.distribution
}
