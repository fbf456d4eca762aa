package regenerative

import (
	"context"

	"github.com/relc/relc/solve/internal/task"
)

const (
	// overhead is the work that any step is charged beside its multiply-adds.
	overhead = 100
	// grace is the work that the short chain may take after a run has been halted, a fraction of a second, so that
	// the steps already taken are not wasted.
	grace = 2e8
	// graceSteps is the longest walk whose short chain that work can solve.
	graceSteps = 8000
)

// A budget counts the work and the steps of one run.
type budget struct {
	ctx   context.Context
	run   task.Run
	work  float64
	steps int64
	held  int64 // bytes
}

func (b *budget) step(work float64) {
	b.work += work + overhead
	b.held += 3 * stageBytes // in the walk, which grows by doubling, and in the short chain
	b.steps++
	if b.steps%64 == 0 || work > 1e6 {
		b.run.Report(b.steps, 0)
	}
}

// halt returns the limit, if any, that forbids further work and memory.
func (b *budget) halt(work float64, bytes int64) task.Limit {
	if b.held+bytes > b.run.MaxMemory {
		return task.Memory
	}
	return b.run.Halt(b.ctx, b.work+work)
}
