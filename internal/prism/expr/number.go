package expr

import (
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/exact"
)

// A Number is a real number or, after a division by zero, an infinity or NaN as in IEEE 754. False and true are
// 0 and 1.
type Number struct {
	real     exact.Number
	improper float64 // 0 for a real number
}

// The float64 numbers that stand for a value are zero or lie between these, clear of underflow and overflow.
const (
	Tiny = 0x1p-1000
	Huge = 0x1p+1000
)

// ParseNumber reads a decimal literal.
func ParseNumber(text string) (Number, error) {
	const limit = 1000 // on its length and on its exponent
	_, exponent, _ := strings.Cut(strings.ToLower(text), "e")
	if power, _ := strconv.Atoi(exponent); len(text) > limit || power > limit || power < -limit {
		return Number{}, exact.ErrRange
	}
	fraction, ok := new(big.Rat).SetString(text)
	if !ok {
		return Number{}, errors.New("this is not a number")
	}
	return Real(exact.FromRat(fraction)), nil
}

// Real makes a Number of a real number.
func Real(x exact.Number) Number { return Number{real: x} }

func integer(n int64) Number { return Real(exact.Int(n)) }

func truth(holds bool) Number { return integer(bit(holds)) }

func bit(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func fromFloat(x float64) Number {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Number{improper: x}
	}
	return Real(exact.FromRat(new(big.Rat).SetFloat64(x)))
}

// Real returns the value, unless it is an infinity or NaN.
func (n Number) Real() (value exact.Number, ok bool) { return n.real, n.isReal() }

func (n Number) isReal() bool { return n.improper == 0 }

// IsTrue reports whether a bool is true.
func (n Number) IsTrue() bool { return !n.real.IsZero() }

// FitsInt reports whether the number is an integer of 64 bits.
func (n Number) FitsInt() bool {
	_, whole := n.real.Int64()
	return whole && n.isReal()
}

// Int returns the value of an int or a bool.
func (n Number) Int() int64 {
	value, _ := n.real.Int64()
	return value
}

// Float rounds the number. It returns NaN unless the number is zero or lies between Tiny and Huge in magnitude.
func (n Number) Float() float64 {
	if nearest, err := n.real.Float(); err == nil && n.isReal() && (nearest == 0 || ordinary(nearest)) {
		return nearest
	}
	return math.NaN()
}

// Roundings is 0 if Float is exact, and otherwise 1.
func (n Number) Roundings() int { return int(bit(n.real.Enclosure().Width() > 0)) }

func ordinary(x float64) bool {
	x = math.Abs(x)
	return Tiny <= x && x <= Huge
}

// String words the number for a message.
func (n Number) String() string {
	switch {
	case n.isReal():
		return n.real.String()
	case math.IsNaN(n.improper):
		return "undefined"
	}
	return "infinite"
}

// standIn is a float64 that behaves as the number does in an operation with an improper operand or result: it has
// the same sign, and lies on the same side of 1.
func (n Number) standIn() float64 {
	if !n.isReal() || n.real.IsZero() {
		return n.improper
	}
	hull := n.real.Enclosure()
	magnitude := max(-hull.Lower, hull.Upper)
	if magnitude == 1 {
		magnitude = min(math.Abs(hull.Lower), math.Abs(hull.Upper))
	}
	return math.Copysign(min(max(magnitude, Tiny), Huge), hull.Lower+hull.Upper)
}
