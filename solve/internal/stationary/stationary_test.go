package stationary

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/tasktest"
)

var sixDigits = task.Goal{Relative: 1e-6}

func mustSolve(t *testing.T, problem task.Transient, run task.Run) []task.Answer {
	t.Helper()
	answers, err := Solve(t.Context(), problem, run)
	if err != nil {
		t.Fatal(err)
	}
	tasktest.Enclose(t, problem, answers)
	return answers
}

func TestRandomChainsAtEveryTime(t *testing.T) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			problem := tasktest.Problem(random, oracle.Shape{States: 3 + random.IntN(4), Stiffness: math.Pow(10, 6*random.Float64())})
			tasktest.Precise(t, sixDigits, mustSolve(t, problem, tasktest.Run(sixDigits)))

			limit, err := LongRun(t.Context(), problem.Chain, problem.Reward, tasktest.Run(sixDigits))
			if want := oracle.LongRun(problem.Chain, problem.Reward); err != nil || !limit.Value.Contains(want) {
				t.Errorf("long run: %v, %v, want %v", limit, err, want)
			}
			tasktest.Precise(t, sixDigits, []task.Answer{limit})
		})
	}
}

// buffers is the chain of the paper's section 4, with the reward of its availability.
func buffers(stages float64) (*ctmc.Chain, []float64) {
	const processors, week, repair = 16, 168, 0.1666
	var builder ctmc.Builder
	var up []float64
	for failed := range processors + 1 { // its buffer works in the state 2·failed, and not in the next
		if failed < processors {
			builder.Add(2*failed+2, float64(processors-failed)*0.01/week)
		}
		for broken, toggle := range []float64{stages * 0.22 / week, repair} {
			if failed > 0 {
				builder.Add(2*failed-2+broken, repair)
			}
			builder.Add(2*failed+1-broken, toggle)
			builder.EndRow()
		}
		up = append(up, min(1, float64(processors-failed)), 0)
	}
	return builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 0), up
}

func TestTimesToStationarityAreThoseOfFigure3(t *testing.T) {
	steps := []float64{19, 19, 18, 18, 18, 18, 18, 28, 48, 86}
	times := []float64{81, 81, 80, 78, 77, 75, 77, 70, 66, 62}
	for i := range steps {
		chain, up := buffers(float64(int(2) << i))
		answers, err := Solve(t.Context(), task.Transient{Chain: chain, Reward: up, Times: []float64{1e4}}, tasktest.Run(task.Goal{Absolute: 1e-5}))
		if err != nil {
			t.Fatal(err)
		}
		got := answers[0]
		if got.Details["K"] != steps[i] || float64(got.Steps) != steps[i] || math.Ceil(got.Details["T_K"]) != times[i] {
			t.Errorf("%d stages: %+v, want K = %v and T_K = %v", 2<<i, got, steps[i], times[i])
		}
	}
}

func TestShortTimeGivesBoundsOnTheLongRun(t *testing.T) {
	chain, up := buffers(8)
	run := tasktest.Run(task.Goal{Absolute: 1e-5})
	answers, _ := Solve(t.Context(), task.Transient{Chain: chain, Reward: up, Times: []float64{10}}, run)
	limit, _ := LongRun(t.Context(), chain, up, run)
	got := answers[0]
	bounds := enclosure.Real{Lower: got.Details["long_run_lower"], Upper: got.Details["long_run_upper"]}
	if _, reached := got.Details["K"]; reached || got.Steps != 14 || bounds.Hull(limit.Value) != bounds || bounds.Width() >= 1 {
		t.Errorf("got %+v beside the limit %v, want the 14 steps of figure 4", got, limit.Value)
	}
}

func TestLimitsAreNamed(t *testing.T) {
	twoRegimes := ctmc.Dense([][]float64{{0, 1, 1e-9, 0}, {1, 0, 0, 0}, {3e-9, 0, 0, 1}, {0, 0, 1, 0}})
	problem := task.Transient{Chain: twoRegimes, Reward: []float64{0, 0, 1, 1}, Times: []float64{1e9, 1e3}}
	run := tasktest.Run(sixDigits)
	run.MaxWork = 1e7
	if answers := mustSolve(t, problem, run); answers[0].Limit != task.Work || answers[1].Limit != task.None {
		t.Errorf("out of work: %+v", answers)
	}
	run.MaxWork = 1e12
	if answer, _ := LongRun(t.Context(), twoRegimes, problem.Reward, run); answer.Steps != firstForecast || !answer.Value.Contains(0.25) {
		t.Errorf("hopeless: %+v", answer)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if answers, _ := Solve(ctx, problem, run); answers[0].Limit != task.Cancelled {
		t.Errorf("cancelled: %+v", answers)
	}
	chain, up := buffers(8)
	if answer, _ := LongRun(t.Context(), chain, up, tasktest.Run(task.Goal{Relative: 1e-14})); answer.Limit != task.Rounding {
		t.Errorf("beyond float64: %+v", answer)
	}
}

func TestReducibleChainsAreRefused(t *testing.T) {
	for _, rates := range [][][]float64{
		{{0, 100, 0}, {100, 0, 1e-6}, {0, 0, 0}},
		{{0, 4, 2}, {0, 0, 0}, {0, 0, 0}},
	} {
		_, err := LongRun(t.Context(), ctmc.Dense(rates), []float64{0, 0, 1}, tasktest.Run(sixDigits))
		if _, refused := errors.AsType[*task.Refusal](err); !refused {
			t.Errorf("%v: %v", rates, err)
		}
	}
}

func TestMarginCoversTheRoundoffOfTheRates(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 2))
		problem := tasktest.Problem(random, oracle.Shape{States: 2 + random.IntN(3), Stiffness: math.Pow(10, 6*random.Float64())})
		truth := tasktest.Perturb(random, problem)
		answers, err := Solve(t.Context(), problem, tasktest.Run(task.Goal{Relative: 1e-14}))
		if err != nil {
			t.Fatal(err)
		}
		tasktest.Enclose(t, truth, answers)
	}
}
