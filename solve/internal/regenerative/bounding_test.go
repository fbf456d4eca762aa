package regenerative

import (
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

func TestBoundsEncloseRandomChains(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 3))
		problem := tasktest.Problem(random, oracle.Shape{States: 6, Absorbing: 2, Stiffness: math.Pow(10, 5*random.Float64())})
		problem.Reward = [][]float64{{0, 0, 0, 0, 3, 1}, {1, 1, 1, 1, 0, 0.5}}[seed%2]
		answers, err := Bound(t.Context(), problem, 0, 1, tasktest.Run(sixDigits))
		if err != nil {
			t.Fatal(err)
		}
		tasktest.Enclose(t, problem, answers)
	}
}

func TestEachBoundIsTheValueOfItsChain(t *testing.T) {
	const ratio, time = 50, 30
	reward := []float64{0, 0, 0, 1}
	for _, spread := range []float64{1, 4} {
		slowest, fastest := 1+1e-4, ratio+1e-4
		faster, slower := fastest/spread/slowest, slowest*spread/fastest
		fast := ctmc.Dense([][]float64{{0, 1e-4, 1e-4, 0}, {faster, 0, 0, faster * 1e-4}, {ratio, 0, 0, 1e-4}, {0, 0, 0, 0}})
		slow := ctmc.Dense([][]float64{{0, 1e-4, 1e-4, 0}, {1, 0, 0, 1e-4}, {slower * ratio, 0, 0, slower * 1e-4}, {0, 0, 0, 0}})
		problem := task.Transient{Chain: twoRepairs(ratio), Reward: reward, Times: []float64{time}}
		answers, err := Bound(t.Context(), problem, 0, spread, tasktest.Run(task.Goal{Relative: 1e-9}))
		if err != nil {
			t.Fatal(err)
		}
		got := answers[0]
		lower, upper := oracle.Instant(slow, reward, time), oracle.Instant(fast, reward, time)
		if math.Abs(got.Value.Lower/lower-1) > 1e-9 || math.Abs(got.Value.Upper/upper-1) > 1e-9 || got.Limit != task.Design {
			t.Errorf("D = %v: %+v, want [%v, %v]", spread, got, lower, upper)
		}
		if shared := float64(got.Steps) == max(got.Details["K"], got.Details["K_slow"]); shared != (spread == 1) {
			t.Errorf("D = %v: %+v; only D = 1 shares its walks", spread, got)
		}
	}
}

func TestBoundRefusals(t *testing.T) {
	forked := ctmc.Dense([][]float64{{0, 1, 1}, {0, 0, 0}, {0, 0, 0}})
	for _, test := range []struct {
		chain  *ctmc.Chain
		reward []float64
		spread float64
		words  string
	}{
		{twoRepairs(10), []float64{0, 0, 0, 1}, 10, "not below R′"},
		{twoRepairs(10), []float64{0, 1, 0, 1}, 1, "not absorbing"},
		{forked, []float64{1, 0, 2}, 1, "rises in some"},
	} {
		problem := task.Transient{Chain: test.chain, Reward: test.reward, Times: []float64{1}}
		_, err := Bound(t.Context(), problem, 0, test.spread, tasktest.Run(sixDigits))
		wantRefusal(t, err, test.words)
	}
}

func TestDiagnosisNamesTheProperty(t *testing.T) {
	diagnose := func(chain *ctmc.Chain, classes ...int) Diagnosis {
		return Diagnose(chain, func(state int) int { return classes[state] }, func(state int) string { return fmt.Sprint("state ", state) })
	}
	if got, want := diagnose(twoRepairs(10), 0, 1, 1), (Diagnosis{Rate: 10.0001, Ratio: 10.0001 / 1.0001}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for words, got := range map[string]Diagnosis{
		"P1 fails":                         diagnose(slowLeak, 0, 0),
		"P2 fails: the rate 100":           diagnose(slowLeak, 0, 1),
		"failures from the state (state 1": diagnose(ctmc.Dense([][]float64{{0, 1, 0, 0}, {0, 0, 1, 0}, {9, 0, 0, 1}, {0, 0, 0, 0}}), 0, 1, 2),
		"P3 fails":                         diagnose(ctmc.Dense([][]float64{{0, 0.01, 5}, {1, 0, 0}, {0, 0, 0}}), 0, 1),
		"no absorbing state":               diagnose(ctmc.Dense([][]float64{{0, 0.01}, {1, 0}}), 0, 1),
		"never moves":                      diagnose(ctmc.Dense([][]float64{{0}})),
	} {
		if !strings.Contains(got.Violation, words) {
			t.Errorf("got %q, want %q", got.Violation, words)
		}
	}
}
