package transient

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// A decay bounds the terms from step k on. With S(j) the survival j steps later,
//
//	d(k + j) = banked + earning·S(j) + banking·(S(0) + … + S(j − 1)),    S(j + 1) = (1 − hazard)·S(j),
//
// where the three ratios may change from step to step within their enclosures.
type decay struct {
	banked, survival         enclosure.Real
	hazard, earning, banking enclosure.Real
	// doomed bounds the survival from each state that the ratios leave out. Each of the three relations may be off
	// by that much at each step, times the greatest reward where it is a reward.
	doomed, greatest float64
}

// steepestHazard is the greatest hazard that the closed forms serve. Beyond it, survival is gone in a few
// thousand steps.
const steepestHazard = 1.0 / 16

// rest encloses the weighted sum of the terms from step k on, if the closed forms apply.
func (d decay) rest(h horizon, k int64) (enclosure.Real, bool) {
	mean := h.jumps.Expected()
	if d.hazard.Upper >= steepestHazard || float64(k)+1 >= mean.Lower*(1-d.hazard.Upper) {
		return enclosure.Real{}, false
	}
	slowest, fastest := geometricSums(mean, k, d.hazard.Lower), geometricSums(mean, k, d.hazard.Upper)
	order, per := 0, enclosure.Exact(1)
	if h.average { // weighing by P[N > n]/mean is summing once more
		order, per = 1, mean
	}
	level, total := slowest[order].Hull(fastest[order]).Div(per), slowest[order+1].Hull(fastest[order+1]).Div(per)
	rest := d.banked.Mul(h.beyond(k - 1)).Add(d.survival.Mul(d.earning.Mul(level).Add(d.banking.Mul(total))))

	// After j steps the doomed states have moved S by at most j·doomed, and E[j²] ≤ (mean + 1)².
	steps := mean.Add(enclosure.Exact(1))
	perStep := d.earning.Add(enclosure.Exact(2 * d.greatest)).Add(d.banking.Mul(steps))
	return blur(rest, steps.Scale(d.doomed).Mul(perStep).Upper), true
}

// geometricSums encloses the expectations, over a Poisson count N of mean m and on the event N ≥ k, of
//
//	zʲ,    Σ_{i<j} zⁱ,    Σ_{i<j} Σ_{l<i} zˡ,    where j = N − k and z = 1 − h.
//
// Over all N they are e⁻ˣ, (1 − e⁻ˣ)/h and (e⁻ˣ − 1 + (m − k)h)/h², with x = mh + k·log z. Each is rewritten here
// so that nothing cancels or is divided by a tiny h. The counts below k, which needs k < mz, make up at most the
// share exp(−(mz − k)²/2mz) of the first, and at most k and k² times as much, of either sign, in the others.
func geometricSums(m enclosure.Real, k int64, h float64) [3]enclosure.Real {
	one, steps := enclosure.Exact(1), enclosure.Exact(float64(k))
	curvature := logRemainder(h)
	remaining := m.Sub(steps.Mul(one.Add(curvature.Scale(h)))) // x/h
	x := remaining.Scale(h)
	level := x.Neg().Exp()
	once, twice := decayIntegrals(x, remaining, h)

	tilted := enclosure.Exact(m.Lower).Mul(enclosure.Exact(h).Complement())
	gap := tilted.Sub(steps).Clamp(0, math.Inf(1))
	below := enclosure.Real{Upper: gap.Div(tilted).Mul(gap).Scale(-0.5).Exp().Mul(level).Upper}
	return [3]enclosure.Real{
		level.Sub(below).Clamp(0, 1),
		once.Add(below.Mul(steps)),
		twice.Add(steps.Mul(curvature)).Sub(below.Mul(steps).Mul(steps)).Clamp(0, math.Inf(1)),
	}
}

// decayIntegrals returns (1 − e⁻ˣ)/h and (e⁻ˣ − 1 + x)/h², given x and x/h.
func decayIntegrals(x, xOverH enclosure.Real, h float64) (once, twice enclosure.Real) {
	one := enclosure.Exact(1)
	if x.Upper > 0.5 {
		once = x.Neg().Expm1().Neg().Div(enclosure.Exact(h))
		return once.Clamp(0, xOverH.Upper), xOverH.Sub(once).Div(enclosure.Exact(h))
	}
	remainder := x.DecayRemainder()
	return xOverH.Mul(one.Sub(x.Mul(remainder))), xOverH.Mul(xOverH).Mul(remainder)
}

// logRemainder is (−log(1 − h) − h)/h² = 1/2 + h/3 + h²/4 + …, for h below steepestHazard.
func logRemainder(h float64) enclosure.Real {
	sum := enclosure.Real{Upper: 1}
	for n := 16.0; n >= 2; n-- {
		sum = sum.Scale(h).Add(enclosure.Exact(1).Div(enclosure.Exact(n)))
	}
	return sum
}
