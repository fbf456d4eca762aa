package interval

import (
	"maps"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
)

// fillLimit is the factor by which skipping states may multiply the transitions.
const fillLimit = 8

// hurried returns a chain that the race's rates can randomize, though they are too low for its own, and that is at
// least as likely to miss any target: up states that are too fast take no time at all, and such down states are
// slowed. It returns nil if the skipped states leave too many transitions.
//
// The states keep their numbers. One more follows them, absorbing and down, and takes the place of every new
// transition whose rate is negligible.
func (r race) hurried(negligible float64) *ctmc.Chain {
	states := len(r.up)
	n := network{
		rows: make([]map[int]enclosure.Real, states+2), sources: make([][]int, states+1),
		worst: states, initial: states + 1, negligible: negligible,
	}
	for state, isUp := range r.up {
		speed := 1.0
		if exit := r.chain.ExitRate(state); !isUp && exit > r.downRate {
			speed = r.downRate / exit
		}
		for _, entry := range r.chain.Row(state) {
			n.add(state, int(entry.Target), enclosure.Around(r.chain.Rates[entry.Code], r.chain.Roundoff).Scale(speed))
		}
	}
	for _, mass := range r.chain.Initial {
		n.add(n.initial, mass.State, enclosure.Around(mass.Probability, r.chain.Roundoff))
	}
	for state, most := states-1, fillLimit*n.added; state >= 0; state-- {
		if r.up[state] && n.exit(state).Lower > r.upRate {
			if n.added+len(n.sources[state])*len(n.rows[state]) > most {
				return nil
			}
			n.skip(state)
		}
	}
	return n.chain()
}

// A network is a chain that can be edited, with an enclosure for each rate.
type network struct {
	rows    []map[int]enclosure.Real
	sources [][]int // the states that have or once had a transition to each
	added   int
	// worst is the absorbing down state. The initial distribution is one more row, which nothing leads to.
	worst, initial int
	negligible     float64
}

func (n *network) add(from, to int, rate enclosure.Real) {
	if n.rows[from] == nil {
		n.rows[from] = map[int]enclosure.Real{}
	}
	before, known := n.rows[from][to]
	if !known {
		n.sources[to] = append(n.sources[to], from)
		n.added++
	}
	n.rows[from][to] = before.Add(rate)
}

func (n *network) targets(state int) []int { return slices.Sorted(maps.Keys(n.rows[state])) }

func (n *network) exit(state int) (sum enclosure.Real) {
	for _, target := range n.targets(state) {
		sum = sum.Add(n.rows[state][target])
	}
	return sum
}

// skip sends every transition into a state straight on to where that state leads.
func (n *network) skip(state int) {
	exit, targets := n.exit(state), n.targets(state)
	for _, source := range n.sources[state] {
		rate, leads := n.rows[source][state]
		if !leads {
			continue
		}
		delete(n.rows[source], state)
		for _, target := range targets {
			if target == source {
				continue
			}
			onward := rate.Mul(n.rows[state][target].Div(exit))
			if _, known := n.rows[source][target]; !known && source != n.initial && onward.Upper < n.negligible {
				target = n.worst
			}
			n.add(source, target, onward)
		}
	}
	n.rows[state] = nil
}

// chain returns nil if a rate is too uncertain to be of use.
func (n *network) chain() *ctmc.Chain {
	const greatestRoundoff = 1e-6
	var builder ctmc.Builder
	var initial []ctmc.Mass
	roundoff := 0.0
	for state, row := range n.rows {
		for _, target := range n.targets(state) {
			roundoff = max(roundoff, enclosure.DivUp(row[target].Width(), row[target].Lower))
			if state == n.initial {
				initial = append(initial, ctmc.Mass{State: target, Probability: row[target].Upper})
			} else {
				builder.Add(target, row[target].Upper)
			}
		}
		if state != n.initial {
			builder.EndRow()
		}
	}
	if roundoff > greatestRoundoff {
		return nil
	}
	return builder.Chain(initial, roundoff)
}
