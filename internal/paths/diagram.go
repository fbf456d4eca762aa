package paths

import (
	"encoding/binary"
	"errors"
)

const (
	// mostEdges bounds the size of the diagrams of one Algebra, beyond a few nodes for each part.
	mostEdges = 1 << 21
	// labelEdges is what a label that an operation makes up counts for, since its value is kept elsewhere.
	labelEdges = 64
)

// ErrTooIntricate reports a function whose decision diagram is too large.
var ErrTooIntricate = errors.New("it depends on the parts in too many different ways")

// A Function gives a label to each state of a model. It is a node of a reduced, ordered decision diagram, which
// asks for the state of one part after another.
type Function struct {
	part  int         // the part that is asked; for a constant, the number of parts
	next  []*Function // by the state of that part
	label int         // of a constant
	id    uint32
}

// Labels lists the labels that the function gives.
func (f *Function) Labels() []int {
	var labels []int
	seen := map[*Function]bool{f: true}
	for pending := []*Function{f}; len(pending) > 0; pending = pending[1:] {
		if pending[0].next == nil {
			labels = append(labels, pending[0].label)
		}
		for _, next := range pending[0].next {
			if !seen[next] {
				seen[next], pending = true, append(pending, next)
			}
		}
	}
	return labels
}

// A Term is one of the numbers that add up to a reward: a function, and the value of each of its labels.
type Term struct {
	Function *Function
	Values   map[int]float64
}

// An Algebra makes the Functions of one model. Equal functions are the same pointer.
type Algebra struct {
	sizes     []int // the states of each part
	constants map[int]*Function
	nodes     map[string]*Function
	room      int // edges
}

// NewAlgebra returns the algebra of a model's parts.
func NewAlgebra(parts []Part) *Algebra {
	a := &Algebra{constants: map[int]*Function{}, nodes: map[string]*Function{}, room: mostEdges}
	for _, part := range parts {
		a.sizes = append(a.sizes, len(part.Local))
		a.room += 4 * labelEdges * len(part.Local)
	}
	return a
}

func (a *Algebra) nextID() uint32 { return uint32(len(a.constants) + len(a.nodes)) }

// Constant has the same label everywhere.
func (a *Algebra) Constant(label int) *Function {
	if a.constants[label] == nil {
		a.constants[label] = &Function{part: len(a.sizes), label: label, id: a.nextID()}
	}
	return a.constants[label]
}

// Local has a label for each state of one part.
func (a *Algebra) Local(part int, labels []int) *Function {
	next := make([]*Function, len(labels))
	for state, label := range labels {
		next[state] = a.Constant(label)
	}
	return a.node(part, next)
}

func (a *Algebra) node(part int, next []*Function) *Function {
	key, asks := binary.LittleEndian.AppendUint32(nil, uint32(part)), false
	for _, branch := range next {
		key, asks = binary.LittleEndian.AppendUint32(key, branch.id), asks || branch != next[0]
	}
	if !asks {
		return next[0]
	}
	if a.nodes[string(key)] == nil {
		a.nodes[string(key)] = &Function{part: part, next: next, id: a.nextID()}
	}
	return a.nodes[string(key)]
}

// given is the function for one state of a part that it asks first, or not at all.
func (f *Function) given(part, state int) *Function {
	if f.part == part {
		return f.next[state]
	}
	return f
}

// Combine applies an operation to two functions, state by state.
func (a *Algebra) Combine(f, g *Function, operation func(x, y int) int) (*Function, error) {
	known := map[[2]*Function]*Function{}
	var combine func(f, g *Function) *Function
	combine = func(f, g *Function) *Function {
		part := min(f.part, g.part)
		if part == len(a.sizes) {
			label := operation(f.label, g.label)
			if a.constants[label] == nil {
				a.room -= labelEdges
			}
			return a.Constant(label)
		}
		pair := [2]*Function{f, g}
		if known[pair] == nil {
			if a.room -= a.sizes[part]; a.room < 0 {
				return f
			}
			next := make([]*Function, a.sizes[part])
			for state := range next {
				next[state] = combine(f.given(part, state), g.given(part, state))
			}
			known[pair] = a.node(part, next)
		}
		return known[pair]
	}
	combined := combine(f, g)
	if a.room < 0 {
		return nil, ErrTooIntricate
	}
	return combined, nil
}
