package analysis

import (
	"cmp"
	"container/heap"
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
)

// A prefix is a sequence of events after which the system may be up, and not new again. It stands for all the paths
// that have those events.
type prefix struct {
	before  *prefix // nil for the empty sequence
	last    event
	mass    float64    // about its probability, for ordering
	states  []weighted // where it may have led; found when it is extended
	settled bool       // whether states includes those that hidden events lead to
}

func (p *prefix) events() []event {
	var events []event
	for ; p.before != nil; p = p.before {
		events = append(events, p.last)
	}
	slices.Reverse(events)
	return events
}

// A failure is a sequence of events whose last brings the system down.
type failure struct {
	events      []event
	probability enclosure.Real
	likeliest   weighted // of the down states that it leads to
}

// A search keeps the most probable failures that it has met.
type search struct {
	*graph
	wanted   int
	failures []failure // most probable first
	effort   int       // edges that may still be followed
}

// The effort of the two stages, in edges. It bounds time and memory on a system of any size.
const (
	diveEffort      = 300_000
	bestFirstEffort = 1_000_000
)

// run looks for the most probable failures, and reports whether it ended before its effort or the context did.
func (s *search) run(ctx context.Context, start []weighted) (finished bool, err error) {
	root := &prefix{mass: 1}
	var atOnce failure
	for _, at := range start {
		if at.down {
			atOnce.include(at)
		} else {
			root.states = append(root.states, at)
		}
	}
	s.record(root, hidden, atOnce)
	s.effort = diveEffort
	if err := s.dive(ctx, root); err != nil {
		return false, err
	}
	for _, v := range s.vertices {
		v.visits = 0
	}
	s.effort = bestFirstEffort
	return s.bestFirst(ctx, root)
}

// dive follows a beam of prefixes that never repair and never revisit a state. It soon finds failures however many
// events they take, and so gives the best-first search a threshold, and an answer should that run out of effort.
func (s *search) dive(ctx context.Context, root *prefix) error {
	const beamWidth = 50
	for beam := []*prefix{root}; len(beam) > 0; {
		slices.SortStableFunc(beam, func(a, b *prefix) int { return cmp.Compare(b.mass, a.mass) })
		var next []*prefix
		taken := 0
		for _, p := range beam {
			if taken == beamWidth || s.effort <= 0 || ctx.Err() != nil {
				break
			}
			if s.locate(p); s.repairs(p) || !p.visit(1) {
				continue
			}
			longer, err := s.extend(p)
			if err != nil {
				return err
			}
			next, taken = append(next, longer...), taken+1
		}
		beam = next
	}
	return nil
}

func (s *search) repairs(p *prefix) bool {
	class := s.system.Class
	return class != nil && p.before != nil && class(p.states[0].state) < class(p.before.states[0].state)
}

// bestFirst extends prefixes in order of probability, until none can lead to a failure worth listing. As in a search
// for the k shortest paths, it passes over one whose states k more probable prefixes have all reached.
func (s *search) bestFirst(ctx context.Context, root *prefix) (finished bool, err error) {
	for frontier := (prefixes{root}); len(frontier) > 0 && frontier[0].mass > s.threshold(); {
		if s.effort <= 0 || ctx.Err() != nil {
			return false, nil
		}
		p := heap.Pop(&frontier).(*prefix)
		if s.locate(p); !p.visit(s.wanted) {
			continue
		}
		longer, err := s.extend(p)
		if err != nil {
			return false, err
		}
		for _, next := range longer {
			heap.Push(&frontier, next)
		}
	}
	return s.effort > 0, nil
}

// visit counts a visit to the prefix's states, and reports whether any had fewer than the given number.
func (p *prefix) visit(most int) (fresh bool) {
	for _, at := range p.states {
		fresh = fresh || at.visits < most
		at.visits++
	}
	return fresh
}

// threshold is the probability that a failure must exceed to be listed.
func (s *search) threshold() float64 {
	if len(s.failures) < s.wanted {
		return 0
	}
	return s.failures[s.wanted-1].probability.Lower
}

// locate finds the states of a prefix from those of the one before it.
func (s *search) locate(p *prefix) {
	if p.before == nil {
		return
	}
	var reached mixture
	s.follow(p.before.states, p.last, &reached)
	p.states = reached.parts
}

// follow adds the up states, but for initial ones, to which an event leads from expanded states.
func (s *search) follow(from []weighted, e event, into *mixture) {
	for _, at := range from {
		for _, edge := range at.edges {
			if edge.event == e && !edge.down && !edge.initial {
				into.add(edge.vertex, at.probability.Mul(edge.probability))
				s.effort--
			}
		}
	}
}

// extend records the failures that one more event brings, and returns the longer prefixes that are worth following.
func (s *search) extend(p *prefix) ([]*prefix, error) {
	if settled, err := s.settle(p); !settled {
		return nil, err
	}
	type outcome struct {
		failure
		up float64
	}
	var order []event
	outcomes := map[event]outcome{}
	for _, at := range p.states {
		s.effort -= len(at.edges)
		for _, edge := range at.edges {
			if edge.event == hidden || edge.initial && !edge.down {
				continue
			}
			o, known := outcomes[edge.event]
			if !known {
				order = append(order, edge.event)
			}
			if edge.down {
				o.include(weighted{edge.vertex, at.probability.Mul(edge.probability)})
			} else {
				o.up += at.probability.Upper * edge.probability.Upper
			}
			outcomes[edge.event] = o
		}
	}
	var longer []*prefix
	for _, e := range order {
		if s.record(p, e, outcomes[e].failure); outcomes[e].up > s.threshold() {
			longer = append(longer, &prefix{before: p, last: e, mass: outcomes[e].up})
		}
	}
	return longer, nil
}

// settle expands the states of a prefix, and adds those that hidden events lead to, each with its expected number of
// visits. It reports whether the effort sufficed.
func (s *search) settle(p *prefix) (bool, error) {
	if p.settled {
		return true, nil
	}
	var all mixture
	for latest := p.states; len(latest) > 0; {
		for _, at := range latest {
			if err := s.expand(at.vertex); err != nil || s.effort <= 0 {
				return false, err
			}
			all.add(at.vertex, at.probability)
		}
		var next mixture
		s.follow(latest, hidden, &next)
		latest = next.parts
	}
	p.states, p.settled = all.parts, true
	return true, nil
}

func (f *failure) include(down weighted) {
	f.probability = f.probability.Add(down.probability)
	if down.probability.Upper > f.likeliest.probability.Upper {
		f.likeliest = down
	}
}

// record lists a failure by a prefix and one more event, if it is probable enough and not yet listed.
func (s *search) record(p *prefix, last event, f failure) {
	if f.probability.Lower <= s.threshold() {
		return
	}
	if f.events = p.events(); last != hidden {
		f.events = append(f.events, last)
	}
	if slices.ContainsFunc(s.failures, func(other failure) bool { return slices.Equal(other.events, f.events) }) {
		return
	}
	s.failures = append(s.failures, f)
	slices.SortStableFunc(s.failures, func(a, b failure) int { return cmp.Compare(b.probability.Lower, a.probability.Lower) })
	s.failures = s.failures[:min(len(s.failures), s.wanted)]
}

// prefixes is a heap with the most probable on top.
type prefixes []*prefix

func (p prefixes) Len() int           { return len(p) }
func (p prefixes) Less(i, j int) bool { return p[i].mass > p[j].mass }
func (p prefixes) Swap(i, j int)      { p[i], p[j] = p[j], p[i] }
func (p *prefixes) Push(x any)        { *p = append(*p, x.(*prefix)) }

func (p *prefixes) Pop() any {
	last := (*p)[len(*p)-1]
	*p = (*p)[:len(*p)-1]
	return last
}
