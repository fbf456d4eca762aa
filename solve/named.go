package solve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/regenerative"
	"github.com/relc/relc/solve/internal/stationary"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/transient"
	"github.com/relc/relc/statespace"
)

// serves reports why a method cannot answer a kind of query, whatever the chain.
func (m Method) serves(query Query) error {
	refuse := func(condition string, instead Method) error {
		return fmt.Errorf("the method %s does not apply: %w", m, &task.Refusal{Condition: condition, Instead: string(instead)})
	}
	forIntervals := m == IntervalRandomization || m == RegenerativeTransformation || m == BoundingRegenerativeTransformation
	longRunReward := slices.Contains([]Kind{Availability, Unavailability, Expected, Probability}, query.Kind)
	switch {
	case m == Auto:
		return nil
	case m == Paths:
		return refuse("it needs the parts of a .rel model, and this is a bare chain", Auto)
	case forIntervals && !query.isInterval():
		return refuse(fmt.Sprintf("it gives meets and misses, not %s", query.Kind), Auto)
	case query.isInterval() && !forIntervals:
		return refuse(fmt.Sprintf("it gives expected values, and %s is a distribution", query.Kind), IntervalRandomization)
	case query.Kind == Next || query.After > 0:
		return refuse("it gives rewards from time 0 on, not a next step or a later window", Auto)
	case !query.timed() && (m != StationarityDetection || !longRunReward):
		return refuse(fmt.Sprintf("it gives values at or over a time, and this %s has none (leave the measure out, to run the others)", query.Kind), Auto)
	}
	return nil
}

// expectByName runs a named method. As in the papers, a bounding chain is solved twice: with the least reward
// outside for the lower bound, and with the greatest for the upper one.
func (v *view) expectByName(ctx context.Context, run task.Run, r reward, when timing) ([]finding, error) {
	with := func(outside float64) ([]task.Answer, error) {
		if v.outside != none {
			r.kept[v.outside] = outside
		}
		return v.runByName(ctx, run, task.Transient{Chain: v.matrix, Reward: r.kept, Times: when.times, Average: when.average})
	}
	least, err := with(r.outside.Lower)
	if err != nil {
		return nil, err
	}
	found := make([]finding, len(least))
	for i, answer := range least {
		found[i].Answer = answer
	}
	if v.outside == none || r.outside.Width() == 0 {
		return found, nil
	}
	most := slices.Repeat([]task.Answer{{Value: enclosure.Exact(math.Inf(1))}}, len(least))
	if !math.IsInf(r.outside.Upper, 1) {
		if most, err = with(r.outside.Upper); err != nil {
			return nil, err
		}
	}
	for i, answer := range least {
		answer.Limit = max(answer.Limit, most[i].Limit)
		found[i] = bounded(answer, enclosure.Real{Lower: answer.Value.Lower, Upper: most[i].Value.Upper})
	}
	return found, nil
}

func (v *view) runByName(ctx context.Context, run task.Run, problem task.Transient) ([]task.Answer, error) {
	switch v.options.Method {
	case RegenerativeRandomization:
		return regenerative.Solve(ctx, problem, allUp(v.chain), run)
	case BoundingRegenerativeRandomization:
		return regenerative.Bound(ctx, problem, allUp(v.chain), max(1, v.options.Spread), run)
	case StationarityDetection:
		if len(problem.Times) > 0 {
			return stationary.Solve(ctx, problem, run)
		}
		answer, err := stationary.LongRun(ctx, problem.Chain, problem.Reward, run)
		return []task.Answer{answer}, err
	}
	return transient.Standard(ctx, run, problem), nil
}

// allUp is the first state without a failed component, the natural one to regenerate in, or none.
func allUp(chain *statespace.Chain) int {
	for state := range chain.States() {
		if chain.Class(state) == 0 {
			return state
		}
	}
	return none
}
