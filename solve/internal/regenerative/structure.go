package regenerative

import (
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/task"
)

// NoPreference leaves the regenerative state to the package.
const NoPreference = -1

// A structure sorts the reachable states of a chain by their part in the method.
type structure struct {
	chain     *ctmc.Chain
	reachable []bool
	absorbing []int
	moving    []int // the papers' S
	home      int   // the regenerative state r, if any state moves
}

func survey(chain *ctmc.Chain) *structure {
	s := &structure{chain: chain, reachable: chain.Reachable(), home: NoPreference, moving: make([]int, 0, chain.States())}
	for state, reached := range s.reachable {
		switch {
		case !reached:
		case chain.Absorbing(state):
			s.absorbing = append(s.absorbing, state)
		default:
			s.moving = append(s.moving, state)
		}
	}
	return s
}

// chooseHome sets the regenerative state: the preferred one if it qualifies, and otherwise the one that is left most
// slowly, which in a repairable system is where the time is spent. Every walk must end, at that state or in an
// absorbing one, so where the moving states hold a closed class, only its members qualify. A preferred state must also
// be one that the chain can come back to.
func (s *structure) chooseHome(preferred int) error {
	components := s.chain.Components()
	candidates, err := s.candidates(components)
	if err != nil {
		return err
	}
	slowest := math.Inf(1)
	for _, state := range candidates {
		if state == preferred && s.canReturn(state, components) {
			s.home = state
			break
		}
		if exit := s.chain.ExitRate(state); exit < slowest || s.home == NoPreference {
			s.home, slowest = state, exit
		}
	}
	return nil
}

func (s *structure) canReturn(state int, components ctmc.Components) bool {
	return slices.ContainsFunc(s.chain.Row(state), func(entry ctmc.Entry) bool { return components.Of[entry.Target] == components.Of[state] })
}

func (s *structure) candidates(components ctmc.Components) ([]int, error) {
	classes := map[int32]bool{}
	var trapped []int
	for _, state := range s.moving {
		if component := components.Of[state]; components.Closed[component] {
			classes[component] = true
			trapped = append(trapped, state)
		}
	}
	switch len(classes) {
	case 0:
		return s.moving, nil
	case 1:
		return trapped, nil
	}
	return nil, &task.Refusal{
		Condition: fmt.Sprintf("no state is regenerative: beside any absorbing states, the chain can end in %d separate closed classes", len(classes)),
		Instead:   "sr",
	}
}

// awayRates returns the least and greatest exit rate of the moving states other than the regenerative one, the
// papers' S′. Without such states, both are the exit rate of the regenerative state.
func (s *structure) awayRates() (least, greatest float64) {
	if len(s.moving) == 1 {
		exit := s.chain.ExitRate(s.home)
		return exit, exit
	}
	least = math.Inf(1)
	for _, state := range s.moving {
		if state != s.home {
			exit := s.chain.ExitRate(state)
			least, greatest = min(least, exit), max(greatest, exit)
		}
	}
	return least, greatest
}
