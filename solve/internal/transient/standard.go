package transient

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/task"
)

// Standard is standard randomization. It sums Σ Poisson(k; Λt)·α·Pᵏ·r until the weight that is left, times the
// greatest reward, meets the goal.
//
// It applies to any finite chain, and encloses the value with the truncation error and a rounding margin of some
// tens of roundings a step. All times share one pass of about Λt + 7√Λt steps. A time that would take more than the
// run's work is left at the range of the reward.
//
// Source: figure 2 of Carrasco, IEEE Transactions on Computers 51(3), 2002. It steps backwards where the figure steps
// forwards, which gives the same terms.
func Standard(ctx context.Context, run task.Run, given task.Transient) []task.Answer {
	scaled := newProblem(given)
	answers, open := scaled.unknown()
	pool := kernel.NewPool(run.Workers)
	defer pool.Close()
	scaled.standard(ctx, run, pool, answers, open)
	return answers
}

func (p problem) standard(ctx context.Context, run task.Run, pool *kernel.Pool, answers []task.Answer, open []int) {
	if len(open) == 0 || lacksMemory(run, p.Chain, 2, answers, open) {
		return
	}
	stepper := kernel.Backward(p.Chain, kernel.Options{Pool: pool})
	open = slices.DeleteFunc(slices.Clone(open), func(i int) bool {
		leastSteps := float64(poisson.New(stepper.Rate(), p.Times[i]).First)
		if leastSteps*(stepper.Work()+stepOverhead) <= min(run.MaxWork, endlessWork) {
			return false
		}
		answers[i].Limit = task.Work
		return true
	})
	accuracy := stepper.Accuracy()
	series{
		problem: p, run: run,
		walk: &blindWalk{newRewardWalk(p, stepper), p.greatest},
		rate: stepper.Rate(), rateError: accuracy.Rate, stepError: accuracy.OneSided,
		startError: dotError(p.Chain), stepWork: stepper.Work(), lookEvery: 1.0 / 256,
	}.sum(ctx, answers, open)
}

// endlessWork is weeks of arithmetic: no deadline makes it worth beginning.
const endlessWork = 1e16

// lacksMemory reports whether a stepper and some vectors exceed the run's memory, and if so marks the open answers.
func lacksMemory(run task.Run, chain *ctmc.Chain, vectors int64, answers []task.Answer, open []int) bool {
	if kernel.Footprint(chain)+8*vectors*int64(chain.States()) <= run.MaxMemory {
		return false
	}
	for _, i := range open {
		answers[i].Limit = task.Memory
	}
	return true
}

// A rewardWalk steps the vector v = Pᵏr.
type rewardWalk struct {
	chain         *ctmc.Chain
	stepper       *kernel.Stepper
	values, spare []float64
}

func newRewardWalk(p problem, stepper *kernel.Stepper) rewardWalk {
	return rewardWalk{p.Chain, stepper, slices.Clone(p.Reward), make([]float64, len(p.Reward))}
}

func (w *rewardWalk) term() float64 {
	return initialDot(w.chain, func(state int) float64 { return w.values[state] })
}

func (w *rewardWalk) advance() {
	w.stepper.Step(w.spare, w.values)
	w.values, w.spare = w.spare, w.values
}

// A blindWalk knows only the range of the reward.
type blindWalk struct {
	rewardWalk
	greatest float64
}

func (w *blindWalk) look(moment) outlook { return outlook{later: enclosure.Real{Upper: w.greatest}} }
