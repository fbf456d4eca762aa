package machine

import (
	"sync"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// Roundoff bounds the relative error of a rate. It is rounded once from its exact value, and then multiplied by the
// rounded quotient of a crew's share: three roundings. The fourth unit stands for the rounding of a measure's times,
// which is the same as scaling every rate, and the rest for the terms of second order.
const Roundoff = 4.5 * enclosure.Unit

// Options say which copies are told apart and which parts run. The zero value counts all copies of the whole model.
type Options struct {
	BlocksApart bool
	// ComponentsApart needs BlocksApart.
	ComponentsApart bool
	Subset          *Subset
}

// A Subset is a piece of a model that runs by itself. The blocks around what it names are kept as shells: with one
// copy, and no members but those named. It is a fault to read what is left out, and an action on it does nothing.
type Subset struct {
	// Parts are kept with all that is in them.
	Parts []*model.Part
	// Vars and Events are members of shells.
	Vars   []*model.Var
	Events []*model.Line
	// Substitutes stand for some lines of the kept parts.
	Substitutes map[*model.Line]*model.Line
}

// A Machine runs a model. It is safe for concurrent use.
type Machine struct {
	root  *node
	words int
	rules []*rule
	crews int
	units []*unit
	// atoms are the expressions whose values are in the keys of units.
	atoms []number
	// shortKeys is the size of the table in which the units with short keys find their moves.
	shortKeys int
	// everywhere is all that can need settling.
	everywhere []*node
	classifier *classifier

	compiling sync.Mutex
	compiler  *compiler
	workers   sync.Pool
}

// New lays out the state of a model and compiles its lines. Its error is lang.Diagnostics.
func New(source *model.Model, options Options) (*Machine, error) {
	m := new(Machine)
	m.workers.New = func() any { return newWorker(m) }
	m.compiler = newCompiler(m, source.Root, options.Subset)
	m.compiler.compileParts(m.root)
	if err := m.layOut(options); err != nil {
		return nil, err
	}
	m.divideIntoUnits()
	m.classifier = newClassifier(m.root)
	return m, nil
}

// System returns the machine's successor function, started from the new system. It lacks Up, which is a Condition
// like any other. The error is a fault in settling the new system.
func (m *Machine) System() (statespace.System, error) {
	initial, err := m.Start(nil)
	return statespace.System{
		Words:         m.words,
		Initial:       initial,
		Successors:    m.successors,
		Class:         m.class,
		Roundoff:      Roundoff,
		Describe:      m.describe,
		DescribeCause: m.describeCause,
	}, err
}

// Condition compiles a condition. Its Refs may start from any part of which the machine has exactly one copy.
func (m *Machine) Condition(e model.Expr) statespace.Condition {
	m.compiling.Lock()
	defer m.compiling.Unlock()
	holds := m.compiler.condition(onPacked, e)
	return func(state statespace.State) (bool, error) {
		w := m.worker()
		defer m.workers.Put(w)
		result := holds(w.read(state), rootGroup)
		return result, asError(w.takeFault())
	}
}

// Value compiles a number, as Condition does a condition. A value that has no float64 is a fault at the given place.
func (m *Machine) Value(e model.Expr, at lang.Span) func(statespace.State) (float64, error) {
	m.compiling.Lock()
	defer m.compiling.Unlock()
	value := m.compiler.number(onPacked, e)
	return func(state statespace.State) (float64, error) {
		w := m.worker()
		defer m.workers.Put(w)
		result := w.round(value(w.read(state), rootGroup), at)
		return result, asError(w.takeFault())
	}
}

func (m *Machine) worker() *worker { return m.workers.Get().(*worker) }

func asError(fault *model.Fault) error {
	if fault == nil {
		return nil
	}
	return lang.Diagnostics{fault.Diagnostic}
}
