package compile

import (
	"slices"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

type holder = program.Holder

// A Model is a compiled model. It is safe for concurrent use.
type Model struct{ holder }

// A Measure is something that a model asks to know.
type Measure struct {
	// Query has the measure's name, kind and times, ready for package solve.
	solve.Query
	// Text is the kind as it was written, without times and start: "unreliability", "expected(count(disks))".
	Text string
	// Dimension is the power of hours in the value: 1 for a time, -1 for a rate, and 0 for a plain number and for
	// everything in a model without units.
	Dimension int
}

// A Param is a constant that [Options.Set] can replace.
type Param struct {
	Name string
	// Value is in hours to the power Dimension. A condition is 1 or 0.
	Value     float64
	Dimension int
	// Text is the value for people, with its unit: "0.5/h", "true".
	Text string
}

// HasUnits reports whether the model gives its rates and times units. If it does, every time is held in hours.
func (m *Model) HasUnits() bool { return program.Of(m).HasUnits }

// Measures returns the model's measures, in the order in which they are written.
func (m *Model) Measures() []Measure {
	var measures []Measure
	for _, measure := range program.Of(m).Measures {
		measure.Query.At, measure.Query.Over = slices.Clone(measure.Query.At), slices.Clone(measure.Query.Over)
		measures = append(measures, Measure{Query: measure.Query, Text: measure.Text, Dimension: measure.Dimension})
	}
	return measures
}

// Params returns the model's params with the values that they have after [Options.Set].
func (m *Model) Params() []Param {
	var params []Param
	for _, param := range program.Of(m).Params {
		params = append(params, Param(param))
	}
	return params
}

// Warnings returns what is probably a slip in the model, in the order of the text.
func (m *Model) Warnings() lang.Diagnostics { return slices.Clone(program.Of(m).Warnings) }

// System returns the model as a successor function, for packages statespace and solve.
func (m *Model) System() statespace.System { return program.Of(m).System }

// SystemOf returns what [statespace.Build] needs for the chain of one measure: the system, started where the
// measure starts, and the conditions at which the measure stops, for [statespace.Options]. The chain of an
// unreliability, for one, is the up states and a single absorbing state.
func (m *Model) SystemOf(measure string) (system statespace.System, stop []statespace.Condition, err error) {
	found, err := program.Of(m).Measure(measure)
	if err != nil {
		return statespace.System{}, nil, err
	}
	system = m.System()
	if found.Query.Start != nil {
		system.Initial = found.Query.Start
	}
	return system, stopConditions(system, found.Query), nil
}

func stopConditions(system statespace.System, query solve.Query) []statespace.Condition {
	var stop []statespace.Condition
	switch query.Kind {
	case solve.Reliability, solve.Unreliability, solve.MTTF:
		stop = append(stop, negate(system.Up))
	case solve.Reaches, solve.Avoids, solve.TimeTo, solve.RewardTo:
		if query.After > 0 {
			return nil // until then, the chain goes on through the target
		}
		stop = append(stop, query.Target)
		if query.While != nil {
			stop = append(stop, negate(query.While))
		}
	}
	return stop
}

func negate(condition statespace.Condition) statespace.Condition {
	return func(state statespace.State) (bool, error) {
		holds, err := condition(state)
		return !holds, err
	}
}
