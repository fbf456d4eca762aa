package interval

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
)

// A plan is a pass whose cost is known beforehand.
type plan struct {
	cost
	run func(context.Context, *budget) reply
}

// A planner makes a plan that follows at most the given number of counts of down steps. With fewer than the
// question needs, only an upper bound on misses comes out.
type planner func(r race, q question, mostCounts float64) plan

// stepping finds M by its backward recurrence. From a state i,
//
//	M_i(n, c) = Σ P_ij·M_j(n − 1, c) if i is up, and Σ P_ij·M_j(n, c − 1) if it is down,
//
// with M(−1, c) = 0 and M(n, −1) = 1; for 1 − M those two are exchanged. A diagonal n + c = s needs only the one
// before it, so one step is the chain's matrix times a block of C + 1 vectors.
func stepping(r race, q question, mostCounts float64) plan {
	// Leaving out down steps costs a share of misses, but up steps an absolute amount. A few more are cheap insurance.
	const caution = 1e-15
	periods := r.clocks(q.periods)
	ups, downs := cutoffs(periods, max(q.tolerance*caution, leastTolerance)/2, q.tolerance/2)
	width := math.Ceil(min(downs+1, mostCounts)/block.Line) * block.Line
	steps := ups + width
	c := tallyCost(periods, width)
	c.work += steps * stepWork(r.terms()+4*float64(len(r.up)), width)
	c.memory += r.blockBytes(width)
	return plan{c, func(ctx context.Context, b *budget) reply {
		s := newStepper(r, q.side, int(width))
		tallies := newTallies(periods, q.side, s.width)
		step, limit := march(ctx, b, s, tallies, int64(steps), c.work/steps)
		answer := reply{steps: step + 1, limit: limit, details: map[string]float64{"N": ups, "C": width - 1}}
		answer.way = way{"interval", "stepping, with one clock for up states and one for down states, costs least"}
		relative := enclosure.Compound(
			enclosure.Repeat(stepError(r.chain.LongestRow()), float64(step+1)), stepError(len(r.chain.Initial)))
		for i, period := range q.periods {
			nominal := tallies[i].finish(step, s.diagonal(), relative, 0).Widen(r.chain.Roundoff)
			answer.odds = append(answer.odds, oddsOf(q.side, r.drift(period, r.chain.Roundoff).widen(nominal)))
		}
		return answer
	}}
}

// stepWork is the cost of one call of the block kernel.
func stepWork(terms, width float64) float64 {
	const overhead = 1000
	return terms*width + overhead*math.Ceil(width/block.Stripe)
}

// A recurrence produces the diagonals for a tally. It begins at diagonal 0.
type recurrence interface {
	advance(*budget)
	// diagonal is the latest one, for the initial distribution.
	diagonal() []float64
}

// march tallies so many diagonals, or fewer if the context ends, and returns the number of the last.
func march(ctx context.Context, b *budget, r recurrence, tallies []tally, steps int64, stepWork float64) (int64, task.Limit) {
	const workBetweenLooks = 1e8
	look := int64(workBetweenLooks/stepWork) + 1
	for step := int64(0); ; step++ {
		if slices.ContainsFunc(tallies, func(t tally) bool { return t.wants(step) }) {
			diagonal := r.diagonal()
			for i := range tallies {
				tallies[i].add(step, diagonal)
			}
		}
		if step+1 >= steps {
			return step, task.None
		}
		if step%look == 0 {
			b.Report(step, steps)
			if ctx.Err() != nil {
				return step, task.Cancelled
			}
		}
		r.advance(b)
	}
}

// A stepper is the recurrence of stepping.
type stepper struct {
	moves, initial   block.Matrix
	width            int
	now, before, sum []float64
}

func newStepper(r race, s side, width int) *stepper {
	places := r.layout(width)
	st := &stepper{width: width, now: block.Make(places.size), before: block.Make(places.size), sum: block.Make(width)}
	for state, isUp := range r.up {
		for target, probability := range r.moves(state) {
			st.moves.Add(places.read[target], probability)
		}
		st.moves.EndRow(places.write[state])
		switch at := places.read[state]; {
		case s == misses && !isUp:
			st.now[at], st.before[at] = scale, scale
		case s == meets:
			for i := places.write[state]; i < at+width; i++ {
				st.now[i] = scale
			}
		}
	}
	for _, mass := range r.chain.Initial {
		st.initial.Add(places.read[mass.State], mass.Probability)
	}
	st.initial.EndRow(0)
	return st
}

func (s *stepper) advance(b *budget) {
	s.now, s.before = s.before, s.now
	s.moves.Apply(b.pool, s.now, s.before, s.width)
}

func (s *stepper) diagonal() []float64 {
	s.initial.Apply(nil, s.sum, s.now, s.width)
	return s.sum
}
