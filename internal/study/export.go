package study

import (
	"context"
	"errors"
	"slices"

	"github.com/relc/relc/internal/program"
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
	patience := unlimited
	if !s.limited() && program.Of(s.Model).Log10States >= hopeless {
		patience = wait
	}
	chain, err := buildWithin(ctx, patience, system, options)
	switch {
	case err != nil:
		return nil, err
	case chain == nil:
		return nil, errors.New("the chain seems far too large to build; keep a part with --max-failed or --max-states")
	case chain.Limit() == statespace.Cancelled:
		return nil, ctx.Err()
	case chain.Limit() == statespace.MemoryLimit:
		return nil, errors.New("the chain does not fit in memory; raise --max-memory, or keep a part with --max-failed or --max-states")
	}
	return chain, nil
}

// Annotations are the model's own, for an export, and the rewards and targets of the measures under their names.
func (s Study) Annotations() statespace.Annotations {
	annotations := program.Of(s.Model).Annotations
	annotations.Rewards, annotations.Labels = slices.Clone(annotations.Rewards), slices.Clone(annotations.Labels)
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
