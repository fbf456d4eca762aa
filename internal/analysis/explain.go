package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// DefaultScenarios is the number of scenarios that Explain lists, unless it is told another.
const DefaultScenarios = 10

// An Explanation is how a system fails.
type Explanation struct {
	// Scenarios has the most probable first. It is empty if the system cannot fail, or if none was found.
	Scenarios []Scenario
	// Unlisted is the share of all the other sequences.
	Unlisted enclosure.Real
	// Failure is the probability that the system, once it has left the new state, goes down before it is new again.
	// The shares are as precise as it is. Its upper end is 0 if the system cannot fail.
	Failure solve.Result
	// Finished tells that the search came to its end. If not, a more probable scenario may have been missed; the
	// shares hold all the same.
	Finished bool
}

// A Scenario is a sequence of events from new to down.
type Scenario struct {
	// Events are in the system's own words. There are none if it starts down.
	Events []string
	// State words the down state that they most probably lead to.
	State string
	Share enclosure.Real
}

// Explain lists the most probable sequences of events that take a system from new to down: as many as are wanted, or
// DefaultScenarios for 0.
//
// Call the initial states new, and let an episode run from the initial distribution until the system is down, or is
// new again after at least one transition. The share of a sequence is the probability that an episode has exactly
// those events, given that it ends down. With one initial state, that is the probability that the first failure
// comes by those events, counted from when the system was last new. Events that are worded alike are the same, so
// a sequence covers all the copies of a part. Transitions with a negative cause, such as the phases of a delay, are
// not events, and must form no cycle.
//
// The sequences come from a best-first search, and the probability of any failure from a bounding chain, so the
// system may be of any size. Unless the options say otherwise, the shares are given four digits, or what at most
// half a million states yield. At a budget, or when the context ends, they are true but wide, and there is no error.
func Explain(ctx context.Context, system statespace.System, wanted int, options solve.Options) (Explanation, error) {
	if system.Up == nil {
		return Explanation{}, errors.New("the model does not say when the system is up, so it has no failures to explain")
	}
	if wanted < 0 {
		return Explanation{}, fmt.Errorf("the number of scenarios must be positive, not %d", wanted)
	}
	s := search{graph: newGraph(system), wanted: cmp.Or(wanted, DefaultScenarios)}
	start, err := s.start()
	if err != nil {
		return Explanation{}, err
	}
	// The search goes first so that a deadline leaves something to show, but the solver words a fault better.
	finished, searchErr := s.run(ctx, start)
	failure, err := s.failureProbability(ctx, start, options)
	if err = cmp.Or(err, searchErr); err != nil {
		return Explanation{}, err
	}
	return s.explanation(failure, finished), nil
}

// failureProbability encloses the probability that an episode ends down.
func (g *graph) failureProbability(ctx context.Context, start []weighted, options solve.Options) (solve.Result, error) {
	const (
		precision             = 1e-4
		fewStates, manyStates = 20_000, 500_000
		diffuse               = 0.05 // if so many episodes leave the few states, the many would not hold them either
	)
	if options.Epsilon == 0 {
		options.Precision = cmp.Or(options.Precision, precision)
	}
	if options.Exhaustive || options.MaxStates > 0 {
		return g.solveEpisode(ctx, start, options)
	}
	options.MaxStates = fewStates
	rough, err := g.solveEpisode(ctx, start, options)
	if err != nil || rough.Limit != solve.LimitStates || valueOf(rough).Width() > diffuse {
		return rough, err
	}
	options.MaxStates = manyStates
	fine, err := g.solveEpisode(ctx, start, options)
	fine.Lower, fine.Upper = max(fine.Lower, rough.Lower), min(fine.Upper, rough.Upper)
	return fine, err
}

// solveEpisode takes the first jump itself, after which failing is reaching a down state while the system is not new.
func (g *graph) solveEpisode(ctx context.Context, start []weighted, options solve.Options) (solve.Result, error) {
	system := g.system
	var err error
	if system.Initial, system.Roundoff, err = g.afterFirstJump(start); err != nil {
		return solve.Result{}, err
	}
	system.Recovery = nil
	results, err := solve.System(ctx, system, []solve.Query{{
		Name: "failure", Kind: solve.Reaches,
		Target: func(state statespace.State) (bool, error) {
			up, err := system.Up(state)
			return !up, err
		},
		While: func(state statespace.State) (bool, error) {
			return !slices.ContainsFunc(start, func(at weighted) bool { return slices.Equal(at.state, state) }), nil
		},
	}}, options)
	if err != nil {
		return solve.Result{}, err
	}
	return results[0], nil
}

// afterFirstJump also returns a roundoff that covers the distribution. Down and absorbing states do not jump.
func (g *graph) afterFirstJump(start []weighted) (after statespace.Distribution, roundoff float64, err error) {
	var reached mixture
	for _, at := range start {
		if !at.down {
			if err := g.expand(at.vertex); err != nil {
				return nil, 0, err
			}
		}
		if len(at.edges) == 0 {
			reached.add(at.vertex, at.probability)
		}
		for _, edge := range at.edges {
			reached.add(edge.vertex, at.probability.Mul(edge.probability))
		}
	}
	roundoff = g.system.Roundoff
	for _, at := range reached.parts {
		after = append(after, statespace.WeightedState{State: at.state, Probability: at.probability.Upper})
		roundoff = max(roundoff, enclosure.DivUp(at.probability.Width(), at.probability.Lower))
	}
	return after, roundoff, nil
}

func (s *search) explanation(failure solve.Result, finished bool) Explanation {
	var listed enclosure.Real
	for _, f := range s.failures {
		listed = listed.Add(f.probability)
	}
	failure.Lower = max(failure.Lower, listed.Lower)
	explanation := Explanation{Failure: failure, Finished: finished || failure.Upper == 0}
	for _, f := range s.failures {
		scenario := Scenario{State: s.describe(f.likeliest.state), Share: f.probability.Div(valueOf(failure)).Clamp(0, 1)}
		for _, e := range f.events {
			scenario.Events = append(scenario.Events, s.events[e])
		}
		explanation.Scenarios = append(explanation.Scenarios, scenario)
	}
	if failure.Upper > 0 {
		explanation.Unlisted = listed.Div(valueOf(failure)).Complement()
	}
	return explanation
}
