// Package kronecker puts a .rel model in the form that the method paths needs, and solves it by that method.
//
// Each top-level part, with all its copies, is a submodel. So is each var of the system, unless the lines of one part
// use it. A line that concerns several submodels is a synchronised transition, and must be of product
// form: its guard a conjunction, and its rate a product, of terms that each read one submodel, and each of its actions
// confined to one. Nothing else may join two submodels. A measure may combine them freely.
//
// A submodel is then run by itself, with its own share of each such event, to list its states and matrices.
package kronecker

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/relc/relc/compile/internal/machine"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/paths"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// Solve answers queries that are the model's measures, at any times, by the method paths. Where the model is not of
// product form, the error is lang.Diagnostics, and points at the line.
func Solve(ctx context.Context, tree *model.Model, layout machine.Options, queries []solve.Query, options solve.Options) ([]solve.Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if options.MaxFailed != nil {
		return nil, errors.New("the method paths builds no chain, so it takes no limit on failed components; the path length limits it")
	}
	measures := make([]*model.Measure, len(queries))
	for i, query := range queries {
		named := slices.IndexFunc(tree.Measures, func(measure *model.Measure) bool { return measure.Name == query.Name })
		if named < 0 {
			return nil, fmt.Errorf("the model has no measure `%s`", query.Name)
		}
		measures[i] = tree.Measures[named]
		if rewardOf(tree, measures[i]) == nil || len(query.At)+len(query.Over) == 0 {
			return nil, refusal(measures[i].Span, "it gives availabilities and expected values at or over a time, and `%s` is not one", query.Name)
		}
	}
	split, err := divide(tree.Root)
	if err != nil {
		return nil, err
	}

	var results []solve.Result
	forms := map[*model.Start]*form{}
	for i, measure := range measures {
		if forms[measure.Start] == nil {
			if forms[measure.Start], err = split.explore(ctx, measure.Start, layout, options); err != nil {
				return nil, err
			}
		}
		found, err := forms[measure.Start].solve(ctx, rewardOf(tree, measure), measure.Span, queries[i], options)
		if err != nil {
			return nil, err
		}
		results = append(results, found...)
	}
	return results, nil
}

// rewardOf is the number or the condition whose expectation a measure is, or nil.
func rewardOf(tree *model.Model, measure *model.Measure) model.Expr {
	system := model.Reach{From: tree.Root, Part: tree.Root}
	switch measure.Kind {
	case solve.Availability:
		return &model.Ref{Reach: system, Attribute: model.IsUp}
	case solve.Unavailability:
		return &model.Ref{Reach: system, Attribute: model.IsDown}
	case solve.Probability:
		return measure.Target
	case solve.Expected, solve.Accumulated:
		return measure.Reward
	}
	return nil
}

func (f *form) solve(ctx context.Context, reward model.Expr, at lang.Span, query solve.Query, options solve.Options) ([]solve.Result, error) {
	if f.limit != "" {
		return unsolved(query, f.limit), nil
	}
	terms, err := f.terms(reward, at)
	if err != nil {
		return nil, err
	}
	return paths.Solve(ctx, f.model, terms, query, options)
}

// unsolved is all that is known when not even the submodels could be listed: the range of the reward.
func unsolved(query solve.Query, limit solve.Limit) []solve.Result {
	var results []solve.Result
	for _, time := range slices.Concat(query.At, query.Over) {
		value := enclosure.Real{Upper: 1}
		if bounds := query.Reward.Range; bounds != nil {
			value = enclosure.Real{Lower: bounds.Min, Upper: bounds.Max}
		}
		if query.Kind == solve.Accumulated {
			value = value.Mul(enclosure.Around(time, enclosure.Unit))
		}
		results = append(results, solve.Result{
			Measure: query.Name, Time: time, Timed: true, Lower: value.Lower, Upper: value.Upper, Limit: limit, Method: solve.Paths,
		})
	}
	return results
}

func refusal(at lang.Span, format string, args ...any) lang.Diagnostics {
	return lang.Diagnostics{lang.Errorf(at, "the method paths does not apply: %s; the method auto would do", fmt.Sprintf(format, args...))}
}
