package solve

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/transient"
	"github.com/relc/relc/statespace"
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
	if v.plainlyTooSmall(j, escapes) {
		for i, slot := range j.slots {
			found[i] = slot.best
			found[i].gap = escapes[i].Value.Upper
		}
		return found, nil
	}
	answers, err := v.solveInterval(ctx, problem)
	if err != nil {
		return nil, err
	}
	for i, slot := range j.slots {
		answer, worse := answers[i].Answer, enclosure.Real{Upper: 1}
		if slot.period.Share == 0 { // any path meets that
			worse.Upper = 0
		}
		if v.options.Method == Auto && (answer.Limit == task.Work || answer.Limit == task.Memory) {
			answer.Value = answer.Value.Intersect(v.missesAtMost(ctx, down, slot.period))
		}
		if slot.kind == Meets {
			answer.Value, worse = answers[i].Meets.Intersect(answer.Value.Complement()), worse.Neg()
		}
		found[i] = widened(answer, escapes[i], worse)
	}
	return found, nil
}

// plainlyTooSmall reports whether so much escapes from a growing chain that solving it, which is costly, could not
// give a precise result. It must be known well enough how precise that is.
func (v *view) plainlyTooSmall(j *job, escapes []task.Answer) bool {
	if v.chain.Limit() != statespace.GrowthLimit {
		return false
	}
	unknown := slices.ContainsFunc(j.slots, func(slot *slot) bool {
		value := slot.best.Value
		return !slot.result.Precise && value.Width() > min(value.Lower, 1-value.Upper)
	})
	for i, slot := range j.slots {
		if !unknown && !slot.result.Precise && escapes[i].Value.Lower > 2*slot.best.allowedWidth(slot.kind, v.goal) {
			return true
		}
	}
	return false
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

// missesAtMost is what the cheaper measures tell of missing a target: that needs a failure, and by Markov's
// inequality it is no likelier than the mean share of time down over the share that is allowed.
func (v *view) missesAtMost(ctx context.Context, down []bool, period task.Period) enclosure.Real {
	problem := task.Transient{Chain: v.matrix, Reward: indicator(down), Times: []float64{period.Time}, Average: true}
	byMarkov := transient.Auto(ctx, v.run, problem)[0].Value.Div(enclosure.Around(period.Shortfall, enclosure.Unit))
	problem.Chain, problem.Average = v.matrix.Stopped(down), false
	return enclosure.Real{Upper: min(byMarkov.Upper, transient.Auto(ctx, v.run, problem)[0].Value.Upper)}
}
