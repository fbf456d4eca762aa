package solve

import (
	"context"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/transient"
)

// A window is a passage whose target counts only from some time on. Before that time the chain runs through the
// target, and every stop is a failure; from then on the target absorbs.
type window struct {
	*view
	opens  float64
	target []bool
	ended  []bool      // the stopped states
	open   *ctmc.Chain // the chain once the window is open
}

func evaluateWindow(ctx context.Context, v *view, j *job) ([]finding, error) {
	holds, err := v.chain.Holds(ctx, j.query.Target)
	if err != nil {
		return nil, err
	}
	w := window{view: v, opens: j.query.After, target: union(holds, v.only(v.stopped(arrived))), ended: v.only(v.stopped(arrived), v.stopped(barred))}
	w.open = v.matrix.Stopped(w.target)
	sideOf := func(arrives bool) side {
		return func(_ task.Run, when timing) ([]finding, error) {
			if len(when.times) == 0 {
				return []finding{w.unbounded(ctx, arrives)}, nil
			}
			found := make([]finding, len(when.times))
			for i, closes := range when.times {
				found[i] = w.until(ctx, closes, arrives)
			}
			return found, nil
		}
	}
	return v.asAsked(j.query, sideOf(true), sideOf(false), v.initialMass(w.target) > 0.5)
}

func unfinished(limit task.Limit) finding {
	return finding{Answer: task.Answer{Value: enclosure.Real{Upper: 1}, Limit: limit}}
}

// until solves backwards: each state's chance within the window is its reward at the time that the window opens.
func (w window) until(ctx context.Context, closes float64, arrives bool) finding {
	counts := w.target
	if !arrives {
		counts = w.rest(w.target)
	}
	lower, upper := indicator(counts), indicator(counts)
	if length := closes - w.opens; length > 0 {
		open := *w.open // the roundings of both ends are a greater share of the length, as if all rates had it
		open.Roundoff = enclosure.Compound(open.Roundoff, 2*enclosure.Unit*closes/length)
		chances, limit := transient.FromEachState(ctx, w.run, &open, lower, length)
		if limit != task.None {
			return unfinished(limit)
		}
		for state, chance := range chances {
			lower[state], upper[state] = chance.Lower, chance.Upper
		}
	}
	for state, ended := range w.ended {
		if ended && arrives {
			lower[state], upper[state] = 0, 0
		} else if ended {
			lower[state], upper[state] = 1, 1
		}
	}
	opening := func(reward []float64) task.Answer {
		return transient.Auto(ctx, w.sharing(0.4), task.Transient{Chain: w.matrix, Reward: reward, Times: []float64{w.opens}})[0]
	}
	inside := opening(lower)
	if closes > w.opens {
		high := opening(upper)
		inside.Value.Upper, inside.Limit = high.Value.Upper, max(inside.Limit, high.Limit)
	}
	if w.outside == none {
		return finding{Answer: inside}
	}
	return widened(inside, w.escape(ctx, timing{times: []float64{closes}})[0], enclosure.Real{Upper: 1})
}

// unbounded solves forwards: the distribution when the window opens is the start of an ordinary passage.
func (w window) unbounded(ctx context.Context, arrives bool) finding {
	distribution, limit := transient.Distribution(ctx, w.run, w.matrix, w.opens)
	if limit != task.None {
		return unfinished(limit)
	}
	ends := w.target
	if !arrives {
		ends = not(reaching(w.open, union(w.target, w.only(w.outside))))
	}
	low := w.fromMasses(ctx, ends, func(state int) float64 { return distribution[state].Lower })
	high := w.fromMasses(ctx, ends, func(state int) float64 { return distribution[state].Upper })
	inside := low
	inside.Value.Upper, inside.Limit = high.Value.Upper, max(low.Limit, high.Limit)
	for state, ended := range w.ended {
		if ended && !arrives {
			inside.Value = inside.Value.Add(distribution[state])
		}
	}
	if w.outside == none {
		return finding{Answer: inside}
	}
	return bounded(inside, enclosure.Real{Lower: inside.Value.Lower, Upper: 1})
}

// fromMasses encloses the mass that comes to the given ends, of the given masses in the states that have not ended.
func (w window) fromMasses(ctx context.Context, ends []bool, mass func(state int) float64) task.Answer {
	var initial []ctmc.Mass
	var total enclosure.Double
	for state, ended := range w.ended {
		if !ended && mass(state) > 0 {
			initial, total = append(initial, ctmc.Mass{State: state, Probability: mass(state)}), total.Plus(mass(state))
		}
	}
	if len(initial) == 0 {
		return task.Answer{}
	}
	for i := range initial {
		initial[i].Probability /= total.High
	}
	start := w.open.From(initial)
	start.Roundoff = enclosure.Compound(start.Roundoff, enclosure.Roundings(3))
	answer := w.entering(ctx, w.sharing(0.4), start, ends, nil)
	answer.Value = answer.Value.Mul(enclosure.Around(total.High, enclosure.Roundings(2)))
	return answer
}
