package machine

import (
	"slices"

	"github.com/relc/relc/internal/model"
)

// inputs are what the value of an expression depends on, beside the copy of an outermost node in which it is read.
//
// An expression that reads much of the state, such as `system is down`, would make every state a key of its own. So
// it goes into the key by its value, as an atom. A small field goes in as it is, which needs no unpacking.
type inputs struct {
	fields fieldSet
	atoms  []model.Expr
	// local tells that the expression reads that copy.
	local bool
}

const (
	// widestInput is the number of bits above which an expression becomes an atom.
	widestInput = 12
	// An expression of more atoms than fewAtoms becomes one itself, if it can; a unit has at most maxAtoms.
	fewAtoms = 4
	maxAtoms = 64
)

func (in inputs) union(other inputs) inputs {
	in.fields, in.local, in.atoms = in.fields.union(other.fields), in.local || other.local, slices.Clip(in.atoms)
	for _, atom := range other.atoms {
		if !slices.Contains(in.atoms, atom) {
			in.atoms = append(in.atoms, atom)
		}
	}
	if len(in.atoms) > maxAtoms {
		return inputs{fields: fieldSet{all: true}, local: in.local}
	}
	return in
}

func (s *surveyor) inputsOf(e model.Expr) (in inputs) {
	ref, isRef := e.(*model.Ref)
	if isRef {
		in = s.inputsOfRef(ref)
	}
	for _, operand := range e.Operands() {
		in = in.union(s.inputsOf(operand))
	}
	if in.local || isRef && (ref.Var != nil || ref.Copies() != 1) {
		return in
	}
	if s.widthOf(in.fields) > widestInput || len(in.atoms) > fewAtoms || len(in.atoms) > 0 && !isRef && model.IsCondition(e) {
		return inputs{atoms: []model.Expr{e}}
	}
	return in
}

func (s *surveyor) inputsOfRef(ref *model.Ref) (in inputs) {
	n := s.nodes[ref.Part]
	if n == nil {
		return in
	}
	if s.startsFixed(ref.Reach) && !n.fixed {
		return inputs{fields: s.reads(ref)}
	}
	holder, flags := s.touched(ref.Reach, ref.Var)
	in = inputs{fields: holder.union(flags), local: !n.fixed}
	for _, definition := range ref.Definitions() {
		in = in.union(s.inputsOfDefinition(definition))
	}
	return in
}

func (s *surveyor) inputsOfDefinition(e model.Expr) inputs {
	in, known := s.definitionInputs[e]
	if !known {
		in = s.inputsOf(e)
		s.definitionInputs[e] = in
	}
	return in
}

// inputsOfRule returns what decides whether, and how fast, a rule fires.
func (s *surveyor) inputsOfRule(r *rule) (in inputs) {
	exprs := r.line.Exprs()
	if r.line.Kind == model.Fails {
		owner := r.line.Owner
		exprs = append(exprs, &model.Ref{Reach: model.Reach{From: owner, Part: owner}, Attribute: model.IsDormant})
		in.fields = s.flags[s.nodes[owner].outermost().parent]
	}
	for _, e := range exprs {
		in = in.union(s.inputsOf(e))
	}
	return in
}

func (s *surveyor) widthOf(fields fieldSet) (width int) {
	if fields.all {
		return maxStateBits
	}
	for _, index := range fields.indices {
		width += s.fields[index].width
	}
	return width
}
