package enclosure

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func holds(x Real, value *big.Rat) bool {
	return (math.IsInf(x.Lower, -1) || new(big.Rat).SetFloat64(x.Lower).Cmp(value) <= 0) &&
		(math.IsInf(x.Upper, 1) || new(big.Rat).SetFloat64(x.Upper).Cmp(value) >= 0)
}

func TestArithmeticHoldsTheExactResult(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 20_000 {
		span := []int{4, 120, 2090}[trial%3] // the widest overflows and underflows
		draw := func() float64 { return math.Ldexp(random.Float64()-0.5, min(1024, random.IntN(span)-span/2)) }
		x, y := draw(), draw()
		exactX, exactY := new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(y)
		check := func(operation string, got Real, want *big.Rat) {
			if !holds(got, want) {
				t.Fatalf("%g %s %g = %v", x, operation, y, got)
			}
		}
		check("+", Exact(x).Add(Exact(y)), new(big.Rat).Add(exactX, exactY))
		check("−", Exact(x).Sub(Exact(y)), new(big.Rat).Sub(exactX, exactY))
		check("·", Exact(x).Mul(Exact(y)), new(big.Rat).Mul(exactX, exactY))
		if y > 0 {
			check("/", Exact(x).Div(Exact(y)), new(big.Rat).Quo(exactX, exactY))
		}
		check("widened by an eighth, not", Around(x, 0.125), new(big.Rat).Mul(exactX, big.NewRat(8, 7)))
		check("widened by an eighth, not", Around(x, 0.125), new(big.Rat).Mul(exactX, big.NewRat(7, 8)))
	}
}

func TestExactResultsStayExact(t *testing.T) {
	infinity := math.Inf(1)
	for name, pair := range map[string][2]Real{
		"complement": {Exact(0).Complement(), Exact(1)},
		"product":    {Exact(0).Mul(Exact(infinity)), Exact(0)},
		"quotient":   {Exact(3).Div(Exact(4)), Exact(0.75)},
		"over zero":  {Exact(3).Div(Real{0, 1}), Real{3, infinity}},
		"widening":   {Real{0, infinity}.Widen(0.5), Real{0, infinity}},
		"exp":        {Real{-infinity, 0}.Exp(), Real{0, 1}},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestFunctionsHoldKnownValues(t *testing.T) {
	if e := Exact(1).Exp(); !e.Contains(math.E) || e.Width() > 1e-14 {
		t.Errorf("e = %v", e)
	}
	if small := Exact(-1e-20).Log1p().Expm1(); !small.Contains(-1e-20) || small.Width() > 1e-34 {
		t.Errorf("expm1(log1p(−1e-20)) = %v", small)
	}
	if gone := Exact(-1e6).Exp(); gone.Lower != 0 || gone.Upper == 0 {
		t.Errorf("exp(−1e6) = %v", gone)
	}
}

func TestDoubleKeepsTheLowBits(t *testing.T) {
	third := Double{High: 1}.Over(3)
	if one := third.Times(2).Add(third); one.High != 1 || math.Abs(one.Low) > 3*DoubleUnit {
		t.Errorf("2/3 + 1/3 = %v", one)
	}
	if third.Low == 0 {
		t.Error("1/3 has no low part")
	}
}
