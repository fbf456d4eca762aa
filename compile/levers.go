package compile

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/relc/relc/internal/check"
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// A recipe is all that a .rel model was compiled from, so that it can be compiled again with one change.
type recipe struct {
	file     *lang.File
	options  check.Options
	symmetry Symmetry
}

// A change alters the values of params, or the checked model, or nothing.
type change struct {
	adjust func(param string, value exact.Number) exact.Number
	edit   func(*model.Model)
}

func newRecipe(file *lang.File, options Options) *recipe {
	var imported sync.Map // a file is read once, so that every compilation sees the same text
	read := func(path string) (*lang.Source, error) {
		once, _ := imported.LoadOrStore(path, sync.OnceValues(func() (*lang.Source, error) { return options.readSource(path) }))
		return once.(func() (*lang.Source, error))()
	}
	return &recipe{file, check.Options{Set: maps.Clone(options.Set), Queries: slices.Clone(options.Queries), Read: read}, options.Symmetry}
}

func (r *recipe) compile(c change) (*program.Program, error) {
	options := r.options
	options.Adjust = c.adjust
	tree, warnings, err := check.File(r.file, options)
	if err != nil {
		return nil, err
	}
	if c.edit != nil {
		c.edit(tree)
	}
	compiled, err := translate(tree, r.symmetry)
	if err != nil {
		return nil, err
	}
	compiled.Source, compiled.Warnings = r.file.Source, append(warnings, compiled.Warnings...).Sorted()
	compiled.Levers = func() []program.Lever {
		return slices.Concat(r.paramLevers(tree), r.lineLevers(tree), r.crewAndPartLevers(tree))
	}
	return compiled, nil
}

func (r *recipe) paramLevers(tree *model.Model) (levers []program.Lever) {
	for _, param := range tree.Params {
		constant, isNumber := param.Value.(model.Const)
		if !isNumber {
			continue
		}
		_, whole := constant.Value.Int64()
		whole = whole && param.Whole
		pull := func(factor *big.Rat) (*program.Program, error) {
			return r.compile(change{adjust: func(name string, value exact.Number) exact.Number {
				switch {
				case name != param.Name:
					return value
				case whole:
					return value.Add(exact.Int(1))
				}
				return value.Mul(exact.FromRat(factor))
			}})
		}
		levers = append(levers, program.Lever{Kind: program.ParamLever, Name: param.Name, Span: param.Span, Value: nearest(constant.Value), Whole: whole, Pull: pull})
	}
	return levers
}

// A linePlace finds a line in another compilation of the same model.
type linePlace struct{ part, line int }

func (r *recipe) lineLevers(tree *model.Model) (levers []program.Lever) {
	index, places := make(map[lang.Span]int), make(map[int][]linePlace)
	for part := range tree.Root.All() {
		for i, line := range part.Lines {
			if part.Absent() {
				continue
			}
			at, known := index[line.Span]
			if !known || line.Span.Source == nil {
				at, index[line.Span] = len(levers), len(levers)
				text, _, _ := strings.Cut(line.Span.Excerpt(), "{")
				levers = append(levers, program.Lever{Kind: program.LineLever, Name: strings.TrimSpace(text), Span: line.Span})
			}
			places[at] = append(places[at], linePlace{part.Order, i})
			levers[at].Owners = slices.Compact(append(levers[at].Owners, part.Path()))
		}
	}
	for at := range levers {
		levers[at].Pull = func(factor *big.Rat) (*program.Program, error) {
			return r.compile(change{edit: func(tree *model.Model) {
				parts := slices.Collect(tree.Root.All())
				for _, place := range places[at] {
					parts[place.part].Lines[place.line].Scale(exact.FromRat(factor))
				}
			}})
		}
	}
	return levers
}

func (r *recipe) crewAndPartLevers(tree *model.Model) []program.Lever {
	var crews, parts []program.Lever
	for part := range tree.Root.All() {
		if part.Absent() {
			continue
		}
		editing := func(edit func(tree *model.Model, part *model.Part)) func(*big.Rat) (*program.Program, error) {
			return func(*big.Rat) (*program.Program, error) {
				return r.compile(change{edit: func(tree *model.Model) { edit(tree, slices.Collect(tree.Root.All())[part.Order]) }})
			}
		}
		for i, crew := range part.Crews {
			pull := editing(func(_ *model.Model, part *model.Part) { part.Crews[i].Workers++ })
			crews = append(crews, program.Lever{Kind: program.CrewLever, Name: part.Member(crew.Name), Span: crew.Span, Value: float64(crew.Workers), Pull: pull})
		}
		if part.Parent != nil {
			parts = append(parts, program.Lever{Kind: program.PartLever, Name: part.Path(), Span: part.Span, Pull: editing((*model.Model).MakePerfect)})
		}
	}
	return append(crews, parts...)
}
