package study

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// An effort counts the transitions that exploration generates, each with a charge for the length of its state. It
// stands in for time, so that what is explored does not depend on the machine.
type effort int64

// Efforts, by what they feel like.
const (
	blink     effort = 400_000
	moment    effort = 6_000_000
	wait      effort = 40_000_000
	longWait  effort = 200_000_000
	unlimited effort = math.MaxInt64
)

// Numbers of states, as decimal logarithms.
const (
	withinReach = 7.3
	beyondReach = 9
	hopeless    = 12
)

// patience is the effort that the whole chain is worth. The model's bound on its states may be far too high, so
// even a chain that seems beyond reach gets a moment.
func (s Study) patience() effort {
	switch bound := program.Of(s.Model).Log10States; {
	case s.limited() || s.Options.Exhaustive || bound > 0 && bound <= withinReach:
		return unlimited
	case bound == 0:
		return longWait
	case bound < beyondReach:
		return wait
	}
	return moment
}

// limited reports whether the user has chosen a part of the chain.
func (s Study) limited() bool { return s.Options.MaxStates > 0 || s.Options.MaxFailed != nil }

func effortOf(transitions, words int) effort { return effort((transitions + 1) * (1 + words/8)) }

// affordableStates is the number of states like the first that an effort pays for, 1 at the least.
func affordableStates(limit effort, system statespace.System) int {
	var first statespace.Successors
	_ = system.Successors(system.Initial[0].State, &first) // Build reports the fault, and words it better
	return max(1, int(limit/effortOf(first.Len(), system.Words)))
}

// buildWithin builds a chain, or returns nil if that would take more than the given effort.
func buildWithin(ctx context.Context, limit effort, system statespace.System, options statespace.Options) (*statespace.Chain, error) {
	if limit == unlimited {
		return statespace.Build(ctx, system, options)
	}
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
	const mostStates, mostWords = 20_000, 500
	if system.Words > mostWords { // the successors of the first state alone may take minutes
		return 0, false, nil
	}
	chain, err := statespace.Build(ctx, system, statespace.Options{MaxStates: min(affordableStates(blink, system), mostStates)})
	if err != nil {
		return 0, false, err
	}
	if chain.Limit() != statespace.Complete {
		return chain.States() - 1, false, nil
	}
	return chain.States(), true, nil
}

// Survey describes the chain of the study's one measure or, if it names none, of the whole model. Of a chain that is
// too large, it gives the first classes and an estimate.
func (s Study) Survey(ctx context.Context) (output.Survey, error) {
	system, options, err := s.System()
	if err != nil {
		return output.Survey{}, err
	}
	chain, err := buildWithin(ctx, s.patience(), system, options)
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
	chain, err := buildWithin(ctx, min(s.patience(), wait), system, options)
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
	survey.Magnitude = program.Of(s.Model).Log10States
	var err error
	survey.Classes, err = firstClasses(ctx, system, options)
	if ctx.Err() != nil {
		survey.Limit = LimitOf(ctx)
	} else if chain != nil {
		survey.Limit = solve.LimitMemory
	}
	return survey, err
}

// firstClasses counts as many classes as a moment allows. It does not start on one that their growth puts out of reach.
func firstClasses(ctx context.Context, system statespace.System, options statespace.Options) (classes []int, err error) {
	const mostClasses = 12
	affordable, before := affordableStates(moment/3, system), 1
	for failed := 0; failed < mostClasses && system.Class != nil; failed++ {
		options.MaxFailed = &failed
		chain, err := buildWithin(ctx, moment, system, options)
		if err != nil || chain == nil || chain.Limit() > statespace.ClassLimit {
			return classes, err
		}
		classes = chain.Classes()
		if growth := float64(chain.States()) / float64(before); growth*float64(chain.States()) > float64(affordable) && failed > 0 {
			break
		}
		before = chain.States()
	}
	return classes, nil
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
