package output

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve"
)

const (
	// floatDigits tell any two float64 values apart.
	floatDigits = 17
	// leastDigits must be proven for an enclosure to be shown as one number.
	leastDigits = 3
	// certain is the least probability that no precision tells from 1.
	certain = 1 - solve.MinPrecision
)

// A Style says how many digits of an enclosure are of interest.
type Style struct {
	// Digits is the greatest number of significant digits to show.
	Digits int
	// Probability counts the digits of a value near 1 from the end of its leading nines.
	Probability bool
}

// Brief is the style of a figure that is read at a glance.
var Brief = Style{Digits: leastDigits}

// DigitsFor is the number of digits to show of a result that was asked for with the given relative precision:
// six, or more for a finer one.
func DigitsFor(precision float64) int {
	return max(6, int(math.Ceil(-math.Log10(precision)-1e-9)))
}

// Number words an enclosure as the one number to which all of it rounds or, if that would leave too few digits,
// as a Range.
func (s Style) Number(x enclosure.Real) string {
	if x.Lower == x.Upper && (math.IsInf(x.Lower, 0) || x.Lower == 0) {
		return Exact(x.Lower)
	}
	if !finite(x) {
		return s.rangeOf(x, leastDigits)
	}
	nines := s.nines(x)
	if x.Upper == 1 && x.Lower >= certain { // these nines come from the rounding margin, and say nothing of the value
		nines = 0
	}
	if x.Lower == x.Upper && len(shortest(x.Lower).digits()) <= s.Digits+nines {
		return Exact(x.Lower)
	}
	for digits := min(s.Digits+nines, floatDigits); digits >= min(leastDigits, s.Digits-1)+nines; digits-- {
		lower := nearest(x.Lower, digits)
		if awkward := lower.exponent == 1 && digits < leastDigits; lower == nearest(x.Upper, digits) && !awkward { // as is 7.3e2
			return lower.String()
		}
	}
	return s.rangeOf(x, s.Digits+nines)
}

// Range words an enclosure as "[lower, upper]", rounded outwards a digit or two after the ends begin to differ.
func (s Style) Range(x enclosure.Real) string {
	if x.Lower == x.Upper {
		return s.Number(x)
	}
	return s.rangeOf(x, floatDigits)
}

func (s Style) rangeOf(x enclosure.Real, mostDigits int) string {
	digits := leastDigits
	if finite(x) {
		shared := math.Log10(max(-x.Lower, x.Upper)) - math.Log10(x.Width())
		digits = max(digits, min(int(math.Ceil(shared))+2, mostDigits))
	}
	end := func(v float64, outward int) string {
		if math.IsInf(v, 0) || math.IsNaN(v) || v == 0 {
			return Exact(v)
		}
		own := max(digits, s.nines(enclosure.Exact(v))+leastDigits)
		return directed(v, min(own, floatDigits), outward).trimmed().bound()
	}
	return "[" + end(x.Lower, -1) + ", " + end(x.Upper, +1) + "]"
}

// Percentage is Number for a hundred times a probability.
func (s Style) Percentage(x enclosure.Real) string {
	return Style{Digits: s.Digits + s.nines(x)}.Number(x.Scale(100).Clamp(0, 100)) + "%"
}

// nines counts the leading nines of a probability's lower end.
func (s Style) nines(x enclosure.Real) int {
	if !s.Probability || x.Lower < 0.9 || x.Lower >= 1 {
		return 0
	}
	digits := shortest(x.Lower).digits()
	return len(digits) - len(strings.TrimLeft(digits, "9"))
}

func finite(x enclosure.Real) bool { return x.Upper-x.Lower < math.Inf(1) }

// Exact words a number with the fewest digits that read back as the same float64. Infinity is "inf".
func Exact(x float64) string {
	switch {
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case math.IsNaN(x):
		return "nan"
	case x == 0:
		return "0"
	}
	return shortest(x).bound()
}

// Rounded words a number that needs no proof, such as a rate of the model, with at most the given digits.
func Rounded(x float64, digits int) string {
	if x == 0 || !finite(enclosure.Exact(x)) {
		return Exact(x)
	}
	return nearest(x, digits).trimmed().bound()
}

// Count words a whole number with commas between its thousands.
func Count[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Plural words a count of things whose plural ends in s.
func Plural[N int | int64](n N, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return Count(n) + " " + thing + "s"
}

// A decimal is mantissa·10^exponent. Trailing zeros of the mantissa are significant.
type decimal struct {
	mantissa int64
	exponent int
}

func shortest(x float64) decimal { return nearest(x, 0) }

// nearest rounds a finite x to so many digits or, for 0, to the fewest that identify it.
func nearest(x float64, digits int) decimal {
	head, tail, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	whole, fraction, _ := strings.Cut(head, ".")
	mantissa, _ := strconv.ParseInt(whole+fraction, 10, 64)
	exponent, _ := strconv.Atoi(tail)
	return decimal{mantissa, exponent - len(fraction)}
}

// directed rounds a finite x to so many digits, down for the direction −1 and up for +1.
func directed(x float64, digits, direction int) decimal {
	d := nearest(x, digits)
	value, _ := new(big.Rat).SetString(strconv.FormatInt(d.mantissa, 10) + "e" + strconv.Itoa(d.exponent))
	if value.Cmp(new(big.Rat).SetFloat64(x)) != -direction {
		return d
	}
	if len(d.trimmed().digits()) == 1 && d.digits()[0] == '1' && (d.mantissa > 0) == (direction < 0) {
		d = decimal{d.mantissa * 10, d.exponent - 1} // the step below a power of ten is finer: 1.00 to 0.999
	}
	d.mantissa += int64(direction)
	return d
}

func (d decimal) digits() string { return strconv.FormatInt(max(d.mantissa, -d.mantissa), 10) }

func (d decimal) trimmed() decimal {
	for d.mantissa != 0 && d.mantissa%10 == 0 {
		d = decimal{d.mantissa / 10, d.exponent + 1}
	}
	return d
}

// bound is String for a number that is meant exactly, so that zeros may pad it: 1200 and not 1.2e3.
func (d decimal) bound() string {
	for d.exponent > 0 && len(d.digits())+d.exponent <= 6 {
		d = decimal{d.mantissa * 10, d.exponent - 1}
	}
	return d.String()
}

// String uses an exponent for small numbers, and wherever a padding zero would pass for a proven digit.
func (d decimal) String() string {
	sign, digits := "", d.digits()
	if d.mantissa < 0 {
		sign = "-"
	}
	point := len(digits) + d.exponent
	switch {
	case d.exponent > 0 || point < -2:
		return sign + strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "e" + strconv.Itoa(point-1)
	case point <= 0:
		return sign + "0." + strings.Repeat("0", -point) + digits
	}
	return sign + strings.TrimSuffix(digits[:point]+"."+digits[point:], ".")
}
