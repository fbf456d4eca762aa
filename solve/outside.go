package solve

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/transient"
	"github.com/relc/relc/statespace"
)

// transient encloses a reward at some times: what is earned without ever leaving the chain, and the reward's range
// times the probability of having left.
func (v *view) transient(ctx context.Context, run task.Run, r reward, when timing) ([]finding, error) {
	problem := task.Transient{Chain: v.matrix, Reward: r.kept, Times: when.times, Average: when.average}
	found := make([]finding, len(when.times))
	if v.outside == none || r.outside.Upper == 0 {
		for i, answer := range transient.Auto(ctx, run, problem) {
			found[i].Answer = answer
		}
		return found, nil
	}
	escapes := v.escape(ctx, when)
	inside := v.solveInside(ctx, run, problem, escapes, r.outside)
	wide := false
	for i, answer := range inside {
		found[i] = widened(answer, escapes[i], r.outside)
		wide = wide || found[i].gap > gapShare*v.goal.Allowed(answer.Value.Lower)
	}
	if !wide {
		return found, nil
	}
	return found, v.narrowByRecovery(ctx, r, found, inside, escapes)
}

// solveInside solves on the kept states. A time by which more than the precision escapes cannot be precise on this
// chain, so it gets only the digits that matter beside its gap.
func (v *view) solveInside(ctx context.Context, run task.Run, problem task.Transient, escapes []task.Answer, outside enclosure.Real) []task.Answer {
	rough := 1e-3
	var hopeful, hopeless []int
	for i, escape := range escapes {
		if run.Absolute == 0 && escape.Value.Lower > v.goal.Relative && !math.IsInf(outside.Upper, 1) {
			hopeless, rough = append(hopeless, i), min(rough, escape.Value.Lower/16)
		} else {
			hopeful = append(hopeful, i)
		}
	}
	answers := make([]task.Answer, len(escapes))
	solveFor := func(indices []int) {
		some := problem
		some.Times = nil
		for _, i := range indices {
			some.Times = append(some.Times, problem.Times[i])
		}
		for k, answer := range transient.Auto(ctx, run, some) {
			answers[indices[k]] = answer
		}
	}
	solveFor(hopeful)
	if v.chain.Limit() == statespace.GrowthLimit {
		run.Relative = max(run.Relative, rough)
	}
	run.Enough = max(run.Enough, run.Relative*v.goal.Relative*outside.Width())
	solveFor(hopeless)
	return answers
}

// widened adds to an answer on the kept states what the outside may contribute.
func widened(inside, escape task.Answer, outside enclosure.Real) finding {
	if escape.Limit > task.Rounding {
		inside.Limit = max(inside.Limit, escape.Limit)
	}
	return bounded(inside, inside.Value.Add(escape.Value.Mul(outside)))
}

type escapeKey struct {
	time    float64
	average bool
}

// escape encloses the probability of having left the chain, at each time or averaged up to it.
func (v *view) escape(ctx context.Context, when timing) []task.Answer {
	if v.escapes == nil {
		v.escapes = map[escapeKey]task.Answer{}
	}
	missing := slices.DeleteFunc(slices.Clone(when.times), func(time float64) bool {
		_, known := v.escapes[escapeKey{time, when.average}]
		return known
	})
	if len(missing) > 0 {
		problem := task.Transient{Chain: v.matrix, Reward: indicator(v.only(v.outside)), Times: missing, Average: when.average}
		for i, answer := range transient.Auto(ctx, v.forOutside(), problem) {
			v.escapes[escapeKey{missing[i], when.average}] = answer
		}
	}
	answers := make([]task.Answer, len(when.times))
	for i, time := range when.times {
		answers[i] = v.escapes[escapeKey{time, when.average}]
	}
	return answers
}

// forOutside is the run for a figure that only bounds the outside. While the chain can grow, a rough one will do.
func (v *view) forOutside() task.Run {
	run := v.run
	run.Goal = task.Goal{Relative: v.run.Relative}
	if v.chain.Limit() == statespace.GrowthLimit {
		run.Relative = 0.125
	}
	return run
}
