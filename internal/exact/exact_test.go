package exact_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/exact"
)

func parse(text string) exact.Number {
	r, _ := new(big.Rat).SetString(text)
	return exact.FromRat(r)
}

func must(x exact.Number, err error) exact.Number {
	if err != nil {
		panic(err)
	}
	return x
}

// The terms are of every length up to 70 bits, so that many operations are on the edge of overflow.
func TestFractionsAgreeWithBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	term := func() *big.Int {
		n := new(big.Int).Lsh(big.NewInt(1), random.UintN(70))
		return n.Add(n, big.NewInt([]int64{0, -1, random.Int64N(1 << random.UintN(62))}[random.IntN(3)]))
	}
	fraction := func() *big.Rat {
		r := new(big.Rat).SetInt(term())
		if random.IntN(3) > 0 {
			r.Quo(r, new(big.Rat).SetInt(new(big.Int).Add(term(), big.NewInt(1))))
		}
		return r.Mul(r, big.NewRat(1-2*random.Int64N(2), 1))
	}
	for range 10_000 {
		a, b := fraction(), fraction()
		x, y := exact.FromRat(a), exact.FromRat(b)
		same := func(name string, got exact.Number, want *big.Rat) {
			_, _, small := exact.FromRat(want).Small()
			nearest, _ := want.Float64()
			rounded, _ := got.Float()
			if order, err := got.Cmp(exact.FromRat(want)); order != 0 || err != nil || small && got != exact.FromRat(want) || rounded != nearest {
				t.Fatalf("%s of %v and %v is %v, want %v", name, a, b, got, want)
			}
		}
		same("sum", x.Add(y), new(big.Rat).Add(a, b))
		same("difference", x.Sub(y), new(big.Rat).Sub(a, b))
		same("product", x.Mul(y), new(big.Rat).Mul(a, b))
		same("floor", must(x.Floor()), new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())))
		same("root of the square", must(x.Mul(x).Sqrt()), new(big.Rat).Abs(a))
		if b.Sign() != 0 {
			same("quotient", must(x.Div(y)), new(big.Rat).Quo(a, b))
		}
		if order, _ := x.Cmp(y); order != a.Cmp(b) {
			t.Fatalf("%v compares to %v as %d", a, b, order)
		}
	}
}

func TestFunctions(t *testing.T) {
	two := exact.Int(2)
	for name, test := range map[string]struct {
		got  exact.Number
		want string
	}{
		"e":          {must(exact.Int(1).Exp()), "2.718281828459045235360287471352662497757247093699959574966967627724"},
		"log 2":      {must(two.Log()), "0.693147180559945309417232121458176568075500134360255254120680009493"},
		"log 10":     {must(exact.Int(10).Log()), "2.302585092994045684017991454684364207601101488628772976033327900967"},
		"√2":         {must(two.Sqrt()), "1.414213562373095048801688724209698078569671875376948073176679737990"},
		"2^-0.5":     {must(two.Pow(parse("-0.5"))), "0.707106781186547524400844362104849039284835937688474036588339868995"},
		"log exp":    {must(must(exact.Int(-5000).Exp()).Log()), "-5000"},
		"log1p":      {must(must(parse("1e-80").Add(exact.Int(1)).Log()).Div(parse("1e-80"))).Mul(parse("1e-55")), "1e-55"},
		"long power": {must(must(parse("0.999").Pow(exact.Int(100_000))).Pow(parse("1e-5"))), "0.999"},
		"mod":        {must(parse("-7.5").Mod(two)), "0.5"},
		"binomial":   {exact.Binomial(100, 50), "100891344545564193334812497256"},
	} {
		if order, err := test.got.Sub(parse(test.want)).Abs().Cmp(parse("1e-64")); order >= 0 || err != nil {
			t.Errorf("%s is %v (%v), want %s", name, test.got, err, test.want)
		}
	}
	if got := must(parse("8/27").Pow(parse("-2/3"))); got != parse("9/4") {
		t.Errorf("a power that is a fraction came out as %v", got)
	}
}

func TestFailures(t *testing.T) {
	root := func() exact.Number { return must(exact.Int(2).Sqrt()) }
	huge := must(exact.Int(10).Pow(exact.Int(300_000)))
	for name, test := range map[string]struct {
		run  func() error
		want error
	}{
		"1/0":        {func() error { _, err := exact.Int(1).Div(exact.Number{}); return err }, exact.ErrDivision},
		"0^-1":       {func() error { _, err := exact.Int(0).Pow(exact.Int(-1)); return err }, exact.ErrDivision},
		"√2·√2 == 2": {func() error { _, err := root().Mul(root()).Cmp(exact.Int(2)); return err }, exact.ErrUndecided},
		"⌊√2·√2⌋":    {func() error { _, err := root().Mul(root()).Floor(); return err }, exact.ErrUndecided},
		"√2 − √2":    {func() error { _, err := root().Sub(root()).Float(); return err }, exact.ErrUndecided},
		"overflow":   {func() error { _, err := huge.Float(); return err }, exact.ErrRange},
		"underflow":  {func() error { _, err := parse("1e-320").Float(); return err }, exact.ErrRange},
		"lost":       {func() error { _, err := huge.Mul(huge).Sub(huge.Mul(huge)).Sign(); return err }, exact.ErrRange},
	} {
		if err := test.run(); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
	if got := huge.String(); got != "1e300000" {
		t.Errorf("10^300000 reads %s", got)
	}
}

func TestEnclosure(t *testing.T) {
	if got := parse("0.1").Enclosure(); got.Upper != 0.1 || got.Lower != math.Nextafter(0.1, 0) {
		t.Errorf("one tenth lies in %v", got)
	}
	if got := parse("-0.25").Enclosure(); got.Lower != -0.25 || got.Upper != -0.25 {
		t.Errorf("a quarter lies in %v", got)
	}
	if got := parse("1e400").Enclosure(); got.Lower != math.MaxFloat64 || !math.IsInf(got.Upper, 1) {
		t.Errorf("1e400 lies in %v", got)
	}
}
