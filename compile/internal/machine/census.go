package machine

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// A Census is told what a state holds. The same thing may be reported more than once, and then its copies add up.
// Nothing is reported of what is inside a block that awaits replacement.
type Census struct {
	// Component is called for copies of a component in one state. Phases tells how far their Erlang delays are.
	Component func(component *model.Part, state int, phases Phases, copies int)
	// Awaiting is called for copies of a block that await replacement.
	Awaiting func(block *model.Part, copies int)
	// Var is called for copies of a var that have one value.
	Var func(variable *model.Var, value int64, copies int)
}

// Phases holds the progress of the Erlang delays that leave a component's state.
type Phases struct {
	rules  []*rule
	digits int
}

// Done returns the number of phases of a line that are over.
func (p Phases) Done(line *model.Line) int {
	digits := p.digits
	for _, r := range p.rules {
		if r.line == line {
			return digits % line.Phases
		}
		digits /= r.line.Phases
	}
	return 0
}

// Take takes a census of a state. The functions must not call the machine.
func (m *Machine) Take(census *Census, state statespace.State) {
	w := m.worker()
	defer m.workers.Put(w)
	w.load(state).take(census, m.root, rootGroup, 1)
}

func (w *world) take(census *Census, n *node, g group, copies int) {
	switch state := w.state(g); {
	case state == awaiting:
		census.Awaiting(n.part, copies)
		return
	case !n.isBlock():
		census.Component(n.part, state, Phases{n.rulesFrom[state], w.cells[g+phaseCell]}, copies)
	}
	for i, variable := range n.vars {
		census.Var(variable, int64(w.cells[g+headerCells+i]), copies)
	}
	for _, child := range n.children {
		for inner := w.first(child, g); inner != noGroup; inner = w.next(inner) {
			w.take(census, child, inner, copies*w.copies(inner))
		}
	}
}
