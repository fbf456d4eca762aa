package machine

import (
	"math"

	"github.com/relc/relc/internal/model"
)

// An action changes a world. It runs in a group that stands for one copy in the whole system.
type action func(*world, group)

func (c *compiler) actions(scope *node, list []model.Action) action {
	var actions []action
	for _, a := range list {
		var compiled action
		switch a := a.(type) {
		case *model.Move:
			compiled = c.move(scope, a)
		case *model.Set:
			compiled = c.assignment(scope, a)
		case *model.Branch:
			compiled = c.branch(scope, a)
		}
		if compiled != nil {
			actions = append(actions, compiled)
		}
	}
	return func(w *world, g group) {
		for _, a := range actions {
			if a(w, g); w.fault != nil {
				return
			}
		}
	}
}

func (c *compiler) move(scope *node, move *model.Move) action {
	r, ok := c.route(scope, move.Reach)
	if !ok || move.FromState == move.ToState {
		return nil
	}
	count := c.optionalNumber(scope, move.Count)
	d := draw{
		eligible: func(w *world, g group) bool { return w.state(g) == move.FromState },
		take:     func(w *world, g group) { w.enter(g, move.ToState) },
	}
	return func(w *world, g group) {
		k := int64(math.MaxInt)
		if count != nil {
			k, _ = count(w, g).Int64()
		}
		if k > 0 {
			w.pick(w.climb(g, r.levels), r.path, int(k), d)
		}
	}
}

func (c *compiler) assignment(scope *node, set *model.Set) action {
	r, _ := c.route(scope, set.Reach)
	cell, kept := c.varCells[set.Var]
	if !kept {
		return nil
	}
	value := c.numberOrCount(scope, set.Value)
	return func(w *world, g group) {
		stored, fault := set.Apply(value(w, g))
		w.each(w.climb(g, r.levels), r.path, 1, func(owner group, _ int) {
			if w.state(owner) == running {
				w.fail(fault)
				w.set(owner+cell, int(stored))
			}
		})
	}
}

func (c *compiler) branch(scope *node, b *model.Branch) action {
	holds, then, otherwise := c.optionalCondition(scope, b.Condition), c.actions(scope, b.Then), c.actions(scope, b.Else)
	if holds == nil {
		probability := c.number(scope, b.Probability)
		holds = func(w *world, g group) bool { return w.dice.flip(probability(w, g)) }
	}
	return func(w *world, g group) {
		if holds(w, g) {
			then(w, g)
		} else {
			otherwise(w, g)
		}
	}
}
