package interval

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

func TestHurriedChainsMissMoreAndFitTheRates(t *testing.T) {
	random, strictly := rand.New(rand.NewPCG(7, 8)), 0
	for trial := range 200 {
		problem := drawProblem(random)
		r := newRace(problem.Chain, problem.Up)
		r.upRate, r.downRate = r.upRate*random.Float64(), r.downRate*random.Float64()
		hurried := task.Interval{Chain: r.hurried(0.01 * float64(trial%2)), Up: append(problem.Up, false), Periods: problem.Periods}
		if hurried.Chain == nil {
			continue
		}
		for state := range r.up {
			if exit := hurried.Chain.ExitRate(state); exit > r.rate(state)*(1+1e-12) {
				t.Errorf("trial %d: state %d is left at %g, above %g", trial, state, exit, r.rate(state))
			}
		}
		before, after := solved(t, Auto, problem, usual)[0].Value, solved(t, Auto, hurried, usual)[0].Value
		if after.Upper < before.Lower {
			t.Errorf("trial %d: misses falls from %v to %v", trial, before, after)
		} else if after.Lower > before.Upper {
			strictly++
		}
	}
	if strictly < 100 {
		t.Errorf("misses rose in only %d trials", strictly)
	}
}

// restarting is a two-state chain beside a part that has no bearing on it, and is seldom and briefly away.
func restarting(failure, repair, restart float64, periods ...task.Period) task.Interval {
	const crash = 1e-3
	return task.Interval{
		Chain: ctmc.Dense([][]float64{{0, failure, crash}, {repair, 0, 0, crash}, {restart, 0, 0, failure}, {0, restart, repair}}),
		Up:    marked("UDUD"), Periods: periods,
	}
}

func TestBracketWhereNoPlanIsAffordable(t *testing.T) {
	const failure, repair = 1e-4, 0.1
	problem, run := restarting(failure, repair, 1e7, period(8760, 1e-3)), usual
	missed, met := twoStates(failure, repair, problem.Periods[0])
	run.Relative = 1e-4
	answer := solved(t, Auto, problem, run)[0]
	checkHolds(t, "the bracket", answer, missed, met)
	if answer.Limit != task.None {
		t.Errorf("%+v", answer)
	}
}

func TestInequalitiesWhereNothingElseHelps(t *testing.T) {
	const failure, repair, time = 1e-6, 1e-2, 1e5
	run := usual
	run.MaxWork = 1e6
	for _, shortfall := range []float64{1e-4, 1e-2} {
		problem := restarting(failure, repair, 1e4, period(time, shortfall))
		c := newChooser(problem, newBudget(run), stepping, squaring)
		c.applyInequalities(t.Context())
		missed, met := twoStates(failure, repair, problem.Periods[0])
		checkHolds(t, "the inequalities", c.answers[0], missed, met)
		want := min(-math.Expm1(-failure*time), failure/repair/shortfall)
		if !enclosure.Around(want, 0.01).Contains(c.answers[0].Value.Upper) {
			t.Errorf("the bound is %g, want %g", c.answers[0].Value.Upper, want)
		}
	}
}

func TestInterruptedSquaringClaimsNothing(t *testing.T) {
	const failure, repair = 1e-3, 50
	problem := flickering(100, failure, repair, period(1e4, 1e-3))
	missed, met := twoStates(failure, repair, problem.Periods[0])
	for _, squarings := range []int64{0, 10, 23} { // the last is in the final product
		ctx, cancel := context.WithCancel(t.Context())
		run := usual
		run.Progress = func(steps, _ int64) {
			if steps == squarings {
				cancel()
			}
		}
		answers, _ := squaringAlone(ctx, problem, run)
		cancel()
		checkHolds(t, "squaring", answers[0], missed, met)
		if answers[0].Limit != task.Cancelled {
			t.Errorf("after %d squarings: %+v", squarings, answers[0])
		}
	}
}
