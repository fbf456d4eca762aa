package statespace

import (
	"errors"
	"fmt"
)

// Options say which part of a system to keep. The zero value keeps all that fits in the default memory budget.
type Options struct {
	// Stop ends the chain early. The states in which Stop[k] is the first condition to hold are merged into one
	// absorbing state.
	Stop []Condition
	// MaxFailed, unless it is nil, leaves out the states whose class is greater. It needs System.Class.
	MaxFailed *int
	// MaxStates, if it is positive, is the most states to keep. Merged states do not count.
	MaxStates int
	// MaxMemory is the budget in bytes for building the chain and then solving it. By default it is half of the
	// machine's memory, and below any limit that the process is under.
	MaxMemory int64
	// Workers is the number of goroutines, by default one for each processor. It never changes the chain.
	Workers int
	// Progress is told now and then how many states were found, by the goroutine that asked for them.
	Progress func(states int)
}

// A Limit is the reason why a chain leaves states out.
type Limit int

// The limits. If several apply, a chain names the one that is listed last.
const (
	Complete    Limit = iota // nothing is left out
	ClassLimit               // Options.MaxFailed
	GrowthLimit              // a round of an Explorer has ended, and another would add states
	StateLimit               // Options.MaxStates
	MemoryLimit              // Options.MaxMemory
	Cancelled                // the context ended
)

// String words the limit for people.
func (l Limit) String() string {
	names := [...]string{"complete", "class limit", "growth limit", "state limit", "memory limit", "cancelled"}
	if l < 0 || int(l) >= len(names) {
		return fmt.Sprintf("Limit(%d)", int(l))
	}
	return names[l]
}

func validate(system System, options Options) error {
	switch {
	case system.Words < 1:
		return errors.New("a system's states need at least one word")
	case system.Successors == nil:
		return errors.New("the system has no successor function")
	case !(system.Roundoff >= 0 && system.Roundoff < 1):
		return fmt.Errorf("the system's roundoff is %g, but must be at least 0 and below 1", system.Roundoff)
	case options.MaxFailed != nil && system.Class == nil:
		return errors.New("the number of failed components cannot be limited, since the system does not count them")
	case options.MaxFailed != nil && *options.MaxFailed < 0, options.MaxStates < 0, options.MaxMemory < 0:
		return errors.New("a budget cannot be negative")
	}
	for k, stop := range options.Stop {
		if stop == nil {
			return fmt.Errorf("the stop condition %d is missing", k)
		}
	}
	return nil
}
