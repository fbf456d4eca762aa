package study

import (
	"context"
	"errors"

	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// Chain builds the chain that System describes. Only a limit on classes or states, which the user chose, may leave
// states out.
func (s Study) Chain(ctx context.Context) (*statespace.Chain, error) {
	system, options, err := s.System()
	if err != nil {
		return nil, err
	}
	chain, err := statespace.Build(ctx, system, options)
	switch {
	case err != nil:
		return nil, err
	case chain.Limit() == statespace.Cancelled:
		return nil, ctx.Err()
	case chain.Limit() == statespace.MemoryLimit:
		return nil, errors.New("the chain does not fit in memory; raise --max-memory, or keep a part with --max-failed or --max-states")
	}
	return chain, nil
}

// Annotations carry the rewards and targets of the measures into an export, under the measures' names.
func (s Study) Annotations() (annotations statespace.Annotations) {
	measures, _ := s.Selected() // Chain has reported an unknown name
	for _, measure := range measures {
		if measure.Reward.Value != nil {
			annotations.Rewards = append(annotations.Rewards, statespace.NamedReward{Name: measure.Name, Reward: measure.Reward})
		}
		if measure.Target != nil {
			annotations.Labels = append(annotations.Labels, statespace.Label{Name: measure.Name, Holds: measure.Target})
		}
	}
	if len(s.Measures) == 1 && len(measures) == 1 {
		switch measures[0].Kind {
		case solve.Reliability, solve.Unreliability, solve.MTTF:
			annotations.StopLabels = []string{"down"}
		default:
			annotations.StopLabels = []string{measures[0].Name}
		}
	}
	return annotations
}
