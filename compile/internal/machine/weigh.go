package machine

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// Weigh adds up a weight over all that is not as new in a state, without unpacking it.
func (m *Machine) Weigh(state statespace.State, weight func(model.Occupant) float64) float64 {
	w := m.worker()
	defer m.workers.Put(w)
	return w.weigh(m.root, place{state, 0}, 1, weight)
}

// weigh is for so many copies with one code.
func (w *world) weigh(n *node, code place, copies int, weight func(model.Occupant) float64) (total float64) {
	flags := n.flagWidth()
	if !n.isBlock() {
		state, phases := n.stateOf(int(code.plus(flags).get(n.codeWidth - flags)))
		if state == model.OK && phases == 0 {
			return 0
		}
		return weight(model.Occupant{Part: n.part, Value: int64(state), Phases: n.phasesByLine(state, phases), Copies: copies})
	}
	if n.replaced && code.plus(flags-1).get(1) == 1 {
		return weight(model.Occupant{Part: n.part, Copies: copies})
	}
	for i, variable := range n.vars {
		if steps := int64(code.plus(n.varOffsets[i]).get(n.varWidth(i))); steps > 0 {
			value := variable.Low + (variable.Initial-variable.Low+steps)%int64(n.varValues(i))
			total += weight(model.Occupant{Var: variable, Value: value, Copies: copies})
		}
	}
	start := len(w.runs)
	for _, child := range n.children {
		collection := code.plus(child.offset)
		if (child.packing != tallied || child.dictionary[0] == 0) && collection.nextOne(0, child.width) == child.width {
			continue
		}
		w.runs = child.appendRuns(w.runs[:start], collection)
		for _, r := range w.runs[start:] {
			total += w.weigh(child, child.codeAt(collection, r.position), copies*r.copies, weight)
		}
	}
	w.runs = w.runs[:start]
	return total
}

// phasesByLine gives a digit also to the lines that have no rule because they are never enabled.
func (n *node) phasesByLine(state, phases int) (digits int) {
	rules, base := n.rulesFrom[state], 1
	for i := 0; phases > 0; i++ {
		line := n.lines[i]
		if line == rules[0].line {
			digits, phases, rules = digits+phases%line.Phases*base, phases/line.Phases, rules[1:]
		}
		if line.From == state {
			base *= line.Phases
		}
	}
	return digits
}
