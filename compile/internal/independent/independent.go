// Package independent solves apart the parts of a model that nothing couples.
//
// Things are coupled by a shared crew or var, an event, an action, a common cause, a random start, `active`,
// `replaced`, or an expression of a line that reads another part. What is coupled forms a group, and each group is a
// Markov chain of its own. Copies that are not coupled with each other are solved once. The state of the whole at any
// instant is then the product of the groups' states, so that
//
//   - the probability of a condition, at an instant or in the long run, follows from the probabilities of what it
//     reads in each group, by convolution and, where a group is read more than once, by a decision diagram;
//   - the frequency of failures follows likewise from the groups' own frequencies;
//   - an expected sum is the sum of the expectations;
//   - the reliability of a series is a product, and that of a system which never recovers is its availability;
//   - any measure that reads one group needs that group alone.
//
// Enclosures are combined by sums and products, so a small probability is never the difference of two large ones.
// Every other measure goes to the whole model.
package independent

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// A Solver answers queries about a model.
type Solver struct {
	Model  *model.Model
	System statespace.System // of the whole model
	// Compile returns the system of any model, and a query for each of its measures.
	Compile func(*model.Model) (statespace.System, []solve.Query, error)
}

// errInseparable says that a measure needs the whole model.
var errInseparable = errors.New("the measure does not split")

// Solve is solve.System for queries that are the model's measures, at any times.
func (s Solver) Solve(ctx context.Context, queries []solve.Query, options solve.Options) ([]solve.Result, error) {
	if options.Exhaustive || options.MaxFailed != nil || cmp.Or(options.Method, solve.Auto) != solve.Auto || options.Validate() != nil {
		return solve.System(ctx, s.System, queries, options)
	}
	apart := make([][]solve.Result, len(queries))
	var rest []solve.Query
	for i, query := range queries {
		var err error
		if apart[i], err = s.solveApart(ctx, query, options); errors.Is(err, errInseparable) {
			rest = append(rest, query)
		} else if err != nil {
			return nil, err
		}
	}
	together, err := solve.System(ctx, s.System, rest, options)
	if err != nil {
		return nil, err
	}
	for i, query := range queries {
		if apart[i] == nil {
			count := max(1, len(query.At)+len(query.Over))
			apart[i], together = together[:count], together[count:]
		}
	}
	return slices.Concat(apart...), nil
}

func (s Solver) solveApart(ctx context.Context, query solve.Query, options solve.Options) ([]solve.Result, error) {
	named := slices.IndexFunc(s.Model.Measures, func(m *model.Measure) bool { return m.Name == query.Name })
	if named < 0 {
		return nil, errInseparable
	}
	q := &inquiry{Solver: s, ctx: ctx, measure: *s.Model.Measures[named], options: options, asked: map[*group]bool{}}
	q.measure.At, q.measure.Over = query.At, query.Over
	results, err := q.answer()
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(results, func(r solve.Result) bool { return r.Limit == solve.LimitRounding }) {
		s.narrowByWhole(ctx, query, options, results)
	}
	return results, nil
}

// narrowByWhole tries the whole chain, if it is small, since combining groups adds roundings of its own.
func (s Solver) narrowByWhole(ctx context.Context, query solve.Query, options solve.Options, results []solve.Result) {
	options.MaxStates, options.Progress = min(cmp.Or(options.MaxStates, smallChain), smallChain), nil
	whole, _ := solve.System(ctx, s.System, []solve.Query{query}, options) // an error leaves the results as they are
	for i, result := range whole {
		if result.Precise && !results[i].Precise {
			results[i] = result
		}
	}
}

// smallChain is a number of states that takes no time to speak of.
const smallChain = 2000
