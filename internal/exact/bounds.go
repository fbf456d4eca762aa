package exact

import "math/big"

const (
	// precision is the number of bits in a bound.
	precision = 320
	// maxExponent keeps every operation on bounds far from the overflow of a big.Float.
	maxExponent = 1 << 20
)

// bounds hold a number between two finite ends.
type bounds struct{ lower, upper *big.Float }

// lost stands for a number whose magnitude is beyond 2^±maxExponent. It spreads through sums and products, and is
// an error to whatever reads it.
var lost = Number{large: &large{}}

func (x Number) isLost() bool { return x == lost }

func down() *big.Float { return new(big.Float).SetPrec(precision).SetMode(big.ToNegativeInf) }
func up() *big.Float   { return new(big.Float).SetPrec(precision).SetMode(big.ToPositiveInf) }

func boundsOf(r *big.Rat) bounds { return bounds{down().SetRat(r), up().SetRat(r)} }

// bounds must not be asked of a lost number.
func (x Number) bounds() bounds {
	if r := x.rat(); r != nil {
		return boundsOf(r)
	}
	return x.large.bounds
}

func (b bounds) number() Number {
	if b.lower.Sign() == 0 && b.upper.Sign() == 0 {
		return Number{}
	}
	for _, end := range []*big.Float{b.lower, b.upper} {
		if exponent := end.MantExp(nil); exponent > maxExponent || exponent < -maxExponent {
			return lost
		}
	}
	return Number{large: &large{bounds: b}}
}

func (b bounds) add(c bounds) bounds {
	return bounds{down().Add(b.lower, c.lower), up().Add(b.upper, c.upper)}
}

func (b bounds) mul(c bounds) bounds { return b.corners(c, (*big.Float).Mul) }

// div needs a divisor of known sign.
func (b bounds) div(c bounds) bounds { return b.corners(c, (*big.Float).Quo) }

// corners bounds an operation that is monotonic in each operand.
func (b bounds) corners(c bounds, operation func(z, x, y *big.Float) *big.Float) bounds {
	var result bounds
	for _, x := range []*big.Float{b.lower, b.upper} {
		for _, y := range []*big.Float{c.lower, c.upper} {
			if lower := operation(down(), x, y); result.lower == nil || lower.Cmp(result.lower) < 0 {
				result.lower = lower
			}
			if upper := operation(up(), x, y); result.upper == nil || upper.Cmp(result.upper) > 0 {
				result.upper = upper
			}
		}
	}
	return result
}

func (b bounds) max(c bounds) bounds {
	if b.lower.Cmp(c.lower) < 0 {
		b.lower = c.lower
	}
	if b.upper.Cmp(c.upper) < 0 {
		b.upper = c.upper
	}
	return b
}

// increasing bounds an increasing function, given an approximation whose relative error is far below 2^-precision.
func (b bounds) increasing(approximate func(*big.Float) *big.Float) bounds {
	margin := func(y *big.Float) *big.Float { return new(big.Float).SetMantExp(new(big.Float).Abs(y), -precision) }
	lower, upper := approximate(b.lower), approximate(b.upper)
	return bounds{down().Sub(lower, margin(lower)), up().Add(upper, margin(upper))}
}
