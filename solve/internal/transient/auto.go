package transient

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/task"
)

const (
	// rateMargin is the share by which Λ exceeds the greatest exit rate. It damps periodic chains, and keeps the
	// diagonal of P away from 0, where its relative error would be large.
	rateMargin = 1.0 / 16
	// fewJumps is a Λt so small that watching the chain settle costs more than it can save.
	fewJumps = 256
	// secondAttempt is the work worth spending on another way when one has ended at its rounding margin.
	secondAttempt = 2e10
)

// Auto encloses the reward by the cheapest way that it knows, at a cost that stops growing with t once the chain
// has settled.
//
// It applies to any finite chain. It walks the series with the outlook that suits the chain's closed classes, for
// no longer than squaring would take, and then squares; so it costs at most about twice the better of the two.
func Auto(ctx context.Context, run task.Run, given task.Transient) []task.Answer {
	p := newProblem(given)
	answers, open := p.unknown()
	for i := range answers {
		answers[i].Method, answers[i].Reason = "direct", "the initial distribution decides it"
	}
	if len(open) == 0 {
		return answers
	}
	pool := kernel.NewPool(run.Workers)
	defer pool.Close()
	components := p.Chain.Components()
	squaring := planSquaring(p.Chain, components, p.longest(open))
	affordable := squaring.work <= run.MaxWork && squaring.bytes <= run.MaxMemory

	walking := run
	if affordable {
		walking.MaxWork = squaring.work
	}
	p.walk(ctx, walking, pool, components, squaring.work, answers, open)
	open = slices.DeleteFunc(open, func(i int) bool {
		return answers[i].Limit == task.None || answers[i].Limit == task.Cancelled
	})
	atMargin := !slices.ContainsFunc(open, func(i int) bool { return answers[i].Limit != task.Rounding })
	switch {
	case len(open) == 0:
	case affordable && (!atMargin || squaring.work <= secondAttempt):
		squaring.solve(ctx, run, pool, p, answers, open)
	case atMargin:
		p.walkWithLessRounding(ctx, run, pool, answers, open)
	}
	return answers
}

func (p problem) longest(open []int) float64 {
	longest := 0.0
	for _, i := range open {
		longest = max(longest, p.Times[i])
	}
	return longest
}

// walk sums the series with the outlook that suits the chain. It may pass the run's work if the end is so near
// that finishing takes less than twice the alternative.
func (p problem) walk(ctx context.Context, run task.Run, pool *kernel.Pool, components ctmc.Components,
	alternative float64, answers []task.Answer, open []int) {
	if lacksMemory(run, p.Chain, 9, answers, open) {
		return
	}
	options := kernel.Options{Rate: p.Chain.MaxExitRate() * (1 + rateMargin), Pool: pool}
	jumps := options.Rate * p.longest(open)
	absorbing, closed, absorbed := absorbingStates(p.Chain), 0, 0
	for _, isClosed := range components.Closed {
		if isClosed {
			closed++
		}
	}
	for _, is := range absorbing {
		if is {
			absorbed++
		}
	}
	byHazard := jumps > fewJumps && absorbed == closed
	if byHazard {
		options.Omit = absorbing
	}
	stepper := kernel.Backward(p.Chain, options)
	sum := series{
		problem: p, run: run, rate: stepper.Rate(), stepError: stepper.Accuracy().Strict,
		startError: dotError(p.Chain), stepWork: stepper.Work(), lookEvery: 1.0 / 16,
	}
	switch {
	case byHazard:
		sum.walk, sum.startError, sum.stepWork = newHazardWalk(p, stepper), hazardStartError(p.Chain), 2*sum.stepWork
	case jumps > fewJumps && closed > 1:
		sum.walk, sum.stepWork = newClassWalk(p, stepper, components), 2*sum.stepWork
	default:
		sum.walk = &rangeWalk{newRewardWalk(p, stepper)}
	}
	if whole := (jumps + fewJumps) * (sum.stepWork + stepOverhead); run.MaxWork == alternative && whole < 2*alternative {
		sum.run.MaxWork = 3 * alternative
	}
	sum.sum(ctx, answers, open)
}

func absorbingStates(chain *ctmc.Chain) []bool {
	absorbing := make([]bool, chain.States())
	for state := range absorbing {
		absorbing[state] = chain.Absorbing(state)
	}
	return absorbing
}

// walkWithLessRounding tries standard randomization, whose margin for each step is the least, on the times that
// were walked to their end.
func (p problem) walkWithLessRounding(ctx context.Context, run task.Run, pool *kernel.Pool, answers []task.Answer, open []int) {
	run.MaxWork = min(run.MaxWork, secondAttempt)
	open = slices.DeleteFunc(open, func(i int) bool { return answers[i].Method != "sr" })
	p.standard(ctx, run, pool, answers, open)
	for _, i := range open {
		if answers[i].Limit == task.Work {
			answers[i].Limit = task.Rounding
		}
	}
}
