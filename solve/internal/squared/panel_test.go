package squared

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestKernelsMatchTheirPortableTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	draw := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = random.Float64()
		}
		return values
	}
	for _, rows := range []int{1, 2, 7, 33} {
		panel := make([]panelRow, rows+1) // the last row must not be read
		for k := range panel {
			panel[k] = panelRow{strip(draw(panelWidth)), strip(draw(panelWidth))}
		}
		first, second, center := draw(rows + 1)[:rows], draw(rows + 1)[:rows], strip(draw(panelWidth))
		var got, want [2]strip
		multiply(&got, first, second, panel[:rows])
		multiplyPortable(&want, first, second, panel[:rows])
		if !floats.EqualApprox(got[0][:], want[0][:], 1e-14) || !floats.EqualApprox(got[1][:], want[1][:], 1e-14) {
			t.Errorf("%d rows: products %v, want %v", rows, got, want)
		}
		deviate(&got[0], &center, first, second, panel[:rows])
		deviatePortable(&want[0], &center, first, second, panel[:rows])
		if !floats.EqualApprox(got[0][:], want[0][:], 1e-14) || !floats.EqualApprox(got[1][:], want[1][:], 1e-14) {
			t.Errorf("%d rows: spread %v, want %v", rows, got, want)
		}
	}
}
