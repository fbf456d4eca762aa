package analysis_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func explained(t *testing.T, system statespace.System, wanted int) analysis.Explanation {
	t.Helper()
	explanation, err := analysis.Explain(t.Context(), system, wanted, solve.Options{Precision: 1e-9})
	if err != nil {
		t.Fatal(err)
	}
	return explanation
}

// ladder is an endless walk that climbs at rate 1, falls at a given rate, and is down from a given height.
func ladder(height uint64, fall float64) statespace.System {
	return statespace.System{
		Words:   1,
		Initial: statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Successors: func(from statespace.State, out *statespace.Successors) error {
			out.Add(statespace.State{from[0] + 1}, 1, 0)
			out.Add(from, 5, 2)
			if from[0] > 0 {
				out.Add(statespace.State{from[0] - 1}, fall, 1)
			}
			return nil
		},
		Up:            func(state statespace.State) (bool, error) { return state[0] < height, nil },
		DescribeCause: func(cause int) string { return []string{"+", "-", "="}[cause] },
	}
}

// The gambler's ruin gives the probability of failing, and each detour costs one climb and one fall.
func TestSharesOfAWalk(t *testing.T) {
	const fall, climb = 9, 0.1
	for _, height := range []float64{3, 60} {
		explanation := explained(t, ladder(uint64(height), fall), 4)
		failure := (fall - 1) / (math.Pow(fall, height) - 1)
		if !explanation.Finished || len(explanation.Scenarios) != 4 {
			t.Fatalf("%+v", explanation)
		}
		unlisted, seen := 1.0, map[string]bool{}
		for i, scenario := range explanation.Scenarios {
			events, detours := strings.Join(scenario.Events, ""), i
			if height > 3 {
				detours = min(i, 1)
			}
			if seen[events] || strings.Count(events, "-") != detours || len(events) != int(height)+2*detours {
				t.Errorf("scenario %d is %s", i, events)
			}
			share := math.Pow(climb, height-1) * math.Pow(climb*(1-climb), float64(detours)) / failure
			checkClose(t, events, scenario.Share, share)
			unlisted, seen[events] = unlisted-share, true
		}
		checkClose(t, "the unlisted share", explanation.Unlisted, unlisted)
	}
}

func TestCoverageAndCopies(t *testing.T) {
	const text = `
component units[2] {
  fails at 0.01 coverage 90%
  repaired at 1
}
up when any of units`
	second := 0.9 * 0.01 / 1.01
	explanation := explained(t, compiled(t, text).System, 0)
	if len(explanation.Scenarios) != 3 || !explanation.Unlisted.Contains(0) || explanation.Unlisted.Upper > 1e-8 {
		t.Fatalf("%+v", explanation)
	}
	for i, probability := range []float64{0.1, 0.9 * second, 0.1 * second} {
		checkClose(t, strings.Join(explanation.Scenarios[i].Events, ", "), explanation.Scenarios[i].Share, probability/(0.1+second))
	}
	if first := explanation.Scenarios[0]; !strings.Contains(first.Events[0], "units") || !strings.Contains(first.State, "uncovered") {
		t.Errorf("%+v", first)
	}
}

func TestPhasesAreNotEvents(t *testing.T) {
	explanation := explained(t, compiled(t, `
component units[2] {
  fails at 0.1
  repaired after erlang(20, 1)
}
up when any of units`).System, 0)
	if len(explanation.Scenarios) != 1 || len(explanation.Scenarios[0].Events) != 2 {
		t.Fatalf("%+v", explanation)
	}
	checkClose(t, "the share", explanation.Scenarios[0].Share, 1)
	checkClose(t, "the failure", enclosure.Real{Lower: explanation.Failure.Lower, Upper: explanation.Failure.Upper}, 1-math.Pow(20/20.1, 20))
}

func TestStartingDown(t *testing.T) {
	system := ladder(2, 3)
	system.Initial = statespace.Distribution{{State: statespace.State{0}, Probability: 0.5}, {State: statespace.State{7}, Probability: 0.5}}
	scenarios := explained(t, system, 0).Scenarios
	if len(scenarios) != 2 || len(scenarios[0].Events) != 0 || !slices.Equal(scenarios[1].Events, []string{"+", "+"}) {
		t.Fatalf("%+v", scenarios)
	}
	checkClose(t, "starting down", scenarios[0].Share, 0.8)
	checkClose(t, "climbing", scenarios[1].Share, 0.2)
}

func TestSystemThatCannotFail(t *testing.T) {
	explanation := explained(t, compiled(t, "component a { fails at 1; repaired at 1 }\nup when true").System, 0)
	if len(explanation.Scenarios) != 0 || explanation.Failure.Upper != 0 || explanation.Unlisted.Upper != 0 {
		t.Errorf("%+v", explanation)
	}
}

func TestFaultsAndCancellation(t *testing.T) {
	fault, system := errors.New("a fault of the model"), ladder(9, 1)
	system.Up = func(state statespace.State) (bool, error) {
		if state[0] == 4 {
			return false, fault
		}
		return true, nil
	}
	if _, err := analysis.Explain(t.Context(), system, 0, solve.Options{}); !errors.Is(err, fault) {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if explanation, err := analysis.Explain(ctx, ladder(9, 1), 0, solve.Options{}); err != nil || explanation.Finished || explanation.Unlisted.Upper != 1 {
		t.Errorf("%+v, %v", explanation, err)
	}
}
