package transient

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
)

var usual = task.Run{Goal: task.Goal{Relative: 1e-6}, Workers: 1, MaxWork: 1e9, MaxMemory: 1 << 30}

// only runs one of Auto's ways.
func only(way func(*attempt, context.Context)) func(context.Context, task.Run, task.Transient) []task.Answer {
	return func(ctx context.Context, run task.Run, given task.Transient) []task.Answer {
		a := &attempt{problem: newProblem(given), run: run, components: given.Chain.Components()}
		if a.answers, a.open = a.unknown(); len(a.open) > 0 {
			way(a, ctx)
		}
		return a.answers
	}
}

var (
	walking      = only(func(a *attempt, ctx context.Context) { a.walk(ctx, unaffordable) })
	squaringOnly = only((*attempt).square)
)

func truth(problem task.Transient, time float64) float64 {
	if problem.Average {
		return oracle.Average(problem.Chain, problem.Reward, time)
	}
	return oracle.Instant(problem.Chain, problem.Reward, time)
}

func TestRandomChainsHoldTheOracle(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	brief := usual
	brief.MaxWork = 2e6
	for trial := range 120 {
		shape := oracle.Shape{
			States: 3 + random.IntN(4), Absorbing: random.IntN(3),
			Stiffness: math.Pow(1000, float64(random.IntN(4))), Unrepaired: 0.3 * float64(trial%2),
		}
		problem := task.Transient{Chain: shape.Draw(random), Times: []float64{0, 1e-3, 3.3, 700, 1e6 / 3, 1e17}, Average: trial%3 == 0}
		problem.Chain.Roundoff = 4 * enclosure.Unit
		for range shape.States {
			problem.Reward = append(problem.Reward, float64(random.IntN(2))*1000*random.Float64())
		}
		auto, squares := Auto(t.Context(), usual, problem), squaringOnly(t.Context(), usual, problem)
		walked, standard := walking(t.Context(), brief, problem), Standard(t.Context(), brief, problem)
		for i, time := range problem.Times {
			want := truth(problem, time)
			for name, got := range map[string]task.Answer{"auto": auto[i], "squaring": squares[i], "walk": walked[i], "sr": standard[i]} {
				if !got.Value.Contains(want) || got.Limit == task.None && !usual.MetBy(got.Value) && time > 0 {
					t.Errorf("trial %d, %s at %g: %+v, want %g", trial, name, time, got, want)
				}
			}
			if auto[i].Limit != task.None && want > 1e-250 {
				t.Errorf("trial %d at %g: auto is not precise: %+v", trial, time, auto[i])
			}
		}
	}
}

func TestTheWalkStopsGrowingWithTime(t *testing.T) {
	for name, problem := range map[string]task.Transient{
		"irreducible": {Chain: ctmc.Dense([][]float64{{0, 1e-9, 0}, {1, 0, 1e-9}, {0, 2, 0}}), Reward: []float64{0, 0, 1}},
		"absorbing":   {Chain: ctmc.Dense([][]float64{{0, 1e-9, 0}, {1, 0, 1e-9}, {0, 0, 0}}), Reward: []float64{0, 0, 1}},
		"survival":    {Chain: ctmc.Dense([][]float64{{0, 1e-9, 0}, {1, 0, 1e-9}, {0, 0, 0}}), Reward: []float64{1, 3, 0}},
		"doomed state": {
			Chain:  ctmc.Dense([][]float64{{0, 1e-9, 0, 0}, {1, 0, 1e-9, 0}, {0, 0, 0, 0.5}, {0, 0, 0, 0}}),
			Reward: []float64{0, 0, 0, 1},
		},
		"two classes": {
			Chain:  ctmc.Dense([][]float64{{0, 1, 0, 2}, {0, 0, 1e-3, 0}, {0, 1, 0, 0}, {0, 0, 0, 0}}),
			Reward: []float64{1, 0, 1, 1e-4},
		},
	} {
		problem.Times = []float64{1e5, 1e12, 3e19, 1e30}
		for _, problem.Average = range []bool{false, true} {
			for i, got := range walking(t.Context(), usual, problem) {
				if want := truth(problem, problem.Times[i]); !got.Value.Contains(want) || got.Limit != task.None || got.Steps > 1000 {
					t.Errorf("%s at %g, average %v: %+v, want %g", name, problem.Times[i], problem.Average, got, want)
				}
			}
		}
	}
}

// A line of 70 states spans several panels, in several components.
func TestSquaringAgreesWithWalkingOnALongerChain(t *testing.T) {
	const states = 70
	rates := make([][]float64, states)
	problem := task.Transient{Reward: make([]float64, states), Times: []float64{9.7, 250}}
	for state := range rates {
		rates[state] = make([]float64, states)
		if state+1 < states {
			rates[state][state+1] = 0.3
		}
		if state%25 != 0 {
			rates[state][state-1] = 0.2
		}
		problem.Reward[state] = float64(state / 40)
	}
	problem.Chain = ctmc.Dense(rates)
	fine := usual
	fine.Relative = 1e-9
	walked := Standard(t.Context(), fine, problem)
	for i, got := range squaringOnly(t.Context(), fine, problem) {
		if !got.Value.Overlaps(walked[i].Value) || !fine.MetBy(got.Value) || !fine.MetBy(walked[i].Value) {
			t.Errorf("at %g: squaring gives %+v, walking %+v", problem.Times[i], got, walked[i])
		}
	}
}

// Along a line of stages the hazard never settles, so the walk goes on with one vector.
func TestAWalkThatGivesUpOnTheHazard(t *testing.T) {
	chain := ctmc.Dense([][]float64{{0, 1e-3, 0, 0, 0}, {0, 0, 1, 1e-3, 0}, {0, 1, 0, 0, 0}, {0, 0, 0, 0, 1e-3}, {0, 0, 0, 0, 0}})
	for _, reward := range [][]float64{{0, 0, 0, 0, 1}, {0, 1, 0, 1, 0}, {0, 1, 0, 0, 1}} {
		problem := task.Transient{Chain: chain, Reward: reward, Times: []float64{100, 2000}}
		for i, got := range walking(t.Context(), usual, problem) {
			if want := truth(problem, problem.Times[i]); !got.Value.Contains(want) || got.Limit != task.None {
				t.Errorf("reward %v at %g: %+v, want %g", reward, problem.Times[i], got, want)
			}
		}
	}
}

// Units that wear out for good, beside one that restarts in a moment: too slow to walk and too large to square.
func TestAutoTurnsToImplicitSteps(t *testing.T) {
	const units, wear, crash, restart = 11, 1e-5, 0.01, 3600.0
	var builder ctmc.Builder
	problem := task.Transient{Times: []float64{1e5, 10}}
	for state := range 2 << units {
		builder.Add(state^1, []float64{crash, restart}[state&1])
		for unit := 1; unit <= units; unit++ {
			builder.Add(state|1<<unit, wear*float64(unit))
		}
		builder.EndRow()
		problem.Reward = append(problem.Reward, float64(state&(state>>1)&1)) // restarting, with the first unit worn
	}
	problem.Chain = builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 0)
	run := usual
	run.MaxWork = 1e11
	for i, got := range Auto(t.Context(), run, problem) {
		want := -math.Expm1(-wear*problem.Times[i]) * crash / (crash + restart)
		if !got.Value.Contains(want) || got.Limit != task.None || got.Method != "implicit" {
			t.Errorf("at %g: %+v, want %g", problem.Times[i], got, want)
		}
	}
}

func TestWholeVectors(t *testing.T) {
	chain := oracle.Shape{States: 5, Absorbing: 1, Stiffness: 100}.Draw(rand.New(rand.NewPCG(9, 10)))
	for _, time := range []float64{0.5, 4000} {
		distribution, _ := Distribution(t.Context(), usual, chain, time)
		last := []float64{0, 0, 0, 0, 1}
		values, _ := FromEachState(t.Context(), usual, chain, last, time)
		for state := range chain.States() {
			single := make([]float64, chain.States())
			single[state] = 1
			if want := oracle.Instant(chain, single, time); !distribution[state].Contains(want) || !usual.MetBy(distribution[state]) {
				t.Errorf("probability of %d at %g = %v, want %g", state, time, distribution[state], want)
			}
			want := oracle.Instant(chain.From([]ctmc.Mass{{State: state, Probability: 1}}), last, time)
			if !values[state].Contains(want) || !usual.MetBy(values[state]) {
				t.Errorf("reward from %d at %g = %v, want %g", state, time, values[state], want)
			}
		}
	}
}

func TestLimitsLeaveATrueEnclosure(t *testing.T) {
	problem := task.Transient{Chain: ctmc.Dense([][]float64{{0, 1e-3}, {1, 0}}), Reward: []float64{0, 1}, Times: []float64{1e24}}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	finest, cramped := usual, usual
	finest.Relative, cramped.MaxMemory = 1e-16, 1
	for want, got := range map[task.Limit]task.Answer{
		task.Work:      Standard(t.Context(), usual, problem)[0],
		task.Cancelled: Auto(cancelled, usual, problem)[0],
		task.Rounding:  Auto(t.Context(), finest, problem)[0],
		task.Memory:    Auto(t.Context(), cramped, problem)[0],
	} {
		if got.Limit != want || !got.Value.Contains(1e-3/1.001) {
			t.Errorf("%+v, want limit %d", got, want)
		}
	}
}
