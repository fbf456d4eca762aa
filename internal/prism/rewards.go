package prism

import (
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/rules"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// A rewardStructure is what is earned in a state: by its state rewards alone, and in all, per unit of time.
type rewardStructure struct {
	name         syntax.Name
	place        lang.Span
	state, total *expr.Expr
	obstacles    lang.Diagnostics
}

// A firing tells where an action fires, and at what rate.
type firing struct {
	action        *rules.Action
	enabled, rate *expr.Expr
}

func (c *checker) checkRewards(actions []*rules.Action) {
	firings, named := map[string]*firing{}, map[string]syntax.Name{}
	for _, action := range actions {
		firings[action.Name] = &firing{action: action}
	}
	complete := !c.failed()
	for _, text := range c.model.Rewards {
		if earlier, taken := named[text.Name.Text]; taken && text.Name.Text != "" {
			c.duplicate("reward structure", text.Name, earlier)
		}
		named[text.Name.Text] = text.Name
		structure := &rewardStructure{name: text.Name}
		structure.obstacles = c.isolate(func() { c.addItems(structure, text.Items, firings, complete) })
		c.rewards = append(c.rewards, structure)
	}
}

// addItems sums a structure's items. Those on transitions need the commands, which must be complete.
func (c *checker) addItems(structure *rewardStructure, items []*syntax.RewardItem, firings map[string]*firing, complete bool) {
	zero := expr.AsDouble(expr.Integer(0))
	var ofStates, ofTransitions []*expr.Expr
	for _, item := range items {
		guard := c.typed(item.Guard, c.plain, expr.Bool, "the guard of a reward")
		value := c.typed(item.Value, c.plain, expr.Double, "a reward")
		place := item.Value.Span
		structure.place = place
		if item.Action == nil {
			ofStates = append(ofStates, apply(expr.If, place, guard, value, zero))
			continue
		}
		switch f := firings[item.Action.Text]; {
		case f == nil && item.Action.Text != "":
			c.errorf(item.Action, "no command has the action `%s`%s", item.Action.Text, hint(c, item.Action.Text, firings))
		case f != nil && complete:
			if f.rate == nil {
				f.enabled, f.rate = f.action.Enabled(), f.action.Rate()
			}
			earned := apply(expr.Multiply, place, value, f.rate)
			ofTransitions = append(ofTransitions, apply(expr.If, place, apply(expr.And, place, f.enabled, guard), earned, zero))
		}
	}
	if len(items) > 1 && structure.name.Text != "" {
		structure.place = structure.name.Span
	}
	structure.state, structure.total = sum(structure.place, ofStates), sum(structure.place, append(ofStates, ofTransitions...))
}

func sum(place lang.Span, terms []*expr.Expr) *expr.Expr {
	if len(terms) == 0 {
		return expr.Integer(0)
	}
	return join(expr.Add, place, terms)
}

// rewardsOf finds the structure that a property names or numbers, or else the first.
func (c *checker) rewardsOf(property *syntax.Property) *rewardStructure {
	choice, number := property.Rewards, int64(1)
	switch {
	case len(c.rewards) == 0:
		c.errorf(property.Operator, "the model has no rewards")
		return nil
	case choice != nil && choice.Kind == syntax.LabelName:
		byName := map[string]*rewardStructure{}
		for _, structure := range c.rewards {
			byName[structure.name.Text] = structure
		}
		if byName[choice.Text] == nil {
			c.errorf(choice, "unknown reward structure `%s`%s", choice.Text, hint(c, choice.Text, byName))
		}
		return byName[choice.Text]
	case choice != nil:
		value, ok := c.constant(choice, c.asking, expr.Int, "the number of a reward structure")
		if !ok {
			return nil
		}
		if number = value.Int(); number < 1 || number > int64(len(c.rewards)) {
			c.errorf(choice, "there is no reward structure %d; they are numbered from 1 to %d", number, len(c.rewards))
			return nil
		}
	}
	return c.rewards[number-1]
}

// reward compiles a reward that a query uses, and counts its roundings. The expression may be nil.
func (c *checker) reward(e *expr.Expr, place lang.Span) statespace.Reward {
	if e == nil {
		return statespace.Reward{}
	}
	reward, roundings := c.compiler.Reward(e, place)
	c.roundings = max(c.roundings, roundings)
	return reward
}

// condition compiles a condition, which may be nil.
func (c *checker) condition(e *expr.Expr) statespace.Condition {
	if e == nil {
		return nil
	}
	return c.compiler.Condition(e)
}
