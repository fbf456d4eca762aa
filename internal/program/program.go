// Package program is a compiled model, whichever language it was written in.
//
// A front end produces a Program: one system, the measures to take of it, and what people need to read the
// results. Package compile wraps it as a Model, and the tools of this module open that Model again with Of.
package program

import (
	"context"
	"fmt"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// A Program is a compiled model. It is never changed once it is made, and is safe for concurrent use.
type Program struct {
	// Source is the main file, or nil for a model that was built without text.
	Source *lang.Source
	// Tree is the checked model of a .rel file, and nil for any other.
	Tree   *model.Model
	System statespace.System
	// Annotations are the model's own labels, rewards and variables, for exports.
	Annotations statespace.Annotations
	// Log10States is the logarithm of an upper bound on the number of states, or 0 if none is known.
	Log10States float64
	// HasUnits tells that times are in hours. Without it, every dimension is 0.
	HasUnits     bool
	Measures     []Measure
	Requirements []Requirement
	Params       []Param
	Warnings     lang.Diagnostics
	// Levers lists what can be changed in the model, one thing at a time. It may be nil.
	Levers func() []Lever
	// Solver, unless it is nil, stands in for solve.System and makes use of the model's structure.
	Solver func(context.Context, []solve.Query, solve.Options) ([]solve.Result, error)
}

// A Measure is a query and what its results mean. Its name is Query.Name.
type Measure struct {
	Query solve.Query
	// Text is the kind as it was written, without times and start: "unreliability", "expected(count(disks))".
	Text string
	// Dimension is the power of hours in the value: 1 for a time, -1 for a rate.
	Dimension int
}

// A Requirement compares a measure with a bound, at each of the measure's times.
type Requirement struct {
	Measure string
	// Relation is lang.Less, lang.LessOrEqual, lang.Greater or lang.GreaterOrEqual.
	Relation lang.Operator
	// Bound is the narrowest enclosure of the bound, which need not be a float64, and Nearest the nearest float64.
	Bound   enclosure.Real
	Nearest float64
	// Text is the bound as it was written.
	Text string
}

// A Param is a constant that a run can replace.
type Param struct {
	Name string
	// Value is in hours to the power Dimension. A condition is 1 or 0.
	Value     float64
	Dimension int
	// Text is the value for people, with its unit: "0.5/h", "true".
	Text string
}

// An UnknownNameError reports a measure or a param that the caller named and the model does not have. It is a
// fault of the call, not of the model.
type UnknownNameError struct {
	Kind  string // "measure" or "param"
	Name  string
	Known []string
}

func (e *UnknownNameError) Error() string {
	const mostListed = 8
	message := fmt.Sprintf("the model has no %s `%s`", e.Kind, e.Name)
	if hint := spelling.Hint(e.Name, e.Known); hint != "" || len(e.Known) == 0 || len(e.Known) > mostListed {
		return message + hint
	}
	separator := "; it has "
	for _, name := range e.Known {
		message += separator + "`" + name + "`"
		separator = ", "
	}
	return message
}

// An OptionError reports an option that does not apply to the model. It too is a fault of the call.
type OptionError string

func (e OptionError) Error() string { return string(e) }

// Measure finds a measure by name.
func (p *Program) Measure(name string) (Measure, error) {
	var known []string
	for _, measure := range p.Measures {
		if measure.Query.Name == name {
			return measure, nil
		}
		known = append(known, measure.Query.Name)
	}
	return Measure{}, &UnknownNameError{Kind: "measure", Name: name, Known: known}
}

// Solve answers queries about the system: those of Measures, or copies of them with other times.
func (p *Program) Solve(ctx context.Context, queries []solve.Query, options solve.Options) ([]solve.Result, error) {
	if p.Solver != nil {
		return p.Solver(ctx, queries, options)
	}
	return solve.System(ctx, p.System, queries, options)
}

// A Holder lets a public type carry a Program without adding it to the public API: the type embeds a Holder under
// an unexported name, and other packages of this module open it with Of.
type Holder struct{ program *Program }

// Hold wraps a program.
func Hold(program *Program) Holder { return Holder{program} }

func (h Holder) held() *Program { return h.program }

// Of returns the program inside a value that embeds a Holder, such as a *compile.Model.
func Of(holder interface{ held() *Program }) *Program { return holder.held() }
