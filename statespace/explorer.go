package statespace

import (
	"context"
	"fmt"
	"math"
)

// An Explorer grows a bounding chain towards the states that carry the most probability. It works on any system,
// finite or not, and serves one goroutine at a time.
//
// It estimates the time spent in each kept state, and so the flow along each transition that leaves them. In a stage,
// it sets a threshold, keeps every state that a greater flow leads to, and follows those on for as long as the flow
// stays above it. The estimates only steer: whatever they are worth, every chain is a true bounding chain.
//
// The states just outside far outnumber the kept ones, so only their hashes are stored. A transition whose hash turns
// up among the kept states is linked to that state on trust, and checked before a chain is returned.
type Explorer struct {
	search   *search
	estimate estimate
	linked   int    // the states that the frontier has been compared with
	trusted  []bool // for each row, whether it has a link that is yet to be checked
	last     *Chain
	promised float64 // the escape that the last round was thought to leave
	doubts   int     // rounds in a row in which the estimates lost credit
}

// A Growth is the aim of one round of an Explorer.
type Growth struct {
	// Occupancy estimates the time spent in each state of the last chain. If it is nil, the Explorer goes by its
	// own estimates, which count the initial states as entered once.
	Occupancy []float64
	// Horizon is the time after which nothing counts. It is +Inf in the long run.
	Horizon float64
	// Escape ends the round once the expected number of exits, Σ occupancy·rate over the transitions that could
	// still be followed, is estimated to be no greater. So that any aim is reached in few rounds, a round after the
	// first adds some states regardless: the more, the more often the estimates have misled.
	Escape float64
	// MaxStates, if it is positive, ends the round once the chain keeps that many states.
	MaxStates int
}

// NewExplorer returns an Explorer that has found only the initial states.
func NewExplorer(system System, options Options) (*Explorer, error) {
	e := &Explorer{promised: math.Inf(1)}
	// An edge is stored in the search and, unless it is on the frontier, in two chains and a solver's copy.
	s, err := newSearch(system, options, &e.estimate, costs{edge: 24, state: 192})
	if err != nil {
		return nil, err
	}
	e.search, e.estimate = s, newEstimate(s)
	e.last = s.assemble(Complete, shareRows)
	return e, nil
}

// Grow adds states and returns the chain, in which the kept states of earlier chains have the same numbers. Its Limit
// is GrowthLimit if another round would add more. When the context ends, Grow returns the last chain and no error.
//
// An error of the system is wrapped in one that shows the steps which lead to it.
func (e *Explorer) Grow(ctx context.Context, growth Growth) (*Chain, error) {
	switch {
	case growth.Occupancy != nil && len(growth.Occupancy) != e.last.States():
		return nil, fmt.Errorf("the occupancy has %d entries, but the last chain has %d states", len(growth.Occupancy), e.last.States())
	case !(growth.Horizon >= 0 && growth.Escape >= 0 && growth.MaxStates >= 0):
		return nil, fmt.Errorf("a growth's horizon (%g), escape (%g) and number of states (%d) cannot be negative",
			growth.Horizon, growth.Escape, growth.MaxStates)
	}
	defer e.search.pool.Close()
	e.estimate.adopt(growth, e.last.kept.count)
	limit, err := e.advance(ctx, growth)
	if err == nil && limit != Cancelled {
		var settled Limit
		settled, err = e.settle(ctx)
		limit = max(limit, settled)
	}
	switch {
	case err != nil:
		return nil, err
	case limit == Cancelled && e.last.limit != Complete:
		cancelled := *e.last
		cancelled.limit = Cancelled
		return &cancelled, nil
	case limit != Cancelled:
		e.last = e.search.assemble(limit, shareRows)
	}
	return e.last, nil
}

// advance runs the stages of a round.
func (e *Explorer) advance(ctx context.Context, growth Growth) (Limit, error) {
	s := e.search
	most := s.options.MaxStates
	if growth.MaxStates > 0 {
		most = min(most, growth.MaxStates)
	}
	s.room = s.found()
	defer func() { s.room = most }()
	limit, err := e.expand(ctx, math.Inf(1), nil)
	for stage, daring, least := 0, 0, 0; limit == Complete && s.found() < most; stage++ {
		e.link()
		flows, kept := e.estimate.sweep(), s.found()
		if stage == 0 {
			least = e.leastSize(flows.total, growth.Escape)
		}
		e.promised = flows.total
		met := flows.total <= growth.Escape && growth.Escape > 0
		if flows.edges == 0 || met && kept >= least {
			break
		}
		if s.full() {
			return MemoryLimit, nil
		}
		// A stage at most doubles the chain, and aims lower, since a state is mostly reached along several edges.
		s.room = min(most, 2*kept+32)
		edges, rest := min(kept/2+16, 2*(most-kept)+kept/16), growth.Escape*0.7
		if met {
			s.room, edges, rest = min(s.room, least+kept/8), min(edges, least-kept+kept/16), 0
		}
		threshold := math.Ldexp(flows.threshold(edges, rest), -daring)
		limit, err = e.expand(ctx, threshold, e.estimate.sources(threshold))
		// Where the frontier is narrow, its flows say little about the threshold at which the chain would grow.
		if s.found()-kept < kept/32 {
			daring = min(2*daring+1, 1<<12)
		} else {
			daring /= 2
		}
	}
	return limit, err
}

// leastSize is the number of states that a round is to reach, whatever the estimates say. They lose credit when the
// escape turns out greater than they promised, and when they see no need for the round.
func (e *Explorer) leastSize(escape, aim float64) int {
	if escape > 2*e.promised || escape <= aim {
		e.doubts++
	} else {
		e.doubts = 0
	}
	kept := e.last.kept.count
	return kept + min(kept, 1+kept>>max(0, 5-2*e.doubts))
}

// expand rewrites the rows of some states, and then follows the new ones that pass the threshold.
func (e *Explorer) expand(ctx context.Context, threshold float64, states []int) (Limit, error) {
	s := e.search
	e.estimate.threshold = threshold
	for len(states) > 0 {
		if s.full() {
			s.room = s.found()
		}
		done, err := s.expandBatch(ctx, len(states), func(i int) int { return states[i] })
		if done == 0 {
			return Cancelled, err
		}
		for _, state := range states[:done] {
			if state < len(e.trusted) {
				e.trusted[state] = false
			}
		}
		states = states[done:]
	}
	return s.expandNew(ctx)
}

// link points each edge on the frontier to a new state that has its hash.
func (e *Explorer) link() {
	s := e.search
	e.trusted = append(e.trusted, make([]bool, s.rows.count-len(e.trusted))...)
	if e.linked == s.found() {
		return
	}
	recent := newHashFilter(&s.states.keys, e.linked)
	e.linked = s.found()
	s.pool.Split(s.rows.count, evaluationPiece, func(_, from, to int) {
		for state := from; state < to; state++ {
			row := s.row(state)
			for i, edge := range row {
				if recent.mayHold(edge.Target) && edge.frontier() {
					if number, ok := s.states.find(nil, edge.Target); ok {
						row[i].Target, row[i].Code = number, edge.Code&rateBits
						e.trusted[state] = true
					}
				}
			}
		}
	})
}

// settle leaves every row exact: each edge to a kept state is linked, and each link checked.
func (e *Explorer) settle(ctx context.Context) (limit Limit, err error) {
	for again := true; again && limit != Cancelled; again = e.linked < e.search.found() {
		e.link()
		var doubtful []int
		for state, trusted := range e.trusted {
			if trusted {
				doubtful = append(doubtful, state)
			}
		}
		limit, err = e.expand(ctx, math.Inf(1), doubtful)
	}
	return limit, err
}

// A hashFilter is a set of hashes that may wrongly hold a few more.
type hashFilter []uint64

// newHashFilter holds the hashes of the states from the given one on.
func newHashFilter(states *paged[uint64], first int) hashFilter {
	words := 1024
	for words < states.count-first && words < 1<<26 {
		words *= 2
	}
	filter := make(hashFilter, words)
	for state := first; state < states.count; state++ {
		hash := hash(states.at(state))
		filter[int(hash/64)&(words-1)] |= 1 << (hash % 64)
	}
	return filter
}

func (f hashFilter) mayHold(hash uint32) bool { return f[int(hash/64)&(len(f)-1)]&(1<<(hash%64)) != 0 }
