package solve

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/longrun"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

// The stops of a passage: where it has arrived, and where it no longer can.
const arrived, barred = 0, 1

// passageStops ends a passage at its target, or where While fails. If the target counts only later, the passage
// goes on through it for as long as While holds.
func passageStops(query Query) []statespace.Condition {
	switch {
	case query.After == 0 && query.While == nil:
		return []statespace.Condition{query.Target}
	case query.After == 0:
		return []statespace.Condition{query.Target, negation(query.While)}
	case query.While == nil:
		return nil
	}
	return []statespace.Condition{func(state statespace.State) (bool, error) {
		if goesOn, err := query.While(state); goesOn || err != nil {
			return false, err
		}
		return query.Target(state)
	}, negation(query.While)}
}

// asAsked turns the two sides of arriving into the findings of Reaches or Avoids.
func (v *view) asAsked(query Query, arrives, stays side, likely bool) ([]finding, error) {
	if query.Kind == Avoids {
		return v.eitherSide(query.timing(), stays, arrives, !likely)
	}
	return v.eitherSide(query.timing(), arrives, stays, likely)
}

func evaluatePassage(ctx context.Context, v *view, j *job) ([]finding, error) {
	target := v.only(v.stopped(arrived))
	if j.query.timed() {
		return v.asAsked(j.query, v.chanceOf(ctx, target), v.chanceOf(ctx, v.rest(target)), v.initialMass(target) > 0.5)
	}
	outside := v.only(v.outside)
	hopeless := not(v.reaching(union(target, outside)))
	if v.outside != none && j.query.While == nil && !slices.Contains(hopeless, true) && v.homeLeadsTo(target) {
		outside = v.only() // the system tries again from home until it arrives
	}
	ever := func(ends []bool) side {
		return func(run task.Run, _ timing) ([]finding, error) {
			answer := v.entering(ctx, run, v.matrix, ends, nil)
			return []finding{widened(answer, v.entering(ctx, v.forOutside(), v.matrix, outside, nil), enclosure.Real{Upper: 1})}, nil
		}
	}
	if !slices.Contains(hopeless, true) && !slices.Contains(outside, true) {
		certain := finding{Answer: task.Answer{Value: enclosure.Exact(1), Method: "graph", Reason: "every state leads to the target"}}
		if j.query.Kind == Avoids {
			certain = certain.complement()
		}
		return []finding{certain}, nil
	}
	return v.asAsked(j.query, ever(target), ever(hopeless), false)
}

// homeLeadsTo reports whether the system recovers to a state from which a marked one can be reached.
func (v *view) homeLeadsTo(marked []bool) bool {
	recovery, err := v.recovery()
	if err != nil {
		return false
	}
	home, kept := v.chain.Index(recovery.Home)
	return kept && v.reaching(marked)[home]
}

// entering encloses the probability of entering a marked state, ever or before one of those that are barring.
func (v *view) entering(ctx context.Context, run task.Run, matrix *ctmc.Chain, marked, barring []bool) task.Answer {
	if !slices.Contains(marked, true) {
		return task.Answer{Method: "graph", Reason: "no state leads there"}
	}
	answer := longrun.Total(ctx, run, matrix, union(marked, barring), [][]float64{v.rateInto(marked)})[0]
	answer.Value = answer.Value.Widen(rateIntoError).Add(massOf(matrix, marked)).Clamp(0, 1)
	return answer
}

// evaluateTotal encloses the mean time or reward until the target.
func evaluateTotal(ctx context.Context, v *view, j *job) ([]finding, error) {
	ends := v.only(v.stopped(arrived), v.outside)
	total := func(run task.Run, r reward) ([]finding, error) {
		answer := longrun.Total(ctx, run, v.matrix, ends, [][]float64{r.kept})[0]
		if r.outside.Upper == 0 {
			return []finding{{Answer: answer}}, nil
		}
		return []finding{bounded(answer, enclosure.Real{Lower: answer.Value.Lower, Upper: math.Inf(1)})}, nil
	}
	if j.query.Kind == TimeTo {
		if v.outside != none {
			return v.boundTimeTo(ctx, j.query.Target)
		}
		return total(v.run, reward{kept: indicator(not(ends))})
	}
	if slices.Contains(v.reaching(ends), false) {
		return []finding{{Answer: task.Answer{Value: enclosure.Exact(math.Inf(1)), Method: "graph", Reason: "the target may never be reached"}}}, nil
	}
	found, err := v.bySign(ctx, j.query, v.run, total)
	if err == nil && v.outside != none { // out there, the target may be lost for good
		found[0].Value.Upper, found[0].gap = math.Inf(1), math.Inf(1)
	}
	return found, err
}

// boundTimeTo encloses the mean time to the target from a bounding chain.
//
// From any start, let T be the mean time until the target or the outside, p the probability that the outside comes
// first, and C the mean time that the ways home from there take. The mean time is between T and T + C + p·H, where
// H is that from home. If q is the probability that the target comes first, H ≤ (T + C)/q, all three from home.
func (v *view) boundTimeTo(ctx context.Context, condition statespace.Condition) ([]finding, error) {
	target, outside := v.only(v.stopped(arrived)), v.only(v.outside)
	ends := union(target, outside)
	lasting := indicator(not(ends))
	cycle, err := v.recoveryCycle(ctx)
	if err != nil {
		return nil, err
	}
	inside := longrun.Total(ctx, v.run, v.matrix, ends, [][]float64{lasting})[0]
	fromHome := enclosure.Real{Upper: math.Inf(1)}
	if cycle == nil || cycle.excursions == nil {
		return []finding{bounded(inside, inside.Value.Add(fromHome))}, nil
	}
	recovery, _ := v.recovery()
	if atTarget, err := condition(recovery.Home); err != nil {
		return nil, err
	} else if atTarget {
		fromHome = enclosure.Exact(0)
	} else if cycle.home != none {
		totals := longrun.Total(ctx, v.forOutside(), v.from(cycle.home), ends, [][]float64{lasting, cycle.excursions, v.rateInto(target)})
		fromHome = totals[0].Value.Add(totals[1].Value).Div(totals[2].Value.Widen(rateIntoError))
	}
	totals := longrun.Total(ctx, v.forOutside(), v.matrix, ends, [][]float64{cycle.excursions, v.rateInto(outside)})
	escape := totals[1].Value.Widen(rateIntoError).Add(massOf(v.matrix, outside))
	later := totals[0].Value.Add(enclosure.Exact(cycle.initialExcursion)).Add(escape.Mul(fromHome))
	return []finding{bounded(inside, inside.Value.Add(enclosure.Real{Upper: later.Upper}))}, nil
}
