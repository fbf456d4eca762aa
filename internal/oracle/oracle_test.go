package oracle

import (
	"math"
	"testing"

	"github.com/relc/relc/internal/ctmc"
)

func TestClosedFormsOfTwoStates(t *testing.T) {
	const failure, repair, time = 1e-9, 3.0, 0.7
	const both = failure + repair
	chain, down := ctmc.Dense([][]float64{{0, failure}, {repair, 0}}), []float64{0, 1}
	settled := -math.Expm1(-both * time)
	for name, pair := range map[string][2]float64{
		"instant":   {Instant(chain, down, time), failure / both * settled},
		"average":   {Average(chain, down, time), failure / both * (1 - settled/(both*time))},
		"long run":  {LongRun(chain, down), failure / both},
		"mean time": {Total(chain, []bool{false, true}, []float64{1, 1}), 1 / failure},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 1e-15) {
			t.Errorf("%s = %g, want %g", name, pair[0], pair[1])
		}
	}
	if total := Total(chain, []bool{false, false}, down); !math.IsInf(total, 1) {
		t.Errorf("total without a stop = %g", total)
	}
}
