package transient

import (
	"context"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/squared"
	"github.com/relc/relc/solve/internal/task"
)

// FromEachState encloses, for every state as the start, the expected reward at a time. Rewards are at most 1.
// If a limit is reached, there are no values.
func FromEachState(ctx context.Context, run task.Run, chain *ctmc.Chain, reward []float64, time float64) ([]enclosure.Real, task.Limit) {
	pool := kernel.NewPool(run.Workers)
	defer pool.Close()
	components := chain.Components()
	squaring, bytes := squared.Cost(chain, components, time)
	walking := (chain.MaxExitRate()*time + fewJumps) * float64(len(chain.Entries)+chain.States()+stepOverhead)
	if squaring > min(walking, run.MaxWork) || bytes > run.MaxMemory {
		return carry(ctx, run, kernel.Backward(chain, kernel.Options{Pool: pool}), reward, chain.Roundoff, time)
	}
	problem := task.Transient{Chain: chain, Reward: reward, Times: []float64{time}}
	if values := squared.Rewards(ctx, run, pool, problem, components)[0]; values != nil {
		return values, task.None
	}
	return nil, task.Cancelled
}

// Distribution encloses the probability of every state at a time. If a limit is reached, there are no values.
func Distribution(ctx context.Context, run task.Run, chain *ctmc.Chain, time float64) ([]enclosure.Real, task.Limit) {
	pool := kernel.NewPool(run.Workers)
	defer pool.Close()
	initial := make([]float64, chain.States())
	for _, mass := range chain.Initial {
		initial[mass.State] = mass.Probability
	}
	return carry(ctx, run, kernel.Forward(chain, kernel.Options{Pool: pool}), initial, chain.Roundoff, time)
}

// carry is standard randomization on a whole vector, whose entries stay at most 1, to the end of the Poisson window.
func carry(ctx context.Context, run task.Run, stepper *kernel.Stepper, start []float64, roundoff, time float64) ([]enclosure.Real, task.Limit) {
	accuracy := stepper.Accuracy()
	jumps := poisson.NewWithin(stepper.Rate(), time, accuracy.Rate)
	if float64(jumps.Last)*(stepper.Work()+stepOverhead) > min(run.MaxWork, endlessWork) {
		return nil, task.Work
	}
	current, spare, sum := append([]float64(nil), start...), make([]float64, len(start)), make([]float64, len(start))
	for k := int64(0); k <= jumps.Last; k++ {
		if k >= jumps.First {
			weight := jumps.Weights()[k-jumps.First]
			for state, value := range current {
				sum[state] += weight * value
			}
		}
		if ctx.Err() != nil {
			return nil, task.Cancelled
		}
		run.Report(k, jumps.Last)
		stepper.Step(spare, current)
		current, spare = spare, current
	}
	steps := float64(jumps.Last + 1)
	end := moment{
		relative: enclosure.Compound(roundoff, jumps.Error(jumps.Last), enclosure.Repeat(accuracy.OneSided+enclosure.Unit, steps+1)),
		absolute: 2*poisson.Slack + 4*kernel.Flushed*steps*float64(len(start)),
	}
	values := make([]enclosure.Real, len(sum))
	for state, value := range sum {
		values[state] = end.enclose(value).Clamp(0, 1)
	}
	return values, task.None
}
