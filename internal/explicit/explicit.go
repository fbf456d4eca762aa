// Package explicit reads a chain from PRISM's explicit files: its transitions (.tra) and, where they lie beside them,
// its labels (.lab), states (.sta), rewards (.srew, .trew) and initial probabilities (.init).
//
// The files are streamed, since they can be far larger than a model's text. The first fault ends the reading, and is
// reported with its position.
package explicit

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/statespace"
)

// A Model is what the files say.
type Model struct {
	// System has the number of a state as its one word. It keeps self-loops. It has Up if there is a label "up" and
	// Class if there is a variable "failed", as in the files that relc writes.
	System    statespace.System
	Variables []Variable
	Labels    []Label
	Rewards   []Reward
	Warnings  []string
}

// A Variable has a value in each state. Truth values are 0 and 1.
type Variable struct {
	Name    string
	Boolean bool
	Values  []int64
}

// A Label holds in some states.
type Label struct {
	Name  string
	Holds []bool
}

// A Reward is a reward structure. Either part may be nil.
type Reward struct {
	Name  string
	State []float64
	// Transition is, for each state, Σ rate·reward over its transitions.
	Transition []float64
}

// An Opener opens a file. For one that does not exist, its error is fs.ErrNotExist.
type Opener func(name string) (io.ReadCloser, error)

// A reader gathers a Model.
type reader struct {
	Model
	open  Opener
	base  string
	rows  rows
	terms int // the most products in a reward for transitions
}

// Read reads the file of transitions at a path, and its companions.
func Read(open Opener, path string) (*Model, error) {
	r := &reader{open: open, base: strings.TrimSuffix(path, filepath.Ext(path))}
	if err := r.file(path, r.readTransitions); err != nil {
		return nil, err
	}
	r.System = statespace.System{Words: 1, Successors: r.rows.successors}
	for _, step := range []func() error{
		func() error { return r.optional(".lab", r.readLabels) },
		func() error { return r.optional(".sta", r.readStates) },
		func() error { return r.readRewards(".srew", r.readStateRewards) },
		func() error { return r.readRewards(".trew", r.readTransitionRewards) },
		r.chooseInitial,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.complete()
	return &r.Model, nil
}

func (r *reader) file(name string, read func(*scanner) error) (err error) {
	file, err := r.open(name)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	s := newScanner(name, file)
	if err = read(s); s.lines.Err() != nil {
		return fmt.Errorf("%s:%d: %w", name, s.number+1, s.lines.Err())
	}
	return err
}

func (r *reader) optional(suffix string, read func(*scanner) error) error {
	if err := r.file(r.base+suffix, read); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (r *reader) exists(suffix string) bool {
	return !errors.Is(r.file(r.base+suffix, func(*scanner) error { return nil }), fs.ErrNotExist)
}

// readRewards reads one file or, as PRISM names several, a numbered series.
func (r *reader) readRewards(extension string, read func(s *scanner, index int) error) error {
	if r.exists(extension) {
		return r.file(r.base+extension, func(s *scanner) error { return read(s, 0) })
	}
	for i := 1; r.exists(strconv.Itoa(i)+extension) && !r.exists(strconv.Itoa(i)+".tra"); i++ {
		if err := r.file(r.base+strconv.Itoa(i)+extension, func(s *scanner) error { return read(s, i-1) }); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) label(name string) []bool {
	if at := slices.IndexFunc(r.Labels, func(label Label) bool { return label.Name == name }); at >= 0 {
		return r.Labels[at].Holds
	}
	return nil
}

func (r *reader) chooseInitial() error {
	initial := r.label("init")
	for state, holds := range initial {
		if holds {
			r.System.Initial = append(r.System.Initial, statespace.WeightedState{State: statespace.State{uint64(state)}, Probability: 1})
		}
	}
	switch count := len(r.System.Initial); {
	case initial == nil:
		r.System.Initial = statespace.Distribution{{State: statespace.State{0}, Probability: 1}}
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s.lab does not give the label \"init\", so the chain starts in state 0", r.base))
	case count == 0:
		return fmt.Errorf("%s.lab: no state has the label \"init\"", r.base)
	case count > 1 && !r.exists(".init"):
		return fmt.Errorf("%s.lab: %d states have the label \"init\"; several initial states need their probabilities, "+
			"one line for each state of the chain, in %[1]s.init", r.base, count)
	case count > 1:
		return r.file(r.base+".init", r.readInitial)
	}
	return nil
}

func (r *reader) complete() {
	const decimals = 2 // a rate and a reward
	r.System.Roundoff = enclosure.Roundings(decimals + r.terms)
	r.System.Describe = r.describe
	if up := r.label("up"); up != nil {
		r.System.Up = func(state statespace.State) (bool, error) { return up[state[0]], nil }
	}
	for _, variable := range r.Variables {
		if variable.Name == "failed" && !variable.Boolean && slices.Max(variable.Values) < int64(r.rows.states()) {
			r.System.Class = func(state statespace.State) int { return int(variable.Values[state[0]]) }
		}
	}
	if slices.Contains(r.label("outside"), true) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s.tra is a bounding chain: the state with the label \"outside\" is absorbing, "+
			"is not up and earns no reward, so results hold for this chain and not for the system that it was cut from", r.base))
	}
}

func (m *Model) describe(state statespace.State) string {
	values := make([]string, len(m.Variables))
	for i, variable := range m.Variables {
		value := variable.Values[state[0]]
		if values[i] = fmt.Sprint(variable.Name, "=", value); variable.Boolean {
			values[i] = fmt.Sprint(variable.Name, "=", value != 0)
		}
	}
	if len(values) == 0 {
		return fmt.Sprint("state ", state[0])
	}
	return strings.Join(values, ", ")
}
