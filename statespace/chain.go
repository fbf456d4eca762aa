package statespace

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/relc/relc/internal/ctmc"
)

type holder = ctmc.Holder

// A Chain is a finite continuous-time Markov chain whose states are numbered from 0. It never changes, and is safe
// for concurrent use.
type Chain struct {
	holder
	system  System
	stop    []Condition
	workers int
	limit   Limit
	kept    paged[uint64]
	parents paged[uint32]
	ends    []int // the number of the merged state of each stop condition and of the outside, or absent
	index   func() *table
	classes func() []int
}

func newChain(rows *ctmc.Chain, system System, kept paged[uint64], options Options, ends []int) *Chain {
	c := &Chain{holder: ctmc.Hold(rows), system: system, stop: options.Stop, workers: options.Workers, kept: kept, ends: ends}
	c.index = sync.OnceValue(func() *table { return newTable(kept) })
	c.classes = sync.OnceValue(c.countClasses)
	return c
}

// States is the number of states, the merged ones included.
func (c *Chain) States() int { return ctmc.Of(c).States() }

// Transitions is the number of pairs of distinct states with a positive rate from the one to the other.
func (c *Chain) Transitions() int { return len(ctmc.Of(c).Entries) }

// Initial yields the states in which the chain may start, with their probabilities.
func (c *Chain) Initial() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, mass := range ctmc.Of(c).Initial {
			if !yield(mass.State, mass.Probability) {
				return
			}
		}
	}
}

// Row yields the targets and rates of the transitions that leave a state, in no particular order.
func (c *Chain) Row(state int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		rows := ctmc.Of(c)
		for _, entry := range rows.Row(state) {
			if !yield(int(entry.Target), rows.Rates[entry.Code]) {
				return
			}
		}
	}
}

// Stopped returns the absorbing state that stands for Options.Stop[k], if the chain reaches it.
func (c *Chain) Stopped(k int) (state int, ok bool) {
	if k < 0 || k >= len(c.stop) {
		return absent, false
	}
	return c.ends[k], c.ends[k] != absent
}

// Outside returns the absorbing state that stands for all that was left out, if anything was.
func (c *Chain) Outside() (state int, ok bool) {
	state = c.ends[len(c.stop)]
	return state, state != absent
}

// Limit tells why states were left out. It is Complete exactly when there is no Outside.
func (c *Chain) Limit() Limit { return c.limit }

// State returns the system's state with the given number, or nil for a merged state. It must not be changed.
func (c *Chain) State(state int) State {
	if state >= c.kept.count {
		return nil
	}
	return c.kept.at(state)
}

// Index returns the number of a state of the system, if it was kept.
func (c *Chain) Index(state State) (int, bool) {
	if len(state) != c.system.Words {
		return absent, false
	}
	if number, ok := c.index().find(state, hash(state)); ok {
		return int(number), true
	}
	return absent, false
}

// Describe words a state for people.
func (c *Chain) Describe(state int) string {
	switch end := slices.Index(c.ends, state); {
	case end < 0:
		return c.system.describe(c.State(state))
	case end == len(c.stop):
		return "outside"
	case len(c.stop) == 1:
		return "stopped"
	default:
		return fmt.Sprintf("stopped %d", end)
	}
}

// Class returns k for a state of the class S_k. It is −1 for a merged state, and in a system without classes.
func (c *Chain) Class(state int) int {
	if state >= c.kept.count || c.system.Class == nil {
		return absent
	}
	return c.system.Class(c.kept.at(state))
}

// Classes returns the number of states in each of the classes S_0, S_1, …, or nil in a system without classes.
func (c *Chain) Classes() []int { return slices.Clone(c.classes()) }
