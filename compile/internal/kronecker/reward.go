package kronecker

import (
	"cmp"
	"errors"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/paths"
	"github.com/relc/relc/lang"
)

// A value is a number, a condition as 1 or 0, or the fault of having none. A fault is an error only if it is used.
type value struct {
	number exact.Number
	fault  *model.Fault
}

func truth(holds bool, fault *model.Fault) value {
	if holds && fault == nil {
		return value{number: one.Value}
	}
	return value{fault: fault}
}

// A diagrammer turns expressions into decision diagrams whose labels stand for exact values. What reads one
// submodel is evaluated in each of its states, and the rest is combined from that.
type diagrammer struct {
	*form
	algebra *paths.Algebra
	values  []value
	labels  map[value]int
	made    map[model.Expr]*paths.Function
	err     error // once it is set, the diagrams mean nothing
}

var errOpaque = errors.New("it reads a definition that spans several top-level parts, in many copies or in a block that is replaced")

// terms returns a reward as one diagram or, where that is too large, as a sum of several.
func (f *form) terms(reward model.Expr, at lang.Span) ([]paths.Term, error) {
	terms, err := f.diagrams(at, reward)
	if errors.Is(err, paths.ErrTooIntricate) {
		terms, err = f.diagrams(at, f.summands(reward)...)
	}
	if errors.Is(err, paths.ErrTooIntricate) || errors.Is(err, errOpaque) {
		return nil, refusal(at, "the measure is not of product form, since %v", err)
	}
	return terms, err
}

func (d *division) summands(sum model.Expr) (summands []model.Expr) {
	pending := []model.Expr{sum}
	for ; len(pending) > 0 && len(pending) < mostTerms; pending = pending[1:] {
		var parts []model.Expr
		switch e := pending[0].(type) {
		case *model.Arithmetic:
			if e.Op == lang.Plus {
				parts = e.Operands()
			}
		case *model.Reduce:
			if e.Reduction == model.Sum && len(e.Items) > 1 {
				for _, item := range e.Items {
					parts = append(parts, &model.Reduce{Reduction: model.Sum, Items: []model.Expr{item}})
				}
			}
		case *model.Ref:
			if definition := unfold(e); definition != nil {
				parts = []model.Expr{definition}
			}
		}
		if parts == nil || len(d.reads(pending[0])) <= 1 {
			summands = append(summands, pending[0])
		} else {
			pending = append(pending, parts...)
		}
	}
	return append(summands, pending...)
}

func (f *form) diagrams(at lang.Span, exprs ...model.Expr) ([]paths.Term, error) {
	d := &diagrammer{form: f, algebra: paths.NewAlgebra(f.model.Parts), labels: map[value]int{}, made: map[model.Expr]*paths.Function{}}
	var terms []paths.Term
	for _, e := range exprs {
		term := paths.Term{Function: d.of(e), Values: map[int]float64{}}
		if d.err != nil {
			return nil, d.err
		}
		for _, label := range term.Function.Labels() {
			rounded, err := d.values[label].number.Float()
			if fault := cmp.Or(d.values[label].fault, model.NewFault(at, err)); fault != nil {
				return nil, lang.Diagnostics{fault.Diagnostic.WithNote(at,
					"the method paths takes this measure in every combination of the parts' states; if this one cannot occur, the method auto would do")}
			}
			term.Values[label] = rounded
		}
		terms = append(terms, term)
	}
	return terms, nil
}

func (d *diagrammer) label(v value) int {
	label, known := d.labels[v]
	if !known {
		label = len(d.values)
		d.labels[v], d.values = label, append(d.values, v)
	}
	return label
}

func (d *diagrammer) of(e model.Expr) *paths.Function {
	if d.made[e] == nil {
		if own := d.only(d.reads(e)); own != nil {
			d.made[e] = d.local(own, e)
		} else {
			d.made[e] = d.composite(e)
		}
	}
	return d.made[e]
}

func (d *diagrammer) local(own *submodel, e model.Expr) *paths.Function {
	if model.IsCondition(e) {
		e = &model.If{Condition: e, Then: one, Else: zero}
	}
	evaluate, chain := d.machines[own.index].Exact(e), d.chains[own.index]
	labels := make([]int, chain.States())
	for state := range labels {
		number, fault := evaluate(chain.State(state))
		labels[state] = d.label(value{number, fault})
	}
	return d.algebra.Local(own.index, labels)
}

func (d *diagrammer) composite(e model.Expr) *paths.Function {
	switch e := e.(type) {
	case *model.Not:
		return d.choose(d.of(e.Operand), d.of(zero), d.of(one))
	case *model.If:
		return d.choose(d.of(e.Condition), d.of(e.Then), d.of(e.Else))
	case *model.Logic:
		return d.logic(e)
	case *model.Compare:
		return d.apply(d.of(e.Left), d.of(e.Right), func(x, y exact.Number) value { return truth(e.Apply(x, y)) })
	case *model.AtLeast:
		enough := &model.Compare{Op: lang.GreaterOrEqual, Left: &model.Reduce{Reduction: model.Count, Items: e.Items}, Right: e.Count}
		return d.of(enough)
	case *model.Reduce:
		return d.reduce(e)
	case *model.Arithmetic:
		return d.apply(d.of(e.Left), d.of(e.Right), func(x, y exact.Number) value { return outcome(e.Apply(x, y)) })
	case *model.Call:
		return d.apply(d.of(e.Argument), d.of(zero), func(x, _ exact.Number) value { return outcome(e.Apply(x)) })
	case *model.Checked:
		return d.apply(d.of(e.Value), d.of(zero), func(x, _ exact.Number) value { return outcome(x, e.Apply(x)) })
	case *model.Ref:
		if definition := unfold(e); definition != nil {
			return d.of(definition)
		}
	}
	d.err = cmp.Or(d.err, errOpaque)
	return d.of(zero)
}

func outcome(number exact.Number, fault *model.Fault) value { return value{number, fault} }

// logic evaluates only as far as it must, so that a later fault may go unused.
func (d *diagrammer) logic(e *model.Logic) *paths.Function {
	result := d.of(e.Terms[0])
	for _, term := range e.Terms[1:] {
		result = d.combine(result, d.of(term), func(before, next value) value {
			if before.fault != nil || before.number.IsZero() == (e.Op == lang.And) {
				return before
			}
			return next
		})
	}
	return result
}

func (d *diagrammer) reduce(e *model.Reduce) *paths.Function {
	var result *paths.Function
	for _, item := range e.Items {
		copies := model.CopiesOf(item)
		if copies == 0 {
			continue
		}
		if copies > 1 && len(d.reads(item)) <= 1 {
			item = &model.Reduce{Reduction: e.Reduction, Items: []model.Expr{item}}
		}
		if next := d.of(item); result == nil {
			result = next
		} else {
			result = d.apply(result, next, func(x, y exact.Number) value { return value{number: e.Reduction.Apply(x, false, y, 1)} })
		}
	}
	return result
}

func (d *diagrammer) choose(condition, then, otherwise *paths.Function) *paths.Function {
	only := func(branch *paths.Function, holds bool) *paths.Function {
		return d.combine(condition, branch, func(test, taken value) value {
			if test.fault == nil && test.number.IsZero() != holds {
				return taken
			}
			return value{fault: test.fault}
		})
	}
	return d.apply(only(then, true), only(otherwise, false), func(x, y exact.Number) value { return value{number: x.Add(y)} })
}

// apply is for an operation that needs both its operands.
func (d *diagrammer) apply(f, g *paths.Function, operation func(x, y exact.Number) value) *paths.Function {
	return d.combine(f, g, func(x, y value) value {
		if fault := cmp.Or(x.fault, y.fault); fault != nil {
			return value{fault: fault}
		}
		return operation(x.number, y.number)
	})
}

func (d *diagrammer) combine(f, g *paths.Function, operation func(x, y value) value) *paths.Function {
	if d.err != nil {
		return f
	}
	combined, err := d.algebra.Combine(f, g, func(x, y int) int { return d.label(operation(d.values[x], d.values[y])) })
	d.err = err
	return cmp.Or(combined, f)
}
