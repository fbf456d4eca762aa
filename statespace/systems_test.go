package statespace

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/relc/relc/internal/ctmc"
)

func startingAt(state ...uint64) Distribution { return Distribution{{state, 1}} }

// queue is an infinite birth and death chain.
func queue(arrival, service float64) System {
	return System{
		Words:   1,
		Initial: startingAt(0),
		Successors: func(from State, out *Successors) error {
			out.Add(State{from[0] + 1}, arrival, 0)
			if from[0] > 0 {
				out.Add(State{from[0] - 1}, service, 1)
			}
			return nil
		},
		Class:         func(state State) int { return int(state[0]) },
		Describe:      func(state State) string { return fmt.Sprint(state[0], " waiting") },
		DescribeCause: func(cause int) string { return []string{"an arrival", "a departure"}[cause] },
	}
}

// A workshop has parts that are all different, a bit each, and are repaired independently.
type workshop int

func (w workshop) failure(part int) float64 { return 1e-4 * (1 + float64(part)/8) }

func (w workshop) system() System {
	return System{
		Words:   1,
		Initial: startingAt(0),
		Successors: func(from State, out *Successors) error {
			for part := range int(w) {
				rate := w.failure(part)
				if from[0]>>part&1 == 1 {
					rate = 1
				}
				out.Add(State{from[0] ^ 1<<part}, rate, part)
			}
			return nil
		},
		Class: func(state State) int { return bits.OnesCount64(state[0]) },
	}
}

// weight is the long-run probability of a state, over that of the first.
func (w workshop) weight(state State) float64 {
	weight := 1.0
	for part := range int(w) {
		if state[0]>>part&1 == 1 {
			weight *= w.failure(part)
		}
	}
	return weight
}

// tangle is a random system with self-loops, repeated targets, zero rates and several initial states. Its rates are
// powers of two, close enough for every sum to be exact.
func tangle(seed, states uint64) System {
	state := func(n uint64) State { return State{n % 7, n / 7} }
	return System{
		Words:   2,
		Initial: Distribution{{state(0), 0.5}, {state(1 % states), 0.125}, {state(5 % states), 0.125}, {state(0), 0.25}},
		Successors: func(from State, out *Successors) error {
			own := from[0] + 7*from[1]
			random := rand.NewPCG(seed, own)
			for range random.Uint64() % 8 {
				target := (own + random.Uint64()%4) % states
				if random.Uint64()%2 == 0 {
					target = random.Uint64() % states
				}
				out.Add(state(target), math.Ldexp(float64(random.Uint64()%4), -int(random.Uint64()%20)), 0)
			}
			return nil
		},
		Class: func(state State) int { return int(state[0]) },
	}
}

// tangleOptions picks stop conditions and budgets.
func tangleOptions(random *rand.Rand, states int) Options {
	var options Options
	for range random.IntN(3) {
		divisor, rest := 9+random.Uint64N(20), random.Uint64N(9)
		options.Stop = append(options.Stop, func(state State) (bool, error) { return (state[0]+state[1])%divisor == rest, nil })
	}
	if random.IntN(3) == 0 {
		options.MaxFailed = new(random.IntN(7))
	}
	if random.IntN(3) == 0 {
		options.MaxStates = 1 + random.IntN(states)
	}
	return options
}

func build(t testing.TB, system System, options Options) *Chain {
	t.Helper()
	chain, err := Build(context.Background(), system, options)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

// checkBounding checks, from the successor function alone, that a chain is a bounding chain of its system.
func checkBounding(t *testing.T, chain *Chain, system System, options Options) {
	t.Helper()
	weight := func(state State) float64 { return float64(1 + state[0]%3) }
	excursions, err := chain.Excursions(context.Background(), weight)
	if err != nil {
		t.Fatal(err)
	}
	outside, hasOutside := chain.Outside()
	if hasOutside == (chain.Limit() == Complete) {
		t.Fatalf("outside is %v at the limit %v", hasOutside, chain.Limit())
	}
	check := func(place string, got map[int]float64, next Distribution, gotWeight float64) {
		stops := false
		for target := range got {
			stops = stops || chain.State(target) == nil && target != outside
		}
		wantWeight := 0.0
		for _, n := range next {
			target, kept := chain.Index(n.State)
			k, _ := firstToHold(options.Stop, n.State)
			switch {
			case kept && (k >= 0 || options.MaxFailed != nil && system.Class(n.State) > *options.MaxFailed):
				t.Fatalf("%v was kept", n.State)
			case !kept && k >= 0 && stops:
				target, _ = chain.Stopped(k)
			case !kept:
				target, wantWeight = outside, wantWeight+n.Probability*weight(n.State)
			}
			got[target] -= n.Probability
		}
		for target, excess := range got {
			if math.Abs(excess) > 1e-15 {
				t.Fatalf("%s to %d is off by %g", place, target, excess)
			}
		}
		if gotWeight < wantWeight || gotWeight > wantWeight*(1+1e-13) {
			t.Fatalf("%s has excursions of %g, want %g", place, gotWeight, wantWeight)
		}
	}
	check("the start", collect(t, chain.Initial()), system.Initial, excursions.Initial)
	for state := range chain.States() {
		check(fmt.Sprint("row ", state), collect(t, chain.Row(state)), successorsOf(system, chain.State(state)), excursions.From[state])
	}
}

func collect(t *testing.T, row func(func(int, float64) bool)) map[int]float64 {
	t.Helper()
	rates := map[int]float64{}
	for target, rate := range row {
		if rates[target] != 0 || !(rate > 0) {
			t.Fatalf("a row has %d twice, or at the rate %g", target, rate)
		}
		rates[target] = rate
	}
	return rates
}

func successorsOf(system System, from State) (next Distribution) {
	var successors Successors
	if from == nil || system.Successors(from, &successors) != nil {
		return nil
	}
	for i := range successors.Len() {
		if target, rate, _ := successors.At(i); rate > 0 && !slices.Equal(target, from) {
			next = append(next, WeightedState{target, rate})
		}
	}
	return next
}

// sameChain reports whether two chains agree to the last bit, in the order of their entries too.
func sameChain(a, b *Chain) bool {
	return reflect.DeepEqual(ctmc.Of(a), ctmc.Of(b)) && reflect.DeepEqual(a.kept, b.kept) && a.Limit() == b.Limit()
}
