package statespace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
)

// A Transition leads from one numbered state to another.
type Transition struct {
	From, To int
	Rate     float64
}

// NewChain returns the chain with the given transitions. It has one state for each initial probability, reachable
// or not. Transitions at rate 0 and self-loops are left out, and those between the same states are added up.
func NewChain(initial []float64, transitions []Transition) (*Chain, error) {
	if len(initial) > mostStates {
		return nil, fmt.Errorf("a chain can have at most %d states", mostStates)
	}
	masses, roundoff, err := massesOf(initial)
	if err != nil {
		return nil, err
	}
	for _, t := range transitions {
		if min(t.From, t.To) < 0 || max(t.From, t.To) >= len(initial) {
			return nil, fmt.Errorf("a transition leads from %d to %d, but the states are 0 to %d", t.From, t.To, len(initial)-1)
		}
		if !(t.Rate >= 0 && t.Rate <= math.MaxFloat64) {
			return nil, fmt.Errorf("the transition from %d to %d has the rate %g, but a rate must be finite and not negative",
				t.From, t.To, t.Rate)
		}
	}
	bySource := func(a, b Transition) int { return cmp.Compare(a.From, b.From) }
	if !slices.IsSortedFunc(transitions, bySource) {
		transitions = slices.SortedStableFunc(slices.Values(transitions), bySource)
	}
	var builder ctmc.Builder
	states := newPaged[uint64](1)
	for state := range initial {
		for ; len(transitions) > 0 && transitions[0].From == state; transitions = transitions[1:] {
			builder.Add(transitions[0].To, transitions[0].Rate)
		}
		builder.EndRow()
		states.add(uint64(state))
	}
	rows := builder.Chain(masses, roundoff)
	if rows.MaxExitRate() > maxExitRate {
		return nil, errFastExit
	}
	chain := newChain(rows, System{Words: 1, Describe: describeNumber}, states, Options{}, []int{absent})
	return chain, nil
}

func describeNumber(state State) string { return fmt.Sprint("state ", state[0]) }

func massesOf(initial []float64) (masses []ctmc.Mass, roundoff float64, err error) {
	var sum total
	for state, probability := range initial {
		if !(probability >= 0) {
			return nil, 0, fmt.Errorf("state %d has the initial probability %g", state, probability)
		}
		if probability > 0 {
			masses = append(masses, ctmc.Mass{State: state, Probability: probability})
			sum.add(probability)
		}
	}
	roundoff, err = imbalance(sum, 0)
	return masses, roundoff, err
}

var errOutside = errors.New("the chain is only a part of its system, and nothing is known of the rest")

// System returns the chain as a system whose states are one word: their number here. It has Up and Class if the
// chain's own system does; a stopped state is down and in no class. To reach Outside is an error.
func (c *Chain) System() System {
	rows := ctmc.Of(c)
	outside, _ := c.Outside()
	system := System{
		Words:    1,
		Roundoff: rows.Roundoff,
		Describe: func(state State) string { return c.Describe(int(state[0])) },
		Successors: func(from State, out *Successors) error {
			if int(from[0]) == outside {
				return errOutside
			}
			for _, entry := range rows.Row(int(from[0])) {
				out.Add(State{uint64(entry.Target)}, rows.Rates[entry.Code], 0)
			}
			return nil
		},
	}
	for state, probability := range c.Initial() {
		system.Initial = append(system.Initial, WeightedState{State{uint64(state)}, probability})
	}
	if c.system.Class != nil {
		system.Class = func(state State) int { return c.Class(int(state[0])) }
	}
	if c.system.Up != nil {
		system.Up = func(state State) (bool, error) {
			switch number := int(state[0]); {
			case number == outside:
				return false, errOutside
			case number >= c.kept.count:
				return false, nil
			default:
				return c.system.Up(c.kept.at(number))
			}
		}
	}
	return system
}
