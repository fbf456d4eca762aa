package machine

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// Scale returns a function that adds up a weight over all that is not as new in a state. It asks now for the weight
// of every value of every var and component, and later reads only the bits of a state that are set.
func (m *Machine) Scale(weight func(model.Occupant) float64) func(statespace.State) float64 {
	root := newScale(m.root, weight)
	return func(state statespace.State) float64 { return root.ofCopy(place{state, 0}) }
}

// A scale holds the weights of a node.
type scale struct {
	*node
	ofLocal   []float64   // of a component
	ofWait    float64     // of a block that awaits replacement
	ofVar     [][]float64 // by the steps from the initial value
	ofEntry   []float64   // of a tallied node's dictionary
	parts     []*scale
	zeroIsNew bool // whether a collection without a set bit weighs nothing
}

func newScale(n *node, weight func(model.Occupant) float64) *scale {
	s := &scale{node: n, zeroIsNew: true}
	if !n.isBlock() {
		s.ofLocal = make([]float64, n.locals())
		for local := 1; local < n.locals(); local++ {
			state, phases := n.stateOf(local)
			s.ofLocal[local] = weight(model.Occupant{Part: n.part, Value: int64(state), Phases: n.phasesByLine(state, phases)})
		}
	}
	if n.replaced {
		s.ofWait = weight(model.Occupant{Part: n.part})
	}
	for i, variable := range n.vars {
		values := int64(n.varValues(i))
		weights := make([]float64, values)
		for steps := int64(1); steps < values; steps++ {
			weights[steps] = weight(model.Occupant{Var: variable, Value: variable.Low + (variable.Initial-variable.Low+steps)%values})
		}
		s.ofVar = append(s.ofVar, weights)
	}
	for _, child := range n.children {
		part := newScale(child, weight)
		s.parts, s.zeroIsNew = append(s.parts, part), s.zeroIsNew && part.zeroIsNew
	}
	if n.packing == tallied {
		for entry := range n.dictionary {
			s.ofEntry = append(s.ofEntry, s.ofCopy(n.codeAt(place{}, entry)))
		}
		s.zeroIsNew = s.ofEntry[0] == 0
	}
	return s
}

func (s *scale) ofCopy(code place) (total float64) {
	flags := s.flagWidth()
	if s.ofLocal != nil {
		return s.ofLocal[code.plus(flags).get(s.codeWidth-flags)]
	}
	if s.replaced && code.plus(flags-1).get(1) == 1 {
		return s.ofWait
	}
	for i, weights := range s.ofVar {
		total += weights[code.plus(s.varOffsets[i]).get(s.varWidth(i))]
	}
	nextSet := -1
	for _, part := range s.parts {
		if nextSet < part.offset {
			nextSet = code.nextOne(part.offset, s.codeWidth)
		}
		if nextSet < part.offset+part.width || !part.zeroIsNew {
			total += part.ofCollection(code.plus(part.offset))
		}
	}
	return total
}

func (s *scale) ofCollection(collection place) (total float64) {
	if s.copies == 1 {
		return s.ofCopy(collection)
	}
	var room [4]run
	for _, r := range s.appendRuns(room[:0], collection) {
		if s.ofEntry != nil {
			total += float64(r.copies) * s.ofEntry[r.position]
		} else {
			total += float64(r.copies) * s.ofCopy(s.codeAt(collection, r.position))
		}
	}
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
