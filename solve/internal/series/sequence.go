// Package series turns the rewards of the steps of a randomized chain into rewards at any time, for methods that
// take some steps and then prove that the rest are geometric or constant. Its cost does not grow with the time.
package series

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/poisson"
)

// TermBytes bounds the memory for one term: the number, its enclosure and the curve made from it.
const TermBytes = 96

// A Sequence encloses a reward at every step of a randomized chain: the first terms one by one, and the term that
// comes m steps after the last of them by Level·e^(−Decay·m), with a Decay from 0 to 1.
type Sequence struct {
	Terms        []enclosure.Real
	Level, Decay enclosure.Real
	// Banked says that the reward of a step lasts for ever, so that the reward at a time is a sum of terms.
	Banked bool
	// Greatest bounds the reward at any step.
	Greatest float64
}

// A Horizon is a time at which, or up to which, a reward is wanted.
type Horizon struct {
	Time    float64
	Jumps   *poisson.Distribution
	Average bool
}

// NewHorizon is the horizon of a chain that is randomized at the given rate.
func NewHorizon(rate, time float64, average bool) Horizon {
	return Horizon{time, poisson.New(rate, time), average}
}

// A Curve is the expected reward of a sequence as a function of time. Up to an anchor it is a Poisson mixture of the
// terms. The anchor is so late that from then on only the geometric terms have any weight, and they sum in closed form.
type Curve struct {
	Sequence
	rate   float64
	anchor *poisson.Distribution
	// The reward after each step, and its mean over the steps so far.
	instant, mean []enclosure.Real
}

// Curve prepares the sequence for horizons of the same kind as the given one, and no later.
func (s Sequence) Curve(rate float64, latest Horizon) *Curve {
	known := float64(len(s.Terms))
	c := &Curve{Sequence: s, rate: rate}
	c.anchor = poisson.New(1, (known+40*math.Sqrt(known)+1500)*math.Exp(s.Decay.Upper))
	ratio, later := s.Decay.Neg().Exp(), s.Level
	var reward, total enclosure.Real
	steps := min(latest.Jumps.Last, c.anchor.Last) + 1
	c.instant = make([]enclosure.Real, 0, steps)
	for n := range steps {
		var term enclosure.Real
		if n < int64(len(s.Terms)) {
			term = s.Terms[n]
		} else {
			later = later.Mul(ratio)
			term = later
		}
		if s.Banked {
			term = term.Add(reward)
		}
		reward = term.Clamp(0, s.Greatest)
		c.instant = append(c.instant, reward)
		if latest.Average {
			total = total.Add(reward)
			c.mean = append(c.mean, total.Div(enclosure.Exact(float64(n+1))))
		}
	}
	return c
}

// At encloses the reward at a horizon, or its average up to it.
func (c *Curve) At(when Horizon) enclosure.Real {
	switch {
	case when.Jumps.Mean > c.anchor.Mean*(1+1e-9):
		return c.late(when)
	case when.Average:
		return c.mix(when.Jumps, c.mean)
	}
	return c.mix(when.Jumps, c.instant)
}

// mix is Σ P[N = n]·rewards[n].
func (c *Curve) mix(jumps *poisson.Distribution, rewards []enclosure.Real) enclosure.Real {
	last := min(jumps.Last, int64(len(rewards)-1))
	var sum enclosure.Real
	for i, weight := range jumps.Weights()[:last-jumps.First+1] {
		sum = sum.Add(rewards[jumps.First+int64(i)].Scale(weight))
	}
	sum = sum.Widen(jumps.Error(last))
	slack := enclosure.MulUp(c.Greatest, poisson.Slack)
	rest := enclosure.MulUp(c.Greatest, jumps.Above(last).Upper)
	return sum.Add(enclosure.Real{Lower: -slack, Upper: enclosure.AddUp(slack, rest)}).Clamp(0, c.Greatest)
}

// late is the curve beyond its anchor. Measured in mean jumps x, the geometric terms mix to
// level·e^(γ·last − hx), where h = 1 − e^(−γ), and that is integrated once or twice.
func (c *Curve) late(when Horizon) enclosure.Real {
	last := int64(len(c.Terms) - 1)
	anchor := enclosure.Exact(c.anchor.Mean)
	jumps := enclosure.Around(when.Time, enclosure.Unit).Scale(c.rate)
	hazard := c.Decay.Neg().Expm1().Neg().Clamp(0, 1)
	ratio := c.Decay.Neg().Exp()
	// The geometric terms begin only after the last one taken, which leaves out a Poisson head at a lower mean.
	present := enclosure.Real{Lower: poisson.New(ratio.Lower, c.anchor.Mean).Above(last).Lower, Upper: 1}
	flow := func(jumps enclosure.Real) enclosure.Real {
		return c.Decay.Scale(float64(last)).Sub(hazard.Mul(jumps)).Exp().Mul(c.Level).Mul(present)
	}
	span := jumps.Sub(anchor)
	once, twice := integrals(hazard, span)
	early := anchor.Div(jumps) // the share of the period that lies before the anchor

	var value enclosure.Real
	switch {
	case !c.Banked && !when.Average:
		value = flow(jumps)
	case !c.Banked:
		value = early.Mul(c.mix(c.anchor, c.mean)).Add(flow(anchor).Mul(once).Div(jumps))
	case !when.Average:
		value = c.mix(c.anchor, c.instant).Add(flow(anchor).Mul(ratio).Mul(once))
	default:
		since := c.mix(c.anchor, c.instant).Add(flow(anchor).Mul(ratio).Mul(twice))
		value = early.Mul(c.mix(c.anchor, c.mean)).Add(early.Complement().Mul(since))
	}
	taken := c.anchor.AtMost(last).Scale(c.Greatest) // what the terms taken can still add
	if c.Banked {
		taken = taken.Scale(float64(last + 1))
	}
	return value.Add(enclosure.Real{Upper: taken.Upper}).Clamp(0, c.Greatest)
}

// integrals returns the integral of e^(−hazard·x) from 0 to the span, and the mean of that integral over the span.
// Both fall with the hazard and rise with the span.
func integrals(hazard, span enclosure.Real) (once, twice enclosure.Real) {
	leastOnce, leastTwice := integralsAt(hazard.Upper, span.Lower)
	mostOnce, mostTwice := integralsAt(hazard.Lower, span.Upper)
	return enclosure.Real{Lower: leastOnce.Lower, Upper: mostOnce.Upper}, enclosure.Real{Lower: leastTwice.Lower, Upper: mostTwice.Upper}
}

func integralsAt(hazard, span float64) (once, twice enclosure.Real) {
	one := enclosure.Exact(1)
	x := enclosure.Exact(hazard).Scale(span)
	if x.Upper > 0.5 {
		gone := x.Neg().Expm1().Neg()
		return gone.Div(enclosure.Exact(hazard)), one.Sub(gone.Div(x)).Div(enclosure.Exact(hazard))
	}
	remainder := x.DecayRemainder()
	return one.Sub(x.Mul(remainder)).Scale(span), remainder.Scale(span)
}
