package statespace_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/relc/relc/statespace"
)

// A system of one's own needs only a successor function. Here a state is the number of failed pumps out of three.
func ExampleBuild() {
	pumps := statespace.System{
		Words:   1,
		Initial: statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Successors: func(from statespace.State, out *statespace.Successors) error {
			failed := from[0]
			out.Add(statespace.State{failed + 1}, float64(3-failed)*0.25, 0)
			if failed > 0 {
				out.Add(statespace.State{failed - 1}, 2, 0)
			}
			return nil
		},
		Describe: func(state statespace.State) string { return fmt.Sprint(state[0], " failed") },
	}
	chain, err := statespace.Build(context.Background(), pumps, statespace.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(chain.States(), "states,", chain.Transitions(), "transitions")
	for target, rate := range chain.Row(1) {
		fmt.Println(chain.Describe(1), "->", chain.Describe(target), "at", rate)
	}
	// Output:
	// 4 states, 6 transitions
	// 1 failed -> 2 failed at 0.5
	// 1 failed -> 0 failed at 2
}

// An Explorer keeps the likely part of a chain: here, of a queue without end.
func ExampleExplorer() {
	queue := statespace.System{
		Words:   1,
		Initial: statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Successors: func(from statespace.State, out *statespace.Successors) error {
			out.Add(statespace.State{from[0] + 1}, 1, 0)
			if from[0] > 0 {
				out.Add(statespace.State{from[0] - 1}, 200, 0)
			}
			return nil
		},
	}
	explorer, err := statespace.NewExplorer(queue, statespace.Options{})
	if err != nil {
		log.Fatal(err)
	}
	chain, err := explorer.Grow(context.Background(), statespace.Growth{Horizon: math.Inf(1), Escape: 1e-12})
	if err != nil {
		log.Fatal(err)
	}
	outside, _ := chain.Outside()
	fmt.Printf("%d states, of which the last is the %s\n", chain.States(), chain.Describe(outside))
	// Output: 8 states, of which the last is the outside
}

func ExampleNewChain() {
	chain, err := statespace.NewChain([]float64{1, 0}, []statespace.Transition{
		{From: 0, To: 1, Rate: 0.001},
		{From: 1, To: 0, Rate: 0.5},
	})
	if err != nil {
		log.Fatal(err)
	}
	system := chain.System() // what package solve takes
	system.Up = func(state statespace.State) (bool, error) { return state[0] == 0, nil }
	up, err := chain.Holds(context.Background(), system.Up)
	fmt.Println(up, err)
	// Output: [true false] <nil>
}

func ExampleChain_Write() {
	chain, err := statespace.NewChain([]float64{1, 0}, []statespace.Transition{{From: 0, To: 1, Rate: 0.001}})
	if err != nil {
		log.Fatal(err)
	}
	if err := chain.Write(context.Background(), os.Stdout, statespace.MatrixMarket, statespace.Annotations{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// %%MatrixMarket matrix coordinate real general
	// % the generator of a continuous-time Markov chain: entry (i, j) is the rate from state i to state j
	// % state 1 has the initial probability 1
	// 2 2 2
	// 1 1 -0.001
	// 1 2 0.001
}
