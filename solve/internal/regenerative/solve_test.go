package regenerative

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/tasktest"
)

var (
	sixDigits = task.Goal{Relative: 1e-6}

	duplex     = ctmc.Dense([][]float64{{0, 2e-9, 0}, {1000, 0, 1e-9}, {0, 0, 0}})
	slowLeak   = ctmc.Dense([][]float64{{0, 100, 0}, {100, 0, 1e-6}, {0, 0, 0}})
	twoRegimes = ctmc.Dense([][]float64{{0, 1, 1e-9, 0}, {1, 0, 0, 0}, {3e-9, 0, 0, 1}, {0, 0, 1, 0}})
)

// twoRepairs is lost if anything fails during a repair, of which one is quicker than the other by the given ratio.
func twoRepairs(ratio float64) *ctmc.Chain {
	return ctmc.Dense([][]float64{{0, 1e-4, 1e-4, 0}, {1, 0, 0, 1e-4}, {ratio, 0, 0, 1e-4}, {0, 0, 0, 0}})
}

func mustSolve(t *testing.T, problem task.Transient, run task.Run) []task.Answer {
	t.Helper()
	answers, err := Solve(t.Context(), problem, 0, run)
	if err != nil {
		t.Fatal(err)
	}
	tasktest.Enclose(t, problem, answers)
	return answers
}

func TestRandomChainsAtEveryTime(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			shape := oracle.Shape{States: 4 + random.IntN(3), Absorbing: random.IntN(3), Stiffness: math.Pow(10, 1+6*random.Float64())}
			tasktest.Precise(t, sixDigits, mustSolve(t, tasktest.Problem(random, shape), tasktest.Run(sixDigits)))
		})
	}
}

func TestLooseGoalsAndPoorStatesStillEnclose(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		shape := oracle.Shape{States: 5, Absorbing: 1 + random.IntN(2), Stiffness: 3, Unrepaired: 0.2}
		problem, run := tasktest.Problem(random, shape), tasktest.Run(task.Goal{Absolute: 0.1})
		run.MaxWork = math.Pow(10, 2+5*random.Float64())
		if answers, err := Solve(t.Context(), problem, random.IntN(5), run); err == nil {
			tasktest.Enclose(t, problem, answers)
		}
	}
}

func TestHardChains(t *testing.T) {
	for name, problem := range map[string]task.Transient{
		"twelve orders":    {Chain: duplex, Reward: []float64{0, 0, 1}, Times: []float64{1e-3, 1e5, 1e9, 1e21}},
		"almost periodic":  {Chain: slowLeak, Reward: []float64{0, 0, 1}, Times: []float64{1, 1e6, 1e8}},
		"tiny reliability": {Chain: slowLeak, Reward: []float64{1, 1, 0}, Times: []float64{1e8}},
		"one moving state": {Chain: ctmc.Dense([][]float64{{0, 2}, {0, 0}}), Reward: []float64{1, 0}, Times: []float64{1e-320, 1, 250}},
		"huge rewards":     {Chain: duplex, Reward: []float64{1, 1e200, 0}, Times: []float64{1, 1e21}, Average: true},
		"end of time":      {Chain: duplex, Reward: []float64{0, 0, 1}, Times: []float64{1e300}, Average: true},
	} {
		t.Run(name, func(t *testing.T) {
			tasktest.Precise(t, sixDigits, mustSolve(t, problem, tasktest.Run(sixDigits)))
		})
	}
}

func TestLongCycleKeepsItsDigits(t *testing.T) {
	chain := twoRepairs(300)
	chain.Roundoff = 1e-15
	problem := task.Transient{Chain: chain, Reward: []float64{0, 0, 0, 1}, Times: []float64{100, 1e8}}
	for _, answer := range mustSolve(t, problem, tasktest.Run(task.Goal{Absolute: 1e-12})) {
		if k := answer.Details["K"]; k < 5000 || k > 12000 || answer.Value.Width() > 1e-12+1e-8*answer.Value.Lower {
			t.Errorf("%+v", answer)
		}
	}
}

func TestStepsAreBalanced(t *testing.T) {
	chain := twoRepairs(10).From([]ctmc.Mass{{State: 1, Probability: 1}})
	problem := task.Transient{Chain: chain, Reward: []float64{0, 0, 0, 1}, Times: []float64{1e6}}
	answer := mustSolve(t, problem, tasktest.Run(sixDigits))[0]
	k, l := answer.Details["K"], answer.Details["L"]
	// The cycle's cut is met 1e-4·1e6 times as often, which takes log(100)/log(10/9) = 44 steps more.
	if math.Abs(k-l-44) > 3 || float64(answer.Steps) != k+l {
		t.Errorf("K = %v and L = %v in %d steps", k, l, answer.Steps)
	}
}

func TestLimitsAreNamed(t *testing.T) {
	problem := task.Transient{Chain: twoRegimes, Reward: []float64{0, 0, 1, 1}, Times: []float64{1e9, 1e3}}
	answers := mustSolve(t, problem, tasktest.Run(sixDigits))
	if answers[0].Limit != task.Work || answers[1].Limit != task.None {
		t.Errorf("out of work: %+v", answers)
	}

	cramped := tasktest.Run(sixDigits)
	cramped.MaxMemory = 100
	if answer := mustSolve(t, problem, cramped)[0]; answer.Limit != task.Memory {
		t.Errorf("out of memory: %+v", answer)
	}

	problem = task.Transient{Chain: twoRepairs(10), Reward: []float64{0, 0, 0, 1}, Times: []float64{1e6}}
	if answer := mustSolve(t, problem, tasktest.Run(task.Goal{Relative: 1e-14}))[0]; answer.Limit != task.Rounding {
		t.Errorf("beyond float64: %+v", answer)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run := tasktest.Run(sixDigits)
	run.Progress = func(int64, int64) { cancel() }
	answers, _ = Solve(ctx, problem, 0, run)
	tasktest.Enclose(t, problem, answers)
	if answers[0].Limit != task.Cancelled || answers[0].Value.Lower == 0 {
		t.Errorf("cancelled: %+v", answers[0])
	}
}

func TestRegenerativeStateIsOneThatRecurs(t *testing.T) {
	for want, rates := range [][][]float64{
		{{0, 5, 0}, {1, 0, 1}, {0, 0, 0}},    // the preferred one, though another is slower
		{{0, 1, 0}, {0, 0, 0.01}, {0, 0, 0}}, // the slowest, since none recurs
		{{0, 1, 0}, {0, 0, 5}, {0, 2, 0}},    // the slowest of the closed class
	} {
		s := survey(ctmc.Dense(rates))
		if err := s.chooseHome(0); err != nil || s.home != want {
			t.Errorf("%v: chose %d, %v", rates, s.home, err)
		}
	}
	forked := ctmc.Dense([][]float64{{0, 1, 0, 1, 0}, {0, 0, 1, 0, 0}, {0, 1, 0, 0, 0}, {0, 0, 0, 0, 1}, {0, 0, 0, 1, 0}})
	_, err := Solve(t.Context(), task.Transient{Chain: forked, Reward: []float64{0, 1, 0, 0, 0}, Times: []float64{1}}, 0, tasktest.Run(sixDigits))
	wantRefusal(t, err, "2 separate closed classes")
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if refusal, ok := errors.AsType[*task.Refusal](err); !ok || !strings.Contains(refusal.Condition, words) {
		t.Errorf("got %v, want a refusal that says %q", err, words)
	}
}

func TestMarginCoversTheRoundoffOfTheRates(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 4))
		problem := tasktest.Problem(random, oracle.Shape{States: 3 + random.IntN(2), Absorbing: random.IntN(2), Stiffness: math.Pow(10, 6*random.Float64())})
		truth := tasktest.Perturb(random, problem)
		answers, err := Solve(t.Context(), problem, 0, tasktest.Run(task.Goal{Relative: 1e-14}))
		if err != nil {
			t.Fatal(err)
		}
		tasktest.Enclose(t, truth, answers)
	}
}
