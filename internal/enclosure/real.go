// Package enclosure is interval arithmetic with outward rounding, and the bookkeeping of relative errors.
//
// Inner loops compute in plain floating point on numbers of one sign and count their roundings; Around turns the
// count into a Real, and all that follows is done on Reals. An exact result stays exact, so 0 and 1 survive.
package enclosure

import "math"

// A Real is a real number known to lie between Lower and Upper. Either may be infinite.
type Real struct {
	Lower, Upper float64
}

// Exact encloses x alone.
func Exact(x float64) Real { return Real{x, x} }

// Around encloses every number v of x's sign for which |x − v| is at most the given share of |x| or of |v|.
func Around(x, relative float64) Real { return Exact(x).Widen(relative) }

// Widen allows for a further relative error in both ends, as Around does. Neither end changes sign.
func (x Real) Widen(relative float64) Real {
	shrink := max(0, AddDown(1, -relative))
	outward := func(end float64) float64 {
		switch {
		case math.IsInf(end, 0):
			return end
		case end > 0:
			return DivUp(end, shrink)
		}
		return MulUp(end, shrink)
	}
	if relative == 0 {
		return x
	}
	return Real{0 - outward(-x.Lower), outward(x.Upper)}
}

// Width is Upper − Lower, rounded upwards, and 0 for an exact infinity.
func (x Real) Width() float64 {
	if x.Lower == x.Upper {
		return 0
	}
	return AddUp(x.Upper, -x.Lower)
}

// Contains reports whether v lies in x.
func (x Real) Contains(v float64) bool { return x.Lower <= v && v <= x.Upper }

// Overlaps reports whether x and y share a number.
func (x Real) Overlaps(y Real) bool { return x.Lower <= y.Upper && y.Lower <= x.Upper }

// Intersect combines two enclosures of the same number.
func (x Real) Intersect(y Real) Real { return Real{max(x.Lower, y.Lower), min(x.Upper, y.Upper)} }

// Hull is the least enclosure that holds both x and y.
func (x Real) Hull(y Real) Real { return Real{min(x.Lower, y.Lower), max(x.Upper, y.Upper)} }

// Clamp moves both ends into the range in which the number is known to lie.
func (x Real) Clamp(least, greatest float64) Real {
	return Real{min(max(x.Lower, least), greatest), min(max(x.Upper, least), greatest)}
}

// Neg is −x.
func (x Real) Neg() Real { return Real{0 - x.Upper, 0 - x.Lower} }

// Add is x + y.
func (x Real) Add(y Real) Real { return Real{AddDown(x.Lower, y.Lower), AddUp(x.Upper, y.Upper)} }

// Sub is x − y.
func (x Real) Sub(y Real) Real { return x.Add(y.Neg()) }

// Complement is 1 − x for a probability x.
func (x Real) Complement() Real { return Exact(1).Sub(x).Clamp(0, 1) }

// Mul is x·y.
func (x Real) Mul(y Real) Real {
	if x.Lower >= 0 && y.Lower >= 0 {
		return Real{MulDown(x.Lower, y.Lower), MulUp(x.Upper, y.Upper)}
	}
	return Real{
		min(MulDown(x.Lower, y.Lower), MulDown(x.Lower, y.Upper), MulDown(x.Upper, y.Lower), MulDown(x.Upper, y.Upper)),
		max(MulUp(x.Lower, y.Lower), MulUp(x.Lower, y.Upper), MulUp(x.Upper, y.Lower), MulUp(x.Upper, y.Upper)),
	}
}

// Scale is x times an exact factor.
func (x Real) Scale(factor float64) Real { return x.Mul(Exact(factor)) }

// Div is x/y for a y that is not negative.
func (x Real) Div(y Real) Real {
	y.Lower = max(y.Lower, 0)
	return Real{
		min(DivDown(x.Lower, y.Upper), DivDown(x.Lower, y.Lower)),
		max(DivUp(x.Upper, y.Lower), DivUp(x.Upper, y.Upper)),
	}
}

// libraryError is the margin for package math's Exp, Expm1, Log and Log1p, which err by about one unit in the
// last place.
const libraryError = 8 * Unit

// increasing applies an increasing function of package math, whose result is exact at the given argument only.
func (x Real) increasing(f func(float64) float64, exactAt float64) Real {
	at := func(end float64) Real {
		if end == exactAt || math.IsInf(end, 0) {
			return Exact(f(end))
		}
		return Around(min(f(end), math.MaxFloat64), libraryError).Add(Real{-0x1p-1072, 0x1p-1072})
	}
	return Real{at(x.Lower).Lower, at(x.Upper).Upper}
}

// Exp is eˣ.
func (x Real) Exp() Real { return x.increasing(math.Exp, 0).Clamp(0, math.Inf(1)) }

// Expm1 is eˣ − 1, accurate for small x.
func (x Real) Expm1() Real { return x.increasing(math.Expm1, 0).Clamp(-1, math.Inf(1)) }

// DecayRemainder is (e⁻ˣ − 1 + x)/x² for an x from 0 to 1/2, where that formula would cancel. It sums
// ½·(1 − x/3·(1 − x/4·(1 − …))), in which every bracket lies between 0 and 1.
func (x Real) DecayRemainder() Real {
	bracket := Real{Upper: 1}
	for divisor := 18.0; divisor >= 3; divisor-- {
		bracket = Exact(1).Sub(x.Mul(bracket).Div(Exact(divisor)))
	}
	return bracket.Scale(0.5)
}

// Log is the natural logarithm of an x that is not negative.
func (x Real) Log() Real { return x.increasing(math.Log, 1) }

// Log1p is log(1 + x) for x ≥ −1, accurate for small x.
func (x Real) Log1p() Real { return x.increasing(math.Log1p, 0) }
