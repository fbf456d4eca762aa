package exact

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/enclosure"
)

// leastFloat is the least magnitude that Float returns, but for 0. Above it, every float64 has all its 53 bits.
const leastFloat = 0x1p-1022

// Float rounds x to a float64, with a relative error of at most 2⁻⁵³·(1 + 2⁻⁴⁰). It fails if that cannot be had.
func (x Number) Float() (float64, error) {
	const exactly, sureBits = 1 << 53, 100
	if n, d, ok := x.Small(); ok && max(n, -n, d) <= exactly {
		return float64(n) / float64(d), nil
	}
	if x.isLost() {
		return 0, ErrRange
	}
	var nearest float64
	if r := x.rat(); r != nil {
		nearest, _ = r.Float64()
	} else {
		lower, upper := x.large.lower, x.large.upper
		width := up().Sub(upper, lower)
		if lower.Sign() != upper.Sign() || width.Sign() != 0 && width.MantExp(nil) > lower.MantExp(nil)-sureBits {
			return 0, ErrUndecided
		}
		nearest, _ = lower.Float64()
	}
	if magnitude := math.Abs(nearest); magnitude < leastFloat || magnitude > math.MaxFloat64 {
		return 0, ErrRange
	}
	return nearest, nil
}

// Enclosure returns the narrowest pair of float64s that is known to hold x.
func (x Number) Enclosure() enclosure.Real {
	if x.isLost() {
		return enclosure.Real{Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	b := x.bounds()
	lower, accuracy := b.lower.Float64()
	if accuracy == big.Above {
		lower = math.Nextafter(lower, math.Inf(-1))
	}
	upper, accuracy := b.upper.Float64()
	if accuracy == big.Below {
		upper = math.Nextafter(upper, math.Inf(1))
	}
	return enclosure.Real{Lower: lower, Upper: upper}
}

// String writes x for people, to the digits of a float64: "0.25", "1e-5".
func (x Number) String() string {
	if n, whole := x.Int64(); whole && max(n, -n) < 1e15 {
		return strconv.FormatInt(n, 10)
	}
	if x.isLost() {
		return "a number out of range"
	}
	var text string
	if nearest, err := x.Float(); err == nil {
		text = strconv.FormatFloat(nearest, 'g', -1, 64)
	} else {
		text = roughly(x.bounds().upper)
	}
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(text)
}

// roughly writes a number of any magnitude to three digits.
func roughly(x *big.Float) string {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	fraction, _ := mantissa.Float64()
	if fraction == 0 {
		return "0"
	}
	digits := math.Log10(math.Abs(fraction)) + float64(exponent)*math.Log10(2)
	power := math.Floor(digits + 1e-4) // so that 9.999 becomes 1e1
	return fmt.Sprintf("%.3ge%d", math.Copysign(math.Pow(10, digits-power), fraction), int(power))
}
