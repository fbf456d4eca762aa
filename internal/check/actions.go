package check

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

func (c *checker) actions(s *scope, syntax []lang.Action) []model.Action {
	var actions []model.Action
	c.depth++
	defer func() { c.depth-- }()
	for _, action := range syntax {
		if !c.spend(action, 1) || !c.reachDepth(c.depth, action) {
			break
		}
		switch action := action.(type) {
		case *lang.Move:
			actions = append(actions, c.move(s, action)...)
		case *lang.Set:
			actions = append(actions, c.set(s, action)...)
		case *lang.If:
			actions = append(actions, c.ifAction(s, action)...)
		case *lang.Chance:
			probability := inRole(c.plain(s, action.Probability, "a probability"), model.AsProbability, action.Probability)
			actions = append(actions, &model.Branch{Probability: c.evaluated(probability), Then: c.actions(s, action.Then), Else: c.actions(s, action.Else)})
		}
	}
	return actions
}

func (c *checker) ifAction(s *scope, syntax *lang.If) []model.Action {
	condition := c.evaluated(c.condition(s, syntax.Condition))
	branch := func(actions []lang.Action, skippedIf model.Truth) []model.Action {
		defer func(dead bool) { c.dead = dead }(c.dead)
		c.dead = c.dead || condition == skippedIf
		return c.actions(s, actions)
	}
	then, otherwise := branch(syntax.Then, false), branch(syntax.Else, true)
	switch condition {
	case model.Truth(true):
		return then
	case model.Truth(false):
		return otherwise
	}
	return []model.Action{&model.Branch{Condition: condition, Then: then, Else: otherwise}}
}

// move returns the action, or none if it is wrong or has nothing to act on.
func (c *checker) move(s *scope, syntax *lang.Move) []model.Action {
	move := &model.Move{Span: syntax.Span}
	if syntax.Count != nil {
		c.aside(func() {
			move.Count = c.evaluated(inRole(c.plain(s, syntax.Count, "the number before `of`"), model.AsMoveCount, syntax.Count))
		}).markWhole()
	}
	found := c.resolve(s, syntax.Path)
	if found == nil {
		return nil
	}
	if found.kind != componentKind {
		c.errorf(syntax.Path, "only a component moves between states, but %s is %s", quote(syntax.Path), found.kind.withArticle())
		return nil
	}
	var ok bool
	move.FromState, _ = c.state(found.part, syntax.From)
	move.ToState, _ = c.state(found.part, syntax.To)
	if move.Reach, ok = c.reach(found.from, found.part, syntax.Path); !ok || move.Copies() == 0 {
		return nil
	}
	return []model.Action{move}
}

// set returns the action, or none if it is wrong or has nothing to act on.
func (c *checker) set(s *scope, syntax *lang.Set) []model.Action {
	found := c.resolve(s, syntax.Var)
	if found == nil || found.kind != varKind {
		if c.single(s, syntax.Value); found != nil {
			c.errorf(syntax.Var, "only a var can be set, but %s is %s", quote(syntax.Var), found.kind.withArticle())
		}
		return nil
	}
	set := &model.Set{Span: syntax.Span, Var: found.variable}
	if set.Var.IsCondition {
		set.Value = c.evaluated(c.condition(s, syntax.Value))
	} else {
		set.Value = c.evaluated(inRole(c.plain(s, syntax.Value, "the value of a var"), model.AsWhole, syntax.Value))
	}
	var ok bool
	if set.Reach, ok = c.reach(found.from, found.scope.part, syntax.Var); !ok || set.Copies() == 0 {
		return nil
	}
	return []model.Action{set}
}
