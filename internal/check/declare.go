package check

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// An instance is a part while it is being checked.
type instance struct {
	*model.Part
	syntax     *lang.Part // nil for the system
	parent     *instance
	children   []*instance
	template   *template
	outer      *scope // where the part is declared
	body       *scope
	statements []lang.Statement
	// symbols are the part's arguments and the names in its body, and members leads from a statement to its name.
	symbols []*symbol
	members map[lang.Statement]*symbol
	// incomplete tells that the part has no body, because its template is wrong.
	incomplete bool

	states      map[string]int
	upWhen      *lang.UpWhen
	dormantWhen *lang.DormantWhen
	// covered are the components that put this block down while they are uncovered.
	covered []*instance

	size, up, dormancy definition
	sizeOK             bool
}

func (c *checker) declareSystem(file *lang.File) *instance {
	system := &instance{Part: &model.Part{Name: "system", IsBlock: true, Copies: 1, Active: model.AllActive}, statements: file.Statements}
	system.Span = lang.Span{Source: file.Source}
	system.body = c.declareFile(file, system, 0)
	c.system = &symbol{kind: blockKind, name: lang.Name{Text: system.Name}, scope: system.body, part: system}
	c.declareBody(system)
	return system
}

func (c *checker) declarePart(s *scope, syntax *lang.Part) {
	declared := c.declare(s, kind(syntax.Kind), syntax.Name)
	part := newInstance(s, syntax)
	declared.part = part
	s.part.children, s.part.Parts = append(s.part.children, part), append(s.part.Parts, part.Part)
	switch {
	case part.Depth > maxPartDepth:
		c.stop(syntax.Name, "parts are nested more than %d deep", maxPartDepth)
	case len(c.instances) > maxParts:
		c.stop(syntax.Name, "the model has more than %d parts once its templates are expanded; "+
			"write parts that are alike as copies, as in `disks[8]`", maxParts)
	case syntax.Instance != nil:
		part.incomplete = !c.instantiate(part, syntax.Instance)
	}
	c.declareBody(part)
}

func newInstance(s *scope, syntax *lang.Part) *instance {
	part := &instance{syntax: syntax, parent: s.part, outer: s, statements: syntax.Body}
	part.Part = &model.Part{
		Name: syntax.Name.Text, Span: syntax.Name.Span, Parent: s.part.Part, Depth: s.part.Depth + 1,
		IsBlock: syntax.Kind == lang.Block, Active: model.AllActive,
	}
	part.body = &scope{outer: s, part: part, span: syntax.Span}
	return part
}

func (c *checker) declareBody(part *instance) {
	part.Order = len(c.instances)
	c.instances = append(c.instances, part)
	name := "`" + part.Name + "`"
	part.size = definition{title: "the number of copies of " + name, span: part.Span}
	part.up = definition{title: "whether " + name + " is up", span: part.Span}
	part.dormancy = definition{title: "whether " + name + " is dormant", span: part.Span}
	if !c.spend(part.Span, len(part.statements)) {
		return
	}
	if !part.IsBlock {
		c.declareStates(part)
	}
	for _, statement := range part.statements {
		if member := c.declareStatement(part, statement); member != nil {
			if part.members == nil {
				part.members = make(map[lang.Statement]*symbol)
			}
			part.members[statement], part.symbols = member, append(part.symbols, member)
		}
	}
}

// declareStatement returns the let, var, crew or event that a statement declares, if it does.
func (c *checker) declareStatement(part *instance, statement lang.Statement) (member *symbol) {
	s := part.body
	c.part = part
	switch statement := statement.(type) {
	case *lang.Part:
		if !c.stopped {
			c.declarePart(s, statement)
		}
	case *lang.Let:
		member = c.declare(s, letKind, statement.Name)
		member.syntax, member.readIn = statement.Value, s
	case *lang.Var:
		member = c.declare(s, varKind, statement.Name)
		member.varSyntax = statement
		member.variable = &model.Var{Name: statement.Name.Text, Span: statement.Name.Span, Owner: part.Part, IsCondition: statement.Low == nil}
		part.Vars = append(part.Vars, member.variable)
	case *lang.Crew:
		member = c.declare(s, crewKind, statement.Name)
		member.crew = &model.Crew{Name: statement.Name.Text, Span: statement.Name.Span, Owner: part.Part, Workers: 1}
		part.Crews = append(part.Crews, member.crew)
	case *lang.Event:
		member = c.declare(s, eventKind, statement.Name)
		member.timing = statement.Timing
		member.event = &model.Line{Kind: model.Event, Span: statement.Span, Owner: part.Part, Name: statement.Name.Text}
	case *lang.UpWhen:
		if part.upWhen != nil {
			c.reportSecond(statement, part.upWhen, "`up when`; join the two with `and` or `or`")
		}
		part.upWhen, part.up.span = statement, statement.Span
	case *lang.DormantWhen:
		if part.dormantWhen != nil {
			c.reportSecond(statement, part.dormantWhen, "`dormant when`; join the two with `or`")
		}
		part.dormantWhen, part.dormancy.span = statement, statement.Span
	}
	return member
}

func (c *checker) reportSecond(second, first lang.Node, what string) {
	c.report(lang.Errorf(second, "a part has only one %s", what).WithNote(first, "the first is here"))
}

// The states that have a meaning of their own.
const (
	okState        = "ok"
	failedState    = "failed"
	uncoveredState = "uncovered"
)

// declareStates finds the states of a component: those that it lists, and those that its failures enter.
func (c *checker) declareStates(part *instance) {
	part.states = map[string]int{okState: model.OK}
	part.States = []*model.State{{Name: okState, Span: part.Span, Up: true}}
	add := func(name lang.Name, up bool) int {
		index, known := part.states[name.Text]
		if !known {
			index, part.states[name.Text] = len(part.States), len(part.States)
			part.States = append(part.States, &model.State{Name: name.Text, Span: name.Span, Up: up})
		}
		return index
	}
	listed := make(map[string]lang.Name)
	for _, statement := range part.statements {
		switch statement := statement.(type) {
		case *lang.States:
			c.spend(statement, len(statement.Names))
			for _, name := range statement.Names {
				if earlier, twice := listed[name.Text]; twice {
					c.report(lang.Errorf(name, "the state `%s` is already declared", name.Text).WithNote(earlier, "here"))
				} else if name.Text == okState && !statement.Up {
					c.errorf(name, "every component has the state `ok`, in which it is up; remove it from this list")
				}
				listed[name.Text] = name
				state := part.States[add(name, statement.Up)]
				state.Span, state.Up = name.Span, statement.Up
				c.observeState(name, state)
			}
		case *lang.Fails:
			add(failureMode(statement), false)
			if statement.Coverage != nil {
				part.Uncovered = add(lang.Name{Span: statement.Coverage.Span, Text: uncoveredState}, false)
			}
		}
	}
}

func failureMode(line *lang.Fails) lang.Name {
	if line.Mode != nil {
		return *line.Mode
	}
	return lang.Name{Span: line.Span, Text: failedState}
}
