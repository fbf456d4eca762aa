package kernel

import (
	"fmt"
	"slices"
	"testing"

	"github.com/relc/relc/internal/ctmc"
)

// cube is the chain of independent parts that fail and are repaired.
func cube(parts int) *ctmc.Chain {
	var builder ctmc.Builder
	for state := range 1 << parts {
		for part := range parts {
			builder.Add(state^1<<part, float64(1+part+1000*(state>>part&1)))
		}
		builder.EndRow()
	}
	return builder.Chain(nil, 0)
}

func BenchmarkStepper(b *testing.B) {
	pool := NewPool(0)
	defer pool.Close()
	for _, parts := range []int{9, 14, 19} {
		chain := cube(parts)
		s := Backward(chain, Options{Pool: pool})
		in, out := slices.Repeat([]float64{1}, chain.States()), make([]float64, chain.States())
		in4, out4 := slices.Repeat([]Quad{{1, 1, 1, 1}}, chain.States()), make([]Quad, chain.States())
		tiny := slices.Repeat([]float64{0x1p-1020}, chain.States())
		for _, loop := range []struct {
			name string
			run  func()
		}{
			{"prepare", func() { Backward(chain, Options{Pool: pool}) }},
			{"stream", func() { s.Stream(out, in) }},
			{"step", func() { s.Step(out, in) }},
			{"step/tiny", func() { s.Step(out, tiny) }},
			{"step/portable", func() { advance(s, out, in, onBlocks((*block).stepPortably)) }},
			{"step4", func() { s.Step4(out4, in4) }},
			{"step4/portable", func() { advance(s, out4, in4, onBlocks((*block).step4Portably)) }},
			{"dot", func() { pool.Dot(in, in) }},
		} {
			b.Run(fmt.Sprintf("states=%d/%s", chain.States(), loop.name), func(b *testing.B) {
				for b.Loop() {
					loop.run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(chain.Entries)), "ns/transition")
			})
		}
	}
}

func onBlocks[T any](step func(b *block, out, in []T)) func(*piece, []T, []T, []float64) {
	return func(p *piece, out, in []T, _ []float64) { step(&p.block, out, in) }
}
