package prism

import (
	"cmp"
	"fmt"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/statespace"
)

// annotations are the model's own variables, labels and rewards, for an export. A reward is given per unit of time,
// that of its transitions included. What needs a constant without a value is left out.
func (c *checker) annotations() statespace.Annotations {
	var all statespace.Annotations
	for _, v := range c.variables {
		all.Variables = append(all.Variables, statespace.Variable{Name: v.Name, Boolean: v.Type == expr.Bool, Value: v.Get})
	}
	if c.chain != nil {
		for _, v := range c.chain.Variables {
			value := func(state statespace.State) int64 { return v.Values[state[0]] }
			all.Variables = append(all.Variables, statespace.Variable{Name: v.Name, Boolean: v.Boolean, Value: value})
		}
	}
	for _, label := range c.ownLabels {
		if label.value != nil {
			all.Labels = append(all.Labels, statespace.Label{Name: label.name.Text, Holds: c.condition(label.value)})
		}
	}
	for i, structure := range c.rewards {
		if structure.total != nil {
			reward, _ := c.compiler.Reward(structure.total, structure.place)
			name := cmp.Or(structure.name.Text, fmt.Sprint("reward", i+1))
			all.Rewards = append(all.Rewards, statespace.NamedReward{Name: name, Reward: reward})
		}
	}
	return all
}
