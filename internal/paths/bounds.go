package paths

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// underflow bounds, as a share of the greatest reward, what all paths together lose or gain by gradual underflow.
const underflow = 1e-303

// results turns the rewards of the first steps into bounds at the query's times.
func (r *run) results(done pass) ([]solve.Result, error) {
	times := r.times()
	values, magnitudes := make([]enclosure.Real, len(times)), make([]float64, len(times))
	for i, side := range r.sides {
		bounds, err := r.bounds(side.reward, done.tallies[i])
		if err != nil {
			return nil, err
		}
		for j, bound := range bounds {
			values[j], magnitudes[j] = values[j].Add(bound.Scale(side.sign)), magnitudes[j]+bound.Lower
		}
	}
	transitions := 0
	for _, part := range r.model.Parts {
		entries, _ := part.Local.extent()
		transitions += entries
	}
	results := make([]solve.Result, len(times))
	for j, value := range values {
		if r.query.Kind.IsProbability() {
			value = value.Clamp(0, 1)
			magnitudes[j] = min(value.Lower, 1-value.Upper)
		}
		allowed := cmp.Or(r.options.Epsilon, max(cmp.Or(r.options.Precision, solve.DefaultPrecision)*magnitudes[j], solve.MinPrecision*value.Lower, 1e-300))
		results[j] = solve.Result{
			Measure: r.query.Name, Time: times[j], Timed: true, Lower: value.Lower, Upper: value.Upper, Precise: value.Width() <= allowed,
			Method: solve.Paths, States: r.states, Transitions: transitions, Steps: int64(done.length),
			Reason: fmt.Sprintf("%d canonical paths of up to %d symbols, through %d submodels", done.tallies[0].paths, done.length, len(r.model.Parts)),
			Details: map[string]float64{
				"length": float64(done.length), "paths": float64(done.tallies[0].paths), "Lambda": r.alphabet.rate,
			},
		}
	}
	return results, nil
}

// bounds weighs the reward of each step by the chance of that many steps. That is itself a measure of a chain, the
// counter of the steps, in which the state after the last known step earns nothing for the lower bound and the
// greatest reward for the upper.
//
// If each step errs by the share ρ, and by ρ on its diagonal, the true reward is within the factor e^(2ρΛt) of that
// of a counter whose rate is within ρ of Λ.
func (r *run) bounds(reward *layers, found tally) ([]enclosure.Real, error) {
	beyond := uint64(len(found.rewards))
	counter := statespace.System{
		Words:    1,
		Initial:  statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Roundoff: r.alphabet.stepError,
		Successors: func(steps statespace.State, out *statespace.Successors) error {
			if steps[0] < beyond {
				out.Add(statespace.State{steps[0] + 1}, r.alphabet.rate, 0)
			}
			return nil
		},
	}
	earning := func(afterwards float64) solve.Query {
		query := solve.Query{Kind: solve.Expected, At: r.query.At, Over: r.query.Over}
		query.Reward.Value = func(steps statespace.State) (float64, error) {
			if steps[0] == beyond {
				return afterwards, nil
			}
			return found.rewards[steps[0]].High, nil
		}
		return query
	}
	// It is quick, and is wanted even when the run has been interrupted.
	weighed, err := solve.System(context.Background(), counter, []solve.Query{earning(0), earning(reward.greatest())},
		solve.Options{Precision: 1e-12, Exhaustive: true, Workers: 1})
	if err != nil {
		return nil, fmt.Errorf("weighing the paths: %w", err)
	}

	once := enclosure.Compound(reward.roundoff, enclosure.Repeat(r.model.Roundoff, float64(len(r.model.Parts)+1)))
	greatest := enclosure.Around(reward.greatest(), once).Upper
	bounds := make([]enclosure.Real, len(weighed)/2)
	for j, time := range r.times() {
		period := enclosure.Around(time, enclosure.Unit)
		drift := period.Scale(r.alphabet.rate).Scale(2 * r.alphabet.stepError).Upper
		bound := enclosure.Real{Lower: weighed[j].Lower, Upper: weighed[len(bounds)+j].Upper}.Widen(once)
		if time > 0 {
			slack := enclosure.MulUp(underflow, greatest)
			bound = bound.Add(enclosure.Real{Lower: -slack, Upper: slack}).Clamp(0, math.Inf(1)).Mul(enclosure.Real{Lower: -drift, Upper: drift}.Exp())
		}
		if bounds[j] = bound.Clamp(0, greatest); r.query.Kind == solve.Accumulated {
			bounds[j] = bounds[j].Mul(period)
		}
	}
	return bounds, nil
}
