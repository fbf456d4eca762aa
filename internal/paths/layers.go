package paths

import (
	"encoding/binary"
	"slices"

	"github.com/relc/relc/internal/enclosure"
)

// layers is a reward that is not negative, laid out to find its expectation under a product of vectors. Each part has
// a layer, whose nodes are what can remain of the function once the states of the parts before it are known.
type layers struct {
	parts    []layer
	values   []float64 // of the nodes below the last layer
	work     float64   // the multiply-adds of one expectation
	roundoff float64   // its relative error
}

// A layer puts the states of a part in classes that no node tells apart.
type layer struct {
	classOf []int32
	next    [][]int32 // by class and node: the node in the next layer
}

// layOut takes, of the term times the sign, the part above zero.
func layOut(term Term, sign float64, parts []Part) *layers {
	laid := &layers{}
	nodes, roundings := []*Function{term.Function}, 2
	for i, part := range parts {
		var current layer
		current, nodes = newLayer(i, len(part.Local), nodes)
		laid.parts = append(laid.parts, current)
		terms := len(current.next) * len(current.next[0])
		laid.work += float64(terms)
		roundings += len(part.Local) + terms + 1
	}
	for _, node := range nodes {
		laid.values = append(laid.values, max(0, sign*term.Values[node.label]))
	}
	laid.roundoff = enclosure.Roundings(roundings + len(nodes))
	return laid
}

func newLayer(part, states int, nodes []*Function) (made layer, below []*Function) {
	places, classes := map[*Function]int32{}, map[string]int32{}
	var key []byte
	next := make([]int32, len(nodes))
	for state := range states {
		key = key[:0]
		for i, node := range nodes {
			rest := node.given(part, state)
			if _, placed := places[rest]; !placed {
				places[rest], below = int32(len(below)), append(below, rest)
			}
			next[i] = places[rest]
			key = binary.LittleEndian.AppendUint32(key, uint32(next[i]))
		}
		class, known := classes[string(key)]
		if !known {
			class = int32(len(made.next))
			classes[string(key)], made.next = class, append(made.next, slices.Clone(next))
		}
		made.classOf = append(made.classOf, class)
	}
	return made, below
}

func (l *layers) greatest() float64 { return slices.Max(l.values) }

func (l *layers) newMasses(part int) []float64 { return make([]float64, len(l.parts[part].next)) }

// classify sums the vector of a view into its masses.
func (l *layers) classify(part int, into view) {
	clear(into.masses)
	for state, class := range l.parts[part].classOf {
		if mass := into.vector[state]; mass != 0 {
			into.masses[class] += mass
		}
	}
}

func (l *layers) scratch() [2][]float64 {
	widest := len(l.values)
	for _, layer := range l.parts {
		widest = max(widest, len(layer.next[0]))
	}
	return [2][]float64{make([]float64, widest), make([]float64, widest)}
}

// expectation is the reward under the product of the topmost views.
func (l *layers) expectation(views [][]view, scratch [2][]float64) float64 {
	below := l.values
	for part, layer := range slices.Backward(l.parts) {
		here := scratch[part%2][:len(layer.next[0])]
		clear(here)
		for class, mass := range views[part][len(views[part])-1].masses {
			for node, next := range layer.next[class] {
				here[node] += mass * below[next]
			}
		}
		below = here
	}
	return below[0]
}
