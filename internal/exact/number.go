// Package exact is the arithmetic of a model's expressions: it never rounds without knowing by how much.
//
// A Number is a fraction. While numerator and denominator fit a machine word it costs no allocation; after that it
// is a big.Rat. A number that is irrational, or whose fraction grows past a few thousand bits, is held between two
// bounds of some ninety digits. Whatever those bounds cannot settle, such as whether log(8)/log(2) reaches 3, is an
// error and never a guess.
package exact

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"math/bits"
)

// The ways in which arithmetic fails.
var (
	ErrDivision  = errors.New("division by zero")
	ErrRange     = errors.New("the number is too large or too small to compute with")
	ErrUndecided = errors.New("the outcome rests on irrational numbers that agree to 90 digits, so it cannot be decided")
)

// maxBits is the size of the largest fraction that is kept exactly.
const maxBits = 4096

// A Number is a real number. The zero value is 0. Numbers are immutable; two that are == are equal, and so are all
// equal numbers that are Small.
type Number struct {
	numerator int64 // never math.MinInt64
	surplus   int64 // the denominator less 1, in lowest terms
	large     *large
}

// large is a fraction or, if that is nil, bounds.
type large struct {
	fraction *big.Rat
	bounds
}

// Int returns a whole number.
func Int[N int | int64](n N) Number {
	if int64(n) == math.MinInt64 {
		return FromRat(new(big.Rat).SetInt64(int64(n)))
	}
	return Number{numerator: int64(n)}
}

// Ratio returns n/d for a positive d.
func Ratio[N int | int64](n, d N) Number {
	if int64(n) == math.MinInt64 {
		return FromRat(big.NewRat(int64(n), int64(d)))
	}
	common := gcd(int64(n), int64(d))
	return Number{numerator: int64(n) / common, surplus: int64(d)/common - 1}
}

// FromRat returns a fraction, which must not be changed afterwards.
func FromRat(r *big.Rat) Number {
	n, d := r.Num(), r.Denom()
	switch {
	case n.BitLen() < 64 && d.BitLen() < 64:
		return Number{numerator: n.Int64(), surplus: d.Int64() - 1}
	case n.BitLen()+d.BitLen() > maxBits:
		return boundsOf(r).number()
	}
	return Number{large: &large{fraction: r}}
}

// Small returns the number in lowest terms, if they fit machine words.
func (x Number) Small() (numerator, denominator int64, ok bool) {
	return x.numerator, x.surplus + 1, x.large == nil
}

// Int64 returns the number, if it is whole and fits.
func (x Number) Int64() (int64, bool) { return x.numerator, x.large == nil && x.surplus == 0 }

// IsZero reports whether the number is known to be 0.
func (x Number) IsZero() bool { return x == Number{} }

// rat returns the number as a fraction, or nil if only bounds are known.
func (x Number) rat() *big.Rat {
	if x.large != nil {
		return x.large.fraction
	}
	return big.NewRat(x.numerator, x.surplus+1)
}

// Neg returns −x.
func (x Number) Neg() Number {
	if x.large == nil {
		return Number{numerator: -x.numerator, surplus: x.surplus}
	}
	return x.Mul(Int(-1))
}

// Add returns x + y.
func (x Number) Add(y Number) Number {
	if x.large == nil && y.large == nil {
		if sum, ok := addSmall(x, y); ok {
			return sum
		}
	}
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	}
	return combine(x, y, (*big.Rat).Add, bounds.add)
}

func addSmall(x, y Number) (Number, bool) {
	if x.surplus|y.surplus == 0 {
		sum, ok := add(x.numerator, y.numerator)
		return Number{numerator: sum}, ok
	}
	common := gcd(x.surplus+1, y.surplus+1)
	left, ok1 := multiply(x.numerator, (y.surplus+1)/common)
	right, ok2 := multiply(y.numerator, (x.surplus+1)/common)
	denominator, ok3 := multiply(x.surplus+1, (y.surplus+1)/common)
	sum, ok4 := add(left, right)
	if !ok1 || !ok2 || !ok3 || !ok4 {
		return Number{}, false
	}
	return Ratio(sum, denominator), true
}

// Sub returns x − y.
func (x Number) Sub(y Number) Number {
	if x == y && !x.isLost() {
		return Number{}
	}
	return x.Add(y.Neg())
}

// Mul returns x·y.
func (x Number) Mul(y Number) Number {
	if x.large == nil && y.large == nil {
		if product, ok := multiply(x.numerator, y.numerator); ok && x.surplus|y.surplus == 0 {
			return Number{numerator: product}
		}
		first, second := gcd(x.numerator, y.surplus+1), gcd(y.numerator, x.surplus+1)
		numerator, ok1 := multiply(x.numerator/first, y.numerator/second)
		denominator, ok2 := multiply((x.surplus+1)/second, (y.surplus+1)/first)
		if ok1 && ok2 {
			return Number{numerator: numerator, surplus: denominator - 1}
		}
	}
	switch {
	case x.IsZero() || y == Int(1):
		return x
	case y.IsZero() || x == Int(1):
		return y
	}
	return combine(x, y, (*big.Rat).Mul, bounds.mul)
}

// Div returns x/y.
func (x Number) Div(y Number) (Number, error) {
	sign, err := y.Sign()
	switch {
	case err != nil:
		return Number{}, err
	case sign == 0:
		return Number{}, ErrDivision
	case y.large == nil:
		return x.Mul(Number{numerator: int64(sign) * (y.surplus + 1), surplus: int64(sign)*y.numerator - 1}), nil
	case x == y:
		return Int(1), nil
	case x.IsZero():
		return x, nil
	}
	return combine(x, y, (*big.Rat).Quo, bounds.div), nil
}

func combine(x, y Number, onFractions func(z, x, y *big.Rat) *big.Rat, onBounds func(x, y bounds) bounds) Number {
	if x.isLost() || y.isLost() {
		return lost
	}
	if a, b := x.rat(), y.rat(); a != nil && b != nil {
		return FromRat(onFractions(new(big.Rat), a, b))
	}
	return onBounds(x.bounds(), y.bounds()).number()
}

// Sign returns −1, 0 or 1.
func (x Number) Sign() (int, error) {
	switch {
	case x.large == nil:
		return cmp.Compare(x.numerator, 0), nil
	case x.large.fraction != nil:
		return x.large.fraction.Sign(), nil
	case x.isLost():
		return 0, ErrRange
	case x.large.lower.Sign() != x.large.upper.Sign():
		return 0, ErrUndecided
	}
	return x.large.lower.Sign(), nil
}

// Cmp returns −1, 0 or 1 as x is less than, equal to or greater than y.
func (x Number) Cmp(y Number) (int, error) {
	if x.large == nil && y.large == nil {
		left, ok1 := multiply(x.numerator, y.surplus+1)
		right, ok2 := multiply(y.numerator, x.surplus+1)
		if ok1 && ok2 {
			return cmp.Compare(left, right), nil
		}
	}
	return x.Sub(y).Sign()
}

// Max returns the greater of x and y.
func (x Number) Max(y Number) Number {
	order, err := x.Cmp(y)
	switch {
	case x.isLost() || y.isLost():
		return lost
	case err != nil:
		return x.bounds().max(y.bounds()).number()
	case order < 0:
		return y
	}
	return x
}

// Min returns the lesser of x and y.
func (x Number) Min(y Number) Number { return x.Neg().Max(y.Neg()).Neg() }

// Abs returns the magnitude of x.
func (x Number) Abs() Number { return x.Max(x.Neg()) }

func gcd(a, b int64) int64 {
	if a == 1 || b == 1 {
		return 1
	}
	for a = max(a, -a); b != 0; {
		a, b = b, a%b
	}
	return a
}

func add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum^a)&(sum^b) >= 0 && sum != math.MinInt64
}

func multiply(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low <= math.MaxInt64
}
