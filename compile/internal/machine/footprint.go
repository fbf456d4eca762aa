package machine

import (
	"slices"

	"github.com/relc/relc/internal/model"
)

// A field is a piece of the state that is read or written as a whole: the flags or one var of a fixed node, or the
// collection of an outermost one.
type field struct {
	node *node
	// variable is the index of the var, or wholeNode for the flags or the collection.
	variable     int
	start, width int
}

const wholeNode = -1

// maxFields is the size of the largest set of fields that is kept as such. It keeps the analysis linear.
const maxFields = 128

// A fieldSet is the indices of some fields in rising order, or all the fields. It is never changed.
type fieldSet struct {
	indices []int
	all     bool
}

func (s fieldSet) has(index int) bool {
	_, found := slices.BinarySearch(s.indices, index)
	return found || s.all
}

func (s fieldSet) union(t fieldSet) fieldSet {
	switch {
	case s.all || len(t.indices) == 0 && !t.all:
		return s
	case t.all || len(s.indices) == 0:
		return t
	}
	indices := slices.Concat(s.indices, t.indices)
	slices.Sort(indices)
	if indices = slices.Compact(indices); len(indices) > maxFields {
		return fieldSet{all: true}
	}
	return fieldSet{indices: indices}
}

// A watcher is a fixed or outermost node that must be settled when something that it reads has changed.
type watcher struct {
	node          *node
	reads, writes fieldSet
}

// A surveyor finds what expressions and steps touch, outside the one copy of an outermost node in which they run.
type surveyor struct {
	nodes     map[*model.Part]*node
	fields    []field
	nodeField map[*node]fieldSet
	varField  map[*model.Var]fieldSet
	// flags has, for a fixed node, its own flags and those of the nodes around it.
	flags map[*node]fieldSet

	watchers map[*node]*watcher
	// alerted has the watchers that read each field; the restless read all.
	alerted  map[int][]*watcher
	restless []*watcher

	definitionReads  map[model.Expr]fieldSet
	definitionInputs map[model.Expr]inputs
}

func newSurveyor(m *Machine) *surveyor {
	s := &surveyor{
		nodes: m.compiler.nodes, nodeField: make(map[*node]fieldSet), varField: make(map[*model.Var]fieldSet), flags: make(map[*node]fieldSet),
		watchers: make(map[*node]*watcher), alerted: make(map[int][]*watcher),
		definitionReads: make(map[model.Expr]fieldSet), definitionInputs: make(map[model.Expr]inputs),
	}
	m.visitOuterNodes(s.addFields)
	m.visitOuterNodes(func(n *node) {
		if n.fixed && n.flagWidth() > 0 || !n.fixed && n.watchful {
			s.addWatcher(n)
			m.everywhere = append(m.everywhere, n)
		}
	})
	return s
}

// visitOuterNodes visits the nodes that are fixed or outermost.
func (m *Machine) visitOuterNodes(f func(*node)) {
	m.root.visit(func(n *node) {
		if n.parent == nil || n.parent.fixed {
			f(n)
		}
	})
}

func (s *surveyor) addFields(n *node) {
	add := func(variable, start, width int) fieldSet {
		s.fields = append(s.fields, field{n, variable, start, width})
		return fieldSet{indices: []int{len(s.fields) - 1}}
	}
	if !n.fixed {
		s.nodeField[n] = add(wholeNode, n.start, n.width)
		return
	}
	if n.flagWidth() > 0 {
		s.nodeField[n] = add(wholeNode, n.start, n.flagWidth())
	}
	s.flags[n] = s.flags[n.parent].union(s.nodeField[n])
	for i, variable := range n.vars {
		s.varField[variable] = add(i, n.start+n.varOffsets[i], n.varWidth(i))
	}
}

func (s *surveyor) addWatcher(n *node) {
	w := &watcher{node: n, reads: s.flags[n], writes: s.nodeField[n]}
	watch := func(inner *node) {
		if inner.isBlock() && inner.flagWidth() > 0 {
			w.reads = w.reads.union(s.readsOfDefinition(inner.part.Up))
		}
	}
	if n.fixed {
		watch(n)
	} else {
		n.visit(watch)
	}
	if n.fixed && n.replaced {
		w.writes = s.inside(n)
	}
	if s.watchers[n] = w; w.reads.all {
		s.restless = append(s.restless, w)
	}
	for _, index := range w.reads.indices {
		s.alerted[index] = append(s.alerted[index], w)
	}
}

// inside returns all the fields of a fixed or outermost node.
func (s *surveyor) inside(n *node) fieldSet {
	fields := s.nodeField[n]
	if n.fixed {
		for _, variable := range n.vars {
			fields = fields.union(s.varField[variable])
		}
		for _, child := range n.children {
			fields = fields.union(s.inside(child))
		}
	}
	return fields
}

// startsFixed reports whether a reach is the same wherever it is read.
func (s *surveyor) startsFixed(reach model.Reach) bool {
	from := s.nodes[reach.From]
	return from == nil || from.fixed
}

// touched returns the field that holds a reach, or its var if one is given, and the flags of the nodes around it.
// Both are empty if the reach stays in the copy where it is read.
func (s *surveyor) touched(reach model.Reach, variable *model.Var) (holder, flags fieldSet) {
	n := s.nodes[reach.Part]
	switch {
	case n == nil || !s.startsFixed(reach):
		return fieldSet{}, fieldSet{}
	case n.fixed:
		return s.varField[variable], s.flags[n]
	}
	n = n.outermost()
	return s.nodeField[n], s.flags[n.parent]
}

// reads returns the fields that an expression, which may be nil, can read.
func (s *surveyor) reads(e model.Expr) (fields fieldSet) {
	if e == nil {
		return fields
	}
	if ref, ok := e.(*model.Ref); ok && s.nodes[ref.Part] != nil {
		holder, flags := s.touched(ref.Reach, ref.Var)
		fields = holder.union(flags).union(fieldSet{all: readsShare(ref)})
		for _, definition := range ref.Definitions() {
			fields = fields.union(s.readsOfDefinition(definition))
		}
	}
	for _, operand := range e.Operands() {
		fields = fields.union(s.reads(operand))
	}
	return fields
}

// readsShare reports whether a Ref depends on the other jobs of a crew, which may be anywhere.
func readsShare(ref *model.Ref) bool { return ref.Event != nil && ref.Event.Crew != nil }

func (s *surveyor) readsOfDefinition(e model.Expr) fieldSet {
	fields, known := s.definitionReads[e]
	if !known {
		fields = s.reads(e)
		s.definitionReads[e] = fields
	}
	return fields
}

// A footprint is what the steps of a unit can touch once they have begun, and what they leave to settle.
type footprint struct {
	reads, writes fieldSet
	watched       []*node
}

func (s *surveyor) addRule(f *footprint, r *rule) {
	write := func(reach model.Reach, variable *model.Var) {
		holder, flags := s.touched(reach, variable)
		f.reads, f.writes = f.reads.union(flags), f.writes.union(holder)
	}
	switch {
	case r.line.Kind == model.Replaced && r.node.fixed:
		f.writes = f.writes.union(s.watchers[r.node].writes)
	case r.node.part != r.line.Owner:
		write(model.Reach{From: r.node.part, Part: r.line.Owner}, nil)
	}
	for action := range model.AllActions(r.line.Actions) {
		f.reads = f.reads.union(s.reads(action.Expr()))
		switch action := action.(type) {
		case *model.Move:
			write(action.Reach, nil)
		case *model.Set:
			write(action.Reach, action.Var)
		}
	}
}

// addSettling adds what follows from the writes of a footprint, and from changing one copy of a node, which may be
// nil. Once the writes are all the fields, the list of the watched means nothing.
func (s *surveyor) addSettling(f *footprint, own *node) {
	var pending []*watcher
	alert := func(w *watcher) {
		if w != nil && !f.writes.all && !slices.Contains(f.watched, w.node) {
			f.watched, pending = append(f.watched, w.node), append(pending, w)
			f.reads, f.writes = f.reads.union(w.reads), f.writes.union(w.writes)
		}
	}
	alertReaders := func(written fieldSet) {
		for _, index := range written.indices {
			for i := 0; i < len(s.alerted[index]) && !f.writes.all; i++ {
				alert(s.alerted[index][i])
			}
		}
	}
	wrote := func(written fieldSet) {
		alertReaders(written)
		for _, index := range written.indices {
			alert(s.watchers[s.fields[index].node])
		}
	}
	for i := 0; i < len(s.restless) && !f.writes.all; i++ {
		alert(s.restless[i])
	}
	wrote(f.writes)
	if own != nil {
		alertReaders(s.nodeField[own])
		if w := s.watchers[own]; own.hasSpares() {
			alert(w)
		} else if w != nil {
			f.reads = f.reads.union(w.reads)
		}
	}
	for i := 0; i < len(pending) && !f.writes.all; i++ {
		wrote(pending[i].writes)
	}
}
