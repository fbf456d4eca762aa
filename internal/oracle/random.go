package oracle

import (
	"math"
	"math/rand/v2"

	"github.com/relc/relc/internal/ctmc"
)

// A Shape describes random chains. Each starts in state 0, from which every state can be reached.
type Shape struct {
	States int
	// Absorbing is the number of absorbing states, which come last.
	Absorbing int
	// Stiffness is the ratio of repairs, which lead to lower states at rates of about 1, to failures, which lead
	// to higher ones. Each rate is spread over a further factor of 10.
	Stiffness float64
	// Unrepaired is the probability that a state has no repair. At 0, every state that is not absorbing leads
	// back to state 0.
	Unrepaired float64
}

// Draw makes one chain of the shape.
func (s Shape) Draw(random *rand.Rand) *ctmc.Chain {
	const density = 0.25
	rates := make([][]float64, s.States)
	for state := range rates {
		rates[state] = make([]float64, s.States)
	}
	link := func(from, to int) {
		rates[from][to] = math.Pow(10, random.Float64()-0.5)
		if to > from {
			rates[from][to] /= s.Stiffness
		}
	}
	live := s.States - s.Absorbing
	for state := 1; state < s.States; state++ {
		link(random.IntN(min(state, live)), state)
	}
	for state := range live {
		repaired := state > 0 && random.Float64() >= s.Unrepaired
		if repaired {
			link(state, random.IntN(state))
		}
		for target := range s.States {
			if (target > state || repaired) && random.Float64() < density {
				link(state, target)
			}
		}
	}
	return ctmc.Dense(rates)
}
