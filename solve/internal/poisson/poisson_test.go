package poisson

import (
	"math"
	"math/big"
	"testing"

	"github.com/relc/relc/internal/enclosure"
)

func long(x float64) *big.Float { return new(big.Float).SetPrec(200).SetFloat64(x) }

// exactWeights sums the exponential series from 0, far beyond the window.
func exactWeights(mean *big.Float, count int64) []*big.Float {
	weights, total := []*big.Float{long(1)}, long(1)
	for k := int64(1); k < count; k++ {
		next := long(0).Mul(weights[k-1], mean)
		weights = append(weights, next.Quo(next, long(float64(k))))
		total.Add(total, next)
	}
	for _, weight := range weights {
		weight.Quo(weight, total)
	}
	return weights
}

func TestEnclosesTheSeries(t *testing.T) {
	for _, time := range []float64{1e-200, 1e-5, 0.3, 1, 17.1, 900, 20_000.7} {
		const rate = 1.1
		jumps := New(rate, time)
		weights := exactWeights(long(0).Mul(long(rate), long(time)), jumps.Last+300)
		check := func(what string, k int, got enclosure.Real, want *big.Float) {
			value, _ := want.Float64()
			if !got.Contains(value) || got.Width() > 1e-11*value+1e-299 {
				t.Fatalf("time %g: %s(%d) = %v, want %g", time, what, k, got, value)
			}
		}
		head, tail, excess := long(0), long(0), long(0)
		for k, weight := range weights {
			check("Weight", k, jumps.Weight(int64(k)), weight)
			check("AtMost", k, jumps.AtMost(int64(k)), head.Add(head, weight))
		}
		for k := len(weights) - 1; k >= 0; k-- {
			check("Above", k, jumps.Above(int64(k)), tail)
			check("Excess", k, jumps.Excess(int64(k)), excess.Add(excess, tail))
			tail.Add(tail, weights[k])
		}
	}
}

func TestCutoff(t *testing.T) {
	jumps := New(1, 100)
	k := jumps.Cutoff(1e-12)
	if jumps.Above(k).Upper > 1e-12 || jumps.Above(k-1).Lower <= 1e-12 {
		t.Errorf("Cutoff = %d, with tails %v and %v", k, jumps.Above(k-1), jumps.Above(k))
	}
}

func TestExtremeMeansNeedNoTable(t *testing.T) {
	for _, time := range []float64{1e15, 1e24, math.MaxFloat64} {
		jumps := New(1000, time)
		if jumps.AtMost(1e9).Upper > Slack || jumps.Excess(1e9).Lower < 9e17 || jumps.weights != nil {
			t.Errorf("time %g: %v, %v", time, jumps.AtMost(1e9), jumps.Excess(1e9))
		}
	}
	if none := New(0, 5); !none.Weight(0).Contains(1) || none.Above(0).Upper > Slack || none.Cutoff(1e-9) != 0 {
		t.Errorf("mean 0: %v, %v", none.Weight(0), none.Above(0))
	}
}
