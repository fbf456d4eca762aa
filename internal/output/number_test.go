package output

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/relc/relc/internal/enclosure"
)

func TestNumber(t *testing.T) {
	inf := math.Inf(1)
	plain, share := Style{Digits: 6}, Style{Digits: 6, Probability: true}
	for _, test := range []struct {
		style        Style
		lower, upper float64
		want         string
	}{
		{plain, 4.147186e-5, 4.147187e-5, "4.14719e-5"},
		{plain, 4.147184e-5, 4.147186e-5, "4.1472e-5"},
		{plain, 324634.81, 324634.82, "324635"},
		{plain, 324634.1, 324634.9, "3.2463e5"},
		{plain, 0.34999999, 0.35000001, "0.350000"},
		{plain, -2.5000001, -2.4999999, "-2.50000"},
		{plain, 0, 0, "0"},
		{plain, 0.25, 0.25, "0.25"},
		{plain, 1200, 1200, "1200"},
		{plain, inf, inf, "inf"},
		{plain, 1234.5, inf, "[1230, inf]"},
		{plain, -inf, inf, "[-inf, inf]"},
		{plain, -1e-20, 1e-20, "[-1e-20, 1e-20]"},
		{plain, 4.0142e-7, 4.1582e-7, "[4.014e-7, 4.159e-7]"},
		{plain, 0.99996, 5, "[0.999, 5]"},
		{plain, -math.MaxFloat64, math.MaxFloat64, "[-1.8e308, 1.8e308]"},
		{Brief, 5.7404, 5.768, "[5.74, 5.77]"},
		{Brief, 727, 733, "[727, 733]"},
		{share, 0, 1, "[0, 1]"},
		{share, 1, 1, "1"},
		{share, 0.99975425066, 0.99975425068, "0.999754251"},
		{share, 0.99999, 1, "[0.99999, 1]"},
		{share, 1 - 0x1p-53, 1, "1.00000"},
		{share, 1 - 0x1p-40, 1, "[0.99999999999909, 1]"},
	} {
		if got := test.style.Number(enclosure.Real{Lower: test.lower, Upper: test.upper}); got != test.want {
			t.Errorf("[%v, %v] reads %s, want %s", test.lower, test.upper, got, test.want)
		}
	}
}

// claim is the set of numbers that a text stands for: a range, or half a last digit to either side of a number.
func claim(t *testing.T, text string) (lower, upper *big.Rat) {
	parse := func(number string) *big.Rat {
		value, ok := new(big.Rat).SetString(number)
		if !ok {
			t.Fatalf("%q in %q is not a number", number, text)
		}
		return value
	}
	if first, second, ok := strings.Cut(strings.Trim(text, "[]"), ", "); ok {
		return parse(first), parse(second)
	}
	head, tail, _ := strings.Cut(text, "e")
	_, fraction, _ := strings.Cut(head, ".")
	exponent, _ := strconv.Atoi(tail)
	half := parse("5e" + strconv.Itoa(exponent-len(fraction)-1))
	return new(big.Rat).Sub(parse(text), half), new(big.Rat).Add(parse(text), half)
}

func TestEveryDigitIsProven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		middle := math.Round(random.NormFloat64()*1000) * math.Pow10(random.IntN(60)-30)
		if random.IntN(3) == 0 {
			middle = 1 - math.Pow(10, -16*random.Float64())
		}
		margin := func() float64 { return math.Abs(middle) * math.Pow(10, 1-18*random.Float64()) }
		x := enclosure.Real{Lower: middle - margin(), Upper: middle + margin()}
		style := Style{Digits: 3 + random.IntN(13), Probability: x.Lower >= 0 && x.Upper <= 1}
		for _, text := range []string{style.Number(x), style.Range(x)} {
			lower, upper := claim(t, text)
			if lower.Cmp(new(big.Rat).SetFloat64(x.Lower)) > 0 || upper.Cmp(new(big.Rat).SetFloat64(x.Upper)) < 0 {
				t.Fatalf("%s does not hold %v", text, x)
			}
		}
	}
}

func TestExactReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	values := []float64{0, 1, 100, 1e6, 1e21, 5e-324, math.MaxFloat64, math.Inf(1), math.Inf(-1)}
	for range 2000 {
		values = append(values, random.NormFloat64()*math.Pow10(random.IntN(40)-20))
	}
	for _, value := range values {
		text, err := JSONLine(Float(value))
		var back Float
		if err != nil || back.UnmarshalJSON(text) != nil || float64(back) != value {
			t.Fatalf("%v became %s (%v), then %v", value, text, err, back)
		}
	}
}
