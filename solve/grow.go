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

// nextPart returns the next chain that is worth solving. A part keeps at most the given states.
func (s *solver) nextPart(ctx context.Context, j *job, most int) (*view, error) {
	growTo := func(growth statespace.Growth) (*view, error) {
		j.last, growth.Horizon, growth.MaxStates = nil, j.horizon(), min(growth.MaxStates, most)
		chain, err := j.explorer.Grow(ctx, growth)
		if err != nil {
			return nil, err
		}
		return s.newView(j, chain), nil
	}
	if j.last == nil {
		return growTo(statespace.Growth{MaxStates: firstPart})
	}
	occupancy, escape := j.last.estimateEscape(ctx, j)
	shrink, factor := s.aim(j)
	target := shrink * escape
	v, err := growTo(statespace.Growth{Occupancy: occupancy, Escape: target, MaxStates: factor * j.last.chain.States()})
	if err == nil && j.costly() && v.chain.Limit() == statespace.GrowthLimit && v.chain.States() < most {
		enough := 4 * target
		if factor == cautiously { // the target may be far too low, but no value is precise if more than the precision escapes
			enough = max(enough, s.goal.Relative)
		}
		if occupancy, escape = v.estimateEscape(ctx, j); escape > enough {
			v, err = growTo(statespace.Growth{Occupancy: occupancy, Escape: target, MaxStates: factor * v.chain.States()})
		}
	}
	if err != nil || !v.worthCompleting(j) {
		return v, err
	}
	whole, err := s.wholeWithin(ctx, j, wholeFactor*v.chain.States(), s.options.MaxMemory/2)
	if whole != nil {
		v = s.newView(j, whole)
	}
	return v, err
}

// costly reports whether solving a job's chain has cost far more than building it.
func (j *job) costly() bool {
	return j.query.timed() && slices.ContainsFunc(j.slots, func(slot *slot) bool { return slot.best.Steps > manySteps })
}

// worthCompleting reports whether to see if the whole chain is little larger than this part, before solving the part.
func (v *view) worthCompleting(j *job) bool {
	const explorerBytes = 100 // for each state and transition of the part, which stays in memory meanwhile
	limit := v.chain.Limit()
	mayGrow := limit == statespace.GrowthLimit || limit == statespace.StateLimit && v.options.MaxStates == 0
	hasRoom := explorerBytes*int64(v.chain.States()+v.chain.Transitions()) < v.options.MaxMemory/2
	// With no horizon and no recovery, a part that the chain wanders through will leak until it is the whole.
	wanders := !j.query.timed() && !j.returns()
	return mayGrow && hasRoom && !j.query.isInterval() && (j.costly() || wanders || v.mostlyEnclosed())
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
