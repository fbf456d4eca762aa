package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/relc/relc/statespace"
)

// System answers queries about a system, of which it explores as much as each needs. The results are in the order
// of the queries and of their times.
//
// At a budget, or when the context ends, the results are still true, and there is no error. An error means that
// the options or a query are wrong, that the system has a fault, or that a named method does not apply.
func System(ctx context.Context, system statespace.System, queries []Query, options Options) ([]Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if system.Successors == nil {
		return nil, errors.New("the system has no successor function")
	}
	if options.Method == "" {
		options.Method = Auto
	}
	for _, query := range queries {
		if err := errors.Join(query.validate(system), options.Method.serves(query)); err != nil {
			return nil, inMeasure(query, err)
		}
	}
	run := newSolver(ctx, system, options)
	jobs, results := run.plan(queries)
	// Every measure gets a first answer before any takes long, in case the run is cut short.
	for _, brief := range []bool{true, false} {
		for _, job := range jobs {
			if err := run.refine(ctx, job, brief); err != nil {
				return nil, err
			}
		}
	}
	return results, nil
}

// Chain answers queries about a chain that is given whole. Conditions and rewards see each state as one word: its
// number. Up tells the states in which the system works, and may be nil if no query speaks of that.
func Chain(ctx context.Context, chain *statespace.Chain, up statespace.Condition, queries []Query, options Options) ([]Result, error) {
	system := chain.System()
	if up != nil {
		system.Up = up
	}
	return System(ctx, system, queries, options)
}

func inMeasure(query Query, err error) error {
	if query.Name == "" {
		return err
	}
	return fmt.Errorf("measure `%s`: %w", query.Name, err)
}
