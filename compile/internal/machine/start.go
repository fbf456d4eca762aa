package machine

import (
	"encoding/binary"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// maxStartWords limits the size of an initial distribution.
const maxStartWords = 1 << 23

// Start returns the distribution of a start or, for nil, that of the new system. Its error is lang.Diagnostics.
func (m *Machine) Start(start *model.Start) (statespace.Distribution, error) {
	var w world
	var actions action
	if w.dice.at = m.root.part.Span; start != nil {
		m.compiling.Lock()
		w.dice.at, actions = start.Span, m.compiler.actions(m.root, start.Actions)
		m.compiling.Unlock()
	}
	w.renew(m.root, w.allocate(m.root, noGroup, 1), running)
	outcomes := outcomes{index: make(map[string]int)}
	w.everyWay(func() {
		if w.settle(m.everywhere, markedGroup{}); actions != nil && w.fault == nil {
			actions(&w, rootGroup)
			w.settle(m.everywhere, markedGroup{})
		}
		if len(outcomes.states)*m.words > maxStartWords {
			w.fail(&model.Fault{Diagnostic: lang.Errorf(w.dice.at, "the system can start in too many states to list: more than %d", len(outcomes.states))})
		}
		if w.fault == nil {
			state := make(statespace.State, m.words)
			w.pack(m.root, rootGroup, place{state, 0})
			outcomes.add(state, w.dice.probability)
		}
	})
	distribution := make(statespace.Distribution, len(outcomes.states))
	for i, state := range outcomes.states {
		distribution[i] = statespace.WeightedState{State: state, Probability: w.round(outcomes.probabilities[i], w.dice.at)}
	}
	if w.fault != nil {
		return nil, asError(w.fault)
	}
	return distribution, nil
}

// outcomes adds up the probabilities of states.
type outcomes struct {
	states        []statespace.State
	probabilities []exact.Number
	index         map[string]int
}

func (o *outcomes) add(state statespace.State, probability exact.Number) {
	var key []byte
	for _, word := range state {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	if i, known := o.index[string(key)]; known {
		o.probabilities[i] = o.probabilities[i].Add(probability)
		return
	}
	o.index[string(key)] = len(o.states)
	o.states, o.probabilities = append(o.states, state), append(o.probabilities, probability)
}
