package statespace

import (
	"math"

	"github.com/relc/relc/internal/ctmc"
)

// An edge is a transition during a search. Its target is a state's number or a merged state. On the frontier, where
// the state that it leads to is not stored, its target is that state's hash.
type edge ctmc.Entry

// The top bits of an edge's code.
const (
	onFrontier uint32 = 1 << 31
	screened   uint32 = 1 << 30 // on the frontier: the state is known to be neither stopped nor of too high a class
	rateBits          = screened - 1
)

// The targets that stand for merged states, and the most states that can be numbered.
const (
	outside    uint32 = 1 << 31
	firstStop         = outside + 1
	mostStates        = 1 << 30
)

func (e edge) frontier() bool { return e.Code&onFrontier != 0 }

// merged reports whether the edge is known to lead to a merged state.
func (e edge) merged() bool { return !e.frontier() && e.Target >= outside }

// within reports whether the edge leads to one of the first states.
func (e edge) within(states int) bool { return !e.frontier() && e.Target < uint32(states) }

// A rateTable gives each distinct rate a code.
type rateTable struct {
	codes  *table
	values []float64
}

func (r *rateTable) find(rate float64) (code uint32, ok bool) {
	key := [1]uint64{math.Float64bits(rate)}
	return r.codes.find(key[:], hash(key[:]))
}

func (r *rateTable) code(rate float64) uint32 {
	if code, ok := r.find(rate); ok {
		return code
	}
	key := [1]uint64{math.Float64bits(rate)}
	r.values = append(r.values, rate)
	return r.codes.add(key[:], hash(key[:]))
}

func (r *rateTable) of(e edge) float64 { return r.values[e.Code&rateBits] }

// A total is a compensated sum of numbers that are not negative. It errs by at most totalRoundings, for any number of
// terms that a row can have.
type total struct{ sum, lost float64 }

const totalRoundings = 2

// add reports whether the addition was rounded.
func (t *total) add(x float64) bool {
	sum := t.sum + x
	lost := min(t.sum, x) - (sum - max(t.sum, x))
	t.sum, t.lost = sum, t.lost+lost
	return lost != 0
}

func (t total) value() float64 { return t.sum + t.lost }
