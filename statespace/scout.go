package statespace

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// maxExitRate leaves the solvers room to scale a rate.
const maxExitRate = 1e300

var errFastExit = fmt.Errorf("the rates that leave a state add up to more than %g", maxExitRate)

// A move is all the transitions from one state to one other.
type move struct {
	rate   total
	first  int // the first of those transitions
	hash   uint32
	number uint32 // of the target, if it is known
	known  bool
}

// A scout is one worker's means to find the moves of a state.
type scout struct {
	system     *System
	successors Successors
	moves      []move
	exit       float64
	rounded    bool  // whether the rate of a move was rounded
	seen       []int // open addressing from a hash to base plus a move's index; what is below base is stale
	base       int
	warmed     uint64 // keeps the first loop of locate from being optimized away
	_          cacheLine
}

// A cacheLine keeps apart what different workers write.
type cacheLine [64]byte

func newScouts(system *System, workers int) []scout {
	scouts := make([]scout, workers)
	for i := range scouts {
		scouts[i].system = system
	}
	return scouts
}

func (s *scout) target(transition int) State {
	words := s.system.Words
	return s.successors.targets[transition*words : (transition+1)*words : (transition+1)*words]
}

// visit sets the moves to those of a state, in the order in which the system first names their targets.
func (s *scout) visit(from State) error {
	s.successors.Reset()
	if err := s.system.Successors(from, &s.successors); err != nil {
		return err
	}
	transitions := s.successors.Len()
	if len(s.successors.targets) != transitions*s.system.Words {
		return errors.New("a successor's length differs from the system's Words")
	}
	if len(s.seen) < 16*transitions {
		s.seen = make([]int, 16<<bits.Len(uint(transitions)))
	}
	s.base += len(s.moves) + 1
	s.moves, s.exit, s.rounded = s.moves[:0], 0, false
	own := hash(from)
	for transition, rate := range s.successors.rates {
		if !(rate >= 0 && rate <= math.MaxFloat64) {
			return fmt.Errorf("%s has the rate %g, but a rate must be finite and not negative",
				s.system.nameTransition(s.target(transition), s.successors.causes[transition]), rate)
		}
		target := s.target(transition)
		if hash := hash(target); rate > 0 && (hash != own || !slices.Equal(target, from)) {
			s.record(transition, hash, rate)
			s.exit += rate
		}
	}
	if s.exit > maxExitRate {
		return errFastExit
	}
	return nil
}

func (s *scout) record(transition int, hash uint32, rate float64) {
	mask := len(s.seen) - 1
	at := int(hash) & mask
	for ; s.seen[at] >= s.base; at = (at + 1) & mask {
		earlier := &s.moves[s.seen[at]-s.base]
		if earlier.hash == hash && slices.Equal(s.target(earlier.first), s.target(transition)) {
			s.rounded = earlier.rate.add(rate) || s.rounded
			return
		}
	}
	s.seen[at] = s.base + len(s.moves)
	s.moves = append(s.moves, move{})
	added := &s.moves[len(s.moves)-1] // filled in place: copying a literal stalls on its narrow fields
	added.rate.sum, added.first, added.hash = rate, transition, hash
}

// locate looks up the target of each move.
func (s *scout) locate(states *table) {
	// Loads that nothing waits for overlap their cache misses; the look-ups below would take them one by one.
	var warmed uint64
	for i := range s.moves {
		warmed += states.slots[states.home(s.moves[i].hash)]
	}
	s.warmed = warmed
	for i := range s.moves {
		m := &s.moves[i]
		m.number, m.known = states.find(s.target(m.first), m.hash)
	}
}
