package paths

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve"
)

// The random models have three parts of two states. Bit i of a global state is the state of part i.
const parts, states = 3, 1 << parts

func randomModel(random *rand.Rand) Model {
	model := Model{Roundoff: 1e-15}
	for range parts {
		start := float64(random.IntN(3)) / 2
		local := Matrix{{{1, random.Float64()}}, {{0, random.Float64()}}}
		local[1] = local[1][:random.IntN(2)]
		model.Parts = append(model.Parts, Part{Initial: []float64{start, 1 - start}, Local: local})
	}
	shapes := []Matrix{
		{nil, {{1, 1}}}, {{{0, 0.5}}, {{1, 2}}}, {{{0, 1}}, {{1, 1}}}, // enabling
		{{{1, 1}}, nil}, {{{1, 1}}, {{1, 1}}}, {{{0, 0.25}, {1, 0.5}}, {{0, 3}}}, // moving
	}
	for range 1 + random.IntN(2) {
		event := Event{Rate: random.Float64() / 4}
		for _, part := range random.Perm(parts)[:1+random.IntN(parts)] {
			event.Factors = append(event.Factors, Factor{part, shapes[random.IntN(len(shapes))]})
		}
		model.Events = append(model.Events, event)
	}
	return model
}

// flatten multiplies the model out.
func flatten(model Model) *ctmc.Chain {
	var builder ctmc.Builder
	var fire func(state int, rate float64, factors []Factor)
	fire = func(state int, rate float64, factors []Factor) {
		if len(factors) == 0 {
			builder.Add(state, rate)
			return
		}
		bit := factors[0].Part
		for _, entry := range factors[0].Weights[state>>bit&1] {
			fire(state&^(1<<bit)|entry.Target<<bit, rate*entry.Weight, factors[1:])
		}
	}
	var initial []ctmc.Mass
	for state := range states {
		probability := 1.0
		for i, part := range model.Parts {
			probability *= part.Initial[state>>i&1]
			fire(state, 1, []Factor{{i, part.Local}})
		}
		for _, event := range model.Events {
			fire(state, event.Rate, event.Factors)
		}
		builder.EndRow()
		if probability > 0 {
			initial = append(initial, ctmc.Mass{State: state, Probability: probability})
		}
	}
	return builder.Chain(initial, 0)
}

// majority is a reward that is neither a sum nor a product: high if two parts are in state 1, and otherwise low.
func majority(t *testing.T, model Model, low, high float64) ([]Term, []float64) {
	algebra := NewAlgebra(model.Parts)
	combine := func(f, g *Function, operation func(x, y int) int) *Function {
		combined, err := algebra.Combine(f, g, operation)
		if err != nil {
			t.Fatal(err)
		}
		return combined
	}
	count := algebra.Constant(0)
	for part := range parts {
		count = combine(count, algebra.Local(part, []int{0, 1}), func(x, y int) int { return x + y })
	}
	return []Term{{count, map[int]float64{0: low, 1: low, 2: high, 3: high}}}, []float64{low, low, low, high, low, high, high, high}
}

func mustSolve(ctx context.Context, t *testing.T, model Model, reward []Term, query solve.Query, options solve.Options) solve.Result {
	t.Helper()
	results, err := Solve(ctx, model, reward, query, options)
	if err != nil {
		t.Fatal(err)
	}
	return results[0]
}

func TestBoundsCloseInOnTheValue(t *testing.T) {
	const time = 0.05
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		model := randomModel(random)
		reward, rewards := majority(t, model, -float64(random.IntN(2)), 3)
		query, want := solve.Query{Kind: solve.Expected, At: []float64{time}}, oracle.Instant(flatten(model), rewards, time)
		if seed%2 == 0 {
			query, want = solve.Query{Kind: solve.Accumulated, Over: []float64{time}}, time*oracle.Average(flatten(model), rewards, time)
		}
		width := math.Inf(1)
		for _, length := range []int{0, 2, 6} {
			got := mustSolve(t.Context(), t, model, reward, query, solve.Options{PathLength: &length})
			if want < got.Lower || got.Upper < want || got.Upper-got.Lower >= width {
				t.Errorf("seed %d, length %d: [%v, %v], want %v and a width below %v", seed, length, got.Lower, got.Upper, want, width)
			}
			width = got.Upper - got.Lower
		}
		if width > 1e-7 {
			t.Errorf("seed %d: the width is still %v", seed, width)
		}
	}
}

func TestLengthIsChosenAndWorkersChangeNothing(t *testing.T) {
	model := randomModel(rand.New(rand.NewPCG(1, 2)))
	reward, _ := majority(t, model, 1, 3)
	query := solve.Query{Kind: solve.Expected, Over: []float64{0.3}}
	alone := mustSolve(t.Context(), t, model, reward, query, solve.Options{Workers: 1})
	shared := mustSolve(t.Context(), t, model, reward, query, solve.Options{Workers: 3})
	if !alone.Precise || alone.Steps <= longestPrefix || !reflect.DeepEqual(alone, shared) {
		t.Errorf("one worker: %+v\nthree: %+v", alone, shared)
	}
}

func TestInterruptionKeepsTheLastBounds(t *testing.T) {
	model := randomModel(rand.New(rand.NewPCG(1, 2)))
	reward, rewards := majority(t, model, 1, 3)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	length := 1000
	got := mustSolve(ctx, t, model, reward, solve.Query{Kind: solve.Expected, At: []float64{1}}, solve.Options{
		PathLength: &length,
		Progress: func(progress solve.Progress) {
			if progress.Steps > 2 {
				cancel()
			}
		},
	})
	if want := oracle.Instant(flatten(model), rewards, 1); got.Limit != solve.LimitInterrupt || got.Steps != 2 || want < got.Lower || got.Upper < want {
		t.Errorf("got %+v, want bounds on %v from length 2", got, want)
	}
}

func TestAnIntricateRewardIsRefused(t *testing.T) {
	many := make([]Part, 64)
	for i := range many {
		many[i].Local = make(Matrix, 64)
	}
	algebra := NewAlgebra(many)
	sum := algebra.Constant(0)
	var err error
	for part := 0; part < len(many) && err == nil; part++ {
		values := make([]int, 64)
		values[0] = 1 << part // every set of parts has a sum of its own
		sum, err = algebra.Combine(sum, algebra.Local(part, values), func(x, y int) int { return x + y })
	}
	if !errors.Is(err, ErrTooIntricate) {
		t.Errorf("got %v", err)
	}
}
