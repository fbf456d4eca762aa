// Package task is the vocabulary that the families of methods share: the problems that they are set, the
// conditions that they run under, and the answers that they give.
//
// A method sees one finite chain and rewards that are not negative. Signs, complements, bounding chains and the
// choice of method belong to package solve. A method never fails for lack of time, work or memory: it returns the
// enclosure that it has, however wide, and names the limit.
package task

import (
	"context"
	"fmt"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
)

// Floor is the width below which an enclosure is precise, whatever its value.
const Floor = 1e-300

// A Goal is the width to reach.
type Goal struct {
	// Relative is the width as a share of the value, the rounding margin included.
	Relative float64
	// Absolute, when positive, replaces Relative with the papers' truncation error ε, to which the rounding
	// margin is added.
	Absolute float64
	// Enough is a width that meets a relative goal whatever the value, as for one that is to be taken from 1.
	Enough float64
}

// Allowed is the width that the goal allows for a number of the given magnitude.
func (g Goal) Allowed(magnitude float64) float64 {
	if g.Absolute > 0 {
		return g.Absolute
	}
	return max(g.Relative*magnitude, g.Enough, Floor)
}

// MetBy reports whether an enclosure of a number that is not negative is narrow enough.
func (g Goal) MetBy(value enclosure.Real) bool { return value.Width() <= g.Allowed(value.Lower) }

// Share returns the goal for a source of error that may use the given share of the width.
func (g Goal) Share(share float64) Goal {
	return Goal{Relative: g.Relative * share, Absolute: g.Absolute * share, Enough: g.Enough * share}
}

// A Run is the conditions under which a method works.
type Run struct {
	Goal
	// Workers is the most goroutines to keep busy. Answers are the same to the last bit for any number.
	Workers int
	// MaxWork is the most multiply-adds to spend, so that no run seems to hang. A method that can foresee that
	// spending them would not help returns at once.
	MaxWork float64
	// MaxMemory is the most bytes to allocate beside the chain.
	MaxMemory int64
	// Progress, unless it is nil, is told now and then of the steps taken and, if known, their total.
	Progress func(steps, total int64)
}

// Report passes progress on, if anyone listens.
func (r Run) Report(steps, total int64) {
	if r.Progress != nil {
		r.Progress(steps, total)
	}
}

// Halt returns the limit that ends a run which has spent the given work, or None.
func (r Run) Halt(ctx context.Context, work float64) Limit {
	switch {
	case ctx.Err() != nil:
		return Cancelled
	case work > r.MaxWork:
		return Work
	}
	return None
}

// A Limit is what kept a method from its goal.
type Limit int

// The limits.
const (
	None      Limit = iota
	Rounding        // the rounding margin alone is wider than the goal
	Work            // Run.MaxWork
	Memory          // Run.MaxMemory
	Cancelled       // the context ended
	Design          // the method gives bounds, not a value
)

// An Answer is an enclosure and how it came about.
type Answer struct {
	Value enclosure.Real
	// Steps counts products of the chain's matrix with a vector, or sweeps over it.
	Steps int64
	Limit Limit
	// Method and Reason are set by a solver that chooses its own way: a short name, and why, for people.
	Method, Reason string
	// Details are the method's own figures, such as K and L, under the names that its paper gives them.
	Details map[string]float64
}

// A Transient problem asks for the expected reward at each of several times, or for its average up to each.
// Times are finite, not negative, in any order, and each may carry one rounding.
type Transient struct {
	Chain   *ctmc.Chain
	Reward  []float64
	Times   []float64
	Average bool
}

// An Interval problem asks, for each period, how likely it is that the chain is up for at least a share of it.
type Interval struct {
	Chain   *ctmc.Chain
	Up      []bool
	Periods []Period
}

// A Period is [0, Time] with a target. Share and Shortfall sum to 1; all three may carry one rounding.
type Period struct {
	Time, Share, Shortfall float64
}

// An IntervalAnswer has the probability of missing the target as its Value. The goal applies to the smaller of
// that and its complement.
type IntervalAnswer struct {
	Answer
	Meets enclosure.Real
}

// A Refusal is the error of a method that does not apply.
type Refusal struct {
	Condition string // the condition that fails, as a clause
	Instead   string // a method that would do
}

func (r *Refusal) Error() string {
	return fmt.Sprintf("%s; the method %s would do", r.Condition, r.Instead)
}
