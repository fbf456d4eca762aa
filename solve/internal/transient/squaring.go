package transient

import (
	"context"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/squared"
	"github.com/relc/relc/solve/internal/task"
)

// A squaring is the plan to solve a chain by doubling a short time, with its cost.
type squaring struct {
	components ctmc.Components
	work       float64
	bytes      int64
}

func planSquaring(chain *ctmc.Chain, components ctmc.Components, longest float64) squaring {
	work, bytes := squared.Cost(chain, components, longest)
	return squaring{components, work, bytes}
}

// solve narrows the open answers.
func (s squaring) solve(ctx context.Context, run task.Run, pool *kernel.Pool, p problem, answers []task.Answer, open []int) {
	scaled := p.Transient
	scaled.Times = make([]float64, len(open))
	for i, index := range open {
		scaled.Times[i] = p.Times[index]
	}
	for i, values := range squared.Rewards(ctx, run, pool, scaled, s.components) {
		answer := &answers[open[i]]
		if values == nil {
			answer.Limit = task.Cancelled
			continue
		}
		value := fromInitial(p.Chain, func(state int) enclosure.Real { return values[state] }).Scale(p.scale)
		if value.Width() < answer.Value.Width() {
			answer.Method, answer.Reason = "squaring", "the chain is small and slow to settle"
		}
		answer.Value, answer.Limit = answer.Value.Intersect(value), task.None
		if run.Absolute == 0 && !run.MetBy(answer.Value) {
			answer.Limit = task.Rounding
		}
	}
}
