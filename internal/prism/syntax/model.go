package syntax

import (
	"slices"
	"strings"

	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

var (
	ctmcTypes  = strings.Fields("ctmc stochastic")
	otherTypes = strings.Fields("dtmc probabilistic mdp nondeterministic pta pomdp popta")
	// openers are the words that start a statement outside modules and rewards, wherever they stand.
	openers = slices.Concat(ctmcTypes, otherTypes,
		strings.Fields("const formula label global module rewards system observables observable"))
)

// ParseModel reads a CTMC. Its error is [lang.Diagnostics].
func ParseModel(source *lang.Source) (*File, error) {
	return parse(source, func(p *parser) *File {
		first, typed := p.rest.at(0), p.rest.index(slices.Concat(ctmcTypes, otherTypes)...) >= 0
		for p.more() {
			p.declaration()
		}
		switch {
		case len(p.problems) > 0:
		case len(p.file.Modules) == 0:
			p.errorf(first, "the model has no module")
		case !typed:
			p.errorf(first, "a model without a type is an `mdp`, which is not supported; if it is a CTMC, begin it with `ctmc`")
		}
		return &p.file
	})
}

// OpensAsModel reports whether the first word of a source is one that only a PRISM model starts with.
func OpensAsModel(source *lang.Source) bool {
	for line := range strings.Lines(source.Text()) {
		code, _, _ := strings.Cut(line, "//")
		if words := strings.Fields(code); len(words) > 0 {
			return slices.Contains(openers, words[0]) && words[0] != "system"
		}
	}
	return false
}

// statement takes the tokens up to a semicolon, or up to where one is plainly missing.
func (p *parser) statement() phrase {
	return p.takeUntil(func(previous, next token) bool {
		return previous.is(";") || next.opensLine && next.is(openers...) || next.is("endmodule", "endrewards")
	})
}

// section takes the tokens up to the word that closes the first.
func (p *parser) section() phrase {
	closer := "end" + p.rest[0].text
	return p.takeUntil(func(previous, next token) bool { return previous.is(closer) || next.is(openers...) })
}

func (p *parser) declaration() {
	switch first := p.rest[0]; {
	case first.is(ctmcTypes...):
		p.take(1)
	case first.is(otherTypes...):
		p.errorf(first, "the model type `%s` is not supported; relc solves `ctmc` models only", first.text)
		p.rest = nil
	case first.is("const", "rate", "prob"):
		p.constant(p.statement())
	case first.is("label"):
		p.label(p.statement())
	case first.is("formula"):
		if s := match[formulaSyntax](p, p.statement(), "formula name = value;"); s != nil {
			p.file.Formulas = append(p.file.Formulas, &Definition{p.name(s.Name), p.expression(s.Value)})
		}
	case first.is("global"):
		p.file.Globals = append(p.file.Globals, p.variable(p.statement()))
	case first.is("module"):
		p.module()
	case first.is("rewards"):
		p.rewards()
	case first.is("init"):
		p.initial()
	case first.is("system", "observables", "observable"):
		p.section()
		p.errorf(first, "`%s` is not supported%s", first.text,
			map[string]string{"system": "; without it, modules synchronise on all the actions that they share"}[first.text])
	default:
		p.stranger()
	}
}

// stranger reports what starts no declaration, and skips to the next thing that does.
func (p *parser) stranger() {
	skipped := p.takeUntil(func(_, next token) bool { return next.is(openers...) })
	if skipped[0].kind == strayToken {
		p.errorf(skipped[0], "%s", strayCause(skipped[0]))
		return
	}
	p.errorf(skipped[0], "expected a declaration, such as `const`, `formula` or `module`, but found %s%s",
		quote(skipped[0]), spelling.Hint(skipped[0].text, openers))
}

func (p *parser) constant(statement phrase) {
	s := match[constantSyntax](p, statement, "const double name = value;  (or int, or bool)")
	if s == nil {
		return
	}
	switch s.Type {
	case "":
		s.Type = "int"
	case "rate", "prob":
		s.Type = "double"
	}
	p.file.Constants = append(p.file.Constants, &Constant{Definition{p.name(s.Name), p.expression(s.Value)}, s.Type})
}

func (p *parser) label(statement phrase) {
	if s := match[labelSyntax](p, statement, `label "name" = condition;`); s != nil {
		p.file.Labels = append(p.file.Labels, &Definition{p.name(s.Name), p.expression(s.Value)})
	}
}

func (p *parser) variable(statement phrase) *Variable {
	if clock := statement.index("clock"); clock > 0 && statement[clock-1].is(":") {
		p.errorf(statement[clock], "a `clock` is not supported; relc solves `ctmc` models only")
		return nil
	}
	s := match[variableSyntax](p, statement, "name : [low..high] init value;  (or : bool, or : int)")
	if s == nil {
		return nil
	}
	if s.Type == "" {
		s.Type = "int"
	}
	return &Variable{p.name(s.Name), s.Type, p.expression(s.Low), p.expression(s.High), p.expression(s.Initial)}
}

func (p *parser) initial() {
	section := p.section()
	if p.file.Initial != nil {
		p.errorf(section[0], "the model has a second `init … endinit`")
	} else if s := match[initialSyntax](p, section, "init condition endinit"); s != nil {
		p.file.Initial = p.expression(s.Condition)
	}
}

// body reads the statements of a module or of rewards, and the word that closes them.
func (p *parser) body(opener token, read func()) {
	closer := "end" + opener.text
	for p.more() && !p.rest[0].is(closer) && (!p.rest[0].is(openers...) || p.rest.at(1).is(":")) {
		read()
	}
	switch next := p.rest.at(0); {
	case next.is(closer):
		p.take(1)
	case next.text == "":
		p.errorf(opener, "this `%s` is never closed; end it with `%s`", opener.text, closer)
	case p.more():
		p.errorf(next, "`%s` cannot stand inside `%s`; put `%s` before it", next.text, opener.text, closer)
	}
}

func (p *parser) module() {
	var head phrase
	if p.rest.at(2).is("=") {
		head = p.takeUntil(func(previous, next token) bool { return previous.is("]") || next.is("endmodule", "module") })
	} else {
		head = p.take(2)
	}
	module := &Module{}
	if s := match[moduleSyntax](p, head, "module name … endmodule, or module name = other [old=new, …] endmodule"); s != nil {
		module.Name, module.Base = p.name(s.Name), p.name(s.Base)
		for _, renaming := range s.Renamings {
			module.Renamings = append(module.Renamings, Renaming{p.name(renaming.Old), p.name(renaming.New)})
		}
	}
	p.file.Modules = append(p.file.Modules, module)
	p.body(head[0], func() { p.member(module) })
}

func (p *parser) member(module *Module) {
	switch first := p.rest[0]; {
	case module.Renamings != nil:
		p.errorf(p.statement()[0], "a renamed module has no body of its own; put `endmodule` after the `]`")
	case first.is("invariant"):
		p.errorf(p.section()[0], "an `invariant` is not supported; relc solves `ctmc` models only")
	default:
		if statement := p.statement(); first.is("[") || !statement.at(1).is(":") && statement.index("->") >= 0 {
			module.Commands = append(module.Commands, p.command(statement))
		} else {
			module.Variables = append(module.Variables, p.variable(statement))
		}
	}
}

func (p *parser) command(statement phrase) *Command {
	s := match[commandSyntax](p, statement, "[action] guard -> rate : (x'=value) & (y'=value) + rate : (x'=value);")
	if s == nil {
		return nil
	}
	if s.Only != nil {
		s.Branches = []*branchSyntax{{Update: s.Only}}
	}
	command := &Command{Action: p.name(s.Action), Guard: p.expression(s.Guard)}
	for _, b := range s.Branches {
		tokens := b.Update.Tokens
		branch := &Branch{Span: p.spanOf(tokens[0], tokens[len(tokens)-1]), Rate: p.expression(b.Rate)}
		for _, assignment := range b.Update.Assignments {
			branch.Assignments = append(branch.Assignments, &Definition{p.name(assignment.Name), p.expression(assignment.Value)})
		}
		command.Branches = append(command.Branches, branch)
	}
	return command
}

func (p *parser) rewards() {
	opener, rewards := p.take(1)[0], &Rewards{}
	if p.rest.at(0).kind == stringToken {
		rewards.Name = p.nameOf(p.take(1)[0])
	}
	p.file.Rewards = append(p.file.Rewards, rewards)
	p.body(opener, func() {
		s := match[rewardItemSyntax](p, p.statement(), "guard : value;  or  [action] guard : value;")
		if s == nil {
			return
		}
		item := &RewardItem{Guard: p.expression(s.Guard), Value: p.expression(s.Value)}
		if s.Bracket {
			item.Action = new(p.name(s.Action))
		}
		rewards.Items = append(rewards.Items, item)
	})
}
