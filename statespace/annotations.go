package statespace

import (
	"context"
	"fmt"
	"slices"

	"github.com/relc/relc/internal/ctmc"
)

// Annotations say more about the states of a chain that is written in the format PRISM or DRN. Their names are reduced
// to ASCII letters, digits and underscores. In a merged state, no label holds and every reward is 0.
type Annotations struct {
	// Labels join the automatic ones: init, deadlock and, where they apply, up, down, outside and those of the
	// stopped states. One that is called up or down takes the place of the automatic one.
	Labels []Label
	// StopLabels name the merged states of Options.Stop, by default "stopped". Each may be the name of another label.
	StopLabels []string
	// Rewards are by default a single one, up: 1 where the system is up.
	Rewards []NamedReward
	// Variables must tell the states apart. By default they are s, the number of a state, and failed, its class.
	Variables []Variable
}

// A Label names a condition.
type Label struct {
	Name  string
	Holds Condition
}

// A NamedReward is a reward with a name.
type NamedReward struct {
	Name   string
	Reward Reward
}

// A Variable is a whole number that a state has, or a truth value as 0 or 1.
type Variable struct {
	Name    string
	Boolean bool
	Value   func(State) int64
}

// An export is a chain with its annotations evaluated.
type export struct {
	chain       *Chain
	rows        *ctmc.Chain
	annotations Annotations
	labels      []column[bool]
	rewards     []column[float64]
	up          []bool // nil if the system does not say
	rates       []string
	row         []ctmc.Entry
}

// A column has a value for each state.
type column[T any] struct {
	name   string
	values []T
}

func newExport(ctx context.Context, chain *Chain, format Format, annotations Annotations) (e *export, err error) {
	if err := format.Validate(); err != nil {
		return nil, err
	}
	rows := ctmc.Of(chain)
	e = &export{chain: chain, rows: rows, annotations: annotations, rates: make([]string, len(rows.Rates))}
	if chain.system.Up != nil && format != MatrixMarket {
		if e.up, err = chain.Holds(ctx, chain.system.Up); err != nil {
			return nil, err
		}
	}
	if format == PRISM || format == DRN {
		if err := e.evaluateLabels(ctx); err != nil {
			return nil, err
		}
		return e, e.evaluateRewards(ctx)
	}
	return e, nil
}

func (e *export) evaluateLabels(ctx context.Context) error {
	initial, absorbing := e.label("init"), e.label("deadlock")
	for _, mass := range e.rows.Initial {
		initial[mass.State] = true
	}
	for state := range absorbing {
		absorbing[state] = e.rows.Absorbing(state)
	}
	if e.up != nil {
		up, down := e.label("up"), e.label("down")
		for state := range e.chain.kept.count {
			up[state], down[state] = e.up[state], !e.up[state]
		}
	}
	_, bounding := e.chain.Outside()
	names := nameSet{"init": true, "deadlock": true, "outside": bounding}
	for _, label := range e.annotations.Labels {
		holds, err := e.chain.Holds(ctx, label.Holds)
		if err != nil {
			return err
		}
		copy(e.label(names.add(label.Name)), holds)
	}
	for state := e.chain.kept.count; state < e.chain.States(); state++ {
		e.label(e.mergedName(state))[state] = true
	}
	return nil
}

// label returns the states of a label, which is added if it is new.
func (e *export) label(name string) []bool {
	at := slices.IndexFunc(e.labels, func(label column[bool]) bool { return label.name == name })
	if at < 0 {
		at, e.labels = len(e.labels), append(e.labels, column[bool]{name, make([]bool, e.chain.States())})
	}
	return e.labels[at].values
}

func (e *export) mergedName(state int) string {
	name := e.chain.Describe(state)
	if k := slices.Index(e.chain.ends, state); k < min(len(e.chain.stop), len(e.annotations.StopLabels)) {
		name = e.annotations.StopLabels[k]
	}
	return nameSet{"init": true}.add(name)
}

func (e *export) evaluateRewards(ctx context.Context) error {
	names := nameSet{}
	for _, reward := range e.annotations.Rewards {
		values, err := e.chain.Rewards(ctx, reward.Reward)
		if err != nil {
			return fmt.Errorf("the reward %s: %w", reward.Name, err)
		}
		e.rewards = append(e.rewards, column[float64]{names.add(reward.Name), values})
	}
	if len(e.rewards) == 0 && e.up != nil {
		values := make([]float64, len(e.up))
		for state, up := range e.up {
			if up {
				values[state] = 1
			}
		}
		e.rewards = []column[float64]{{"up", values}}
	}
	return nil
}
