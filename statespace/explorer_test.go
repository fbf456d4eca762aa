package statespace

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func explore(t testing.TB, system System, options Options) func(Growth) *Chain {
	t.Helper()
	explorer, err := NewExplorer(system, options)
	if err != nil {
		t.Fatal(err)
	}
	return func(growth Growth) *Chain {
		t.Helper()
		chain, err := explorer.Grow(context.Background(), growth)
		if err != nil {
			t.Fatal(err)
		}
		return chain
	}
}

func TestExplorerGrowsBoundingChainsToTheEnd(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for seed := range uint64(64) {
		states := 1 + random.IntN(1<<(seed%16))
		system, options := tangle(seed, uint64(states)), tangleOptions(random, states)
		grow := explore(t, system, options)
		options.Workers = 1
		growAlone := explore(t, system, options)
		growth := Growth{Horizon: []float64{0, 1, 1e6, math.Inf(1)}[random.IntN(4)], Escape: 1}
		var last *Chain
		for round := 0; last == nil || last.Limit() == GrowthLimit; round++ {
			chain := grow(growth)
			checkBounding(t, chain, system, options)
			if !sameChain(chain, growAlone(growth)) || round > 40 {
				t.Fatalf("seed %d, round %d: workers changed the chain, or it grows too slowly", seed, round)
			}
			if last != nil && last.kept.count > 0 && !slices.Equal(last.State(last.kept.count-1), chain.State(last.kept.count-1)) {
				t.Fatalf("seed %d: a state changed its number", seed)
			}
			last, growth.Escape, growth.Occupancy = chain, growth.Escape/100, nil
			if round%2 == 0 {
				growth.Occupancy = make([]float64, chain.States())
				growth.Occupancy[random.IntN(chain.States())] = 1
			}
		}
		if whole := build(t, system, options); last.Limit() != whole.Limit() && options.MaxStates == 0 ||
			last.kept.count != whole.kept.count {
			t.Errorf("seed %d: ends at %d states (%v), want %d (%v)", seed, last.States(), last.Limit(), whole.States(), whole.Limit())
		}
	}
}

// escape is the flow to the outside under the given occupancy.
func escape(chain *Chain, occupancy func(State) float64) (flow float64, occupancies []float64) {
	outside, _ := chain.Outside()
	occupancies = make([]float64, chain.States())
	for state := range chain.kept.count {
		occupancies[state] = occupancy(chain.State(state))
		for target, rate := range chain.Row(state) {
			if target == outside {
				flow += occupancies[state] * rate
			}
		}
	}
	return flow, occupancies
}

func TestExplorerKeepsFewStatesBeyondTheLikeliest(t *testing.T) {
	const shop, aim = workshop(18), 1e-12
	grow := explore(t, shop.system(), Options{})
	_, occupancy := escape(grow(Growth{Horizon: math.Inf(1), MaxStates: 1}), shop.weight)
	chain := grow(Growth{Occupancy: occupancy, Horizon: math.Inf(1), Escape: aim})
	flow, _ := escape(chain, shop.weight)
	// The classes up to S_3 hold 988 states and let 2.6e-11 escape; those up to S_4 hold 4048, and let 2e-14.
	if flow > 1.1*aim || flow < aim/8 || chain.States() > 4048 {
		t.Errorf("%d states let %g escape", chain.States(), flow)
	}
}

func TestExplorerNeedsFewRoundsWhereItsEstimatesMislead(t *testing.T) {
	const load, aim = 0.999, 1e-9
	grow := explore(t, queue(load, 1), Options{})
	growth := Growth{Horizon: math.Inf(1), Escape: aim}
	for range 16 {
		chain := grow(growth)
		var flow float64
		if flow, growth.Occupancy = escape(chain, func(state State) float64 { return math.Pow(load, float64(state[0])) }); flow <= aim {
			if needed := math.Log(aim) / math.Log(load); float64(chain.States()) > 2.5*needed {
				t.Errorf("%d states where %.0f would do", chain.States(), needed)
			}
			return
		}
	}
	t.Error("the aim was not reached")
}

func TestExplorerTellsApartStatesWithOneHash(t *testing.T) {
	seen := map[uint32]uint64{}
	twin := uint64(2)
	for ; seen[hash(State{twin})] == 0; twin++ {
		seen[hash(State{twin})] = twin
	}
	system := System{Words: 1, Initial: startingAt(0), Successors: func(from State, out *Successors) error {
		if from[0] == 0 {
			out.Add(State{twin}, 1e-9, 0)
			out.Add(State{seen[hash(State{twin})]}, 1, 0)
		}
		return nil
	}}
	chain := explore(t, system, Options{})(Growth{Horizon: 1, Escape: 1e-3})
	checkBounding(t, chain, system, Options{})
}

func TestExplorerKeepsItsBudgets(t *testing.T) {
	system := workshop(60).system()
	for want, options := range map[Limit]Options{StateLimit: {MaxStates: 777}, MemoryLimit: {MaxMemory: 4 << 20}} {
		grow := explore(t, system, options)
		if chain := grow(Growth{Horizon: 1, MaxStates: 100}); chain.States() != 101 || chain.Limit() != GrowthLimit {
			t.Errorf("a round of 100 gave %d states at the limit %v", chain.States(), chain.Limit())
		}
		for range 2 {
			chain := grow(Growth{Horizon: 1})
			if checkBounding(t, chain, system, options); chain.Limit() != want {
				t.Errorf("got %v, want %v", chain.Limit(), want)
			}
		}
	}
}

func TestExplorerGoesOnAfterCancellation(t *testing.T) {
	system := workshop(60).system()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	explorer, err := NewExplorer(system, Options{Progress: func(int) { cancel() }})
	if err != nil {
		t.Fatal(err)
	}
	for _, round := range []struct {
		ctx    context.Context
		states int
		want   Limit
	}{{ctx, 50, GrowthLimit}, {ctx, 0, Cancelled}, {context.Background(), 9000, GrowthLimit}} {
		chain, err := explorer.Grow(round.ctx, Growth{Horizon: 1, MaxStates: round.states})
		if err != nil || chain.Limit() != round.want {
			t.Fatalf("got %v, %v, want %v", chain.Limit(), err, round.want)
		}
		checkBounding(t, chain, system, Options{})
	}
}

func BenchmarkExplorer(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		explore(b, workshop(48).system(), Options{})(Growth{Horizon: math.Inf(1), MaxStates: 500_000})
	}
}
