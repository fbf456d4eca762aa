package prism

import (
	"slices"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// checkChain gives names to the variables, labels and rewards of explicit files. Each is a table by state number.
func (c *checker) checkChain() statespace.System {
	number := &expr.Variable{Type: expr.Int, High: 1<<53 - 1}
	c.layout.Place(number)
	for _, v := range c.chain.Variables {
		t := expr.Int
		if v.Boolean {
			t = expr.Bool
		}
		c.declare(c.names, "variable", syntax.Name{Text: v.Name}, func(*scope) *expr.Expr {
			return expr.Lookup(t, tableOf(v.Values, func(value int64) float64 { return float64(value) }), number)
		})
	}
	for _, label := range c.chain.Labels {
		declared := c.declareLabel(label.Name, func() *expr.Expr { return expr.Lookup(expr.Bool, tableOf(label.Holds, indicator), number) })
		if !slices.Contains([]string{"init", "deadlock"}, label.Name) {
			c.ownLabels = append(c.ownLabels, declared)
		}
	}
	c.declareLabels()
	for _, reward := range c.chain.Rewards {
		part := func(table []float64) *expr.Expr {
			if table == nil {
				return expr.Integer(0)
			}
			return expr.Lookup(expr.Double, table, number)
		}
		structure := &rewardStructure{name: syntax.Name{Text: reward.Name}, state: part(reward.State)}
		structure.total = expr.New(expr.Add, lang.Span{}, structure.state, part(reward.Transition))
		c.rewards = append(c.rewards, structure)
	}
	for _, warning := range c.chain.Warnings {
		c.warningf(lang.Span{}, "%s", warning)
	}
	return c.chain.System
}

func tableOf[T any](values []T, number func(T) float64) []float64 {
	table := make([]float64, len(values))
	for i, value := range values {
		table[i] = number(value)
	}
	return table
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
