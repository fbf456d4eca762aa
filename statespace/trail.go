package statespace

import (
	"fmt"
	"slices"
	"strings"
)

// shownSteps is how many steps an error shows at either end of a long way.
const shownSteps = 12

// A stateError is an error of a system, with the way to the state in which it arose.
type stateError struct {
	cause error
	start string
	steps []string
}

func (e *stateError) Unwrap() error { return e.cause }

func (e *stateError) Error() string {
	return strings.TrimRight(e.cause.Error(), "\n") + "\n" + e.Trail()
}

// Trail is the part of the message that follows the cause.
func (e *stateError) Trail() string {
	if len(e.steps) == 0 {
		return "in the state: " + e.start
	}
	return "the steps that lead there:\n  start: " + e.start + "\n  " + strings.Join(e.steps, "\n  ")
}

// A trail can retrace the way on which a state was found.
type trail struct {
	system  *System
	states  *paged[uint64]
	parents *paged[uint32] // empty if the states were not found by a search
}

// blame wraps an error that arose in a state or, if beyond is not nil, in that successor of it.
func (t trail) blame(cause error, state int, beyond State) error {
	way := []int{state}
	for state < t.parents.count && int(t.parents.at(state)[0]) != state {
		state = int(t.parents.at(state)[0])
		way = append(way, state)
	}
	slices.Reverse(way)
	err := &stateError{cause: cause, start: t.system.describe(t.states.at(way[0]))}
	for step := 1; step < len(way); step++ {
		if skipped := len(way) - shownSteps - step; step > shownSteps && skipped > 1 {
			err.steps = append(err.steps, fmt.Sprintf("… %d more steps …", skipped))
			step += skipped
		}
		err.steps = append(err.steps, t.step(step, t.states.at(way[step-1]), t.states.at(way[step])))
	}
	if beyond != nil {
		err.steps = append(err.steps, t.step(len(way), t.states.at(way[len(way)-1]), beyond))
	}
	return err
}

func (t trail) step(number int, from, to State) string {
	var successors Successors
	if t.system.DescribeCause != nil && t.system.Successors(from, &successors) == nil {
		for i := range successors.Len() {
			if target, rate, cause := successors.At(i); rate > 0 && slices.Equal(target, to) {
				return fmt.Sprintf("%d. %s, giving: %s", number, t.system.DescribeCause(cause), t.system.describe(to))
			}
		}
	}
	return fmt.Sprintf("%d. %s", number, t.system.describe(to))
}

func (s *System) describe(state State) string {
	if s.Describe != nil {
		return s.Describe(state)
	}
	return fmt.Sprint([]uint64(state))
}

func (s *System) nameTransition(target State, cause int) string {
	if s.DescribeCause != nil {
		return s.DescribeCause(cause)
	}
	return "the transition to " + s.describe(target)
}
