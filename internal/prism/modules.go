package prism

import (
	"maps"
	"slices"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/rules"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// An instance is a module's text, and the scope in which to read it.
type instance struct {
	name  syntax.Name
	text  *syntax.Module
	scope *scope
}

// checkModel checks the variables, commands and rewards. Its result means nothing if there is a mistake.
func (c *checker) checkModel() statespace.System {
	model, instances := &rules.Model{}, c.instantiate()
	variables := c.declareVariables(instances)
	c.declareLabel("init", func() *expr.Expr { return c.unlessFailed(model.AtStart) })
	c.declareLabel("deadlock", func() *expr.Expr { return c.unlessFailed(model.Deadlock) })
	c.declareLabels()
	c.require(func() {
		for _, v := range variables {
			c.valueOf(v.symbol)
		}
		model.Variables, model.Initial = c.variables, c.initialState(variables)
		model.Actions = c.actions(instances)
	})
	c.checkRewards(model.Actions)
	if c.failed() {
		return statespace.System{}
	}
	c.warnOfIdleRenamings(instances)
	system, roundings := model.System(&c.compiler)
	c.roundings = roundings
	return system
}

func (c *checker) declareLabel(name string, value func() *expr.Expr) *symbol {
	return c.declare(c.labels, "label", syntax.Name{Text: name}, func(*scope) *expr.Expr { return value() })
}

// unlessFailed builds an expression from commands or variables, which may be incomplete after a mistake.
func (c *checker) unlessFailed(build func() *expr.Expr) *expr.Expr {
	if c.failed() {
		return nil
	}
	return build()
}

func (c *checker) instantiate() []instance {
	modules := map[string]*syntax.Module{}
	for _, module := range c.model.Modules {
		if earlier := modules[module.Name.Text]; earlier != nil {
			c.duplicate("module", module.Name, earlier.Name)
		} else {
			modules[module.Name.Text] = module
		}
	}
	var instances []instance
	for _, module := range c.model.Modules {
		if module.Renamings == nil {
			instances = append(instances, instance{module.Name, module, c.plain})
		} else if renamed, ok := c.followRenamings(module, modules); ok {
			instances = append(instances, renamed)
		}
	}
	return instances
}

func (c *checker) followRenamings(module *syntax.Module, modules map[string]*syntax.Module) (instance, bool) {
	const longestChain = 100
	renamed := instance{module.Name, module, &scope{formulas: map[*symbol]*meaning{}}}
	for renamed.text.Renamings != nil {
		base := modules[renamed.text.Base.Text]
		switch {
		case base == nil:
			c.errorf(renamed.text.Base, "unknown module `%s`%s", renamed.text.Base.Text, hint(c, renamed.text.Base.Text, modules))
			return instance{}, false
		case len(renamed.scope.renamings) == longestChain:
			c.errorf(module.Base, "the module `%s` is a copy of itself, or of a chain of more than %d copies", module.Name.Text, longestChain)
			return instance{}, false
		}
		renamed.scope.renamings = slices.Insert(renamed.scope.renamings, 0, c.renamings(renamed.text))
		renamed.text = base
	}
	c.nodes += len(renamed.text.Variables) + len(renamed.text.Commands)
	if c.nodes >= maxNodes {
		c.tooLarge(module.Name)
	}
	return renamed, c.nodes < maxNodes
}

func (c *checker) renamings(module *syntax.Module) map[string]*renaming {
	table := map[string]*renaming{}
	for _, r := range module.Renamings {
		if table[r.Old.Text] != nil {
			c.errorf(r.Old, "`%s` is renamed twice", r.Old.Text)
		}
		table[r.Old.Text] = &renaming{Renaming: r}
	}
	return table
}

// warnOfIdleRenamings points out what PRISM passes over in silence: a misspelt action would stay synchronised.
func (c *checker) warnOfIdleRenamings(instances []instance) {
	for _, module := range instances {
		if module.scope.renamings == nil {
			continue
		}
		for r := range maps.Values(module.scope.renamings[len(module.scope.renamings)-1]) {
			switch old := c.names[r.Old.Text]; {
			case r.used:
			case old != nil && old.kind == "formula":
				c.warningf(r.Old, "renaming the formula `%s` has no effect: it is written out first, and the names in it are renamed", r.Old.Text)
			case old == nil:
				c.warningf(r.Old, "renaming `%s` has no effect: the module has no such name", r.Old.Text)
			}
		}
	}
}

// actions sorts the commands by action, and within an action by module.
func (c *checker) actions(instances []instance) []*rules.Action {
	var actions []*rules.Action
	byName := map[string]*rules.Action{}
	for _, module := range instances {
		for _, command := range module.text.Commands {
			name := module.scope.rename(command.Action.Text)
			action := byName[name]
			if action == nil {
				action = &rules.Action{Name: name}
				byName[name], actions = action, append(actions, action)
			}
			last := len(action.Parts) - 1
			if last < 0 || name != "" && action.Parts[last][0].Module != module.name.Text {
				action.Parts, last = append(action.Parts, nil), last+1
			}
			action.Parts[last] = append(action.Parts[last], c.command(command, module))
		}
	}
	return actions
}

func (c *checker) command(source *syntax.Command, module instance) *rules.Command {
	command := &rules.Command{Module: module.name.Text, Guard: c.typed(source.Guard, module.scope, expr.Bool, "a guard")}
	for _, b := range source.Branches {
		branch := &rules.Branch{Span: b.Span, Rate: expr.Integer(1)}
		if b.Rate != nil {
			branch.Span, branch.Rate = b.Rate.Span, c.typed(b.Rate, module.scope, expr.Double, "a rate")
		}
		assigned := map[*expr.Variable]bool{}
		for _, assignment := range b.Assignments {
			v := c.assignee(assignment.Name, source, module)
			if v == nil {
				c.expression(assignment.Value, module.scope)
				continue
			}
			if assigned[v] {
				c.errorf(assignment.Name, "`%s` is given a value twice in one update", v.Name)
			}
			assigned[v] = true
			value := c.typed(assignment.Value, module.scope, v.Type, "the new value of `"+v.Name+"`")
			span := lang.Span{Source: b.Source, Start: assignment.Name.Start, End: assignment.Value.End}
			branch.Assignments = append(branch.Assignments, rules.Assignment{Span: span, Variable: v, Value: value})
		}
		command.Branches = append(command.Branches, branch)
	}
	return command
}

// assignee returns the variable that a command updates, or nil if it may not.
func (c *checker) assignee(target syntax.Name, command *syntax.Command, module instance) *expr.Variable {
	name := module.scope.rename(target.Text)
	switch found := c.names[name]; {
	case found == nil:
		c.errorf(target, "unknown variable `%s`%s", name, hint(c, name, c.names))
	case found.kind != "variable":
		c.errorf(target, "`%s` is a %s, and only a variable can be updated", name, found.kind)
	case found.module == "" && command.Action.Text != "":
		c.errorf(target, "a command with an action cannot update the global variable `%s`", name)
	case found.module != "" && found.module != module.name.Text:
		c.errorf(target, "`%s` belongs to the module `%s`, so `%s` cannot update it; synchronise the two, or make it global",
			name, found.module, module.name.Text)
	case found.value != nil:
		return found.value.OnlyVariable()
	}
	return nil
}
