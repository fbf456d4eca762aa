package transient

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/task"
)

// A walk produces the terms d(0), d(1), … of a series.
type walk interface {
	// term is the current term, within drift of the truth.
	term() float64
	advance()
	// look bounds the terms after the current one.
	look(now moment) outlook
}

// A moment is where a walk stands.
type moment struct {
	steps int64
	// relative and absolute bound the error of each entry of the walk's vectors. A term has the same relative error,
	// and the absolute error termSlack.
	relative, absolute, termSlack float64
}

func (m moment) encloseTerm(computed float64) enclosure.Real {
	return blur(enclosure.Around(computed, m.relative), m.termSlack)
}

func (m moment) enclose(computed float64) enclosure.Real {
	return blur(enclosure.Around(computed, m.relative), m.absolute)
}

// An outlook is what a walk knows of the terms to come.
type outlook struct {
	later enclosure.Real // holds every later term
	// decays are further bounds on the current and all later terms, each true on its own.
	decays []decay
	// settled says that only rounding keeps the bounds apart, so that more steps cannot help.
	settled bool
}

// A series sums one walk's terms for several times.
type series struct {
	problem
	run  task.Run
	walk walk
	// rate is Λ, and rateError goes with stepError as in kernel.Accuracy.
	rate, rateError, stepError float64
	// startError is the relative error of a term, apart from that of the steps.
	startError float64
	// banks says that a term adds up something from every step before it.
	banks    bool
	stepWork float64
	// lookEvery is the number of steps, as a share of those so far, until the next outlook.
	lookEvery float64
}

// A partialSum is the part of one time's series that lies behind the walk.
type partialSum struct {
	horizon
	behind enclosure.Real
	answer *task.Answer
	// stepsBefore were spent on the answer in other ways.
	stepsBefore int64
}

// stepOverhead is the cost of a step beside its multiply-adds, which matters on tiny chains.
const stepOverhead = 40

// sum narrows the open answers until each meets the goal or a limit ends the walk.
func (s series) sum(ctx context.Context, answers []task.Answer, open []int) {
	sums := make([]*partialSum, len(open))
	for i, index := range open {
		jumps := poisson.NewWithin(s.rate, s.Times[index], s.rateError)
		sums[i] = &partialSum{horizon: newHorizon(jumps, s.Average), answer: &answers[index], stepsBefore: answers[index].Steps}
	}
	longestStride := int64(min(4096, max(1, 1e8/s.stepWork)))
	var terms []float64
	for steps := int64(0); ; {
		now := s.after(steps)
		current, ahead := now.encloseTerm(s.walk.term()), s.walk.look(now)
		sums = slices.DeleteFunc(sums, func(sum *partialSum) bool { return s.conclude(sum, now, current, ahead) })
		limit := s.run.Halt(ctx, float64(steps)*(s.stepWork+stepOverhead))
		if len(sums) == 0 || limit != task.None {
			for _, sum := range sums {
				sum.answer.Limit = limit
			}
			return
		}
		s.run.Report(steps, expectedSteps(sums))
		terms = terms[:0]
		for range min(max(1, int64(float64(steps)*s.lookEvery)), longestStride) {
			terms = append(terms, s.walk.term())
			s.walk.advance()
		}
		now = s.after(steps + int64(len(terms)))
		for _, sum := range sums {
			sum.behind = sum.behind.Add(sum.mix(steps, terms, now.relative))
		}
		steps = now.steps
	}
}

func (s series) after(steps int64) moment {
	now := moment{
		steps:    steps,
		relative: enclosure.Compound(s.startError, enclosure.Repeat(s.stepError, float64(steps))),
		absolute: 4 * kernel.Flushed * float64(steps+1),
	}
	if now.termSlack = now.absolute; s.banks {
		now.termSlack *= float64(steps + 1)
	}
	return now
}

// conclude narrows one answer by an outlook, and reports whether the walk can do no more for it.
func (s series) conclude(sum *partialSum, now moment, current enclosure.Real, ahead outlook) bool {
	rest := sum.weight(now.steps).Mul(current).Add(sum.beyond(now.steps).Mul(ahead.later))
	geometric := false
	for _, decay := range ahead.decays {
		if bound, ok := decay.rest(sum.horizon, now.steps); ok {
			geometric = geometric || bound.Width() < rest.Width()
			rest = rest.Intersect(bound)
		}
	}
	answer := sum.answer
	value := blur(sum.behind, now.termSlack).Add(rest).Scale(s.scale)
	if value.Width() <= answer.Value.Width() {
		answer.Method, answer.Reason = wayOf(float64(now.steps) >= sum.jumps.Mean, geometric)
	}
	answer.Value, answer.Steps = answer.Value.Intersect(value), sum.stepsBefore+now.steps

	width, margin := value.Width(), 2*now.relative*value.Lower
	// A relative goal is out of reach once the margin is most of the width. An absolute one does not count the margin.
	spent := s.run.Absolute == 0 && (width <= 2*margin || sum.beyond(now.steps).Upper*s.greatest*s.scale <= margin/16)
	truncation := min(width-margin, sum.beyond(now.steps).Mul(enclosure.Exact(ahead.later.Width())).Scale(s.scale).Upper)
	switch {
	case s.run.MetBy(answer.Value) || s.run.Absolute > 0 && truncation <= s.run.Absolute:
		answer.Limit = task.None
	case spent || now.steps >= sum.jumps.Last || ahead.settled && s.nothingToWaitFor(sum, now, ahead):
		answer.Limit = task.Rounding
	default:
		return false
	}
	return true
}

// nothingToWaitFor reports whether a settled outlook serves a time as well as walking on would. The geometric
// formulas fail only when the walk is near the time's last jumps, and then the end is in sight.
func (s series) nothingToWaitFor(sum *partialSum, now moment, ahead outlook) bool {
	return len(ahead.decays) == 0 || float64(now.steps) < sum.jumps.Mean/4-200
}

func wayOf(timeIsUp, geometric bool) (method, reason string) {
	switch {
	case timeIsUp:
		return "sr", "the time is short: its jumps ran out before the chain settled"
	case geometric:
		return "hazard", "the hazard of absorption settled, and the rest of the time is geometric"
	}
	return "stationary", "the chain settled before the time was up"
}

// expectedSteps is about the number of steps that end the longest open time, if the chain never settles.
func expectedSteps(sums []*partialSum) int64 {
	var most int64
	for _, sum := range sums {
		most = max(most, (sum.jumps.First+sum.jumps.Last)/2)
	}
	return most
}
