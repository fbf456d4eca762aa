package longrun

import (
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// A partition is a chain split into strongly connected components.
type partition struct {
	ctmc.Components
	chain   *ctmc.Chain
	states  []int32 // grouped by component, ascending within each
	first   []int32 // where each component begins in states
	place   []int32 // each state's position among the members of its component
	entered []bool  // the states that are initial, or the target of another component that can be reached
	reached []int   // the components that can be reached, downstream first
	depth   int     // the most components of several states on one path
}

func split(chain *ctmc.Chain) *partition {
	p := &partition{chain: chain}
	if plainlyIrreducible(chain) {
		p.Components = ctmc.Components{Of: make([]int32, chain.States()), Closed: []bool{true}}
	} else {
		p.Components = chain.Components()
	}
	p.group()
	p.follow()
	return p
}

// plainlyIrreducible recognises most irreducible chains by reading the rows in order, which is several times faster
// than a depth-first search.
func plainlyIrreducible(chain *ctmc.Chain) bool {
	const passes = 12
	reached, returns := make([]bool, chain.States()), make([]bool, chain.States())
	reached[0], returns[0] = true, true
	for state := range reached {
		if !reached[state] || chain.Absorbing(state) {
			return false
		}
		for _, entry := range chain.Row(state) {
			reached[entry.Target] = true
		}
	}
	leadsBack := func(entry ctmc.Entry) bool { return returns[entry.Target] }
	for pass := 0; pass < passes && slices.Contains(returns, false); pass++ {
		for i := range returns {
			state := i
			if pass%2 == 1 {
				state = len(returns) - 1 - i
			}
			returns[state] = returns[state] || slices.ContainsFunc(chain.Row(state), leadsBack)
		}
	}
	return !slices.Contains(returns, false)
}

func (p *partition) group() {
	p.first = make([]int32, len(p.Closed)+1)
	p.place = make([]int32, len(p.Of))
	for state, component := range p.Of {
		p.place[state] = p.first[component+1]
		p.first[component+1]++
	}
	for component := range p.Closed {
		p.first[component+1] += p.first[component]
	}
	p.states = make([]int32, len(p.Of))
	for state, component := range p.Of {
		p.states[p.first[component]+p.place[state]] = int32(state)
	}
}

// follow walks downstream from the initial distribution.
func (p *partition) follow() {
	p.entered = make([]bool, len(p.Of))
	for _, mass := range p.chain.Initial {
		p.entered[mass.State] = true
	}
	depths := make([]int32, len(p.Closed))
	for component, closed := range slices.Backward(p.Closed) {
		members := p.members(component)
		if !slices.ContainsFunc(members, func(state int32) bool { return p.entered[state] }) {
			continue
		}
		p.reached = append(p.reached, component)
		if len(members) > 1 {
			depths[component]++
		}
		p.depth = max(p.depth, int(depths[component]))
		if closed {
			continue
		}
		for _, state := range members {
			for _, entry := range p.chain.Row(int(state)) {
				if next := p.Of[entry.Target]; int(next) != component {
					p.entered[entry.Target] = true
					depths[next] = max(depths[next], depths[component])
				}
			}
		}
	}
	slices.Reverse(p.reached)
}

func (p *partition) members(component int) []int32 {
	return p.states[p.first[component]:p.first[component+1]]
}

// closed lists the closed classes that can be reached.
func (p *partition) closed() []int {
	return slices.DeleteFunc(slices.Clone(p.reached), func(component int) bool { return !p.Closed[component] })
}

// goalOfOne is the goal for each block, given that widths add up along a path.
func (p *partition) goalOfOne(goal task.Goal) task.Goal {
	return goal.Share(0.7 / float64(max(p.depth, 1)))
}

// whole reports whether a component is the whole chain, whose rows its block then shares.
func (p *partition) whole(component int) bool { return len(p.members(component)) == len(p.Of) }

// entries counts the transitions that leave the members of a component.
func (p *partition) entries(component int) int {
	count := 0
	for _, state := range p.members(component) {
		count += len(p.chain.Row(int(state)))
	}
	return count
}

// blockBytes is the memory that a component's block takes.
func (p *partition) blockBytes(component int) int {
	if p.whole(component) {
		return 8 * len(p.Of)
	}
	return 8*p.entries(component) + 24*len(p.members(component))
}

// block returns a component as a chain of its own. The discount is a further leak from every state.
func (p *partition) block(component int, discount float64) *block {
	members := p.members(component)
	rows, leak := p.chain, slices.Repeat([]float64{discount}, len(members))
	if !p.whole(component) {
		rows = p.innerRows(component, leak)
	}
	if p.Closed[component] && discount == 0 {
		return newBlock(rows, nil, []int32{0})
	}
	var wanted []int32
	for i, state := range members {
		if p.entered[state] {
			wanted = append(wanted, int32(i))
		}
	}
	return newBlock(rows, leak, wanted)
}

// innerRows copies the transitions within a component, and adds the rates of the others to leak.
func (p *partition) innerRows(component int, leak []float64) *ctmc.Chain {
	rows := &ctmc.Chain{
		Start:    make([]int, 1, len(leak)+1),
		Entries:  make([]ctmc.Entry, 0, p.entries(component)),
		Rates:    p.chain.Rates,
		Roundoff: p.chain.Roundoff,
	}
	rounded := false
	for i, state := range p.members(component) {
		var leaving accurateSum
		for _, entry := range p.chain.Row(int(state)) {
			if int(p.Of[entry.Target]) == component {
				rows.Entries = append(rows.Entries, ctmc.Entry{Target: uint32(p.place[entry.Target]), Code: entry.Code})
			} else {
				leaving.add(rows.Rates[entry.Code])
			}
		}
		rounded = rounded || leaving.lost != 0
		leak[i] += leaving.value()
		rows.Start = append(rows.Start, len(rows.Entries))
	}
	if rounded {
		rows.Roundoff = enclosure.Compound(rows.Roundoff, enclosure.Roundings(sumRoundings))
	}
	return rows
}
