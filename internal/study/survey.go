package study

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// An effort counts the transitions that exploration generates, each with a charge for the length of its state. It
// stands in for time, so that what is explored does not depend on the machine.
type effort int64

// The efforts of a glance, which nobody notices, and of a wait of seconds.
const (
	glance effort = 400_000
	wait   effort = 60_000_000
)

func effortOf(transitions, words int) effort { return effort((transitions + 1) * (1 + words/8)) }

// buildWithin builds a chain, or returns nil if that would take more than the given effort.
func buildWithin(ctx context.Context, limit effort, system statespace.System, options statespace.Options) (*statespace.Chain, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var spent atomic.Int64
	successors := system.Successors
	system.Successors = func(from statespace.State, out *statespace.Successors) error {
		before := out.Len()
		err := successors(from, out)
		if effort(spent.Add(int64(effortOf(out.Len()-before, system.Words)))) > limit {
			cancel()
		}
		return err
	}
	chain, err := statespace.Build(ctx, system, options)
	if err != nil || effort(spent.Load()) > limit {
		return nil, err
	}
	return chain, nil
}

// Probe visits the states nearest to the start, to find the faults that depend on the state. It returns how many
// it visited, and whether those are all.
func Probe(ctx context.Context, system statespace.System) (states int, all bool, err error) {
	const mostStates = 20_000
	var first statespace.Successors
	_ = system.Successors(system.Initial[0].State, &first) // Build reports the fault, and words it better
	affordable := int(glance / effortOf(first.Len(), system.Words))
	chain, err := statespace.Build(ctx, system, statespace.Options{MaxStates: min(max(affordable, 1), mostStates)})
	if err != nil {
		return 0, false, err
	}
	if chain.Limit() != statespace.Complete {
		return chain.States() - 1, false, nil
	}
	return chain.States(), true, nil
}

// Survey describes the chain of the study's one measure or, if it names none, of the whole model. Unless the options
// are exhaustive or limit the states, it gives up after some seconds' effort and keeps to the first classes.
func (s Study) Survey(ctx context.Context) (output.Survey, error) {
	system, options, err := s.System()
	if err != nil {
		return output.Survey{}, err
	}
	var chain *statespace.Chain
	if s.Options.Exhaustive || options.MaxStates > 0 || options.MaxFailed != nil {
		chain, err = statespace.Build(ctx, system, options)
	} else {
		chain, err = buildWithin(ctx, wait, system, options)
	}
	if err != nil {
		return output.Survey{}, err
	}
	survey, err := s.describe(ctx, chain, system, options)
	if err == nil && survey.Complete {
		diagnosis, err := solve.Diagnose(context.WithoutCancel(ctx), chain, system)
		survey.Diagnosis = &diagnosis
		return survey, err
	}
	return survey, err
}

// Glance is a quicker Survey of the whole model, without a diagnosis.
func (s Study) Glance(ctx context.Context) (output.Survey, error) {
	s.Measures, s.Options.MaxFailed, s.Options.MaxStates = nil, nil, 0
	system, options, _ := s.System() // only a measure's name can be wrong
	chain, err := buildWithin(ctx, wait/2, system, options)
	if err != nil {
		return output.Survey{}, err
	}
	return s.describe(ctx, chain, system, options)
}

// describe surveys a chain or, if that is missing or was cut short by anything but the user's choice, its system.
func (s Study) describe(ctx context.Context, chain *statespace.Chain, system statespace.System, options statespace.Options) (output.Survey, error) {
	survey := output.Survey{Hours: s.Model.HasUnits()}
	if chain != nil && chain.Limit() < statespace.MemoryLimit {
		survey.States, survey.Transitions, survey.Classes = chain.States(), chain.Transitions(), chain.Classes()
		survey.Built, survey.Complete = true, chain.Limit() == statespace.Complete
		return survey, nil
	}
	first, err := firstClasses(ctx, system, options)
	if first != nil {
		survey.Classes = first.Classes()
	}
	return survey, err
}

// firstClasses builds the bounding chain of as many classes as a small effort allows.
func firstClasses(ctx context.Context, system statespace.System, options statespace.Options) (*statespace.Chain, error) {
	const mostClasses = 12
	var best *statespace.Chain
	for failed := 0; failed < mostClasses && system.Class != nil; failed++ {
		options.MaxFailed = &failed
		chain, err := buildWithin(ctx, wait/12, system, options)
		if err != nil || chain == nil || chain.Limit() > statespace.ClassLimit {
			return best, err
		}
		best = chain
	}
	return best, nil
}

// System returns what it takes to build the chain of the study's one measure or, if it names none, of the whole model.
func (s Study) System() (system statespace.System, options statespace.Options, err error) {
	o := s.Options
	options = statespace.Options{MaxFailed: o.MaxFailed, MaxStates: o.MaxStates, MaxMemory: o.MaxMemory, Workers: o.Workers}
	if o.Progress != nil {
		options.Progress = func(states int) { o.Progress(solve.Progress{Activity: "exploring", States: states}) }
	}
	if len(s.Measures) != 1 {
		return s.Model.System(), options, nil
	}
	system, options.Stop, err = s.Model.SystemOf(s.Measures[0])
	return system, options, err
}

// LimitOf tells why a context has ended.
func LimitOf(ctx context.Context) solve.Limit {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return solve.LimitTimeout
	}
	return solve.LimitInterrupt
}
