package prism

import (
	"errors"
	"maps"
	"slices"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

// The limits lie far above real use.
const (
	maxDepth = 10_000    // of an expression with its formulas written out
	maxNodes = 2_000_000 // in all expressions, with renamed modules written out
	maxHints = 20        // each costs a search of all names
)

// A checker gives an input its meaning. Where it meets a mistake or an obstacle, it records that and goes on with
// a nil expression, about which nothing more is said.
type checker struct {
	input
	problems  lang.Diagnostics // errors and warnings
	obstacles lang.Diagnostics // those met since the innermost call of isolate

	names, labels map[string]*symbol
	constants     []*symbol // in the order of the text, as are the next two
	formulas      []*symbol
	ownLabels     []*symbol
	rewards       []*rewardStructure
	plain         *scope // that of the model, where nothing is renamed
	asking        *scope // that of labels and properties

	layout        expr.Layout
	variables     []*expr.Variable
	compiler      expr.Compiler
	hasUp         bool
	propertyNames map[string]syntax.Name
	refusal       *lang.Diagnostic // of the property being checked
	roundings     int              // the most in any rate or reward
	timeRoundings int

	depth, nodes, hints int
	overflowed          bool
}

// A symbol is a constant, a formula, a variable or a label. It gets its value when that is first needed.
type symbol struct {
	kind   string
	name   syntax.Name
	define func(*scope) *expr.Expr
	module string // the owner of a variable that is not global
	meaning
}

type meaning struct {
	started, done bool
	value         *expr.Expr
	obstacles     lang.Diagnostics
}

// A scope is a way to read names.
type scope struct {
	// renamings apply one after the other, to the text of a module and of the formulas that it uses.
	renamings []map[string]*renaming
	renamed   int // counts the names that they have changed
	formulas  map[*symbol]*meaning
	hasLabels bool
}

type renaming struct {
	syntax.Renaming
	used bool
}

func newChecker(in input) *checker {
	c := &checker{
		input: in, names: map[string]*symbol{}, labels: map[string]*symbol{},
		plain: &scope{}, asking: &scope{hasLabels: true}, propertyNames: map[string]syntax.Name{},
	}
	for _, constant := range slices.Concat(in.model.Constants, in.properties.Constants) {
		define := func(*scope) *expr.Expr { return c.defineConstant(constant) }
		c.constants = append(c.constants, c.declare(c.names, "constant", constant.Name, define))
	}
	for _, formula := range in.model.Formulas {
		define := func(s *scope) *expr.Expr { return share(c.expression(formula.Value, s)) }
		c.formulas = append(c.formulas, c.declare(c.names, "formula", formula.Name, define))
	}
	return c
}

func share(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return expr.Share(e)
}

func (c *checker) errorf(at lang.Node, format string, args ...any) {
	c.problems = append(c.problems, lang.Errorf(at, format, args...))
}

func (c *checker) warningf(at lang.Node, format string, args ...any) {
	c.problems = append(c.problems, lang.Warningf(at, format, args...))
}

func (c *checker) failed() bool {
	return slices.ContainsFunc(c.problems, func(d lang.Diagnostic) bool { return d.Severity == lang.Error })
}

func diagnosticsOf(err error) lang.Diagnostics {
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok || err == nil {
		return diagnostics
	}
	return lang.Diagnostics{lang.Errorf(lang.Span{}, "%v", err)}
}

// isolate runs a check, and returns the obstacles that it met instead of passing them on.
func (c *checker) isolate(check func()) lang.Diagnostics {
	outer := c.obstacles
	c.obstacles = nil
	check()
	met := c.obstacles.Sorted()
	c.obstacles = outer
	return met
}

// require runs a check of something indispensable, whose obstacles are therefore errors.
func (c *checker) require(check func()) {
	met := c.isolate(check)
	c.problems = append(c.problems, met...)
}

func (c *checker) duplicate(kind string, name, earlier syntax.Name) {
	problem := lang.Errorf(name, "there is already a %s called `%s`", kind, name.Text)
	if earlier.Source != nil {
		problem = problem.WithNote(earlier, "it is declared here")
	}
	c.problems = append(c.problems, problem)
}

func (c *checker) declare(table map[string]*symbol, kind string, name syntax.Name, define func(*scope) *expr.Expr) *symbol {
	declared := &symbol{kind: kind, name: name, define: define}
	if earlier := table[name.Text]; earlier != nil {
		c.duplicate(earlier.kind, name, earlier.name)
	} else {
		table[name.Text] = declared
	}
	return declared
}

// declareLabels adds those of the model and of the properties file to the ones that are built in.
func (c *checker) declareLabels() {
	for _, label := range slices.Concat(c.model.Labels, c.properties.Labels) {
		define := func(*scope) *expr.Expr { return share(c.typed(label.Value, c.asking, expr.Bool, "a label")) }
		c.ownLabels = append(c.ownLabels, c.declare(c.labels, "label", label.Name, define))
	}
}

// checkDefinitions finds the mistakes in what nothing has used so far.
func (c *checker) checkDefinitions() {
	_ = c.isolate(func() { // an obstacle matters only to what uses the definition
		for _, definition := range slices.Concat(c.constants, c.formulas, c.ownLabels) {
			c.valueOf(definition)
		}
	})
}

func (c *checker) valueOf(s *symbol) *expr.Expr { return c.resolve(s, &s.meaning, c.plain) }

func (c *checker) resolve(s *symbol, m *meaning, in *scope) *expr.Expr {
	switch {
	case !m.started:
		m.started = true
		m.obstacles = c.isolate(func() { m.value = s.define(in) })
		m.done = true
	case !m.done:
		c.errorf(s.name, "the %s `%s` depends on itself", s.kind, s.name.Text)
	}
	c.obstacles = append(c.obstacles, m.obstacles[:min(len(m.obstacles), maxHints)]...)
	return m.value
}

func (s *scope) rename(name string) string {
	for _, renamings := range s.renamings {
		if r := renamings[name]; r != nil {
			name, r.used = r.New.Text, true
			s.renamed++
		}
	}
	return name
}

// identifier looks a name up. As in PRISM, a formula is written out before its module is renamed.
func (c *checker) identifier(e *syntax.Expr, in *scope) *expr.Expr {
	if formula := c.names[e.Text]; formula != nil && formula.kind == "formula" && in.renamings != nil {
		return c.renamedFormula(formula, in)
	}
	name := in.rename(e.Text)
	if found := c.names[name]; found != nil {
		return c.valueOf(found)
	}
	if c.labels[name] != nil && in.hasLabels {
		c.errorf(e, "unknown name `%s`; the label is written in quotes: `\"%[1]s\"`", name)
	} else {
		c.errorf(e, "unknown name `%s`%s", name, hint(c, name, c.names))
	}
	return nil
}

// renamedFormula writes a formula out for one module, unless the renaming leaves it as it is.
func (c *checker) renamedFormula(formula *symbol, in *scope) *expr.Expr {
	m, before := in.formulas[formula], in.renamed
	if m == nil {
		m = &meaning{}
		in.formulas[formula] = m
		if c.resolve(formula, m, in); in.renamed == before {
			m = &formula.meaning
			in.formulas[formula] = m
		}
	}
	if m == &formula.meaning {
		return c.valueOf(formula)
	}
	in.renamed++
	return c.resolve(formula, m, in)
}

func (c *checker) label(e *syntax.Expr, in *scope) *expr.Expr {
	isNamed := func(p *syntax.Property) bool { return p.Name.Text == e.Text }
	switch {
	case !in.hasLabels:
		c.errorf(e, "a label can stand only in a property or in another label; use a formula here")
	case c.labels[e.Text] != nil:
		return c.valueOf(c.labels[e.Text])
	case c.hints < maxHints && slices.ContainsFunc(c.properties.Properties, isNamed):
		c.refuse(lang.Errorf(e, "`%s` is a property, and a nested property is not supported", e.Text))
	case c.names[e.Text] != nil:
		c.errorf(e, "unknown label `%s`; the %s is written without quotes", e.Text, c.names[e.Text].kind)
	default:
		c.errorf(e, "unknown label `%s`%s", e.Text, hint(c, e.Text, c.labels))
	}
	return nil
}

func hint[T any](c *checker, name string, known map[string]T) string {
	if c.hints++; c.hints > maxHints {
		return ""
	}
	return spelling.Hint(name, slices.Collect(maps.Keys(known)))
}
