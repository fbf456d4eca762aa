package solve_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func mustSolve(t *testing.T, system statespace.System, queries []solve.Query, options solve.Options) []solve.Result {
	t.Helper()
	results, err := solve.System(t.Context(), system, queries, options)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func overlap(a, b solve.Result) bool { return a.Lower <= b.Upper && b.Lower <= a.Upper }

func TestEveryBudgetHoldsTheExhaustiveValue(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	for trial := range 8 {
		shop := randomWorkshop(random, 5, math.Pow(10, -float64(trial%4)))
		var start statespace.Distribution
		if trial%2 == 1 {
			start = statespace.Distribution{{State: statespace.State{2}, Probability: 0.75}, {State: statespace.State{14}, Probability: 0.25}}
		}
		system, queries := shop.system(), shop.everyKind(start)
		if trial == 6 {
			system.Recovery = nil
		}
		exact := mustSolve(t, system, queries, solve.Options{Exhaustive: true, Precision: 1e-9})
		for _, budget := range []int{1, 2, 5, 12, 25} {
			for i, got := range mustSolve(t, system, queries, solve.Options{MaxStates: budget}) {
				if !overlap(got, exact[i]) || got.Precise == (got.Limit != "") {
					t.Errorf("trial %d, %d states: %+v, want %+v", trial, budget, got, exact[i])
				}
			}
		}
		var before []solve.Result
		for classes := range 6 {
			now := mustSolve(t, system, queries, solve.Options{MaxFailed: &classes})
			for i, got := range now {
				if !overlap(got, exact[i]) || !got.Precise && (classes == 5 || got.Limit != solve.LimitMaxFailed) {
					t.Errorf("trial %d, %d failed: %+v, want %+v", trial, classes, got, exact[i])
				}
				if before != nil && width(got) > width(before[i])+1e-6*max(math.Abs(got.Lower), math.Abs(got.Upper)) {
					t.Errorf("trial %d, %d failed: %+v is wider than %+v", trial, classes, got, before[i])
				}
			}
			before = now
		}
	}
}

func TestAGrowingChainMeetsThePrecision(t *testing.T) {
	shop := randomWorkshop(rand.New(rand.NewPCG(13, 14)), 12, 0.01)
	shop.tolerated = 1
	queries := shop.everyKind(nil)
	exact := mustSolve(t, shop.system(), queries, solve.Options{Exhaustive: true})
	grown := mustSolve(t, shop.system(), queries, solve.Options{Workers: 2})
	for i, got := range grown {
		if !overlap(got, exact[i]) || !got.Precise || got.Measure == "availability" && got.States >= exact[i].States {
			t.Errorf("%+v, want %+v from fewer states", got, exact[i])
		}
	}
	if alone := mustSolve(t, shop.system(), queries, solve.Options{Workers: 1}); !reflect.DeepEqual(alone, grown) {
		t.Error("one worker gives other results than two")
	}
}

func TestRecoveryBoundsLateInstantsOfAHugeSystem(t *testing.T) {
	shop := randomWorkshop(rand.New(rand.NewPCG(15, 16)), 60, 1e-3)
	shop.tolerated = 0
	queries := []solve.Query{{Kind: solve.Unavailability, At: []float64{1e4}}, {Kind: solve.Unavailability}}
	results := mustSolve(t, shop.system(), queries, solve.Options{Precision: 1e-3, MaxStates: 2000})
	if !results[0].Precise || !results[1].Precise || !overlap(results[0], results[1]) {
		t.Errorf("results = %+v", results)
	}
}

func TestAMissingProofIsNamed(t *testing.T) {
	system := randomWorkshop(rand.New(rand.NewPCG(17, 18)), 40, 0.1).system()
	system.Recovery = func() (statespace.Recovery, error) { return statespace.Recovery{}, errors.New("the repairer sleeps") }
	got := mustSolve(t, system, []solve.Query{{Kind: solve.Unavailability}}, solve.Options{MaxStates: 1500})[0]
	if got.Precise || got.Limit != solve.LimitStates || !strings.Contains(got.Obstacle, "sleeps") || got.Lower != 0 || got.Upper != 1 {
		t.Errorf("result = %+v", got)
	}
}

func TestAnInterruptKeepsWhatIsKnown(t *testing.T) {
	shop := randomWorkshop(rand.New(rand.NewPCG(19, 20)), 60, 0.3)
	shop.tolerated = 1
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	queries := []solve.Query{{Name: "first", Kind: solve.Unavailability}, {Name: "second", Kind: solve.Unavailability, At: []float64{5}}}
	results, err := solve.System(ctx, shop.system(), queries, solve.Options{Progress: func(progress solve.Progress) {
		if progress.Measure == "second" && progress.Best != nil {
			interrupt()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range results {
		if got.Precise || got.Limit != solve.LimitInterrupt || got.Lower <= 0 || got.Upper >= 1 {
			t.Errorf("result = %+v", got)
		}
	}
}
