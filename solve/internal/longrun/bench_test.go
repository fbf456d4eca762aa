package longrun

import (
	"testing"

	"github.com/relc/relc/solve/internal/task"
)

func BenchmarkAverage(b *testing.B) {
	for _, bench := range []struct {
		name  string
		build func() model
		holds func(counts) bool
	}{
		{"raids", func() model { return raids(10) }, func(c counts) bool { return c[12] > 0 }},
		{"workstations", func() model { return workstations(128) }, func(c counts) bool { return c[0]+c[1] > 20 }},
		{"tandem", func() model { return tandem(511) }, func(c counts) bool { return c[2] > 3 }},
		{"polling", func() model { return polling(14) }, func(c counts) bool { return c[0] > 0 }},
		{"kanban", func() model { return kanban(4) }, func(c counts) bool { return c[0] > 0 }},
		{"plane", func() model { return independent(queue{500, 1, 1.01}, queue{500, 1, 1}) }, func(c counts) bool { return c[0] == 500 }},
		{"regimes", func() model {
			return independent(queue{9, 1e-7, 1e-5}, queue{9, 1e-5, 1e-3}, queue{14, 1, 1}, queue{14, 2, 1}, queue{14, 1, 1})
		}, func(c counts) bool { return c[0] == 9 }},
	} {
		b.Run(bench.name, func(b *testing.B) {
			m := bench.build()
			rewards := [][]float64{m.indicator(bench.holds)}
			for b.Loop() {
				answer := Average(b.Context(), runTo(1e-6), m.Chain, rewards)[0]
				if answer.Limit != task.None {
					b.Fatalf("got %+v", answer)
				}
				b.ReportMetric(float64(answer.Steps), "sweeps")
			}
		})
	}
}
