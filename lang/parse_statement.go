package lang

import "strings"

// A place is a set of the bodies in which a statement can stand.
type place int

const (
	inFile place = 1 << iota
	inBlock
	inComponent
	inActions
)

// A form describes one kind of statement.
type form struct {
	places place
	usage  string
}

const (
	arrowKeyword = "->"
	queryUsage   = "KIND [at TIMES | over TIMES] [from START]"
	timingUsage  = "(at RATE | after TIME)"
	clauseUsage  = timingUsage + " [when CONDITION] [by CREW [priority N]]"
	partUsage    = " NAME[COPIES] [active K] ({ ... } | : TEMPLATE(ARGUMENTS))"
)

var statementForms = map[string]form{
	"import":    {inFile, `import "FILE"`},
	"param":     {inFile, "param NAME = VALUE"},
	"template":  {inFile, "template (component | block) NAME(PARAMETERS) { ... }"},
	"start":     {inFile, "start NAME { ACTIONS }"},
	"measure":   {inFile, "measure NAME = " + queryUsage},
	"require":   {inFile, "require MEASURE (< | <= | > | >=) VALUE"},
	"component": {inFile | inBlock, "component" + partUsage},
	"block":     {inFile | inBlock, "block" + partUsage},
	"up":        {inFile | inBlock, "up when CONDITION"},
	"replaced":  {inFile | inBlock, "replaced " + clauseUsage},
	"crew":      {inFile | inBlock, "crew NAME[WORKERS]"},
	"var":       {inFile | inBlock, "var NAME: LOW..HIGH = VALUE, or var NAME = false"},
	"event":     {inFile | inBlock, "event NAME " + clauseUsage + " { ACTIONS }"},
	"dormant":   {inFile | inBlock | inComponent, "dormant when CONDITION"},
	"let":       {inFile | inBlock | inComponent, "let NAME = VALUE"},
	"state":     {inComponent, "[up] state NAME, ..."},
	"fails": {inComponent, "fails [MODE] " + timingUsage +
		" [when CONDITION] [coverage C] [common cause SHARE] [dormant at RATE]"},
	"repaired":   {inComponent, "repaired [MODE] " + clauseUsage},
	arrowKeyword: {inComponent, "STATE -> STATE " + clauseUsage},
}

// keywordOf returns the key of a statement's form.
func keywordOf(head phrase) string {
	switch {
	case head.at(1).is("->", "=>"):
		return arrowKeyword
	case head.at(0).is("up") && head.at(1).is("state"):
		return "state"
	}
	return head.at(0).text
}

func (p *parser) statements(items []item, where place) []Statement {
	var statements []Statement
	for _, it := range items {
		if p.gaveUp {
			break
		}
		keyword := keywordOf(it.head)
		form, known := statementForms[keyword]
		switch {
		case !known:
			p.unknownStatement(it, where)
		case form.places&where == 0:
			p.misplacedStatement(it.head, keyword, where)
		default:
			p.usage = form.usage
			if statement := p.statement(keyword, it); statement != nil {
				statements = append(statements, statement)
			}
		}
	}
	return statements
}

// statement returns nil if the head is wrong.
func (p *parser) statement(keyword string, it item) Statement {
	switch keyword {
	case "component", "block":
		return p.part(it)
	case "template":
		return p.template(it)
	case "start":
		return lower(p, it, p.start)
	case "event":
		return lower(p, it, p.event)
	case "fails":
		return lower(p, it, p.fails)
	case "repaired":
		return lower(p, it, p.repaired)
	case arrowKeyword:
		return lower(p, it, p.arrow)
	}
	statement := p.bodilessStatement(keyword, it)
	if statement != nil {
		p.refuseBody(it)
	}
	return statement
}

func (p *parser) bodilessStatement(keyword string, it item) Statement {
	switch keyword {
	case "import":
		return lower(p, it, p.importFile)
	case "param", "let":
		return lower(p, it, p.binding)
	case "up", "dormant":
		return lower(p, it, p.condition)
	case "crew":
		return lower(p, it, p.crew)
	case "var":
		return lower(p, it, p.variable)
	case "state":
		return lower(p, it, p.states)
	case "measure":
		return lower(p, it, p.measure)
	case "require":
		return lower(p, it, p.require)
	}
	return lower(p, it, p.replaced)
}

// lower matches an item's head and builds its node, or returns the zero Tree.
func lower[Syntax, Tree any](p *parser, it item, build func(item, *Syntax) Tree) (node Tree) {
	if syntax := match[Syntax](p, it.head); syntax != nil {
		node = build(it, syntax)
	}
	return node
}

// extent returns the span of an item, with its body.
func (p *parser) extent(it item) Span {
	last := it.head.last()
	if it.body != nil && it.body.close.is("}") {
		last = it.body.close
	}
	return p.source.span(it.head[0], last)
}

func (p *parser) refuseBody(it item) {
	if it.body != nil {
		p.report(p.withUsage(Errorf(p.spanOf(it.body.open), "this statement takes no body in braces")))
	}
}

// requireBody reports an item that has no body, saying what belongs there.
func (p *parser) requireBody(it item, contents string) {
	if it.body == nil {
		p.report(p.withUsage(Errorf(p.spanOf(it.head.last()), "expected `{` after `%s`, and then %s",
			it.head.last().text, contents)))
	}
}

// partBody reads the body of a part or template, even one whose head is wrong.
func (p *parser) partBody(it item, kind string) []Statement {
	switch {
	case it.body == nil:
		return nil
	case PartKind(strings.ToLower(kind)) == Component:
		return p.statements(it.body.items, inComponent)
	case PartKind(strings.ToLower(kind)) == Block:
		return p.statements(it.body.items, inBlock)
	}
	return nil
}

func (p *parser) part(it item) Statement {
	s := match[partSyntax](p, it.head)
	switch {
	case s == nil:
		p.partBody(it, it.head[0].text)
		return nil
	case s.Instance == nil && s.Kind == string(Component):
		p.requireBody(it, "how it fails, as in `{ fails after 1000 h }`")
	case s.Instance == nil:
		p.requireBody(it, "its parts")
	case it.body != nil:
		p.errorf(p.spanOf(it.body.open), "a part has a template or a body, not both; move these lines into `%s`",
			s.Instance.Template.Value)
	}
	return &Part{
		Span: p.extent(it), Kind: PartKind(s.Kind), Name: p.name(s.Name),
		Copies: p.expression(s.Copies), Active: p.expression(s.Active),
		Instance: p.instance(s.Instance), Body: p.partBody(it, s.Kind),
	}
}

func (p *parser) instance(s *instanceSyntax) *Instance {
	if s == nil {
		return nil
	}
	instance := &Instance{Span: p.cover(s.Tokens...), Template: p.name(s.Template)}
	for _, a := range s.Arguments {
		instance.Arguments = append(instance.Arguments, Argument{Name: p.optionalName(a.Name), Value: p.expression(a.Value)})
	}
	return instance
}

func (p *parser) template(it item) Statement {
	s := match[templateSyntax](p, it.head)
	if s == nil {
		p.partBody(it, it.head.at(1).text)
		return nil
	}
	p.requireBody(it, "its body")
	template := &Template{Span: p.extent(it), Kind: PartKind(s.Kind), Name: p.name(s.Name)}
	for _, a := range s.Parameters {
		template.Parameters = append(template.Parameters, Parameter{Name: p.name(a.Name), Default: p.expression(a.Default)})
	}
	template.Body = p.partBody(it, s.Kind)
	return template
}

func (p *parser) importFile(it item, s *importSyntax) Statement {
	path := s.Path.Value[1 : len(s.Path.Value)-1]
	if path == "" {
		p.errorf(p.cover(s.Path), "the file name is empty")
	}
	return &Import{Span: p.extent(it), Path: path}
}

func (p *parser) binding(it item, s *bindingSyntax) Statement {
	if it.head[0].is("param") {
		return &Param{Span: p.extent(it), Name: p.name(s.Name), Value: p.expression(s.Value)}
	}
	return &Let{Span: p.extent(it), Name: p.name(s.Name), Value: p.expression(s.Value)}
}

func (p *parser) condition(it item, s *conditionSyntax) Statement {
	if it.head[0].is("up") {
		return &UpWhen{Span: p.extent(it), Condition: p.expression(s.Condition)}
	}
	return &DormantWhen{Span: p.extent(it), Condition: p.expression(s.Condition)}
}

func (p *parser) crew(it item, s *crewSyntax) Statement {
	return &Crew{Span: p.extent(it), Name: p.name(s.Name), Workers: p.expression(s.Workers)}
}

func (p *parser) variable(it item, s *varSyntax) Statement {
	return &Var{
		Span: p.extent(it), Name: p.name(s.Name),
		Low: p.expression(s.Low), High: p.expression(s.High), Initial: p.expression(s.Initial),
	}
}

func (p *parser) states(it item, s *statesSyntax) Statement {
	states := &States{Span: p.extent(it), Up: it.head[0].is("up")}
	for _, state := range s.Names {
		states.Names = append(states.Names, p.name(state.Name))
	}
	return states
}

func (p *parser) start(it item, s *startSyntax) Statement {
	p.requireBody(it, "the actions that lead to this start")
	return &Start{Span: p.extent(it), Name: p.name(s.Name), Actions: p.actions(it.body)}
}

func (p *parser) measure(it item, s *measureSyntax) Statement {
	return &Measure{Span: p.extent(it), Name: p.name(s.Name), Query: p.query(s.Query)}
}

func (p *parser) query(s *querySyntax) *Query {
	p.checkTimes(s.Times)
	return &Query{
		Span: p.cover(s.Tokens...), Kind: p.name(s.Kind), Argument: p.expression(s.Argument),
		Times: p.expressions(s.Times), Over: s.Over, Start: p.optionalName(s.Start),
	}
}

func (p *parser) require(it item, s *requireSyntax) Statement {
	return &Require{Span: p.extent(it), Measure: p.name(s.Measure), Op: Operator(s.Op), Bound: p.expression(s.Bound)}
}
