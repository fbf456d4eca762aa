package solve

import (
	"context"
	"errors"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// evaluateFrequency encloses the long-run flow from up to down, or the time up or down for each such failure.
func evaluateFrequency(ctx context.Context, v *view, j *job) ([]finding, error) {
	up, down, err := v.split(ctx, v.system.Up)
	if err != nil {
		return nil, err
	}
	if j.query.Kind == FailureFrequency {
		frequency, err := v.frequency(ctx, v.run, down)
		return []finding{frequency}, err
	}
	run, counted := relative(v.run, 0.45), up
	if j.query.Kind == MeanDowntime {
		counted = down
	}
	frequency, err := v.frequency(ctx, run, down)
	if err != nil {
		return nil, err
	}
	share, err := v.longRun(ctx, run, reward{indicator(counted), enclosure.Real{Upper: 1}})
	if err != nil {
		return nil, err
	}
	if frequency.Value.Upper == 0 && share.Value.Upper == 0 {
		never := map[Kind]string{MeanUptime: "up", MeanDowntime: "down"}[j.query.Kind]
		return nil, inMeasure(j.query, errors.New("it is 0/0: in the long run the system is never "+never+", and never goes down"))
	}
	return []finding{share.over(frequency)}, nil
}

// frequency counts a transition to the outside once as no failure and once as one.
func (v *view) frequency(ctx context.Context, run task.Run, down []bool) (finding, error) {
	flow := func(into []bool, outside float64) (finding, error) {
		found, err := v.longRun(ctx, run, reward{v.rateInto(into), enclosure.Real{Upper: outside}})
		found.Value = found.Value.Widen(rateIntoError)
		return found, err
	}
	least, err := flow(down, 0)
	if err != nil || v.outside == none {
		return least, err
	}
	fastest := math.Inf(1)
	if v.cycle != nil && v.cycle.failureRate > 0 {
		fastest = v.cycle.failureRate
	}
	most, err := flow(union(down, v.only(v.outside)), fastest)
	found := least.with(most, enclosure.Real{Lower: least.Value.Lower, Upper: most.Value.Upper})
	found.gap = max(0, found.Value.Width()-(least.Value.Width()-least.gap))
	return found, err
}
