package implicit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/task"
)

var usual = task.Run{Goal: task.Goal{Relative: 1e-6}, MaxWork: 1e10}

func TestRandomChainsHoldTheOracle(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 22))
	asked, precise := 0, 0
	for trial := range 80 {
		shape := oracle.Shape{
			States: 3 + random.IntN(5), Absorbing: random.IntN(3),
			Stiffness: math.Pow(100, float64(random.IntN(4))), Unrepaired: 0.3 * float64(trial%2),
		}
		problem := task.Transient{Chain: shape.Draw(random), Reward: make([]float64, shape.States), Average: trial%3 == 0}
		problem.Times = []float64{0.01, 3.3, 700, 951 * shape.Stiffness, 1e22}
		problem.Chain.Roundoff = 4 * enclosure.Unit
		for range 2 {
			problem.Reward[random.IntN(shape.States)] = random.Float64()
		}
		run := usual
		if trial%5 == 0 { // where truncation is all of the error, a flaw in its bound would show
			run.Relative = 0.9
		}
		for i, got := range Solve(t.Context(), run, problem, problem.Chain.Components()) {
			want := oracle.Instant(problem.Chain, problem.Reward, problem.Times[i])
			if problem.Average {
				want = oracle.Average(problem.Chain, problem.Reward, problem.Times[i])
			}
			if !got.Value.Contains(want) {
				t.Errorf("trial %d at %g: %+v, want %g", trial, problem.Times[i], got, want)
			}
			if asked++; got.Limit == task.None {
				precise++
			}
		}
	}
	if precise < asked*9/10 {
		t.Errorf("only %d of %d answers are precise", precise, asked)
	}
}

// Independent units make one large block, too dense to factorize exactly, with a known answer.
func TestRoughFactorsOnIndependentUnits(t *testing.T) {
	const units = 11
	failure := func(unit int) float64 { return 1e-3 * float64(1+unit) }
	repair := func(unit int) float64 { return math.Pow(4, float64(unit-3)) }
	var builder ctmc.Builder
	problem := task.Transient{Times: []float64{1, 30, 1e4, 1e15}}
	for state := range 1 << units {
		for unit := range units {
			builder.Add(state^1<<unit, []float64{failure(unit), repair(unit)}[state>>unit&1])
		}
		builder.EndRow()
		problem.Reward = append(problem.Reward, float64(state&(state>>(units-1))&1)) // the first and the last are down
	}
	problem.Chain = builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 0)
	if newGenerator(problem, problem.Chain.Components(), &meter{checked: math.Inf(1)}).exact {
		t.Fatal("the factors are exact")
	}
	for i, got := range Solve(t.Context(), usual, problem, problem.Chain.Components()) {
		down := func(unit int) float64 {
			both := failure(unit) + repair(unit)
			return -failure(unit) / both * math.Expm1(-both*problem.Times[i])
		}
		if want := down(0) * down(units-1); !got.Value.Contains(want) || got.Limit != task.None {
			t.Errorf("at %g: %+v, want %g", problem.Times[i], got, want)
		}
	}
}

func TestTheTableBoundsThePolynomials(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 24))
	for range 200 {
		values, _ := laguerre(stepLength * random.Float64())
		slope := 0.0
		for n, value := range values {
			if math.Abs(value.Lower) > table().height[n] || math.Abs(slope) > table().slope[n] {
				t.Fatalf("L%d = %v with the slope %g", n, value, slope)
			}
			slope -= value.Lower
		}
	}
}
