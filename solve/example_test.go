package solve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// Two units in parallel, as a chain drawn by hand. A state is the number of failed units.
func ExampleChain() {
	chain, err := statespace.NewChain([]float64{1, 0, 0}, []statespace.Transition{
		{From: 0, To: 1, Rate: 2e-4}, {From: 1, To: 2, Rate: 1e-4}, {From: 1, To: 0, Rate: 0.1},
	})
	if err != nil {
		log.Fatal(err)
	}
	up := func(state statespace.State) (bool, error) { return state[0] < 2, nil }
	queries := []solve.Query{{Name: "loss", Kind: solve.Unreliability, At: []float64{8760}}, {Name: "life", Kind: solve.MTTF}}
	results, err := solve.Chain(context.Background(), chain, up, queries, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range results {
		fmt.Printf("%s: from %.4g to %.4g\n", result.Measure, result.Lower, result.Upper)
	}
	// Output:
	// loss: from 0.001743 to 0.001743
	// life: from 5.015e+06 to 5.015e+06
}

// A queue without a bound has infinitely many states. Only the probable ones are explored.
func ExampleSystem() {
	queue := statespace.System{
		Words:   1,
		Initial: statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Successors: func(from statespace.State, out *statespace.Successors) error {
			out.Add(statespace.State{from[0] + 1}, 1, 0)
			if from[0] > 0 {
				out.Add(statespace.State{from[0] - 1}, 2, 0)
			}
			return nil
		},
	}
	long := func(state statespace.State) (bool, error) { return state[0] >= 10, nil }
	queries := []solve.Query{{Kind: solve.Probability, Target: long, At: []float64{1000}}}
	results, err := solve.System(context.Background(), queue, queries, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g, precise: %v\n", results[0].Lower, results[0].Precise)
	// Output: 0.0009766, precise: true
}
