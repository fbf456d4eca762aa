package analysis

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/statespace"
)

// A graph is as much of a system's jump chain as a search has asked for.
type graph struct {
	system   statespace.System
	vertices map[string]*vertex
	events   []string // the wording of each event
	byCause  map[int]event
	scratch  statespace.Successors
	key      []byte
}

// An event stands for all the causes that are worded alike.
type event int32

// hidden is the event of a negative cause: progress within a delay, which a sequence does not mention.
const hidden event = -1

type vertex struct {
	state                   statespace.State
	down, initial, expanded bool
	edges                   []edge
	visits                  int // by the current search
}

type edge struct {
	event
	weighted
}

// weighted is a state with a probability.
type weighted struct {
	*vertex
	probability enclosure.Real
}

func newGraph(system statespace.System) *graph {
	return &graph{system: system, vertices: map[string]*vertex{}, byCause: map[int]event{}}
}

// start returns the initial distribution, and marks its states.
func (g *graph) start() ([]weighted, error) {
	var start mixture
	for _, initial := range g.system.Initial {
		if initial.Probability == 0 {
			continue
		}
		v, err := g.vertex(initial.State)
		if err != nil {
			return nil, err
		}
		v.initial = true
		start.add(v, enclosure.Around(initial.Probability, g.system.Roundoff).Clamp(0, 1))
	}
	return start.parts, nil
}

func (g *graph) vertex(state statespace.State) (*vertex, error) {
	g.key = g.key[:0]
	for _, word := range state {
		g.key = binary.LittleEndian.AppendUint64(g.key, word)
	}
	if v, known := g.vertices[string(g.key)]; known {
		return v, nil
	}
	up, err := g.system.Up(state)
	if err != nil {
		return nil, g.fault(state, err)
	}
	v := &vertex{state: slices.Clone(state), down: !up}
	g.vertices[string(g.key)] = v
	return v, nil
}

// expand finds the jumps from a state, once.
func (g *graph) expand(v *vertex) error {
	if v.expanded {
		return nil
	}
	g.scratch.Reset()
	if err := g.system.Successors(v.state, &g.scratch); err != nil {
		return g.fault(v.state, err)
	}
	var exit enclosure.Real
	v.expanded, v.edges = true, make([]edge, 0, g.scratch.Len())
	for i := range g.scratch.Len() {
		state, rate, cause := g.scratch.At(i)
		if rate == 0 || slices.Equal(state, v.state) {
			continue
		}
		target, err := g.vertex(state)
		if err != nil {
			return err
		}
		enclosed := enclosure.Around(rate, g.system.Roundoff)
		v.edges, exit = append(v.edges, edge{g.event(cause, target), weighted{target, enclosed}}), exit.Add(enclosed)
	}
	for i := range v.edges {
		v.edges[i].probability = v.edges[i].probability.Div(exit).Clamp(0, 1)
	}
	return nil
}

func (g *graph) event(cause int, target *vertex) event {
	if cause < 0 && !target.down {
		return hidden
	}
	e, known := g.byCause[cause]
	if !known {
		wording := fmt.Sprint("transition ", cause)
		if g.system.DescribeCause != nil {
			wording = g.system.DescribeCause(cause)
		}
		if e = event(slices.Index(g.events, wording)); e < 0 {
			e, g.events = event(len(g.events)), append(g.events, wording)
		}
		g.byCause[cause] = e
	}
	return e
}

func (g *graph) describe(state statespace.State) string {
	if g.system.Describe == nil {
		return fmt.Sprint([]uint64(state))
	}
	return g.system.Describe(state)
}

func (g *graph) fault(state statespace.State, err error) error {
	return fmt.Errorf("%w\nin the state %s", err, g.describe(state))
}

// A mixture adds up probabilities by state, in the order in which the states come. The zero value is empty.
type mixture struct {
	parts []weighted
	index map[*vertex]int
}

func (m *mixture) add(v *vertex, probability enclosure.Real) {
	if i, known := m.index[v]; known {
		m.parts[i].probability = m.parts[i].probability.Add(probability)
		return
	}
	if m.index == nil {
		m.index = map[*vertex]int{}
	}
	m.index[v] = len(m.parts)
	m.parts = append(m.parts, weighted{v, probability})
}
