package statespace

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/internal/ctmc"
)

func TestBuildGivesTheSameBoundingChainForAnyWorkers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(150) {
		states := 1 + random.IntN(1<<(seed%15))
		system, options := tangle(seed, uint64(states)), tangleOptions(random, states)
		chain := build(t, system, options)
		checkBounding(t, chain, system, options)
		if options.MaxStates > 0 && chain.kept.count > options.MaxStates ||
			options.MaxStates == 0 && options.MaxFailed == nil && chain.Limit() != Complete {
			t.Errorf("seed %d: %d states at the limit %v under %+v", seed, chain.kept.count, chain.Limit(), options)
		}
		if options.Workers = 1; !sameChain(chain, build(t, system, options)) {
			t.Errorf("seed %d: workers changed the chain", seed)
		}
	}
}

func TestBuildCountsStatesTransitionsAndClasses(t *testing.T) {
	chain := build(t, workshop(12).system(), Options{})
	binomials := []int{1, 12, 66, 220, 495, 792, 924, 792, 495, 220, 66, 12, 1}
	if chain.States() != 4096 || chain.Transitions() != 12*4096 || !slices.Equal(chain.Classes(), binomials) {
		t.Errorf("%d states, %d transitions, classes %v", chain.States(), chain.Transitions(), chain.Classes())
	}
}

func TestBuildNamesItsLimit(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	for want, options := range map[Limit]Options{
		ClassLimit:  {MaxFailed: new(9), MaxStates: 10},
		StateLimit:  {MaxFailed: new(9), MaxStates: 9},
		MemoryLimit: {MaxMemory: 1 << 20},
	} {
		chain := build(t, queue(1, 2), options)
		checkBounding(t, chain, queue(1, 2), options)
		if chain.Limit() != want {
			t.Errorf("got %v, want %v", chain.Limit(), want)
		}
	}
	if chain := build(t, workshop(4).system(), Options{MaxStates: 16}); chain.Limit() != Complete {
		t.Errorf("a chain that just fits has the limit %v", chain.Limit())
	}
	system := workshop(60).system()
	chain, err := Build(ctx, system, Options{Progress: func(int) { cancel() }})
	if err != nil || chain.Limit() != Cancelled {
		t.Fatalf("cancelled: %v, %v", chain, err)
	}
	checkBounding(t, chain, system, Options{})
}

var errFull = errors.New("the queue is full")

func failingAt(length uint64, fail func(*Successors) error) System {
	system := queue(1, 2)
	sound := system.Successors
	system.Successors = func(from State, out *Successors) error {
		if from[0] == length {
			return fail(out)
		}
		return sound(from, out)
	}
	return system
}

func TestErrorsShowTheWayThere(t *testing.T) {
	const want = `the queue is full
the steps that lead there:
  start: 0 waiting
  1. an arrival, giving: 1 waiting
  2. an arrival, giving: 2 waiting`
	ctx := context.Background()
	overflows := func(state State) (bool, error) {
		if state[0] >= 2 {
			return true, errFull
		}
		return false, nil
	}
	chain := build(t, queue(1, 2), Options{MaxStates: 5000})
	_, inSuccessors := Build(ctx, failingAt(2, func(*Successors) error { return errFull }), Options{})
	_, inStop := Build(ctx, queue(1, 2), Options{Stop: []Condition{overflows}})
	_, inCondition := chain.Holds(ctx, overflows)
	_, inReward := chain.Rewards(ctx, Reward{Value: func(state State) (float64, error) {
		_, err := overflows(state)
		return 0, err
	}})
	for i, err := range []error{inSuccessors, inStop, inCondition, inReward} {
		if !errors.Is(err, errFull) || err.Error() != want {
			t.Errorf("error %d: %v", i, err)
		}
	}
	_, err := Build(ctx, failingAt(100, func(*Successors) error { return errFull }), Options{})
	if !strings.Contains(err.Error(), "12 waiting\n  … 76 more steps …\n  89. an arrival") {
		t.Errorf("a long way: %v", err)
	}
}

func TestWrongSystemsAreRefused(t *testing.T) {
	withRate := func(rate float64) System {
		return failingAt(1, func(out *Successors) error { out.Add(State{0}, rate, 1); return nil })
	}
	from := func(initial Distribution) System {
		system := queue(1, 2)
		system.Initial = initial
		return system
	}
	for want, system := range map[string]System{
		"a departure has the rate -1":   withRate(-1),
		"a departure has the rate NaN":  withRate(math.NaN()),
		"a departure has the rate +Inf": withRate(math.Inf(1)),
		"add up to more than":           withRate(1e308),
		"length differs":                failingAt(1, func(out *Successors) error { out.Add(State{0, 0}, 1, 1); return nil }),
		"at least one word":             {},
		"no successor function":         {Words: 1},
		"add up to 0, not to 1":         from(nil),
		"add up to 0.9, not to 1":       from(Distribution{{State{0}, 0.9}}),
		"the probability -1":            from(Distribution{{State{0}, 2}, {State{1}, -1}}),
		"has 2 words":                   from(startingAt(0, 0)),
	} {
		if _, err := Build(context.Background(), system, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNewChain(t *testing.T) {
	chain, err := NewChain([]float64{0, 1, 0}, []Transition{{1, 0, 2}, {0, 1, 3}, {1, 0, 0.5}, {1, 1, 9}, {0, 2, 0}})
	if err != nil {
		t.Fatal(err)
	}
	if chain.States() != 3 || chain.Transitions() != 2 || collect(t, chain.Row(1))[0] != 2.5 {
		t.Errorf("%d states, %d transitions", chain.States(), chain.Transitions())
	}
	if reachable := build(t, chain.System(), Options{}); reachable.States() != 2 || reachable.Describe(0) != "state 1" {
		t.Errorf("%d states are reachable, from %s", reachable.States(), reachable.Describe(0))
	}
	for _, wrong := range []Transition{{0, 1, 1}, {-1, 0, 1}, {0, 0, -1}, {0, 0, math.NaN()}} {
		if _, err := NewChain([]float64{1}, []Transition{wrong}); err == nil {
			t.Errorf("%v was accepted", wrong)
		}
	}
}

func TestABoundingChainDoesNotPassForItsSystem(t *testing.T) {
	part := build(t, queue(1, 2), Options{MaxStates: 3})
	if _, err := Build(context.Background(), part.System(), Options{}); !errors.Is(err, errOutside) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkBuild(b *testing.B) {
	b.ReportAllocs()
	var chain *Chain
	for b.Loop() {
		chain = build(b, workshop(19).system(), Options{})
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*chain.Transitions()), "ns/transition")
}

func TestRoundoffCoversSumsOfRates(t *testing.T) {
	const terms, small = 1000, 0x1p-54 // each term alone would be lost
	for _, distinctTargets := range []uint64{1, terms} {
		system := failingAt(0, func(out *Successors) error {
			out.Add(State{1}, 1, 0)
			for term := range uint64(terms + 1) {
				out.Add(State{1 + term%distinctTargets}, small, 0)
			}
			return nil
		})
		rows := ctmc.Of(build(t, system, Options{MaxStates: 1}))
		if lost := math.Abs(rows.ExitRate(0) - 1 - (terms+1)*small); lost == 0 || lost > rows.Roundoff || rows.Roundoff > 1e-15 {
			t.Errorf("%d targets: the sum errs by %g, and the roundoff is %g", distinctTargets, lost, rows.Roundoff)
		}
	}
}
