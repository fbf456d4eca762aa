package explicit

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/statespace"
)

func (r *reader) readLabels(s *scanner) error {
	s.first(`the labels, such as 0="init"`)
	labels := map[int][]bool{}
	for s.more() {
		index := s.count(`a label, such as 0="init"`, "=")
		name, err := strconv.Unquote(string(s.word("=")))
		if err != nil {
			s.expected("the name of a label, in quotes")
		}
		if labels[index] != nil || r.label(name) != nil {
			s.fail("the label %d=%q repeats a number or a name", index, name)
		}
		labels[index] = make([]bool, r.rows.states())
		r.Labels = append(r.Labels, Label{name, labels[index]})
	}
	for s.next() {
		for state := s.state(r.rows.states(), ":"); s.err == nil && len(strings.Trim(string(s.line[s.to:]), ": \t")) > 0; {
			if index := s.count("the number of a label", ":"); labels[index] == nil {
				s.fail("the first line declares no label %d", index)
			} else {
				labels[index][state] = true
			}
		}
	}
	return s.err
}

func (r *reader) readStates(s *scanner) error {
	const marks = "(),:"
	s.first("the names of the variables, such as (x,y)")
	if s.word(""); s.err == nil && s.line[s.from] != '(' {
		s.expected("the names of the variables, such as (x,y)")
	}
	s.to = s.from
	for name := s.word(marks); len(name) > 0; name = s.word(marks) {
		if slices.ContainsFunc(r.Variables, func(v Variable) bool { return v.Name == string(name) }) {
			s.fail("the variable %.40s is named twice", name)
		}
		r.Variables = append(r.Variables, Variable{Name: string(name)})
	}
	state := 0
	return s.entries(r.rows.states(), "states", func() {
		if s.count("the number of a state", marks) != state {
			s.expected("state " + strconv.Itoa(state))
		}
		for i := range r.Variables {
			r.Variables[i].read(s, string(s.word(marks)))
		}
		s.end(marks)
		state++
	})
}

func (v *Variable) read(s *scanner, word string) {
	boolean := word == "true" || word == "false"
	if len(v.Values) == 0 {
		v.Boolean = boolean
	}
	value, err := strconv.ParseInt(word, 10, 64)
	switch {
	case v.Boolean && !boolean:
		s.expected("true or false for " + v.Name)
	case !v.Boolean && err != nil:
		s.expected("a whole number for " + v.Name)
	case word == "true":
		value = 1
	}
	v.Values = append(v.Values, value)
}

// openReward reads the top of a file of rewards. The structure is the one with the file's name for it or, lacking
// that, with its place in a numbered series.
func (r *reader) openReward(s *scanner, index int) (reward *Reward, entries int) {
	s.first("the numbers of states and rewards")
	if states := s.count("the number of states", ""); states != r.rows.states() {
		s.fail("these rewards are for %d states, but the chain has %d", states, r.rows.states())
	}
	entries = s.count("the number of rewards", "")
	s.end("")
	name := ""
	for _, comment := range s.comments {
		if quoted, ok := strings.CutPrefix(comment, "Reward structure"); ok {
			name = strings.Trim(quoted, `": `)
		}
	}
	at := slices.IndexFunc(r.Rewards, func(reward Reward) bool { return reward.Name == name })
	if name == "" && index < len(r.Rewards) {
		at = index
	} else if name == "" || at < 0 {
		at, r.Rewards = len(r.Rewards), append(r.Rewards, Reward{Name: name})
	}
	return &r.Rewards[at], entries
}

func (r *reader) readStateRewards(s *scanner, index int) error {
	reward, entries := r.openReward(s, index)
	if reward.State != nil {
		s.fail("another file has the state rewards of %q", reward.Name)
	}
	reward.State = make([]float64, r.rows.states())
	return s.entries(entries, "rewards", func() {
		state := s.state(r.rows.states(), "")
		if reward.State[state] != 0 {
			s.fail("state %d has a reward already", state)
		}
		reward.State[state] = s.real("a reward")
		s.end("")
	})
}

func (r *reader) readTransitionRewards(s *scanner, index int) error {
	reward, entries := r.openReward(s, index)
	if reward.Transition != nil {
		s.fail("another file has the transition rewards of %q", reward.Name)
	}
	reward.Transition = make([]float64, r.rows.states())
	rewarded := make([]bool, len(r.rows.targets))
	return s.entries(entries, "rewards", func() {
		from, to := s.state(r.rows.states(), ""), s.state(r.rows.states(), "")
		value, found := s.nonNegative("the reward of a transition"), false
		for at := r.rows.start[from]; at < r.rows.start[from+1]; at++ {
			if int(r.rows.targets[at]) == to {
				if rewarded[at] {
					s.fail("the transition from %d to %d has a reward already", from, to)
				}
				reward.Transition[from] += r.rows.rates[at] * value
				rewarded[at], found = true, true
			}
		}
		if !found {
			s.fail("there is no transition from %d to %d", from, to)
		}
		r.terms = max(r.terms, r.rows.start[from+1]-r.rows.start[from])
		s.action()
	})
}

func (r *reader) readInitial(s *scanner) error {
	initial := r.label("init")
	r.System.Initial = nil
	state, sum := 0, 0.0
	err := s.entries(r.rows.states(), "probabilities", func() {
		if probability := s.nonNegative("a probability"); probability > 0 && s.err == nil {
			if !initial[state] {
				s.fail(`state %d has an initial probability, but not the label "init"`, state)
			}
			r.System.Initial = append(r.System.Initial, statespace.WeightedState{State: statespace.State{uint64(state)}, Probability: probability})
			sum += probability
		}
		s.end("")
		state++
	})
	if math.Abs(sum-1) > 1e-9 {
		s.fail("the initial probabilities add up to %.12g, not to 1", sum)
	}
	return cmp.Or(err, s.err)
}
