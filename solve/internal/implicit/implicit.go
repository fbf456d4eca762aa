package implicit

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// entryWork is the cost of one entry here, in multiply-adds of the vectorized sparse step.
const entryWork = 3

// Cost estimates the work and the bytes that Solve needs for a time, on a chain that suits it.
func Cost(chain *ctmc.Chain, time float64) (work float64, bytes int64) {
	const passesForEachDoubling = 200
	entries, states := float64(len(chain.Entries)), float64(chain.States())
	doublings := max(4, math.Log2(chain.MaxExitRate())+math.Log2(time)+3)
	return 1e6 + entryWork*passesForEachDoubling*doublings*(entries+10*states), int64(200*entries + 600*states)
}

// A meter counts work against the run's limits.
type meter struct {
	halt          func(work float64) task.Limit
	work, checked float64
	limit         task.Limit
}

// spend reports whether a limit has been reached.
func (m *meter) spend(work float64) bool {
	if m.work += entryWork * work; m.limit == task.None && m.work >= m.checked {
		m.limit, m.checked = m.halt(m.work), m.work+1e5
	}
	return m.limit != task.None
}

// A solver is one call of Solve.
type solver struct {
	*linear
	problem  task.Transient
	goal     task.Goal
	greatest float64
	answers  []task.Answer
}

// Solve encloses the reward at each of the problem's times, which are positive and ascend. Rewards are at most 1,
// and not all 0.
func Solve(ctx context.Context, run task.Run, problem task.Transient, components ctmc.Components) []task.Answer {
	passWork := entryWork * float64(len(problem.Chain.Entries)+problem.Chain.States())
	work := &meter{halt: func(work float64) task.Limit {
		run.Report(int64(work/passWork), 0)
		return run.Halt(ctx, work)
	}}
	greatest := enclosure.Around(slices.Max(problem.Reward), problem.Chain.Roundoff).Upper
	s := solver{
		linear: newLinear(newGenerator(problem, components, work), work), problem: problem, goal: run.Goal, greatest: greatest,
		answers: slices.Repeat([]task.Answer{{Value: enclosure.Real{Upper: greatest}}}, len(problem.Times)),
	}
	s.solveAtRest()
	// The weights for the longest time serve all. A far shorter one that they leave too wide gets its own.
	for end, served := len(problem.Times), math.Inf(1); end > 0 && work.limit == task.None; end-- {
		if time := problem.Times[end-1]; time < served/4 && !s.goal.MetBy(s.answers[end-1].Value) {
			s.solveUpTo(end)
			served = time
		}
	}
	for i := range s.answers {
		s.answers[i].Steps = int64(work.work / passWork)
		if !s.goal.MetBy(s.answers[i].Value) {
			s.answers[i].Limit = max(work.limit, task.Rounding)
		}
	}
	return s.answers
}

// solveAtRest narrows the answers for the times so late that a plain march might drown in rounding.
func (s solver) solveAtRest() {
	const manyJumps = 1e8
	fastest, times := slices.Max(s.exit), s.problem.Times
	if !s.problem.Average && !slices.Contains(s.closed, true) { // at rest there is no reward
		return
	}
	for first := range times {
		if fastest*times[first] < manyJumps || first > 0 && fastest*times[first-1] >= manyJumps && times[first] < 4*times[first-1] {
			continue
		}
		if w := s.restingWeights(times[first], times[len(times)-1], s.greatest); w != nil {
			s.narrow(first, len(times), w, w.estimate)
			return
		}
	}
}

// solveUpTo narrows the answers for the first few times, and tries again if the last is far smaller than it seemed.
func (s solver) solveUpTo(end int) {
	horizon := s.problem.Times[end-1]
	w := s.lastingWeights(horizon, s.greatest)
	if w == nil {
		return
	}
	s.narrow(0, end, w, w.estimate*max(s.problem.Times[0]/horizon, 1e-3))
	last := s.answers[end-1].Value
	if s.goal.MetBy(last) || last.Lower > w.estimate/100 {
		return
	}
	if !slices.Contains(s.closed, true) && !s.problem.Average {
		if decaying := s.decayingWeights(horizon, s.greatest); decaying != nil {
			s.narrow(0, end, decaying, decaying.estimate*1e-4)
			return
		}
	}
	s.narrow(0, end, w, max(last.Lower, last.Upper*1e-6))
}

// narrow marches with some weights, for values that are expected to be no smaller than the estimate.
func (s solver) narrow(first, end int, w *weights, estimate float64) {
	const steps = 1000 // the allowance of a step is that share of the whole, to leave room for a wrong estimate
	times, answers := s.problem.Times[first:end], s.answers[first:end]
	horizon := times[len(times)-1]
	if w.decay > 0 { // the weights alone bound a reward that has died out
		for i, time := range times {
			bound := enclosure.Exact(-w.decay).Mul(enclosure.Around(time, 1e-9)).Exp().Scale(generous * weighted(s.initial, w.instant))
			answers[i].Value.Upper = min(answers[i].Value.Upper, bound.Upper)
		}
		for len(times) > 0 && s.goal.MetBy(answers[len(times)-1].Value) {
			times = times[:len(times)-1]
		}
	}
	values := s.newMarch(w, horizon, s.problem.Average, s.problem.Chain.Roundoff).through(times, func(now float64) float64 {
		allowed := s.goal.Allowed(estimate*math.Exp(-w.decay*now)) / steps
		if s.problem.Average {
			return allowed * horizon
		}
		return allowed
	})
	for i, value := range values {
		answers[i].Value = value.Clamp(answers[i].Value.Lower, answers[i].Value.Upper)
	}
}
