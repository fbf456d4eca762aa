package interval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
)

type solver func(context.Context, task.Interval, task.Run) ([]task.IntervalAnswer, error)

func squaringAlone(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
	c := newChooser(problem, newBudget(run), squaring)
	defer c.pool.Close()
	return c.solve(ctx, c.cheapestReply, task.Rounding), nil
}

func transformation(preferred int) solver {
	return func(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
		return Transformation(ctx, problem, preferred, run)
	}
}

func bounding(spread float64) solver {
	return func(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
		return BoundingTransformation(ctx, problem, 0, spread, run)
	}
}

var exactSolvers = map[string]solver{
	"interval": Randomization, "auto": Auto, "squaring": squaringAlone,
	"rt": transformation(0), "rt from state 1": transformation(1),
}

var usual = task.Run{Goal: task.Goal{Relative: 1e-6}, Workers: 2, MaxWork: 1e11, MaxMemory: 1 << 30}

func period(time, shortfall float64) task.Period {
	return task.Period{Time: time, Share: 1 - shortfall, Shortfall: shortfall}
}

func upAndDown(failure, repair float64, periods ...task.Period) task.Interval {
	return task.Interval{Chain: ctmc.Dense([][]float64{{0, failure}, {repair, 0}}), Up: []bool{true, false}, Periods: periods}
}

func solved(t *testing.T, solve solver, problem task.Interval, run task.Run) []task.IntervalAnswer {
	t.Helper()
	answers, err := solve(t.Context(), problem, run)
	if err != nil {
		t.Fatal(err)
	}
	return answers
}

func checkHolds(t *testing.T, name string, answer task.IntervalAnswer, missed, met float64) {
	t.Helper()
	if !answer.Value.Overlaps(enclosure.Around(missed, oracleError)) || !answer.Meets.Overlaps(enclosure.Around(met, oracleError)) {
		t.Errorf("%s: misses %v and meets %v, want %g and %g", name, answer.Value, answer.Meets, missed, met)
	}
}

func checkPrecise(t *testing.T, name string, answer task.IntervalAnswer) {
	t.Helper()
	if answer.Limit != task.None || !usual.MetBy(answer.Value) || !usual.MetBy(answer.Meets) {
		t.Errorf("%s: not precise: %+v", name, answer)
	}
}

func TestTwoStates(t *testing.T) {
	for _, problem := range []task.Interval{
		upAndDown(1e-3, 1, period(1, 1e-3), period(1e4, 1e-3), period(720, 1e-4), period(100, 0.5)), // down to 1e-22
		upAndDown(1e-15, 0.1, period(1000, 1e-3)),
		upAndDown(1, 0.1, period(100, 1e-3), period(30, 0.2), period(30, 0.999)), // meets is the small side
		upAndDown(3e6, 5e6, period(1e-5, 0.4)),
	} {
		for name, solve := range exactSolvers {
			for i, answer := range solved(t, solve, problem, usual) {
				name := fmt.Sprint(name, problem.Chain.Rates, problem.Periods[i])
				missed, met := twoStates(problem.Chain.Rates[0], problem.Chain.Rates[1], problem.Periods[i])
				checkHolds(t, name, answer, missed, met)
				checkPrecise(t, name, answer)
			}
		}
	}
}

func drawProblem(random *rand.Rand) task.Interval {
	shape := oracle.Shape{
		States: 3 + random.IntN(5), Absorbing: random.IntN(5) / 2 * random.IntN(2),
		Stiffness: math.Pow(10, 3*random.Float64()), Unrepaired: 0.3 * float64(random.IntN(2)),
	}
	problem := task.Interval{Chain: shape.Draw(random)}
	for state := range shape.States {
		problem.Up = append(problem.Up, random.IntN(shape.States+1) > state)
	}
	if other := random.IntN(2 * shape.States); 0 < other && other < shape.States {
		problem.Chain = problem.Chain.From([]ctmc.Mass{{State: other, Probability: 0.75}, {State: 0, Probability: 0.25}})
	}
	for range 2 {
		problem.Periods = append(problem.Periods, period(math.Pow(10, 2*random.Float64()-1.3), math.Pow(10, -2*random.Float64())))
	}
	return problem
}

func TestRandomChainsAgreeWithOneClock(t *testing.T) {
	random, applied := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	solvers := map[string]solver{"brt": bounding(1), "brt with a spread": bounding(1.5)}
	for name, solve := range exactSolvers {
		solvers[name] = solve
	}
	for trial := range 150 {
		problem := drawProblem(random)
		var missed, met [2]float64
		for i, period := range problem.Periods {
			missed[i], met[i] = oneClock(problem, period)
		}
		for name, solve := range solvers {
			answers, err := solve(t.Context(), problem, usual)
			if _, refused := errors.AsType[*task.Refusal](err); err != nil && !refused {
				t.Fatal(err)
			}
			for i, answer := range answers {
				applied[name]++
				checkHolds(t, fmt.Sprint(name, " in trial ", trial), answer, missed[i], met[i])
				if exactSolvers[name] != nil {
					checkPrecise(t, fmt.Sprint(name, " in trial ", trial), answer)
				}
			}
		}
	}
	for name := range solvers {
		if applied[name] < 80 {
			t.Errorf("%s answered only %d periods", name, applied[name])
		}
	}
}

func TestAbsoluteGoal(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 30 {
		problem, run := drawProblem(random), usual
		run.Goal = task.Goal{Absolute: math.Pow(10, -1-float64(trial%8))}
		for name, solve := range exactSolvers {
			answers, _ := solve(t.Context(), problem, run)
			for i, answer := range answers {
				missed, met := oneClock(problem, problem.Periods[i])
				checkHolds(t, name, answer, missed, met)
				if answer.Limit != task.None || answer.Value.Width() > run.Absolute {
					t.Errorf("%s in trial %d with ε = %g: %+v", name, trial, run.Absolute, answer)
				}
			}
		}
	}
}

// The mean of a share is the integral, over the targets, of the probability of meeting them.
func TestDistributionIntegratesToTheMean(t *testing.T) {
	const time, nodes = 3, 40
	random := rand.New(rand.NewPCG(5, 6))
	shortfalls, weights := make([]float64, nodes), make([]float64, nodes)
	quad.Legendre{}.FixedLocations(shortfalls, weights, 0, 1)
	for range 10 {
		problem, run := drawProblem(random), usual
		problem.Periods, run.Relative = nil, 1e-10
		for _, shortfall := range shortfalls {
			problem.Periods = append(problem.Periods, period(time, shortfall))
		}
		down := make([]float64, len(problem.Up))
		for state, up := range problem.Up {
			if !up {
				down[state] = 1
			}
		}
		want := oracle.Average(problem.Chain, down, time)
		for name, solve := range map[string]solver{"interval": Randomization, "squaring": squaringAlone} {
			got := 0.0
			for i, answer := range solved(t, solve, problem, run) {
				got += weights[i] * answer.Value.Lower
			}
			if math.Abs(got-want) > 1e-9*want {
				t.Errorf("%s: the integral is %g, and the mean unavailability %g", name, got, want)
			}
		}
	}
}

func TestTrivialCases(t *testing.T) {
	mixed := upAndDown(2, 3, period(5, 1), period(0, 0.1), period(5, 0))
	mixed.Chain = mixed.Chain.From([]ctmc.Mass{{State: 0, Probability: 0.75}, {State: 1, Probability: 0.25}})
	alwaysUp, alwaysDown := upAndDown(0, 3, period(5, 0.1), period(5, 0)), upAndDown(2, 3, period(5, 0.1), period(5, 1))
	alwaysDown.Up = []bool{false, false}
	for _, test := range []struct {
		problem task.Interval
		met     []float64
	}{
		{mixed, []float64{1, 0.75, 0.75 * math.Exp(-10)}},
		{alwaysUp, []float64{1, 1}},
		{alwaysDown, []float64{0, 1}},
	} {
		for name, solve := range map[string]solver{"interval": Randomization, "auto": Auto, "rt": transformation(0), "brt": bounding(1)} {
			for i, answer := range solved(t, solve, test.problem, usual) {
				checkHolds(t, name, answer, 1-test.met[i], test.met[i])
				checkPrecise(t, name, answer)
			}
		}
	}
}

// flickering is a two-state chain in disguise: its up state is split in two that change places at a high rate.
func flickering(rate, failure, repair float64, periods ...task.Period) task.Interval {
	chain := ctmc.Dense([][]float64{{0, rate, failure}, {rate, 0, failure}, {repair, 0, 0}})
	return task.Interval{Chain: chain, Up: []bool{true, true, false}, Periods: periods}
}

func TestAutoOnStiffChains(t *testing.T) {
	for _, test := range []struct {
		flicker, failure, repair float64
		period                   task.Period
	}{
		{3600, 1e-3, 1, period(87600, 1e-3)},
		{1e5, 1e-4, 0.1, period(1e5, 1e-3)},
		{3600, 1e-13, 0.5, period(8760, 1e-4)},
		{0, 0.1, 3600, period(8760, 3e-5)},
		{0, 1e-3, 1e6, period(1e4, 2e-9)},
		{1000, 1e-9, 1000, period(1e9, 1e-3)}, // 1e9 down steps, and a miss is out of the question
	} {
		run := usual
		run.MaxWork = 2e9
		answer := solved(t, Auto, flickering(test.flicker, test.failure, test.repair, test.period), run)[0]
		missed, met := twoStates(test.failure, test.repair, test.period)
		checkHolds(t, fmt.Sprint(test), answer, missed, met)
		checkPrecise(t, fmt.Sprint(test), answer)
	}
}

func TestLimitsLeaveTrueEnclosures(t *testing.T) {
	const failure, repair = 1e-5, 1
	problem := flickering(1, failure, repair, period(1e5, 1e-4), period(1, 1e-3))
	scant, cramped := usual, usual
	scant.MaxWork, cramped.MaxMemory = 2e5, 100
	for name, solve := range map[string]solver{"interval": Randomization, "rt": transformation(0)} {
		ctx, cancel := context.WithCancel(t.Context())
		interrupted := usual
		interrupted.Progress = func(int64, int64) { cancel() }
		for limit, run := range map[task.Limit]task.Run{task.Work: scant, task.Memory: cramped, task.Cancelled: interrupted} {
			during := t.Context()
			if limit == task.Cancelled {
				during = ctx
			}
			answers, err := solve(during, problem, run)
			if err != nil || answers[0].Limit != limit {
				t.Fatalf("%s: %+v, %v, want limit %d", name, answers, err, limit)
			}
			for i, answer := range answers {
				missed, met := twoStates(failure, repair, problem.Periods[i])
				checkHolds(t, name, answer, missed, met)
			}
			if limit == task.Work && name == "interval" {
				checkPrecise(t, "the short period", answers[1])
			}
		}
		cancel()
	}
}

func TestHopelessPeriodsEndAtOnce(t *testing.T) {
	for _, time := range []float64{1e15, 1e30, 1e300} {
		for name, solve := range exactSolvers {
			answer := solved(t, solve, flickering(1e9, 1, 1, period(time, 0.5)), usual)[0]
			if answer.Limit == task.None || !answer.Value.Contains(0.5) {
				t.Errorf("%s at %g: %+v", name, time, answer)
			}
		}
	}
}

// repairable is a grid of independent units of several kinds, each kind with one repairer. It is up while fewer
// than three units are failed.
func repairable(kinds, units int, periods ...task.Period) task.Interval {
	problem := task.Interval{Periods: periods}
	var builder ctmc.Builder
	for state := range int(math.Pow(float64(units+1), float64(kinds))) {
		total := 0
		for kind, place := 0, 1; kind < kinds; kind, place = kind+1, place*(units+1) {
			failed := state / place % (units + 1)
			if total += failed; failed > 0 {
				builder.Add(state-place, 1+float64(kind)/4)
			}
			builder.Add(state+place, 2e-3*float64(units-failed))
		}
		builder.EndRow()
		problem.Up = append(problem.Up, total < 3)
	}
	problem.Chain = builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 0)
	return problem
}

func TestLargeChainWithAnyWorkers(t *testing.T) {
	problem := repairable(6, 3, period(300, 1e-3))
	want := solved(t, Randomization, problem, usual)[0]
	for name, solve := range map[string]solver{"interval": Randomization, "auto": Auto, "rt": transformation(0)} {
		alone := usual
		alone.Workers = 1
		answers := solved(t, solve, problem, usual)
		checkPrecise(t, name, answers[0])
		if !answers[0].Value.Overlaps(want.Value) {
			t.Errorf("%s: %v, want %v", name, answers[0].Value, want.Value)
		}
		if again := solved(t, solve, problem, alone); !reflect.DeepEqual(again, answers) {
			t.Errorf("%s: %+v with one worker, and %+v with two", name, again, answers)
		}
	}
}

func TestDriftCoversPerturbedRates(t *testing.T) {
	const roundoff = 1e-5
	for _, p := range []task.Period{period(10, 0.01), period(1e4, 0.01), period(1e3, 0.1)} {
		problem := upAndDown(0.01, 1, p)
		problem.Chain.Roundoff = roundoff
		for name, solve := range exactSolvers {
			answer := solved(t, solve, problem, usual)[0]
			for _, sign := range []float64{-1, 1} {
				missed, met := twoStates(0.01*(1+sign*roundoff), 1-sign*roundoff, p)
				checkHolds(t, name, answer, missed, met)
			}
			if answer.Limit != task.Rounding {
				t.Errorf("%s: limit %d", name, answer.Limit)
			}
		}
	}
}
