package enclosure

import "math"

// Unit is the unit roundoff of float64: one operation errs by at most this share of its result.
const Unit = 0x1p-53

// tiny is the magnitude below which the error term of a product or a quotient may itself underflow.
const tiny = 0x1p-960

// Roundings bounds the relative error that n roundings leave in sums, products and quotients of numbers of one sign.
func Roundings[N int | int64 | float64](n N) float64 { return Repeat(Unit, float64(n)) }

// Repeat bounds the relative error of n factors or divisors that each err by at most the given share:
// (1 − e)⁻ⁿ − 1 ≤ ne/(1 − ne). It is infinite when ne reaches 1.
func Repeat(relative, n float64) float64 {
	if relative == 0 || n == 0 {
		return 0
	}
	total := MulUp(relative, n)
	if total >= 1 {
		return math.Inf(1)
	}
	return DivUp(total, AddDown(1, -total))
}

// Compound bounds the relative error of a product whose factors have the given relative errors.
func Compound(relative ...float64) float64 {
	total := 0.0
	for _, next := range relative {
		total = AddUp(AddUp(total, next), MulUp(total, next))
	}
	return total
}

func up(x float64) float64 { return math.Nextafter(x, math.Inf(1)) }

// AddUp is the least float64 that is not below x + y.
func AddUp(x, y float64) float64 {
	sum := x + y
	if math.IsInf(x, 0) || math.IsInf(y, 0) {
		if math.IsNaN(sum) {
			return math.Inf(1)
		}
		return sum
	}
	if math.Abs(x) < math.Abs(y) {
		x, y = y, x
	}
	if math.IsInf(sum, -1) || y-(sum-x) > 0 {
		return up(sum)
	}
	return sum
}

// AddDown is the greatest float64 that is not above x + y.
func AddDown(x, y float64) float64 { return 0 - AddUp(-x, -y) }

// MulUp is x·y rounded upwards. Zero times infinity is zero.
func MulUp(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	product := float64(x * y)
	switch {
	case math.IsInf(x, 0) || math.IsInf(y, 0):
		return product
	case product == 0 && (x < 0) != (y < 0):
		return 0
	case math.Abs(product) < tiny || math.FMA(x, y, -product) > 0:
		return up(product)
	}
	return product
}

// MulDown is x·y rounded downwards. Zero times infinity is zero.
func MulDown(x, y float64) float64 { return 0 - MulUp(-x, y) }

// DivUp is x/y rounded upwards, for y ≥ 0. Zero over anything is zero.
func DivUp(x, y float64) float64 {
	quotient := x / y
	switch {
	case x == 0:
		return 0
	case math.IsInf(x, 0):
		return x
	case y == 0 || math.IsInf(y, 0):
		return quotient
	case quotient == 0 && x < 0:
		return 0
	case math.Abs(x) < tiny || math.Abs(quotient) < tiny || math.FMA(quotient, y, -x) < 0:
		return up(quotient)
	}
	return quotient
}

// DivDown is x/y rounded downwards, for y ≥ 0. Zero over anything is zero.
func DivDown(x, y float64) float64 { return 0 - DivUp(-x, y) }
