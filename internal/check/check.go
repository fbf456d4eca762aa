// Package check turns the syntax tree of a .rel file into a model.Model: it reads imports, expands templates,
// resolves names, checks types and units, and folds constants exactly.
//
// Order does not matter in the language, so checking has two stages. The first declares every name and expands
// every template, which needs no value. The second works out each definition when it is first needed; one that is
// needed while it is being worked out depends on itself.
//
// An expression that is wrong yields an invalid value, about which nothing more is said. So one run reports every
// independent mistake, and no mistake twice.
package check

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

// The limits on a model. They are far above real use, and keep a refusal quick and small.
const (
	maxImportDepth = 100
	maxImports     = 1000
	maxImportBytes = 2 * lang.MaxSourceSize
	maxPartDepth   = 200           // blocks within blocks, through templates too
	maxParts       = 50_000        // after templates are expanded
	maxElements    = 2_000_000     // statements and terms, after templates are expanded
	maxHeight      = 50_000        // operators within operators, through definitions too
	maxCopies      = 1_000_000     // of a part in its block
	maxAllCopies   = 1_000_000_000 // of a part in the system
	maxPhases      = 10_000        // of an Erlang delay, and of all that compete in one state
	maxVar         = 1e15          // the magnitude of a var
	maxDimension   = 100
	maxDiagnostics = 1000
)

// Options steer a check.
type Options struct {
	// Set maps the name of a param to the expression that replaces its value.
	Set map[string]string
	// Queries replace the file's measures and requirements.
	Queries []string
	// Read reads an imported file. Without it, an import is an error.
	Read func(path string) (*lang.Source, error)
	// Adjust, unless it is nil, has the last word on the value of each param that is a number.
	Adjust func(param string, value exact.Number) exact.Number
	// Observe, unless it is nil, is told of each declaration and each use of a name, also in a model with errors.
	Observe func(Symbol)
}

// File checks a parsed file. The error is lang.Diagnostics, or a *program.UnknownNameError for a name in Options.Set.
func File(file *lang.File, options Options) (checked *model.Model, warnings lang.Diagnostics, err error) {
	c := &checker{options: options, main: file.Source, files: make(map[string]*scope), current: new(definition)}
	root := c.declareSystem(file)
	if err := c.applySettings(); err != nil {
		return nil, nil, err
	}
	c.checkInstances(c.instances)
	c.checkMeasures()
	c.checkUnusedTemplates()
	c.reportSymbols()
	if err := c.diagnostics.Err(); err != nil {
		return nil, nil, err
	}
	c.model.Root = root.Part
	c.listParams()
	c.warn()
	return &c.model, c.diagnostics.Sorted(), nil
}

type checker struct {
	options     Options
	main        *lang.Source
	model       model.Model
	diagnostics lang.Diagnostics
	reported    map[complaint]bool

	system      *symbol
	instances   []*instance // each before its own parts
	params      []*symbol
	templates   []*template
	files       map[string]*scope // by absolute path; nil while the file is being read
	importBytes int
	starts      []*model.Start
	units       unitLedger
	occurrences []occurrence

	current *definition // the one being worked out
	// part is the one being checked. It is named in a diagnostic that has no place in a text.
	part *instance
	// dead tells that what is being checked never runs, so that a constant without a value is no mistake there.
	dead bool
	// hypothetical tells that it is a template that no part uses.
	hypothetical bool
	// depth is the nesting of the expression being checked, and peak the deepest that the current definition goes.
	depth, peak int
	elements    int
	// stopped tells that a limit was passed. All work then ends, in silence.
	stopped bool
}

// A complaint identifies a diagnostic, which each instance of a template would otherwise repeat.
type complaint struct {
	span    lang.Span
	message string
}

func (c *checker) report(d lang.Diagnostic) {
	if d.Span.Source == nil && c.part != nil && c.part.parent != nil {
		d.Message = "in `" + c.part.Path() + "`: " + d.Message
	}
	id := complaint{d.Span, d.Message}
	if c.stopped || c.reported[id] || d.Severity == lang.Warning && len(c.diagnostics) >= maxDiagnostics/2 {
		return
	}
	if c.reported == nil {
		c.reported = make(map[complaint]bool)
	}
	c.reported[id] = true
	c.diagnostics = append(c.diagnostics, d)
	c.stopped = len(c.diagnostics) >= maxDiagnostics
}

func (c *checker) errorf(at lang.Node, format string, args ...any) {
	c.report(lang.Errorf(at, format, args...))
}

// reportAll takes over the diagnostics of the parser.
func (c *checker) reportAll(at lang.Node, err error) {
	diagnostics, ok := err.(lang.Diagnostics) //nolint:errorlint // package lang wraps nothing
	if !ok {
		c.errorf(at, "%v", err)
	}
	for _, d := range diagnostics {
		if d.Span.Source == nil {
			d.Span = at.Extent()
		}
		c.report(d)
	}
}

// stop reports that a limit was passed.
func (c *checker) stop(at lang.Node, format string, args ...any) {
	c.errorf(at, format, args...)
	c.stopped = true
}

// spend counts elements of the expanded model, and reports whether work may go on.
func (c *checker) spend(at lang.Node, elements int) bool {
	if c.elements += elements; c.elements > maxElements {
		c.stop(at, "the model has more than %d statements and terms once its templates are expanded; "+
			"write parts that are alike as copies, as in `disks[8]`", maxElements)
	}
	return !c.stopped
}

// hint suggests the nearest name. Its cost grows with the model, so it is spent on the first mistakes only.
func (c *checker) hint(word string, candidates func() []string) string {
	const mostHints = 100
	if c.elements += mostHints; len(c.diagnostics) > mostHints {
		return ""
	}
	return spelling.Hint(word, candidates())
}

// quote names a piece of the text in a message.
func quote(node lang.Node) string {
	const longest = 48
	if span := node.Extent(); span.Source != nil && span.End-span.Start <= longest {
		return "`" + span.Excerpt() + "`"
	}
	if path, ok := node.(*lang.Path); ok {
		return "`" + path.String() + "`"
	}
	return "this"
}

// excerpt is a piece of the text to put in a suggestion.
func excerpt(node lang.Node) string {
	if quoted := quote(node); quoted != "this" {
		return quoted[1 : len(quoted)-1]
	}
	return "…"
}
