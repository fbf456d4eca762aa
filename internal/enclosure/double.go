package enclosure

import "math"

// A Double is a number of about 106 bits, held as the unevaluated sum of two floats. On numbers of one sign and
// away from underflow, each operation errs by at most DoubleUnit of its result.
type Double struct {
	High, Low float64
}

// DoubleUnit bounds the relative error of one operation on Doubles.
const DoubleUnit = 0x1p-102

// normalized is high + low for |low| ≤ |high|.
func normalized(high, low float64) Double {
	sum := high + low
	return Double{sum, low - (sum - high)}
}

// Add is x + y.
func (x Double) Add(y Double) Double {
	sum := x.High + y.High
	part := sum - x.High
	return normalized(sum, (x.High-(sum-part))+(y.High-part)+(x.Low+y.Low))
}

// Plus is x + y for a plain y.
func (x Double) Plus(y float64) Double { return x.Add(Double{High: y}) }

// Times is x·y for a plain y.
func (x Double) Times(y float64) Double {
	product := float64(x.High * y)
	return normalized(product, math.FMA(x.Low, y, math.FMA(x.High, y, -product)))
}

// Over is x/y for a plain y.
func (x Double) Over(y float64) Double {
	quotient := x.High / y
	return normalized(quotient, (math.FMA(-quotient, y, x.High)+x.Low)/y)
}
