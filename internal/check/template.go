package check

import (
	"maps"
	"slices"

	"github.com/relc/relc/lang"
)

type template struct {
	*lang.Template
	file *scope
	used bool
}

func (c *checker) declareTemplate(file *scope, syntax *lang.Template) {
	if earlier := file.templates[syntax.Name.Text]; earlier != nil {
		c.report(lang.Errorf(syntax.Name, "the template `%s` is already declared", syntax.Name.Text).WithNote(earlier.Name, "here"))
		return
	}
	declared := &template{Template: syntax, file: file}
	file.templates[syntax.Name.Text] = declared
	c.templates = append(c.templates, declared)
	c.observeName(syntax.Name, syntax.Name.Span, "template")
}

// instantiate gives a part the body of a template, and reports whether it could.
func (c *checker) instantiate(part *instance, use *lang.Instance) bool {
	name, templates := use.Template, part.outer.file().templates
	found := templates[name.Text]
	if found == nil {
		c.errorf(name, "unknown template `%s`%s", name.Text, c.hint(name.Text, func() []string { return slices.Collect(maps.Keys(templates)) }))
		return false
	}
	found.used = true
	c.observeName(name, found.Name.Span, "template")
	if found.Kind != part.syntax.Kind {
		c.errorf(name, "`%s` is a %s template; write `%s %s`", name.Text, found.Kind, found.Kind, part.Name)
		return false
	}
	for outer := part.parent; outer != nil; outer = outer.parent {
		if outer.template == found {
			c.errorf(name, "the template `%s` contains itself", name.Text)
			return false
		}
	}
	c.bindArguments(found, c.expand(part, found), part.outer, use)
	return true
}

// expand puts a template's body in a part, and returns its arguments, as yet without values.
func (c *checker) expand(part *instance, t *template) []*symbol {
	arguments := &scope{outer: t.file, part: part, span: t.Span}
	part.template, part.Template, part.statements = t, t.Name.Text, t.Body
	part.body = &scope{outer: arguments, part: part, span: t.Span}
	if !c.spend(t.Name, len(t.Parameters)) {
		return nil
	}
	for _, parameter := range t.Parameters {
		argument := c.declare(arguments, argumentKind, parameter.Name)
		argument.syntax, argument.readIn = parameter.Default, arguments
		part.symbols = append(part.symbols, argument)
	}
	return part.symbols
}

func (c *checker) bindArguments(t *template, parameters []*symbol, caller *scope, use *lang.Instance) {
	byName := make(map[string]*symbol, len(parameters))
	for _, parameter := range parameters {
		byName[parameter.name.Text] = parameter
	}
	declaredHere := func(d lang.Diagnostic) { c.report(d.WithNote(t.Name, "the template is declared here")) }
	named := false
	for i, argument := range use.Arguments {
		var parameter *symbol
		switch {
		case argument.Name != nil:
			named, parameter = true, byName[argument.Name.Text]
			if parameter == nil {
				hint := c.hint(argument.Name.Text, func() []string { return slices.Collect(maps.Keys(byName)) })
				declaredHere(lang.Errorf(argument.Name, "`%s` has no argument `%s`%s", t.Name.Text, argument.Name.Text, hint))
				return
			}
			c.observe(*argument.Name, parameter)
			if parameter.readIn == caller {
				c.errorf(argument.Name, "the argument `%s` is given twice", argument.Name.Text)
			}
		case named:
			c.errorf(argument.Value, "an argument without a name cannot follow one with a name")
			return
		case i >= len(parameters):
			declaredHere(lang.Errorf(argument.Value, "too many arguments: `%s` takes %d", t.Name.Text, len(parameters)))
			return
		default:
			parameter = parameters[i]
		}
		parameter.syntax, parameter.readIn = argument.Value, caller
	}
	for _, parameter := range parameters {
		if parameter.syntax == nil {
			declaredHere(lang.Errorf(use, "`%s` needs the argument `%s`", t.Name.Text, parameter.name.Text))
		}
	}
}

// checkUnusedTemplates checks the main file's templates that no part uses, as far as that can be done without
// arguments. Each is expanded in a part of no copies that the model does not hold.
func (c *checker) checkUnusedTemplates() {
	system := c.system.part
	for _, t := range c.templates {
		if t.used || t.file != system.body {
			continue
		}
		first, covered := len(c.instances), system.covered
		part := newInstance(system.body, &lang.Part{Span: t.Span, Kind: t.Kind, Name: t.Name, Copies: zeroLiteral(t.Name.Span)})
		for _, argument := range c.expand(part, t) {
			argument.syntax = nil
		}
		c.declareBody(part)
		c.hypothetical = true
		c.checkInstances(c.instances[first:])
		c.instances, system.covered = c.instances[:first], covered
	}
}
