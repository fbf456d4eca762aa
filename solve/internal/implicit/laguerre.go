package implicit

import (
	"math"
	"math/big"
	"sync"

	"github.com/relc/relc/internal/enclosure"
)

const (
	// stepLength is the length of a step times its shift.
	stepLength = 6
	// mostTerms is the most terms of a step.
	mostTerms = 40
)

// A polynomials value has one number for each of L₀ to L at mostTerms.
type polynomials[T float64 | enclosure.Real] [mostTerms + 1]T

// laguerre encloses Lₙ(x), and its integral from 0, which is Lₙ(x) − Lₙ₊₁(x). The recurrence runs in so many bits
// that only the last rounding counts.
func laguerre(x float64) (values, integrals polynomials[enclosure.Real]) {
	number := func(x float64) *big.Float { return new(big.Float).SetPrec(1400).SetFloat64(x) }
	enclose := func(exact *big.Float) enclosure.Real {
		nearest, _ := exact.Float64()
		return enclosure.Around(nearest, enclosure.Unit).Add(within(1e-305))
	}
	before, current := number(0), number(1)
	for n := range values { // (n + 1)·Lₙ₊₁ = (2n + 1 − x)·Lₙ − n·Lₙ₋₁
		next := number(float64(2*n + 1))
		next.Sub(next, number(x)).Mul(next, current).Sub(next, before.Mul(before, number(float64(n)))).Quo(next, number(float64(n+1)))
		values[n], integrals[n] = enclose(current), enclose(number(0).Sub(current, next))
		before, current = current, next
	}
	return values, integrals
}

// A stepTable is what every step needs of the polynomials.
type stepTable struct {
	end, integrals polynomials[enclosure.Real] // at the step's end
	height, slope  polynomials[float64]        // bounds on |Lₙ| and |Lₙ′| over the step
}

// table samples the polynomials on a grid. Between two points, a function strays from its chord by at most an eighth
// of the squared spacing times its second derivative, and no k-th derivative of Lₙ exceeds C(n, k)·e^(x/2).
var table = sync.OnceValue(func() *stepTable {
	const points = 4096
	const spacing = float64(stepLength) / points
	t := &stepTable{}
	t.end, t.integrals = laguerre(stepLength)
	for point := range points + 1 {
		x := float64(point) * spacing
		before, current, slope := 0.0, 1.0, 0.0
		for n := range t.height {
			t.height[n], t.slope[n] = max(t.height[n], math.Abs(current)), max(t.slope[n], math.Abs(slope))
			degree := float64(n)
			before, current, slope = current, ((2*degree+1-x)*current-degree*before)/(degree+1), slope-current
		}
	}
	for n := range t.height {
		const rounding = 1e-3 // the recurrence is stable, and errs by less than 1e-12
		stray := spacing*spacing/8*math.Exp(stepLength/2)*math.Pow(float64(n), 3)/2 + rounding
		t.height[n] += stray
		t.slope[n] += stray
	}
	return t
})
