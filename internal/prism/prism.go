// Package prism is the front end for CTMCs in the PRISM language, with their properties in CSL.
//
// Package syntax reads the text. This package resolves names, checks types and writes out renamed modules, making
// the expressions of package expr and the model of package rules, which runs it. Each property becomes a query of
// package solve; a reward on transitions becomes a reward on states, its value times the rate of its action.
//
// A mistake anywhere fails the compilation. An obstacle (a constant without a value, or a property that relc does
// not solve) stands only in the way of what depends on it, so the rest of a properties file can still be solved.
package prism

import (
	"maps"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/explicit"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// Options are what a run adds to a model.
type Options struct {
	// Set maps constants to expressions that replace their values.
	Set map[string]string
	// Queries replace the properties of the file Properties, which may be nil. Its constants and labels stay.
	Queries    []string
	Properties *lang.Source
	// Up is the condition under which the system is up: by default, the label "up" if there is one.
	Up string
}

// Compile compiles a model in the PRISM language. A mistake is reported as [lang.Diagnostics].
func Compile(source *lang.Source, options Options) (*program.Program, error) {
	var problems lang.Diagnostics
	model := collect(&problems, source, syntax.ParseModel)
	in := parseOptions(options, &problems)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	in.source, in.model = source, model
	return in.compile()
}

// CompileChain puts properties and queries to a chain that was read from PRISM's explicit files.
func CompileChain(chain *explicit.Model, options Options) (*program.Program, error) {
	var problems lang.Diagnostics
	in := parseOptions(options, &problems)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	in.chain = chain
	return in.compile()
}

// An input is all the text of a run, parsed. It has either a model or a chain.
type input struct {
	source     *lang.Source
	model      *syntax.File
	chain      *explicit.Model
	properties *syntax.File
	queries    []query
	up         *syntax.Expr
	settings   map[string]*syntax.Expr
	pulled     pull
}

type query struct {
	*syntax.Query
	text string
}

func parseOptions(options Options, problems *lang.Diagnostics) input {
	in := input{model: &syntax.File{}, properties: &syntax.File{}, settings: map[string]*syntax.Expr{}}
	source := func(name, text string) *lang.Source {
		return collect(problems, []byte(text), func(data []byte) (*lang.Source, error) { return lang.NewSource(name, data) })
	}
	if options.Properties != nil {
		in.properties = collect(problems, options.Properties, syntax.ParseProperties)
		if in.properties != nil && len(in.properties.Properties)+len(options.Queries) == 0 {
			*problems = append(*problems, lang.Errorf(lang.Span{Source: options.Properties}, "this file has no property"))
		}
	}
	for _, text := range options.Queries {
		if s := source("--query", text); s != nil {
			whole := lang.Span{Source: s, End: len(s.Text())}
			in.queries = append(in.queries, query{collect(problems, s, syntax.ParseQuery), whole.Excerpt()})
		}
	}
	if s := source("--up", options.Up); s != nil && options.Up != "" {
		in.up = collect(problems, s, syntax.ParseExpr)
	}
	for name, text := range options.Set {
		if plain, s := source("--set", name), source("--set "+name, text); plain != nil && s != nil {
			in.settings[plain.Text()] = collect(problems, s, syntax.ParseExpr)
		}
	}
	return in
}

// collect calls a function whose error is lang.Diagnostics, and adds them to the problems.
func collect[In, Out any](problems *lang.Diagnostics, argument In, read func(In) (Out, error)) Out {
	result, err := read(argument)
	*problems = append(*problems, diagnosticsOf(err)...)
	return result
}

func (in input) compile() (*program.Program, error) {
	c := newChecker(in)
	if err := c.checkSettings(); err != nil {
		return nil, err
	}
	p := &program.Program{Source: in.source}
	if in.chain != nil {
		p.System = c.checkChain()
	} else {
		p.System = c.checkModel()
	}
	c.checkDefinitions()
	c.checkUp(&p.System)
	questions := c.checkQuestions()
	if err := c.problems.Err(); err != nil {
		return nil, err
	}
	questions.addTo(p)
	p.System.Roundoff = c.roundoff(p.System)
	p.Annotations, p.Log10States = c.annotations(), c.log10States()
	p.Params, p.Levers, p.Warnings = c.params(), c.levers(), c.problems.Sorted()
	return p, nil
}

// checkSettings refuses a setting for a constant that does not exist.
func (c *checker) checkSettings() error {
	var known []string
	for _, constant := range c.constants {
		known = append(known, constant.name.Text)
	}
	for _, name := range slices.Sorted(maps.Keys(c.settings)) {
		if !slices.Contains(known, name) {
			return &program.UnknownNameError{Kind: "constant", Name: name, Known: known}
		}
	}
	return nil
}

// roundoff covers every rate and reward. A time that is rounded has the effect of rates that are.
func (c *checker) roundoff(system statespace.System) float64 {
	const slack = 1 + 0x1p-30 // an irrational number is rounded from a bound, not from itself
	own := enclosure.MulUp(enclosure.Roundings(c.roundings+c.timeRoundings), slack)
	return enclosure.Compound(system.Roundoff, own)
}
