package compile

import (
	"sync"

	"github.com/relc/relc/compile/internal/independent"
	"github.com/relc/relc/compile/internal/machine"
	"github.com/relc/relc/compile/internal/recovery"
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func compileRel(source *lang.Source, options Options) (*program.Program, error) {
	file, err := lang.Parse(source)
	if err != nil {
		return nil, err
	}
	return compileTree(file, options)
}

func compileTree(file *lang.File, options Options) (*program.Program, error) {
	if options.Up != "" {
		return nil, program.OptionError("an up condition is given only for a PRISM model; a .rel model has `up when`")
	}
	if options.Properties != "" {
		return nil, program.OptionError("a properties file is given only for a PRISM model; a .rel model has `measure` lines")
	}
	if len(file.Statements) == 0 {
		return nil, lang.Diagnostics{lang.Errorf(lang.Span{Source: file.Source}, "the model is empty; start with a part, such as `component pump { fails after 1000 h }`")}
	}
	return newRecipe(file, options).compile(change{})
}

// A translation turns a checked model into a Program.
type translation struct {
	tree    *model.Model
	options machine.Options
	machine *machine.Machine
	ranges  model.Ranges
	starts  map[*model.Start]statespace.Distribution
}

func translate(tree *model.Model, symmetry Symmetry) (*program.Program, error) {
	t := &translation{tree: tree, starts: make(map[*model.Start]statespace.Distribution)}
	t.options.ComponentsApart = symmetry == SymmetryNone
	t.options.BlocksApart = symmetry == SymmetryNone || symmetry == SymmetryComponents
	var err error
	if t.machine, err = machine.New(tree, t.options); err != nil {
		return nil, err
	}
	compiled := &program.Program{Tree: tree, HasUnits: tree.HasUnits, Params: paramsOf(tree), Requirements: requirementsOf(tree)}
	compiled.Log10States = t.machine.Log10States()
	if compiled.System, err = t.machine.System(); err != nil {
		return nil, err
	}
	compiled.System.Up = t.machine.Condition(&model.Ref{Reach: model.Reach{From: tree.Root, Part: tree.Root}, Attribute: model.IsUp})
	compiled.System.Recovery = sync.OnceValues(func() (statespace.Recovery, error) {
		return recovery.Prove(tree, compiled.System.Initial, t.machine.Scale)
	})
	if compiled.Warnings, err = warnIfStartsDown(tree.Root, compiled.System); err != nil {
		return nil, err
	}
	for _, measure := range tree.Measures {
		query, err := t.query(measure)
		if err != nil {
			return nil, err
		}
		compiled.Measures = append(compiled.Measures, program.Measure{Query: query, Text: measure.Text, Dimension: measure.Dimension})
	}
	compiled.Solver = independent.Solver{Model: tree, System: compiled.System, Compile: symmetry.translatePart}.Solve
	return t.withPaths(compiled), nil
}

// translatePart is for a part of a model that is solved apart.
func (s Symmetry) translatePart(tree *model.Model) (system statespace.System, queries []solve.Query, err error) {
	compiled, err := translate(tree, s)
	if err != nil {
		return system, nil, err
	}
	for _, measure := range compiled.Measures {
		queries = append(queries, measure.Query)
	}
	return compiled.System, queries, nil
}

func (t *translation) query(measure *model.Measure) (query solve.Query, err error) {
	query = solve.Query{Name: measure.Name, Kind: measure.Kind, At: measure.At, Over: measure.Over, Share: measure.Share, Shortfall: measure.Shortfall}
	if measure.Target != nil {
		query.Target = t.machine.Condition(measure.Target)
	}
	if measure.Reward != nil {
		bounds := t.ranges.Of(measure.Reward)
		query.Reward = statespace.Reward{Value: t.machine.Value(measure.Reward, measure.Argument), Range: &statespace.Range{Min: bounds.Lower, Max: bounds.Upper}}
	}
	if measure.Start != nil && t.starts[measure.Start] == nil {
		t.starts[measure.Start], err = t.machine.Start(measure.Start)
	}
	query.Start = t.starts[measure.Start]
	return query, err
}

func warnIfStartsDown(root *model.Part, system statespace.System) (lang.Diagnostics, error) {
	up, err := system.Up(system.Initial[0].State) // the initial states differ only in which copies are active
	if up || err != nil {
		return nil, err
	}
	at := root.UpWhen
	if at.Source == nil {
		at = root.Span
	}
	return lang.Diagnostics{lang.Warningf(at, "the system is down from the start")}, nil
}

func paramsOf(tree *model.Model) []program.Param {
	var params []program.Param
	for _, param := range tree.Params {
		converted := program.Param{Name: param.Name, Dimension: param.Dimension, Text: "false"}
		if constant, ok := param.Value.(model.Const); ok {
			converted.Value, converted.Text = nearest(constant.Value), model.Quantity(constant.Value, param.Dimension)
		} else if param.Value == model.Truth(true) {
			converted.Value, converted.Text = 1, "true"
		}
		params = append(params, converted)
	}
	return params
}

func requirementsOf(tree *model.Model) []program.Requirement {
	var requirements []program.Requirement
	for _, r := range tree.Requirements {
		requirements = append(requirements, program.Requirement{
			Measure: r.Measure.Name, Relation: r.Relation, Bound: r.Bound.Enclosure(), Nearest: nearest(r.Bound), Text: r.Text,
		})
	}
	return requirements
}

// nearest is a number for people to read, which may be out of the range of a float64.
func nearest(x exact.Number) float64 {
	if rounded, err := x.Float(); err == nil {
		return rounded
	}
	return x.Enclosure().Lower
}
