package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/solve/internal/longrun"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

const (
	// smallChain is the size up to which a chain is solved whole without further thought.
	smallChain = 1000
	// firstPart is the size of the first bounding chain, and briefPart the most for a first answer.
	firstPart, briefPart = 256, 1 << 15
	// defaultPart and defaultWhole are the state budgets of a bounding chain and of one that is needed whole.
	defaultPart, defaultWhole = 4_000_000, 20_000_000
	// gapShare is the share of the allowed width at which a growing chain aims its outside.
	gapShare = 0.5
)

// refine narrows a job's results until they are precise or a limit is reached. If brief, it stops before long work.
func (s *session) refine(ctx context.Context, j *job, brief bool) error {
	if j.done {
		return nil
	}
	err := s.advance(ctx, j, brief)
	if refusal := (*task.Refusal)(nil); errors.As(err, &refusal) {
		return inMeasure(j.query, fmt.Errorf("the method %s does not apply: %w", s.options.Method, err))
	}
	if ctx.Err() != nil && (errors.Is(err, ctx.Err()) || err == nil && !j.done) {
		err, j.done = nil, true
		for _, slot := range j.slots {
			if !slot.result.Precise {
				slot.result.Limit = limitOf(ctx, task.Cancelled)
			}
		}
	}
	if j.done {
		j.explorer, j.last = nil, nil
		if j.source.users--; j.source.users == 0 {
			j.source.whole = nil
		}
	}
	return err
}

func (s *session) advance(ctx context.Context, j *job, brief bool) error {
	if j.query.Kind == Next {
		return s.solveNext(ctx, j)
	}
	if j.explorer != nil {
		return s.grow(ctx, j, brief)
	}
	small, err := s.probe(ctx, j)
	if err != nil {
		return err
	}
	if small != nil {
		j.done = true
		_, err = s.solveOn(ctx, j, small)
		return err
	}
	if s.options.Exhaustive && s.options.MaxStates == 0 && brief {
		return nil
	}
	j.obstacle = s.obstacleTo(j)
	if s.options.Method == Auto && !s.options.Exhaustive && s.options.MaxFailed == nil && j.obstacle == nil {
		if j.explorer, err = statespace.NewExplorer(s.systemOf(j), s.exploring(j, defaultPart)); err != nil {
			return err
		}
		return s.grow(ctx, j, brief)
	}
	if brief {
		return nil
	}
	return s.solveWhole(ctx, j)
}

// probe returns the whole chain if it is small.
func (s *session) probe(ctx context.Context, j *job) (*statespace.Chain, error) {
	if !j.source.probed {
		options := s.exploring(j, smallChain)
		options.MaxStates = min(options.MaxStates, smallChain)
		system := s.system
		system.Initial = j.source.start
		chain, err := statespace.Build(ctx, system, options)
		if err != nil {
			return nil, err
		}
		if j.source.probed = true; chain.Limit() == statespace.Complete {
			j.source.small = chain
		}
	}
	return j.source.small, ctx.Err()
}

// systemOf is the system as a job explores it: from its start or, if that is forgotten, from where it recovers to.
func (s *session) systemOf(j *job) statespace.System {
	system := s.system
	system.Initial = j.source.start
	if j.cyclic() && j.obstacle == nil && s.options.Method == Auto {
		recovery, _ := s.recovery()
		system.Initial = statespace.Distribution{{State: recovery.Home, Probability: 1}}
	}
	return system
}

func (s *session) exploring(j *job, defaultStates int) statespace.Options {
	return statespace.Options{
		Stop: j.source.stop, MaxFailed: s.options.MaxFailed, MaxStates: cmp.Or(s.options.MaxStates, defaultStates),
		MaxMemory: s.options.MaxMemory, Workers: s.options.Workers,
		Progress: func(states int) { s.report(j, Progress{Activity: "exploring", States: states}) },
	}
}

// solveWhole solves on all of the chain that the budgets allow.
func (s *session) solveWhole(ctx context.Context, j *job) error {
	chain := j.source.whole
	if chain == nil {
		budget := defaultWhole
		if s.options.Exhaustive {
			budget = 0
		}
		system := s.system
		system.Initial = j.source.start
		var err error
		if chain, err = statespace.Build(ctx, system, s.exploring(j, budget)); err != nil {
			return err
		}
		j.source.whole = chain
	}
	_, err := s.solveOn(ctx, j, chain)
	j.done = err == nil && ctx.Err() == nil
	return err
}

// grow solves on ever larger parts of the chain.
func (s *session) grow(ctx context.Context, j *job, brief bool) error {
	for ctx.Err() == nil {
		growth := statespace.Growth{Horizon: j.horizon(), MaxStates: firstPart}
		if j.last != nil {
			if brief && 4*j.last.chain.States() > briefPart {
				return nil
			}
			growth = s.aim(ctx, j)
			if brief {
				growth.MaxStates = min(growth.MaxStates, briefPart)
			}
		}
		j.last = nil
		chain, err := j.explorer.Grow(ctx, growth)
		if err != nil || ctx.Err() != nil {
			return err
		}
		if j.last, err = s.solveOn(ctx, j, chain); err != nil {
			return err
		}
		if ctx.Err() == nil && (chain.Limit() != statespace.GrowthLimit || !slices.ContainsFunc(j.slots, s.wantsMoreStates)) {
			j.done = true
			return nil
		}
	}
	return nil
}

// wantsMoreStates reports whether a larger chain would narrow a result that is too wide.
func (s *session) wantsMoreStates(slot *slot) bool {
	return !slot.result.Precise && slot.best.Limit <= task.Rounding && slot.best.outsideMatters(slot.kind, s.goal)
}

// outsideMatters reports whether the states left out are a reason why the finding is too wide.
func (f finding) outsideMatters(kind Kind, goal task.Goal) bool {
	return f.gap > f.allowedWidth(kind, goal)/4 && (math.IsInf(f.gap, 1) || f.gap > f.Value.Width()/8)
}

// aim plans the next round. The gap of a result is about proportional to the flow that escapes from the chain.
func (s *session) aim(ctx context.Context, j *job) statespace.Growth {
	shrink, factor := 0.5, 16
	for _, slot := range j.slots {
		if !s.wantsMoreStates(slot) {
			continue
		}
		allowed := slot.best.allowedWidth(slot.kind, s.goal)
		shrink = min(shrink, gapShare*allowed/slot.best.gap)
		if slot.best.gap*s.goal.Relative > 100*allowed { // the value is hardly known, and may be far greater than it seems
			factor = 4
		}
	}
	v := j.last
	occupancy := longrun.Occupancy(ctx, v.run, v.matrix, v.sinks(j), 1/j.horizon())
	escape := v.initialMass(v.only(v.outside))
	for state, rate := range v.rateInto(v.only(v.outside)) {
		if rate > 0 {
			escape += occupancy[state] * rate
		}
	}
	return statespace.Growth{Occupancy: occupancy, Horizon: j.horizon(), Escape: shrink * escape, MaxStates: factor * v.chain.States()}
}

// sinks marks the states from which nothing escapes, where a job without a horizon would spend an endless time.
func (v *view) sinks(j *job) []bool {
	if j.query.timed() || j.returns() {
		return nil
	}
	return not(v.reaching(v.only(v.outside)))
}

// solveOn evaluates a job on one chain, and narrows its results.
func (s *session) solveOn(ctx context.Context, j *job, chain *statespace.Chain) (*view, error) {
	v := s.newView(j, chain)
	if chain.Limit() == statespace.Cancelled {
		return v, nil
	}
	found, err := j.evaluate(ctx, v, j)
	if err != nil {
		return nil, err
	}
	for i, slot := range j.slots {
		s.record(ctx, slot, found[i])
		result := slot.result
		result.States, result.Transitions = chain.States(), chain.Transitions()
		if v.outside == none {
			continue
		}
		result.Reason = joinReasons(result.Reason, fmt.Sprintf("a bounding chain of %d states stands for the whole", chain.States()))
		if !result.Precise && slot.best.Limit <= task.Rounding && slot.best.outsideMatters(slot.kind, s.goal) {
			result.Limit = budgetOf(ctx, chain.Limit())
			if j.obstacle != nil {
				result.Obstacle = j.obstacle.Error()
			}
		}
	}
	s.report(j, Progress{Activity: "solving", States: chain.States()})
	return v, nil
}

// record narrows a slot by a finding.
func (s *session) record(ctx context.Context, slot *slot, found finding) {
	found.Value = found.Value.Clamp(slot.best.Value.Lower, slot.best.Value.Upper)
	found.magnitude = max(found.magnitude, slot.best.magnitude)
	slot.best = found
	result := slot.result
	result.Lower, result.Upper = found.Value.Lower, found.Value.Upper
	result.Steps, result.Details, result.Reason = found.Steps, found.Details, ""
	if s.options.Method == Auto {
		result.Method, result.Reason = cmp.Or(Method(found.Method), Auto), found.Reason
	}
	result.Precise, result.Limit, result.Obstacle = found.precise(slot.kind, s.goal), "", ""
	if !result.Precise {
		result.Limit = limitOf(ctx, found.Limit)
	}
}

func joinReasons(first, second string) string {
	if first == "" {
		return second
	}
	return first + "; " + second
}
