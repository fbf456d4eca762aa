package longrun

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// A refinement proves what the levels propose.
//
// Values are linear in the source and grow with it. So for any correction, the value of the source is that of the
// correction plus the value of the residual; and the value of a vector that is at most c in magnitude is at most c
// times the value of the vector of ones, which is 1 in a closed block and otherwise the mean time to leave. The
// residual is the next source, until it is small enough. The doubt that rounding and the chain's roundoff leave in
// it is a source too, whose value is bounded in the same way. That doubt is large only in unlikely states, so small
// values keep their relative precision.
type refinement struct {
	*level
	solver *solver

	residual, doubt []float64
	centre          []enclosure.Real // the sum of the corrections for the source, at the wanted states
	radius          []enclosure.Real // and of those for the doubt
	stalled         bool             // whether the corrections ceased to help
}

// refine encloses the values of the sources that are still open.
func (a *attempt) refine(levels *level) {
	ones, ok := a.valueOfOnes(levels)
	if !ok {
		return
	}
	open := a.open()
	runs := make([]solver, len(open)) // each counts its own work, so that none depends on the pace of another
	for i := range runs {
		runs[i] = solver{ctx: a.ctx, run: a.run}
		runs[i].run.MaxWork, runs[i].run.Progress = (a.run.MaxWork-a.work)/float64(len(runs)), nil
	}
	converged := make([]bool, len(open))
	a.each(len(open), levels.size(), func(i int) {
		r := runs[i].newRefinement(levels, a.sources[open[i]])
		rest := r.reduce(func() float64 { return r.tolerance(a.goal, ones) })
		converged[i] = !r.stalled
		values := make([]enclosure.Real, len(ones))
		for n, one := range ones {
			radius := enclosure.AddUp(r.radius[n].Upper, enclosure.MulUp(rest, one))
			values[n] = r.centre[n].Add(enclosure.Real{Lower: -radius, Upper: radius})
		}
		a.narrow(open[i], values)
	})
	a.rounded = !slices.Contains(converged, false)
	for _, run := range runs {
		a.work += run.work
		a.steps += run.steps
		a.limit = max(a.limit, run.limit)
	}
}

// valueOfOnes bounds from above the value of a source of ones, at the wanted states.
func (s *solver) valueOfOnes(levels *level) (bounds []float64, ok bool) {
	if levels.closed() {
		return []float64{1}, true
	}
	r := s.newRefinement(levels, slices.Repeat([]float64{1}, levels.States()))
	rest := r.reduce(func() float64 { return 0.2 })
	if rest >= 1 {
		return nil, false
	}
	for i, centre := range r.centre { // time ≤ centre + radius + rest·time
		bounds = append(bounds, enclosure.DivUp(centre.Add(r.radius[i]).Upper, enclosure.AddDown(1, -rest)))
	}
	return bounds, true
}

func (s *solver) newRefinement(levels *level, source []float64) *refinement {
	return &refinement{
		level: levels, solver: s,
		residual: slices.Clone(source), doubt: make([]float64, len(source)),
		centre: make([]enclosure.Real, len(levels.wanted)), radius: make([]enclosure.Real, len(levels.wanted)),
	}
}

// tolerance is the magnitude of a residual that would take up a small part of the goal.
func (r *refinement) tolerance(goal task.Goal, ones []float64) float64 {
	least := math.Inf(1)
	for i, centre := range r.centre {
		least = min(least, goal.Allowed(centre.Lower)/ones[i]/16)
	}
	return least
}

// reduce corrects the source and then the doubt, as often as that helps, and bounds the magnitude of what is left.
func (r *refinement) reduce(tolerance func() float64) (rest float64) {
	previous := math.Inf(1)
	for sums := r.centre; ; sums = r.radius {
		r.stalled = !r.converge(sums, tolerance)
		for state, doubt := range r.doubt {
			r.residual[state], r.doubt[state] = enclosure.AddUp(math.Abs(r.residual[state]), doubt), 0
		}
		rest = slices.Max(r.residual)
		if math.IsNaN(rest) {
			return math.Inf(1)
		}
		if r.stalled || rest <= 2*tolerance() || rest > previous/2 {
			return rest
		}
		previous = rest
	}
}

// converge adds corrections to sums until the residual is within the tolerance, or has ceased to shrink.
func (r *refinement) converge(sums []enclosure.Real, tolerance func() float64) bool {
	const patience = 4 // rounds without a residual of half the least so far
	proceed := func() bool {
		r.solver.spend(6, r.work)
		return !r.solver.halted()
	}
	size, least := floats.Norm(r.residual, math.Inf(1)), math.Inf(1)
	for idle := 0; size > tolerance(); idle++ {
		if idle == patience || !proceed() {
			return false
		}
		c := r.propose(r.residual, max(tolerance()/size/10, 1e-9), proceed)
		if !(floats.Norm(c, 1) <= math.MaxFloat64) {
			return false
		}
		r.apply(c, sums)
		if size = floats.Norm(r.residual, math.Inf(1)); size < least/2 {
			least, idle = size, -1
		}
	}
	return true
}

// apply moves a correction from the residual to the sums.
func (r *refinement) apply(c correction, sums []enclosure.Real) {
	for i, state := range r.wanted {
		sums[i] = sums[i].Add(enclosure.Exact(c.level()))
		if !r.closed() {
			sums[i] = sums[i].Add(enclosure.Exact(c[state]))
		}
	}
	// A term has the roundoff of its rate and two roundings. Of the sum's own error, the part that is second order in
	// the terms stays below one more, as do the errors in adding up the magnitudes.
	termError := enclosure.Compound(enclosure.Repeat(r.Roundoff, 1), enclosure.Roundings(3)) * (1 + 0x1p-20)
	for state, own := range c.offsets() {
		sum, magnitude := accurateSum{total: r.residual[state]}, 0.0
		add := func(term float64) {
			sum.add(term)
			magnitude += math.Abs(term)
		}
		add(float64(-c.level() * r.gauge(state)))
		add(float64(-own * r.leakOf(state)))
		row := r.Row(state)
		for _, entry := range row {
			add(float64(r.Rates[entry.Code] * (c[entry.Target] - own)))
		}
		r.residual[state] = sum.value()
		underflow := float64(len(row)+4) * math.SmallestNonzeroFloat64
		doubt := termError*magnitude + 3*enclosure.Unit*math.Abs(r.residual[state]) + underflow
		r.doubt[state] = enclosure.AddUp(r.doubt[state], doubt)
	}
}
