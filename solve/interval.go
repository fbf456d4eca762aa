package solve

import (
	"context"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval"
	"github.com/relc/relc/solve/internal/task"
)

// evaluateInterval encloses the probability of meeting or missing each period's target. The outside counts as up;
// the truth can be worse by no more than the probability of getting there.
func evaluateInterval(ctx context.Context, v *view, j *job) ([]finding, error) {
	_, down, err := v.split(ctx, v.system.Up)
	if err != nil {
		return nil, err
	}
	problem := task.Interval{Chain: v.matrix, Up: not(down)}
	var ends timing
	for _, slot := range j.slots {
		problem.Periods, ends.times = append(problem.Periods, slot.period), append(ends.times, slot.period.Time)
	}
	escapes := make([]task.Answer, len(j.slots))
	if v.outside != none {
		escapes = v.escape(ctx, ends)
	}
	found := make([]finding, len(j.slots))
	answers, err := v.solveInterval(ctx, problem)
	if err != nil {
		return nil, err
	}
	for i, slot := range j.slots {
		answer, worse := answers[i].Answer, enclosure.Real{Upper: 1}
		if slot.period.Share == 0 { // any path meets that
			worse.Upper = 0
		}
		if slot.kind == Meets {
			answer.Value, worse = answers[i].Meets.Intersect(answer.Value.Complement()), worse.Neg()
		}
		found[i] = widened(answer, escapes[i], worse)
	}
	return found, nil
}

func (v *view) solveInterval(ctx context.Context, problem task.Interval) ([]task.IntervalAnswer, error) {
	switch v.options.Method {
	case IntervalRandomization:
		return interval.Randomization(ctx, problem, v.run)
	case RegenerativeTransformation:
		return interval.Transformation(ctx, problem, allUp(v.chain), v.run)
	case BoundingRegenerativeTransformation:
		return interval.BoundingTransformation(ctx, problem, allUp(v.chain), max(1, v.options.Spread), v.run)
	}
	return interval.Auto(ctx, problem, v.run)
}
