package longrun

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/oracle"
)

func TestOccupancyOfRandomChains(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 10 {
		chain := drawChain(random)
		stop := make([]bool, chain.States())
		stop[random.IntN(len(stop))] = true
		for state, got := range Occupancy(t.Context(), runTo(1e-6), chain, stop, 0) {
			want := 0.0
			if !chain.Absorbing(state) {
				want = oracle.Total(chain, stop, only(state, len(stop)))
			}
			if got != want && !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("trial %d, state %d: got %v, want %v", trial, state, got, want)
			}
		}
	}
}

// Under a slow clock, the time in a state is its long-run probability over the clock's rate.
func TestOccupancyOfLargeChains(t *testing.T) {
	const discount = 1e-15
	for name, queues := range hardChains {
		m, run := independent(queues...), runTo(1e-6)
		var sweeps int64
		run.Progress = func(steps, _ int64) { sweeps = steps }
		worst := 0.0
		for state, got := range Occupancy(t.Context(), run, m.Chain, nil, discount) {
			want := 1 / discount
			for i, q := range queues {
				want *= q.share(m.states[state][i])
			}
			worst = max(worst, math.Abs(math.Log(got/want)))
		}
		if !(worst < 0.2) || name == "stiff" && sweeps > 10 {
			t.Errorf("%s: a time is off by a factor of %.3g after %d sweeps", name, math.Exp(worst), sweeps)
		}
	}
}
