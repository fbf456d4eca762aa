package solve

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// A timing says when a reward is wanted: at each of the times, averaged up to each or, with none, in the long run.
type timing struct {
	times   []float64
	average bool
}

func (q Query) timing() timing { return timing{q.times(), len(q.Over) > 0} }

// A reward is not negative. It is 0 in the state that stands for the outside, and has a range there.
type reward struct {
	kept    []float64
	outside enclosure.Real
}

// expect encloses a reward, with one finding for each time.
func (v *view) expect(ctx context.Context, run task.Run, r reward, when timing) ([]finding, error) {
	switch {
	case v.options.Method != Auto:
		return v.expectByName(ctx, run, r, when)
	case len(when.times) == 0:
		found, err := v.longRun(ctx, run, r)
		return []finding{found}, err
	}
	return v.transient(ctx, run, r, when)
}

func evaluateReward(ctx context.Context, v *view, j *job) ([]finding, error) {
	query, run := j.query, v.run
	if query.Kind == Accumulated {
		run.Absolute /= max(1, j.horizon())
	}
	found, err := v.bySign(ctx, query, run, func(run task.Run, part reward) ([]finding, error) {
		return v.expect(ctx, run, part, query.timing())
	})
	if err == nil && query.Kind == Accumulated {
		for i, time := range query.Over {
			found[i] = found[i].times(enclosure.Around(time, enclosure.Unit))
			found[i].Details = withoutLongRun(found[i].Details)
		}
	}
	return found, err
}

// bySign solves for the gains and the losses of a query's reward apart, and subtracts.
func (v *view) bySign(ctx context.Context, query Query, run task.Run, solve func(task.Run, reward) ([]finding, error)) ([]finding, error) {
	values, err := v.chain.Rewards(ctx, query.Reward)
	if err != nil {
		return nil, err
	}
	gains, losses := v.positivePart(values, query.rewardRange(), 1), v.positivePart(values, query.rewardRange(), -1)
	if losses.outside.Upper == 0 && slices.Max(losses.kept) == 0 {
		return solve(run, gains)
	}
	run.Absolute /= 2
	found, err := solve(run, gains)
	if err != nil {
		return nil, err
	}
	lost, err := solve(run, losses)
	if err != nil {
		return nil, err
	}
	for i, gained := range found {
		if gained.Steps == 0 {
			gained.Method, gained.Reason = "", ""
		}
		found[i] = gained.with(lost[i], gained.Value.Sub(lost[i].Value))
		found[i].magnitude = enclosure.AddDown(gained.Value.Lower, lost[i].Value.Lower)
		found[i].Details = withoutLongRun(found[i].Details)
	}
	return found, nil
}

// positivePart is max(sign·reward, 0).
func (v *view) positivePart(values []float64, all enclosure.Real, sign float64) reward {
	part := reward{kept: make([]float64, len(values))}
	for state, value := range values {
		part.kept[state] = max(sign*value, 0)
	}
	if all = all.Scale(sign); v.outside != none {
		part.outside = enclosure.Real{Lower: max(all.Lower, 0), Upper: max(all.Upper, 0)}
	}
	return part
}

func evaluateProbability(ctx context.Context, v *view, j *job) ([]finding, error) {
	holds, fails, err := v.split(ctx, j.query.Target)
	if err != nil {
		return nil, err
	}
	return v.eitherSide(j.query.timing(), v.chanceOf(ctx, holds), v.chanceOf(ctx, fails), v.initialMass(holds) > 0.5)
}

// A side finds the probability of an event, or of its complement.
type side func(task.Run, timing) ([]finding, error)

// chanceOf is the side of being in a marked state.
func (v *view) chanceOf(ctx context.Context, marked []bool) side {
	return func(run task.Run, when timing) ([]finding, error) {
		return v.expect(ctx, run, reward{indicator(marked), enclosure.Real{Upper: 1}}, when)
	}
}

// complemented is the side of the opposite event.
func (s side) complemented() side {
	return func(run task.Run, when timing) ([]finding, error) {
		run.Enough = enclosure.Unit / 2 // the subtraction from 1 would lose anything finer
		found, err := s(run, when)
		return each(found, finding.complement), err
	}
}

// eitherSide finds the probability of an event from whichever of it and its complement is the smaller, since a
// method's error is a share of what it computes. It tries the complement first if the event is likely. Under an
// absolute goal either side will do, and a named method gets the one that was asked.
func (v *view) eitherSide(when timing, event, complement side, likely bool) ([]finding, error) {
	first, second := event, complement.complemented()
	if likely && (v.goal.Absolute == 0 || v.options.Method == Auto) {
		first, second = second, first
	}
	found, err := first(v.run, when)
	if err != nil || v.goal.Absolute > 0 {
		return found, err
	}
	var wrong []int
	again := timing{average: when.average}
	for i, f := range found {
		spoiled := f.Value.Width()-f.gap > f.allowedWidth(Probability, v.goal.Share(0.5))
		if (f.Value.Lower+f.Value.Upper > 1) != likely && spoiled && f.Limit <= task.Rounding {
			wrong = append(wrong, i)
			if len(when.times) > 0 {
				again.times = append(again.times, when.times[i])
			}
		}
	}
	if len(wrong) == 0 {
		return found, nil
	}
	better, err := second(v.run, again)
	if err != nil {
		return nil, err
	}
	for k, i := range wrong {
		better[k].Value = better[k].Value.Intersect(found[i].Value)
		better[k].Steps = max(better[k].Steps, found[i].Steps)
		found[i] = better[k]
	}
	return found, nil
}
