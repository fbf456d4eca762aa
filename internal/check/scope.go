package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A scope is the names that are declared in a file, in the body of a part, or as the arguments of a template.
type scope struct {
	outer *scope
	// part is the one in whose body the scope's expressions stand.
	part *instance
	// span is the text in which the names are visible; the zero Span for a file.
	span      lang.Span
	names     map[string]*symbol
	templates map[string]*template // of a file
}

// A kind is what a name stands for. Its value is the word for it.
type kind string

const (
	paramKind     kind = "param"
	argumentKind  kind = "argument"
	letKind       kind = "let"
	varKind       kind = "var"
	crewKind      kind = "crew"
	eventKind     kind = "event"
	componentKind kind = "component"
	blockKind     kind = "block"
)

func (k kind) withArticle() string {
	if k == argumentKind || k == eventKind {
		return "an " + string(k)
	}
	return "a " + string(k)
}

// A symbol is a declared name. Which fields it has depends on its kind.
type symbol struct {
	definition
	kind  kind
	name  lang.Name
	scope *scope
	used  bool

	// syntax defines a param, a let or an argument, and is read in readIn. A param may have a setting instead.
	syntax, setting lang.Expr
	readIn          *scope
	// value is that of a param, a let or an argument, or the rate of an event.
	value value
	let   *model.Let
	// alias is what an argument stands for, if it is a path.
	alias *target

	part      *instance
	variable  *model.Var
	varSyntax *lang.Var
	crew      *model.Crew
	event     *model.Line
	timing    lang.Timing
}

// A target is what a path leads to: a symbol in every copy of its part that lies in one copy of from.
type target struct {
	from *instance
	*symbol
}

func (s *scope) lookUp(name string) *symbol {
	for ; s != nil; s = s.outer {
		if found := s.names[name]; found != nil {
			return found
		}
	}
	return nil
}

func (s *scope) visibleNames() []string {
	names := []string{"system", "true", "false", "up", "down", "dormant"}
	for ; s != nil; s = s.outer {
		names = slices.AppendSeq(names, maps.Keys(s.names))
	}
	return names
}

func (s *scope) file() *scope {
	for s.outer != nil {
		s = s.outer
	}
	return s
}

// declare adds a name to a scope. If the name is taken, the symbol is still returned, so that it can be checked.
func (c *checker) declare(s *scope, k kind, name lang.Name) *symbol {
	declared := &symbol{kind: k, name: name, scope: s}
	declared.title, declared.span = "`"+name.Text+"`", name.Span
	c.observe(name, declared)
	if name.Text == "" || name.Text == "system" || strings.Contains(name.Text, ".") { // no parser has seen a tree built in Go
		c.errorf(name, "`%s` cannot be a name", name.Text)
	}
	earlier := s.names[name.Text]
	if earlier == nil && s.outer != nil && s.outer.part == s.part {
		earlier = s.outer.names[name.Text] // the arguments of a template share the names of its body
	}
	if earlier != nil {
		c.report(lang.Errorf(name, "`%s` is already declared", name.Text).WithNote(earlier.name, "here, as %s", earlier.kind.withArticle()))
		return declared
	}
	if s.names == nil {
		s.names = make(map[string]*symbol)
	}
	s.names[name.Text] = declared
	return declared
}

// resolve follows a path. It returns nil after an error.
func (c *checker) resolve(s *scope, path *lang.Path) *target {
	found := c.resolveFirst(s, path.Names[0])
	for _, name := range path.Names[1:] {
		if found == nil {
			return nil
		}
		found = c.resolveMember(found, name)
	}
	return found
}

func (c *checker) resolveFirst(s *scope, name lang.Name) *target {
	if name.Text == c.system.name.Text {
		return &target{c.system.part, c.system}
	}
	found := s.lookUp(name.Text)
	if found == nil {
		c.errorf(name, "unknown name `%s`%s", name.Text, c.explainUnknown(s, name))
		return nil
	}
	c.use(name, found)
	if path, ok := found.syntax.(*lang.Path); found.kind != argumentKind || !ok && found.syntax != nil {
		return &target{found.scope.part, found}
	} else if ok && c.need(&found.definition, name, func() { found.alias = c.resolve(found.readIn, path) }) {
		return found.alias
	}
	return nil // an argument that was not given stands for anything
}

func (c *checker) resolveMember(of *target, name lang.Name) *target {
	if of.part == nil {
		c.errorf(name, "`%s` is %s, so it has no `%s`", of.name.Text, of.kind.withArticle(), name.Text)
		return nil
	}
	members := of.part.body.names
	if member := members[name.Text]; member != nil {
		c.use(name, member)
		return &target{of.from, member}
	}
	if of.part.incomplete {
		return nil
	}
	advice := c.hint(name.Text, func() []string { return slices.Collect(maps.Keys(members)) })
	if _, isState := of.part.states[name.Text]; isState {
		advice = "; to test for a state, write `" + of.name.Text + " is " + name.Text + "`"
	}
	c.errorf(name, "`%s` has no `%s`%s", of.name.Text, name.Text, advice)
	return nil
}

func (c *checker) use(name lang.Name, used *symbol) {
	used.used = true
	c.observe(name, used)
}

// explainUnknown ends the message about an unknown name with the likeliest fix.
func (c *checker) explainUnknown(s *scope, name lang.Name) string {
	if _, isState := s.part.states[name.Text]; isState {
		return "; it is a state, and is tested as in `" + s.part.Name + " is " + name.Text + "`"
	}
	if isUnit(name.Text) {
		return "; a unit follows a number, as in `1 " + name.Text + "`"
	}
	for _, unit := range []string{strings.ToLower(name.Text), strings.TrimSuffix(strings.ToLower(name.Text), "s"), strings.ToUpper(name.Text)} {
		if isUnit(unit) && name.Source != nil && strings.HasSuffix(strings.TrimRight(name.Source.Text()[:name.Start], " "), "/") {
			return "; for the unit, write `" + unit + "`"
		}
	}
	if s.file().templates[name.Text] != nil {
		return "; it is a template, from which a part is made with `NAME: " + name.Text + "(…)`"
	}
	if hint := c.hint(name.Text, s.visibleNames); hint != "" || len(c.diagnostics) > maxDiagnostics/10 {
		return hint
	}
	for _, part := range c.instances {
		switch found := part.body.names[name.Text]; {
		case found == nil:
		case s.file() != part.body.file() && part.parent == nil:
			return "; an imported file sees only its own params and templates, so pass it as an argument"
		case s.part.Template != "" && s.part.Within(part.Part):
			return "; a template does not see the names around its use, so pass it as an argument"
		default:
			return "; did you mean `" + part.Member(name.Text) + "`?"
		}
	}
	return ""
}

func isUnit(name string) bool {
	scale, _ := (&lang.Unit{Name: name}).Size()
	return scale != nil
}
