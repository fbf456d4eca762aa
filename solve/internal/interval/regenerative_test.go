package interval

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/task"
)

// marked reads a string of U and D as the up states.
func marked(states string) []bool {
	up := make([]bool, len(states))
	for i := range states {
		up[i] = states[i] == 'U'
	}
	return up
}

func TestConditionsAreNamed(t *testing.T) {
	for _, test := range []struct {
		condition, up string
		start         int
		rates         [][]float64
	}{
		{"condition 2", "UUUD", 0, [][]float64{{0, 1, 1, 1}, {1}, {}, {}}},
		{"condition 3", "UD", 0, [][]float64{{0, 1}, {}}},
		{"condition 4", "UUDUD", 0, [][]float64{{0, 1, 0, 1}, {0, 0, 1}, {0, 1}, {0, 0, 0, 0, 1}, {0, 0, 0, 1}}},
		{"condition 7", "UUD", 0, [][]float64{{0, 1}, {1, 0, 1}, {}}},
		{"condition 9", "UDU", 0, [][]float64{{0, 1}, {0, 0, 1}, {1}}},
		{"condition 10", "UUD", 2, [][]float64{{0, 1}, {1, 0, 1}, {1}}},
		{"condition 12", "UD", 0, [][]float64{{0, 1}, {1}}},
	} {
		chain := ctmc.Dense(test.rates).From([]ctmc.Mass{{State: test.start, Probability: 1}})
		problem := task.Interval{Chain: chain, Up: marked(test.up), Periods: []task.Period{period(1, 0.1)}}
		_, err := bounding(1)(t.Context(), problem, usual)
		if refusal, refused := errors.AsType[*task.Refusal](err); !refused || !strings.HasSuffix(refusal.Condition, test.condition+")") {
			t.Errorf("got %v, want %s", err, test.condition)
		}
	}
}

func TestClass(t *testing.T) {
	for _, test := range []struct {
		want, up string
		rates    [][]float64
	}{
		{"", "UUD", [][]float64{{0, 1e-3}, {1, 0, 1e-3}, {0, 1}}},
		{"", "UUUD", [][]float64{{0, 1e-3}, {0, 0, 1, 1e-3}, {2}, {1}}}, // a repair in two stages
		{"property 5", "UUD", [][]float64{{0, 1e-3}, {1, 0, 0.5}, {0, 1}}},
		{"property 5", "UUUD", [][]float64{{0, 1e-3}, {1, 0, 1}, {0, 1, 0, 1e-3}, {1}}}, // a fast cycle
		{"property 6", "UUD", [][]float64{{0, 2}, {1, 0, 1e-3}, {0, 1}}},
		{"condition 13", "UD", [][]float64{{0, 1e-3}, {1}}},
		{"condition 6", "UU", [][]float64{{0, 1e-3}, {1}}},
	} {
		if got := OutsideClass(ctmc.Dense(test.rates), marked(test.up), 0); !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("%v: got %q, want %q", test.rates, got, test.want)
		}
	}
}

func TestSpreadTradesStepsForWidth(t *testing.T) {
	problem, run := repairable(3, 2, period(1000, 1e-3)), usual
	run.Goal = task.Goal{Absolute: 1e-12}
	outer := solved(t, bounding(1), problem, run)[0]
	for _, spread := range []float64{1.5, 2, 100} {
		inner := solved(t, bounding(spread), problem, run)[0]
		if outer.Limit != task.Design || inner.Steps <= outer.Steps ||
			inner.Value.Lower <= outer.Value.Lower || inner.Value.Upper >= outer.Value.Upper {
			t.Errorf("spread %g gives %+v after %+v", spread, inner, outer)
		}
		outer = inner
	}
}

// A spread just above 1 gives the same two chains, each with a cycle of its own.
func TestShortcutChangesNothing(t *testing.T) {
	problem := repairable(3, 2, period(1000, 1e-3))
	for _, start := range []int{0, 1} {
		problem.Chain = problem.Chain.From([]ctmc.Mass{{State: start, Probability: 1}})
		short, long := solved(t, bounding(1), problem, usual)[0], solved(t, bounding(1+1e-12), problem, usual)[0]
		if _, own := short.Details["K_ub"]; own || long.Details["K_ub"] == 0 {
			t.Errorf("details %v and %v", short.Details, long.Details)
		}
		if common := short.Value.Intersect(long.Value); short.Value.Hull(long.Value).Width()-common.Width() > 1e-6*common.Upper {
			t.Errorf("from state %d: %v by the shortcut, and %v without", start, short.Value, long.Value)
		}
	}
}

// The exit rates of states 1 and 2 are 0.1 and 4, so each bound is the value of a chain with one of them scaled by 40.
func TestBoundsAreThoseOfTheScaledChains(t *testing.T) {
	scaled := func(first, second float64) task.Interval {
		chain := ctmc.Dense([][]float64{{0, 1e-3}, {0.098 * first, 0, 1e-3 * first, 1e-3 * first}, {0, 3.999 * second, 0, 1e-3 * second}, {1}})
		return task.Interval{Chain: chain.From([]ctmc.Mass{{State: 1, Probability: 1}}), Up: marked("UUUD"), Periods: []task.Period{period(1, 1e-3)}}
	}
	got := solved(t, bounding(1), scaled(1, 1), usual)[0].Value
	upper, _ := oneClock(scaled(40, 1), period(1, 1e-3))
	lower, _ := oneClock(scaled(1, 1.0/40), period(1, 1e-3))
	if math.Abs(got.Upper/upper-1) > 1e-6 || math.Abs(got.Lower/lower-1) > 1e-6 {
		t.Errorf("got %v, want %g and %g", got, lower, upper)
	}
}
