package solve

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/solve/internal/longrun"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

const (
	// firstPart is the size of the first bounding chain, and briefPart the most for a first answer.
	firstPart, briefPart = 256, 1 << 15
	// gapShare is the share of the allowed width at which a growing chain aims its outside.
	gapShare = 0.5
	// manySteps is the number of steps from which solving a chain costs far more than building it.
	manySteps = 1000
	// wholeFactor is how much larger the whole chain may be and still be quicker to solve than a part, which needs
	// the outside solved too.
	wholeFactor = 3
)

// rootOf is where a job's bounding chain grows from. The long run of a system that recovers forgets the start.
func (s *solver) rootOf(j *job) statespace.Distribution {
	if j.returns() && len(j.source.stop) == 0 {
		recovery, _ := s.recovery()
		return statespace.Distribution{{State: recovery.Home, Probability: 1}}
	}
	return j.source.start
}

// grow solves on ever larger parts of the chain.
func (s *solver) grow(ctx context.Context, j *job, brief bool) error {
	for ctx.Err() == nil && !j.done {
		most := math.MaxInt
		if brief {
			most = briefPart
		}
		if j.last != nil && 4*j.last.chain.States() > most {
			return nil
		}
		v, err := s.nextPart(ctx, j, most)
		if err != nil || ctx.Err() != nil {
			return err
		}
		if err := s.solveOn(ctx, j, v); err != nil {
			return err
		}
		j.last = v
		j.done = ctx.Err() == nil && (v.chain.Limit() != statespace.GrowthLimit || !slices.ContainsFunc(j.slots, s.wantsMoreStates))
	}
	return nil
}

// nextPart returns the next chain that is worth solving, which keeps at most the given states.
func (s *solver) nextPart(ctx context.Context, j *job, most int) (*view, error) {
	growth, factor, enough := statespace.Growth{Horizon: j.horizon(), MaxStates: firstPart}, 0, 0.0
	if j.last != nil {
		var escape, shrink float64
		growth.Occupancy, escape = j.last.estimateEscape(ctx, j)
		shrink, factor = s.aim(j)
		growth.Escape, growth.MaxStates = shrink*escape, min(factor*j.last.chain.States(), most)
		// No value is precise if more than the precision escapes, whatever is known of it so far.
		enough = 4 * growth.Escape
		if factor == cautiously {
			enough = max(enough, s.goal.Relative)
		}
	}
	costly := j.last != nil && j.query.timed() && slices.ContainsFunc(j.slots, func(slot *slot) bool { return slot.best.Steps > manySteps })
	j.last = nil
	chain, err := j.explorer.Grow(ctx, growth)
	if err != nil {
		return nil, err
	}
	v := s.newView(j, chain)
	if costly && chain.Limit() == statespace.GrowthLimit && chain.States() < most {
		var escape float64
		if growth.Occupancy, escape = v.estimateEscape(ctx, j); escape > enough {
			growth.MaxStates = min(factor*chain.States(), most)
			if chain, err = j.explorer.Grow(ctx, growth); err != nil {
				return nil, err
			}
			v = s.newView(j, chain)
		}
	}
	if factor == 0 || chain.Limit() != statespace.GrowthLimit || j.query.isInterval() || !costly && !v.mostlyEnclosed() {
		return v, nil
	}
	whole, err := s.wholeWithin(ctx, j, wholeFactor*chain.States())
	if whole != nil {
		v = s.newView(j, whole)
	}
	return v, err
}

// mostlyEnclosed reports whether few states lead outside, as when a part is nearly the whole.
func (v *view) mostlyEnclosed() bool {
	border := 0
	for _, rate := range v.rateInto(v.only(v.outside)) {
		if rate > 0 {
			border++
		}
	}
	return 3*border < v.chain.States()
}

// The most by which one round multiplies the states: when the values are known roughly, and when they may be far
// greater than they seem.
const boldly, cautiously = 16, 4

// aim returns the share of the escaping flow that the next chain may keep. A gap is about proportional to that flow.
func (s *solver) aim(j *job) (shrink float64, factor int) {
	shrink, factor = 0.5, boldly
	for _, slot := range j.slots {
		if !s.wantsMoreStates(slot) {
			continue
		}
		allowed := slot.best.allowedWidth(slot.kind, s.goal)
		if slot.best.Limit != task.None && !math.IsInf(slot.best.gap, 1) { // nor is it worth going far below the method's own width
			allowed = max(allowed, (slot.best.Value.Width()-slot.best.gap)/8)
		}
		shrink = min(shrink, gapShare*allowed/slot.best.gap)
		if s.goal.Absolute == 0 && slot.best.gap*s.goal.Relative > 100*allowed {
			factor = cautiously
		}
	}
	return shrink, factor
}

// wantsMoreStates reports whether the states left out are a reason why a result is too wide.
func (s *solver) wantsMoreStates(slot *slot) bool {
	found := slot.best
	if found.Limit == task.Work && (slot.kind == Meets || slot.kind == Misses) { // these still give close bounds
		return !slot.result.Precise && found.gap > found.Value.Width()*3/4
	}
	atMargin := found.Limit == task.Rounding && !math.IsInf(found.gap, 1) && found.gap <= found.Value.Width()/8
	return !slot.result.Precise && found.Limit <= task.Rounding && !atMargin && found.gap > found.allowedWidth(slot.kind, s.goal)/4
}

// estimateEscape estimates the time spent in each state until the job's horizon, and the chance of leaving by then.
func (v *view) estimateEscape(ctx context.Context, j *job) (occupancy []float64, escape float64) {
	outside := v.only(v.outside)
	var sinks []bool // the states in which a job without a horizon would spend an endless time
	if !j.query.timed() && !j.returns() {
		sinks = not(v.reaching(outside))
	}
	occupancy = longrun.Occupancy(ctx, v.run, v.matrix, sinks, 1/max(j.horizon(), 1e-300))
	escape = v.initialMass(outside)
	for state, rate := range v.rateInto(outside) {
		if rate > 0 {
			escape += occupancy[state] * rate
		}
	}
	return occupancy, escape
}
