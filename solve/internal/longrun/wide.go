package longrun

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// A wide number is fraction·2^(512·scale). It rounds as a float64 does, but neither overflows nor underflows.
// Operands are normal: zero, or with a fraction of magnitude between 2^−256 and 2^256.
type wide struct {
	fraction float64
	scale    int32
}

const (
	scaleBits = 512
	scaleStep = 0x1p512
)

func widen(x float64) wide { return wide{fraction: x}.normal() }

func (x wide) normal() wide {
	for size := math.Abs(x.fraction); size >= 0x1p256 && size <= math.MaxFloat64; size /= scaleStep {
		x = wide{x.fraction / scaleStep, x.scale + 1}
	}
	for size := math.Abs(x.fraction); size < 0x1p-256 && size > 0; size *= scaleStep {
		x = wide{x.fraction * scaleStep, x.scale - 1}
	}
	return x
}

func (x wide) mul(y wide) wide { return wide{x.fraction * y.fraction, x.scale + y.scale}.normal() }

func (x wide) div(y wide) wide { return wide{x.fraction / y.fraction, x.scale - y.scale}.normal() }

func (x wide) neg() wide { return wide{-x.fraction, x.scale} }

func (x wide) add(y wide) wide {
	switch {
	case x.fraction == 0:
		return y
	case y.fraction == 0:
		return x
	}
	scale := max(x.scale, y.scale)
	return wide{x.at(scale) + y.at(scale), scale}.normal()
}

// at is the fraction at a scale that is not below x's, or zero if it would be lost beside a normal one.
func (x wide) at(scale int32) float64 {
	switch scale - x.scale {
	case 0:
		return x.fraction
	case 1:
		return x.fraction / scaleStep
	}
	return 0
}

// float is the nearest float64.
func (x wide) float() float64 {
	return math.Ldexp(x.fraction, scaleBits*int(min(max(x.scale, -4), 4)))
}

// around encloses the numbers within a relative error of an x that is not negative.
func (x wide) around(relative float64) enclosure.Real {
	return timesPowerOfTwo(enclosure.Around(x.fraction, relative), scaleBits*int(min(max(x.scale, -8), 8)))
}

// timesPowerOfTwo encloses x·2^exponent.
func timesPowerOfTwo(x enclosure.Real, exponent int) enclosure.Real {
	for exponent != 0 {
		step := min(max(exponent, -scaleBits), scaleBits)
		x, exponent = x.Scale(math.Ldexp(1, step)), exponent-step
	}
	return x
}
