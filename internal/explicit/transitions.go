package explicit

import (
	"strings"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/statespace"
)

// rows are the transitions as the file lists them.
type rows struct {
	start   []int
	targets []uint32
	rates   []float64
}

func (r *rows) states() int { return len(r.start) - 1 }

func (r *rows) successors(from statespace.State, out *statespace.Successors) error {
	for at := r.start[from[0]]; at < r.start[from[0]+1]; at++ {
		out.Add(statespace.State{uint64(r.targets[at])}, r.rates[at], 0)
	}
	return nil
}

func (r *reader) readTransitions(s *scanner) error {
	s.first("the numbers of states and transitions")
	for _, comment := range s.comments {
		if kind, ok := strings.CutPrefix(comment, "Transitions ("); ok && kind != "CTMC)" {
			s.fail("the model type is %s, but relc solves only CTMCs", strings.TrimSuffix(kind, ")"))
		}
	}
	states := s.count("the number of states", "")
	if states == 0 {
		s.fail("a chain needs at least one state")
	}
	transitions := s.count("the number of transitions", "")
	const bytesEach, mostStates, mostUnlinked = 32, 1 << 30, 1_000_000
	if states > mostStates || (float64(states)+float64(transitions))*bytesEach > 2*float64(memory.Default()) {
		s.fail("a chain of %d states and %d transitions does not fit in memory", states, transitions)
	}
	if states > 2*transitions+mostUnlinked {
		s.fail("%d transitions leave more than %d of the %d states without any", transitions, mostUnlinked, states)
	}
	if s.more() {
		s.word("")
		s.fail("a third number marks a model with choices, but relc solves only CTMCs")
	}
	if s.err != nil {
		return s.err
	}
	rows := &r.rows
	extend := func(state int) {
		for len(rows.start) <= state {
			rows.start = append(rows.start, len(rows.targets))
		}
	}
	err := s.entries(transitions, "transitions", func() { // the header is not trusted with memory
		from := s.state(states, "")
		if from < rows.states() {
			s.fail("state %d follows state %d, but transitions must be in the order of their sources", from, rows.states())
		}
		extend(from)
		rows.targets = append(rows.targets, uint32(s.state(states, "")))
		rows.rates = append(rows.rates, s.nonNegative("a rate"))
		s.action()
	})
	if err == nil {
		extend(states)
	}
	return err
}

// action skips the name that may end the line of a transition.
func (s *scanner) action() {
	if word := s.word(""); len(word) > 0 && word[0] < 'A' {
		s.expected("the name of an action, or the end of the line")
	}
	s.end("")
}
