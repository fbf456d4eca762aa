package machine

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// LineOf returns the line behind the cause of a transition.
func (m *Machine) LineOf(cause int) *model.Line {
	return m.rules[max(cause, ^cause)/int(variants)].line
}

// Exact compiles a number as Value does, but leaves it unrounded.
func (m *Machine) Exact(e model.Expr) func(statespace.State) (exact.Number, *model.Fault) {
	m.compiling.Lock()
	defer m.compiling.Unlock()
	value := m.compiler.number(m.root, e)
	return func(state statespace.State) (exact.Number, *model.Fault) {
		w := m.worker()
		defer m.workers.Put(w)
		return value(w.load(state), rootGroup), w.takeFault()
	}
}
