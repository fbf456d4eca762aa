package interval

import (
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
)

// A projection maps the states of a chain onto those of a smaller one.
type projection struct {
	place   []int32 // the new number of each state that the kept ones lead to
	sources []int   // for each new state, the one whose transitions it has, or none if it is absorbing
	up      []bool
}

const none = -1

// keep gives a state a place of its own.
func (p *projection) keep(state int, up bool) { p.place[state] = p.add(state, up) }

func (p *projection) add(source int, up bool) int32 {
	p.sources, p.up = append(p.sources, source), append(p.up, up)
	return int32(len(p.up) - 1)
}

// apply builds the smaller chain, with the rates out of each state multiplied by its speed.
func (p *projection) apply(chain *ctmc.Chain, speed func(state int) float64) *ctmc.Chain {
	var builder ctmc.Builder
	for _, source := range p.sources {
		if source != none {
			factor := speed(source)
			for _, entry := range chain.Row(source) {
				builder.Add(int(p.place[entry.Target]), factor*chain.Rates[entry.Code])
			}
		}
		builder.EndRow()
	}
	sums := make([]enclosure.Double, len(p.sources))
	for _, mass := range chain.Initial {
		sums[p.place[mass.State]] = sums[p.place[mass.State]].Plus(mass.Probability)
	}
	var initial []ctmc.Mass
	for state, sum := range sums {
		if sum.High > 0 {
			initial = append(initial, ctmc.Mass{State: state, Probability: sum.High})
		}
	}
	return builder.Chain(initial, enclosure.Compound(chain.Roundoff, enclosure.Roundings(2)))
}

func unchanged(int) float64 { return 1 }

// reachablePart leaves out the states that cannot be reached, and gives the new number of one state, or none.
func reachablePart(chain *ctmc.Chain, up []bool, state int) (race, int) {
	reached := chain.Reachable()
	if !slices.Contains(reached, false) {
		return newRace(chain, up), state
	}
	p := projection{place: slices.Repeat([]int32{none}, len(up))}
	for source := range up {
		if reached[source] {
			p.keep(source, up[source])
		}
	}
	if state != none {
		state = int(p.place[state])
	}
	return newRace(p.apply(chain, unchanged), p.up), state
}

// essentialPart also merges the states that stay up for ever into one absorbing state, and those that stay down into
// another. How fast the chain moves among them then costs nothing.
func essentialPart(chain *ctmc.Chain, up []bool) race {
	reached, canChange := chain.Reachable(), changeable(chain, up)
	p := projection{place: make([]int32, len(up))}
	ends := map[bool]int32{}
	for state, isUp := range up {
		switch {
		case !reached[state]:
		case canChange[state]:
			p.keep(state, isUp)
		default:
			if _, known := ends[isUp]; !known {
				ends[isUp] = p.add(none, isUp)
			}
			p.place[state] = ends[isUp]
		}
	}
	if !slices.Contains(canChange, false) && len(p.up) == len(up) {
		return newRace(chain, up)
	}
	return newRace(p.apply(chain, unchanged), p.up)
}

// changeable marks the up states that can reach a down state, and the down states that can reach an up state.
func changeable(chain *ctmc.Chain, up []bool) []bool {
	border := make([]bool, len(up))
	for state := range up {
		border[state] = slices.ContainsFunc(chain.Row(state), func(e ctmc.Entry) bool { return up[e.Target] != up[state] })
	}
	return chain.Transpose().Reach(border)
}
