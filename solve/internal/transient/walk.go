package transient

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/task"
)

const (
	// rateMargin is the share by which Λ exceeds the greatest exit rate. It damps periodic chains, and keeps the
	// diagonal of P away from 0, where its relative error would be large.
	rateMargin = 1.0 / 16
	// fewJumps is a Λt so small that watching the chain settle costs more than it can save.
	fewJumps = 256
	// twoVectors is the cost of a step of two to four vectors, over that of one.
	twoVectors = 2
)

// walkingWork is about the work of walking to the end of the longest open time.
func (a *attempt) walkingWork() float64 { return a.workUntil(a.longest()) }

// settlingWork is the least work in which the chain is likely to settle. It may linger in one state for any time, but
// must have left every other many times over.
func (a *attempt) settlingWork() float64 {
	const stays = 10
	slowest, second := math.Inf(1), math.Inf(1)
	for state := range a.Chain.States() {
		if exit := a.Chain.ExitRate(state); exit > 0 {
			slowest, second = min(slowest, exit), min(second, max(slowest, exit))
		}
	}
	return a.workUntil(stays / second)
}

func (a *attempt) workUntil(time float64) float64 {
	jumps := a.Chain.MaxExitRate() * (1 + rateMargin) * time
	return (jumps + fewJumps) * (twoVectors*float64(len(a.Chain.Entries)+a.Chain.States()) + stepOverhead)
}

// walk sums the series with the outlook that suits the chain's closed classes. It gives up after the work of the
// alternative, unless the end is nearly as close, and does not begin if it would have to.
func (a *attempt) walk(ctx context.Context, alternative float64) {
	if a.walked || lacksMemory(a.run, a.Chain, 9, a.answers, a.open) {
		return
	}
	run := a.run
	if a.walkingWork() > 2*alternative {
		if a.settlingWork() > alternative {
			return
		}
		run.MaxWork = min(run.MaxWork, alternative)
	}
	absorbing := make([]bool, a.Chain.States())
	for state := range absorbing {
		absorbing[state] = a.Chain.Absorbing(state)
	}
	options := kernel.Options{Rate: a.Chain.MaxExitRate() * (1 + rateMargin), Pool: a.pool}
	long, classes := options.Rate*a.longest() > fewJumps, count(a.components.Closed)
	if long && classes == count(absorbing) {
		options.Omit = absorbing
	}
	stepper := kernel.Backward(a.Chain, options)
	sum := series{
		problem: a.problem, run: run, rate: stepper.Rate(), stepError: stepper.Accuracy().Strict,
		startError: dotError(a.Chain), stepWork: twoVectors * stepper.Work(), lookEvery: 1.0 / 16,
	}
	switch {
	case options.Omit != nil:
		// A hazard that is still wide open an eighth of the way will not settle to many digits before the end.
		patience := int64(min(options.Rate*a.longest()/8, 1e18))
		walk := newHazardWalk(a.problem, stepper, patience)
		sum.walk, sum.startError, sum.banks = walk, hazardStartError(a.Chain), walk.banks
	case long && classes > 1:
		sum.walk = newClassWalk(a.problem, stepper, a.components)
	default:
		sum.walk, sum.stepWork = &rangeWalk{newRewardWalk(a.problem, stepper)}, stepper.Work()
	}
	sum.sum(ctx, a.answers, a.open)
	a.close()
	a.walked = !slices.ContainsFunc(a.open, func(i int) bool { return a.answers[i].Limit != task.Rounding })
}

func count(marks []bool) (marked int) {
	for _, is := range marks {
		if is {
			marked++
		}
	}
	return marked
}
