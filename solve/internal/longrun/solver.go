package longrun

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// unknown encloses any value.
var unknown = enclosure.Real{Upper: math.Inf(1)}

// A solver keeps the accounts of one call.
type solver struct {
	ctx   context.Context
	run   task.Run
	work  float64
	steps int64
	limit task.Limit // the gravest that has been met

	largest int    // the states of the largest block so far
	method  method // and how it was solved
}

// A method is how a block was solved, in the words of an answer.
type method struct{ name, reason string }

var (
	fromGraph        = method{"graph", "the values follow from the chain's graph, state by state"}
	stateElimination = method{"elimination", "the chain is small or narrow enough to eliminate its states"}
	iteration        = method{"iteration", "the chain mixes in few jumps, so sweeps close in from both sides"}
	aggregation      = method{"aggregation", "the chain mixes slowly, so it is solved on coarser levels and checked by its residual"}
)

// spend records sweeps that each take the given work, or that work once if there are none.
func (s *solver) spend(sweeps, work int) {
	s.steps += int64(sweeps)
	s.work += float64(max(sweeps, 1) * work)
	s.run.Report(s.steps, 0)
}

func (s *solver) halted() bool {
	limit := s.run.Halt(s.ctx, s.work)
	s.limit = max(s.limit, limit)
	return limit != task.None
}

// affords reports whether the solver may go on to something that takes the given memory.
func (s *solver) affords(bytes int) bool {
	if int64(bytes) > s.run.MaxMemory {
		s.limit = max(s.limit, task.Memory)
		return false
	}
	return !s.halted()
}

// each does independent jobs of the given size, side by side if they are large enough to gain.
func (s *solver) each(jobs, size int, do func(job int)) {
	const leastParallelSize = 50_000
	workers := min(jobs, s.run.Workers)
	if size < leastParallelSize || workers < 1 {
		workers = 1
	}
	share := func(worker int) {
		for job := worker; job < jobs; job += workers {
			do(job)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { share(worker) })
	}
	share(0)
	group.Wait()
}

func (s *solver) answers(values []enclosure.Real) []task.Answer {
	answers := make([]task.Answer, len(values))
	used := cmp.Or(s.method, fromGraph)
	for k, value := range values {
		answers[k] = task.Answer{Value: value, Steps: s.steps, Method: used.name, Reason: used.reason}
		if !s.run.MetBy(value) {
			answers[k].Limit = max(s.limit, task.Rounding)
		}
	}
	return answers
}
