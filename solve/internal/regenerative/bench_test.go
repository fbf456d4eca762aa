package regenerative

import (
	"fmt"
	"testing"

	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/tasktest"
)

// The chain has four states, so nearly all the time goes to the short chain.
func BenchmarkShortChain(b *testing.B) {
	for _, ratio := range []float64{1, 300, 2500} {
		b.Run(fmt.Sprint("R′=", ratio), func(b *testing.B) {
			problem := task.Transient{Chain: twoRepairs(ratio), Reward: []float64{0, 0, 0, 1}, Times: []float64{1e7}}
			run := tasktest.Run(sixDigits)
			run.MaxWork = 1e11
			for b.Loop() {
				answers, err := Solve(b.Context(), problem, 0, run)
				if err != nil || answers[0].Limit != task.None {
					b.Fatal(answers, err)
				}
				b.ReportMetric(answers[0].Details["K"], "K")
			}
		})
	}
}
