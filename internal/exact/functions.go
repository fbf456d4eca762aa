package exact

import (
	"errors"
	"math"
	"math/big"
	"sync"
)

// working is the precision of the series below. They lose fewer than 40 of its bits.
const working = precision + 96

// Floor returns the greatest whole number that is not above x.
func (x Number) Floor() (Number, error) {
	if n, d, ok := x.Small(); ok {
		if n%d < 0 {
			return Int(n/d - 1), nil
		}
		return Int(n / d), nil
	}
	if x.isLost() {
		return Number{}, ErrRange
	}
	floor := func(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }
	if r := x.rat(); r != nil {
		return FromRat(floor(r)), nil
	}
	if x.large.upper.MantExp(nil) > precision {
		return Number{}, ErrRange
	}
	lower, _ := x.large.lower.Rat(nil)
	upper, _ := x.large.upper.Rat(nil)
	if floor(lower).Cmp(floor(upper)) != 0 {
		return Number{}, ErrUndecided
	}
	return FromRat(floor(lower)), nil
}

// Ceil returns the least whole number that is not below x.
func (x Number) Ceil() (Number, error) {
	floor, err := x.Neg().Floor()
	return floor.Neg(), err
}

// Mod returns x − y·floor(x/y), which has the sign of y.
func (x Number) Mod(y Number) (Number, error) {
	quotient, err := x.Div(y)
	if err != nil {
		return Number{}, err
	}
	floor, err := quotient.Floor()
	return x.Sub(y.Mul(floor)), err
}

// Sqrt returns the square root of x.
func (x Number) Sqrt() (Number, error) {
	if sign, err := x.Sign(); err != nil {
		return Number{}, err
	} else if sign < 0 {
		return Number{}, errors.New("a negative number has no square root")
	}
	if root, ok := x.root(2); ok {
		return root, nil
	}
	return x.bounds().increasing(func(end *big.Float) *big.Float { return scratch().Sqrt(end) }).number(), nil
}

// root returns the n-th root of a number that is not negative, if it is a fraction.
func (x Number) root(n int64) (Number, bool) {
	r := x.rat()
	if r == nil || n > maxBits {
		return Number{}, false
	}
	numerator, ok1 := wholeRoot(r.Num(), n)
	denominator, ok2 := wholeRoot(r.Denom(), n)
	if !ok1 || !ok2 {
		return Number{}, false
	}
	return FromRat(new(big.Rat).SetFrac(numerator, denominator)), true
}

// wholeRoot finds the n-th root of x by Newton's method from above, and reports whether it is whole.
func wholeRoot(x *big.Int, n int64) (*big.Int, bool) {
	root, power, exponent := new(big.Int), new(big.Int), big.NewInt(n)
	if x.BitLen() <= 1 {
		return x, true
	}
	lower := big.NewInt(n - 1)
	next := new(big.Int).Lsh(big.NewInt(1), uint(int64(x.BitLen())/n+1))
	for root.Sign() == 0 || next.Cmp(root) < 0 {
		root.Set(next)
		power.Quo(x, power.Exp(root, lower, nil))
		next.Quo(next.Add(next.Mul(root, lower), power), exponent)
	}
	return root, power.Exp(root, exponent, nil).Cmp(x) == 0
}

// Exp returns eˣ.
func (x Number) Exp() (Number, error) {
	if x.IsZero() {
		return Int(1), nil
	}
	if order, err := x.Abs().Cmp(Int(maxExponent / 2)); err != nil || order > 0 {
		return Number{}, ErrRange
	}
	return x.bounds().increasing(exp).number(), nil
}

// Log returns the natural logarithm of x.
func (x Number) Log() (Number, error) {
	if sign, err := x.Sign(); err != nil {
		return Number{}, err
	} else if sign <= 0 {
		return Number{}, errors.New("only a positive number has a logarithm")
	}
	return x.bounds().increasing(log).number(), nil
}

// Pow returns x to the power y. Zero to the power zero is 1.
func (x Number) Pow(y Number) (Number, error) {
	if n, whole := y.Int64(); whole {
		return x.wholePower(n)
	}
	sign, err := x.Sign()
	switch {
	case err != nil:
		return Number{}, err
	case sign < 0:
		return Number{}, errors.New("a negative number has only whole powers")
	case sign == 0:
		if sign, err = y.Sign(); err == nil && sign < 0 {
			err = ErrDivision
		}
		return Number{}, err
	}
	if n, d, ok := y.Small(); ok {
		if root, ok := x.root(d); ok {
			return root.wholePower(n)
		}
	}
	logarithm, err := x.Log()
	if err != nil {
		return Number{}, err
	}
	return logarithm.Mul(y).Exp()
}

func (x Number) wholePower(n int64) (Number, error) {
	power := Int(1)
	for rest := max(n, -n); rest > 0; rest >>= 1 {
		if rest&1 == 1 {
			power = power.Mul(x)
		}
		if rest > 1 {
			x = x.Mul(x)
		}
	}
	switch {
	case power.isLost():
		return Number{}, ErrRange
	case n < 0:
		return Int(1).Div(power)
	}
	return power, nil
}

// Binomial returns the number of ways to choose k things out of n, for 0 ≤ k ≤ n.
func Binomial(n, k int) Number {
	ways := Int(1)
	for i := range min(k, n-k) {
		ways = ways.Mul(Ratio(n-i, i+1))
	}
	return ways
}

func scratch() *big.Float { return new(big.Float).SetPrec(working) }

// negligible reports whether a term no longer changes a sum. In the series here, the terms after it add up to less.
func negligible(term, sum *big.Float) bool {
	return term.Sign() == 0 || term.MantExp(nil) < sum.MantExp(nil)-working
}

// exp sums the Taylor series of x/2ᵏ, which is below 2⁻⁸, and squares the sum k times.
func exp(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)+8)
	reduced := scratch().SetMantExp(x, -halvings)
	sum, term, index := scratch().SetInt64(1), scratch().SetInt64(1), new(big.Float)
	for i := int64(1); !negligible(term, sum); i++ {
		sum.Add(sum, term.Quo(term.Mul(term, reduced), index.SetInt64(i)))
	}
	for range halvings {
		sum.Mul(sum, sum)
	}
	return sum
}

// log writes x as m·2ᵉ with m within a factor √2 of 1, so that the two logarithms cannot cancel.
func log(x *big.Float) *big.Float {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	if mantissa.Cmp(big.NewFloat(math.Sqrt2/2)) < 0 {
		mantissa.SetMantExp(mantissa, 1)
		exponent--
	}
	sum := logNearOne(mantissa)
	return sum.Add(sum, scratch().Mul(logTwo(), big.NewFloat(float64(exponent))))
}

var logTwo = sync.OnceValue(func() *big.Float { return logNearOne(big.NewFloat(2)) })

// logNearOne sums log x = 2(z + z³/3 + z⁵/5 + …), where z = (x − 1)/(x + 1).
func logNearOne(x *big.Float) *big.Float {
	one := big.NewFloat(1)
	power := scratch().Quo(scratch().Sub(x, one), scratch().Add(x, one))
	square, sum, term, index := scratch().Mul(power, power), scratch().Set(power), scratch(), new(big.Float)
	for i := int64(3); !negligible(power, sum); i += 2 {
		sum.Add(sum, term.Quo(power.Mul(power, square), index.SetInt64(i)))
	}
	return sum.Add(sum, sum)
}
