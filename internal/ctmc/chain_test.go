package ctmc_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/oracle"
)

func TestComponentsAgreeWithReachability(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		chain := oracle.Shape{States: 9, Absorbing: random.IntN(3), Stiffness: 1, Unrepaired: 0.6}.Draw(random)
		components := chain.Components()
		reaches := make([][]bool, chain.States())
		for state := range reaches {
			reaches[state] = chain.From([]ctmc.Mass{{State: state, Probability: 1}}).Reachable()
		}
		for from, component := range components.Of {
			closed := true
			for to, other := range components.Of {
				if together := reaches[from][to] && reaches[to][from]; together != (component == other) {
					t.Fatalf("states %d and %d are in components %d and %d", from, to, component, other)
				}
				if reaches[from][to] && other > component {
					t.Fatalf("component %d leads to the higher %d", component, other)
				}
				closed = closed && (!reaches[from][to] || reaches[to][from])
			}
			if closed != components.Closed[component] {
				t.Fatalf("component %d: closed = %v", component, !closed)
			}
		}
		if again := chain.Transpose().Transpose().From(chain.Initial); !reflect.DeepEqual(again, chain) {
			t.Fatal("transposing twice changed the chain")
		}
	}
}

func TestBuilderMergesAndDrops(t *testing.T) {
	var builder ctmc.Builder
	builder.Add(1, 2)
	builder.Add(0, 7)
	builder.Add(2, 0)
	builder.Add(1, 3)
	builder.EndRow()
	builder.EndRow()
	chain := builder.Chain(nil, 0)
	if len(chain.Entries) != 1 || chain.ExitRate(0) != 5 || !chain.Absorbing(1) || chain.Roundoff == 0 {
		t.Errorf("chain = %+v", chain)
	}
}
