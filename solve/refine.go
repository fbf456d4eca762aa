package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

const (
	// smallChain is the size up to which a chain is solved whole without further thought.
	smallChain = 1000
	// defaultPart and defaultWhole are the state budgets of a bounding chain and of one that is needed whole.
	defaultPart, defaultWhole = 4_000_000, 20_000_000
)

// refine narrows a job's results until they are precise or a limit is reached. If brief, it stops before long work.
func (s *solver) refine(ctx context.Context, j *job, brief bool) error {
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

func (s *solver) advance(ctx context.Context, j *job, brief bool) error {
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
		return s.finishOn(ctx, j, small)
	}
	automatic := s.options.Method == Auto && !s.options.Exhaustive && s.options.MaxFailed == nil
	if automatic && s.obstacleTo(j) == nil {
		if j.explorer, err = statespace.NewExplorer(s.startingAt(s.rootOf(j)), s.exploring(j, defaultPart)); err != nil {
			return err
		}
		return s.grow(ctx, j, brief)
	}
	if brief && automatic && j.source.whole == nil && !s.branchesWidely(j.source.start) {
		j.source.whole, err = s.wholeWithin(ctx, j, briefPart, s.options.MaxMemory)
	}
	if err != nil || brief && j.source.whole == nil {
		return err
	}
	return s.solveWhole(ctx, j)
}

// probe returns the whole chain if it is small.
func (s *solver) probe(ctx context.Context, j *job) (small *statespace.Chain, err error) {
	if !j.source.probed {
		if j.source.probed = true; !s.branchesWidely(j.source.start) {
			j.source.small, err = s.wholeWithin(ctx, j, smallChain, s.options.MaxMemory)
		}
	}
	return j.source.small, cmp.Or(err, ctx.Err())
}

// branchesWidely reports whether the first state alone has so many transitions that the chain is hardly small, and
// finding that out would be dear. A fault is left for the exploration to find and explain.
func (s *solver) branchesWidely(start statespace.Distribution) bool {
	var successors statespace.Successors
	return len(start) > 0 && len(start[0].State) == s.system.Words && s.system.Successors(start[0].State, &successors) == nil &&
		successors.Len() > smallChain/2
}

// wholeWithin returns the whole chain if it has at most the given states and bytes, or else nil.
func (s *solver) wholeWithin(ctx context.Context, j *job, states int, bytes int64) (*statespace.Chain, error) {
	options := s.exploring(j, states)
	options.MaxStates, options.MaxMemory = min(options.MaxStates, states), max(bytes, 1)
	chain, err := statespace.Build(ctx, s.startingAt(j.source.start), options)
	if err != nil || chain.Limit() != statespace.Complete {
		return nil, err
	}
	return chain, nil
}

func (s *solver) startingAt(start statespace.Distribution) statespace.System {
	system := s.system
	system.Initial = start
	return system
}

func (s *solver) exploring(j *job, defaultStates int) statespace.Options {
	return statespace.Options{
		Stop: j.source.stop, MaxFailed: s.options.MaxFailed, MaxStates: cmp.Or(s.options.MaxStates, defaultStates),
		MaxMemory: s.options.MaxMemory, Workers: s.options.Workers,
		Progress: func(states int) { s.report(j, Progress{Activity: "exploring", States: states}) },
	}
}

// solveWhole solves on all of the chain that the budgets allow.
func (s *solver) solveWhole(ctx context.Context, j *job) error {
	chain := j.source.whole
	if chain == nil {
		budget := defaultWhole
		if s.options.Exhaustive {
			budget = 0
		}
		var err error
		if chain, err = statespace.Build(ctx, s.startingAt(j.source.start), s.exploring(j, budget)); err != nil {
			return err
		}
		j.source.whole = chain
	}
	return s.finishOn(ctx, j, chain)
}

// finishOn solves a job on the last chain that it will get.
func (s *solver) finishOn(ctx context.Context, j *job, chain *statespace.Chain) error {
	err := s.solveOn(ctx, j, s.newView(j, chain))
	j.done = err == nil && ctx.Err() == nil
	return err
}

// solveOn evaluates a job on one chain, and narrows its results.
func (s *solver) solveOn(ctx context.Context, j *job, v *view) error {
	chain := v.chain
	if chain.Limit() == statespace.Cancelled {
		return nil
	}
	found, err := j.evaluate(ctx, v, j)
	if err != nil {
		return err
	}
	for i, slot := range j.slots {
		s.record(ctx, slot, found[i])
		result := slot.result
		result.States, result.Transitions = chain.States(), chain.Transitions()
		if v.outside == none {
			continue
		}
		result.Reason = joinReasons(result.Reason, fmt.Sprintf("a bounding chain of %d states stands for the whole", chain.States()))
		if s.wantsMoreStates(slot) {
			result.Limit = budgetOf(ctx, chain.Limit())
			if obstacle := s.obstacleTo(j); obstacle != nil {
				result.Obstacle = obstacle.Error()
			}
		}
	}
	s.report(j, Progress{Activity: "solving", States: chain.States()})
	return nil
}

// record narrows a slot by a finding.
func (s *solver) record(ctx context.Context, slot *slot, found finding) {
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
