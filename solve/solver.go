package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"sync"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

// defaultWork is the arithmetic that a run without a deadline may spend on one solve: a few minutes.
const defaultWork = 5e11

// A solver is one call of System.
type solver struct {
	system  statespace.System
	options Options
	goal    task.Goal
	maxWork float64
	// recovery is the system's proof, made when it is first needed.
	recovery func() (statespace.Recovery, error)
}

func newSolver(ctx context.Context, system statespace.System, options Options) *solver {
	s := &solver{system: system, options: options, maxWork: defaultWork}
	s.options.Workers = cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	s.options.MaxMemory = memory.Budget(options.MaxMemory)
	s.goal = task.Goal{Relative: cmp.Or(options.Precision, DefaultPrecision), Absolute: options.Epsilon}
	if _, ok := ctx.Deadline(); ok {
		s.maxWork = math.Inf(1)
	}
	s.recovery = sync.OnceValues(func() (statespace.Recovery, error) {
		if system.Recovery == nil {
			return statespace.Recovery{}, errors.New("nothing bounds the time to return from the states that are left out")
		}
		return system.Recovery()
	})
	return s
}

func (s *solver) report(j *job, progress Progress) {
	if s.options.Progress != nil {
		progress.Measure, progress.Best = j.query.Name, j.widest()
		s.options.Progress(progress)
	}
}

// limitOf translates a method's limit.
func limitOf(ctx context.Context, limit task.Limit) Limit {
	switch limit {
	case task.Work:
		return LimitWork
	case task.Memory:
		return LimitMemory
	case task.Design:
		return LimitMethod
	case task.Cancelled:
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			return LimitTimeout
		}
		return LimitInterrupt
	}
	return LimitRounding
}

// budgetOf translates the reason why a chain leaves states out.
func budgetOf(ctx context.Context, limit statespace.Limit) Limit {
	switch limit {
	case statespace.ClassLimit:
		return LimitMaxFailed
	case statespace.MemoryLimit:
		return LimitMemory
	case statespace.Cancelled:
		return limitOf(ctx, task.Cancelled)
	}
	return LimitStates
}
