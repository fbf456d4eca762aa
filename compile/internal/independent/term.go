package independent

import (
	"encoding/binary"
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
)

// A term is a function of independent variables, in which conditions are the numbers 1 and 0. Terms are simplified
// and shared as they are made, so those that are left when variables are given values are the nodes of a decision
// diagram. A term with no support is a constant, a fault, or a tuple of those.
type term struct {
	*operator
	id       int
	operands []*term
	support  []*variable // in the order of their numbers
	value    change      // of a constant
}

// A change is a value before and after a transition. For a state, the two are the same.
type change struct{ before, after exact.Number }

type kind int

const (
	constant kind = iota
	fault         // an operation without a value, such as 1/0
	atom          // one of a variable's values
	tuple
	fold  // a sum, a minimum or a maximum
	apply // an operation with a fixed number of operands
)

// An operator is what a term does with its operands.
type operator struct {
	kind      kind
	variable  *variable       // of an atom,
	index     int             // and which of its values
	reduction model.Reduction // of a fold,
	limit     int             // and the value at which a count stops, or 0
	operation model.Expr      // of an apply; its own operands are ignored
}

// A store makes terms.
type store struct {
	constants map[change]*term
	compounds map[compound]*term
	fault     *term
	tuples    *operator
	made      int
}

type compound struct {
	*operator
	operands string
}

func newStore() *store {
	return &store{
		constants: map[change]*term{}, compounds: map[compound]*term{},
		fault: &term{operator: &operator{kind: fault}}, tuples: &operator{kind: tuple},
	}
}

var constants = &operator{kind: constant}

func (s *store) number(x exact.Number) *term { return s.constant(change{x, x}) }

func (s *store) constant(value change) *term {
	t := s.constants[value]
	if t == nil {
		s.made++
		t = &term{operator: constants, id: s.made, value: value}
		s.constants[value] = t
	}
	return t
}

// make returns the simplest term that it knows for an operation.
func (s *store) make(op *operator, operands ...*term) *term {
	switch op.kind {
	case fold:
		return s.fold(op, operands)
	case apply:
		return s.apply(op, operands)
	}
	return s.share(op, operands)
}

func (s *store) share(op *operator, operands []*term) *term {
	var ids []byte
	for _, operand := range operands {
		ids = binary.AppendUvarint(ids, uint64(operand.id))
	}
	key := compound{op, string(ids)}
	if t := s.compounds[key]; t != nil {
		return t
	}
	s.made++
	t := &term{operator: op, id: s.made, operands: slices.Clone(operands)}
	if op.kind == atom {
		t.support = []*variable{op.variable}
	}
	for _, operand := range operands {
		t.support = append(t.support, operand.support...)
	}
	slices.SortFunc(t.support, byNumber)
	t.support = slices.Compact(t.support)
	s.compounds[key] = t
	return t
}

func byNumber(a, b *variable) int { return a.number - b.number }

// fold gathers the constant operands into one. There is at least one operand.
func (s *store) fold(op *operator, operands []*term) *term {
	var open []*term
	var gathered change
	first := true
	for _, operand := range operands {
		switch operand.kind {
		case fault:
			return operand
		case constant:
			gathered = change{op.add(gathered.before, first, operand.value.before), op.add(gathered.after, first, operand.value.after)}
			first = false
		default:
			open = append(open, operand)
		}
	}
	limit := exact.Int(op.limit)
	if len(open) == 0 || op.limit > 0 && gathered == (change{limit, limit}) {
		return s.constant(gathered)
	}
	if isSum := op.reduction == model.Sum || op.reduction == model.Count; !first && (!isSum || gathered != change{}) {
		open = append(open, s.constant(gathered))
	}
	return s.share(op, open)
}

func (op *operator) add(result exact.Number, first bool, value exact.Number) exact.Number {
	result = op.reduction.Apply(result, first, value, 1)
	if op.limit > 0 {
		return result.Min(exact.Int(op.limit))
	}
	return result
}

func (s *store) apply(op *operator, operands []*term) *term {
	if _, chooses := op.operation.(*model.If); chooses {
		switch operands[0] {
		case s.number(truth(true)):
			return operands[1]
		case s.number(truth(false)):
			return operands[2]
		}
	}
	if slices.ContainsFunc(operands, func(t *term) bool { return len(t.support) > 0 }) {
		return s.share(op, operands)
	}
	var before, after [3]exact.Number
	for i, operand := range operands {
		if operand.kind == fault {
			return operand
		}
		before[i], after[i] = operand.value.before, operand.value.after
	}
	first, failed := evaluate(op.operation, before)
	second := first
	if failed == nil && before != after {
		second, failed = evaluate(op.operation, after)
	}
	if failed != nil {
		return s.fault
	}
	return s.constant(change{first, second})
}

func evaluate(operation model.Expr, x [3]exact.Number) (exact.Number, *model.Fault) {
	switch operation := operation.(type) {
	case *model.Compare:
		holds, failed := operation.Apply(x[0], x[1])
		return truth(holds), failed
	case *model.Arithmetic:
		return operation.Apply(x[0], x[1])
	case *model.Call:
		return operation.Apply(x[0])
	case *model.Checked:
		return x[0], operation.Apply(x[0])
	case *model.If:
		if x[0].IsZero() {
			return x[2], nil
		}
		return x[1], nil
	}
	return truth(x[0].IsZero()), nil // a Not
}

func truth(holds bool) exact.Number {
	if holds {
		return exact.Int(1)
	}
	return exact.Number{}
}

// An assignment gives one variable a tuple of values.
type assignment struct {
	*store
	variable *variable
	values   *term
	done     map[*term]*term
}

func (a assignment) in(t *term) *term {
	if _, depends := slices.BinarySearchFunc(t.support, a.variable, byNumber); !depends {
		return t
	}
	if t.kind == atom {
		return a.values.operands[t.index]
	}
	if a.done[t] == nil {
		operands := make([]*term, len(t.operands))
		for i, operand := range t.operands {
			operands[i] = a.in(operand)
		}
		a.done[t] = a.make(t.operator, operands...)
	}
	return a.done[t]
}
