// Package ctmc is the bare form of a continuous-time Markov chain that the solvers work on: numbered states, and
// their rates in compressed sparse rows.
//
// A transition takes eight bytes, a target and a code into a table of rates, since generated chains have few
// distinct rates. The diagonal is never stored: an exit rate is a sum of rates, so no subtraction enters it.
package ctmc

// An Entry is one transition of a row.
type Entry struct {
	Target uint32
	Code   uint32 // index into Chain.Rates
}

// A Mass is the initial probability of one state.
type Mass struct {
	State       int
	Probability float64
}

// A Chain is immutable once built. Its rates are positive and finite. A row has no self-loop and names a target
// once, in any order.
type Chain struct {
	Start   []int // row i is Entries[Start[i]:Start[i+1]]
	Entries []Entry
	Rates   []float64
	Initial []Mass // distinct states, each with a positive probability
	// Roundoff bounds the relative error of each rate and initial probability, and of each reward that comes with
	// the chain. An enclosure must hold for every chain that is this close.
	Roundoff float64
}

// States is the number of states.
func (c *Chain) States() int { return len(c.Start) - 1 }

// Row is the transitions that leave a state.
func (c *Chain) Row(state int) []Entry { return c.Entries[c.Start[state]:c.Start[state+1]] }

// Absorbing reports whether no transition leaves a state.
func (c *Chain) Absorbing(state int) bool { return c.Start[state] == c.Start[state+1] }

// ExitRate is the sum of a row, with one rounding for each entry after the first.
func (c *Chain) ExitRate(state int) float64 {
	sum := 0.0
	for _, entry := range c.Row(state) {
		sum += c.Rates[entry.Code]
	}
	return sum
}

// MaxExitRate is the greatest exit rate, Λ.
func (c *Chain) MaxExitRate() float64 {
	greatest := 0.0
	for state := range c.States() {
		greatest = max(greatest, c.ExitRate(state))
	}
	return greatest
}

// LongestRow is the greatest number of transitions that leave one state.
func (c *Chain) LongestRow() int {
	longest := 0
	for state := range c.States() {
		longest = max(longest, c.Start[state+1]-c.Start[state])
	}
	return longest
}

// From returns the same chain with another initial distribution. The rows are shared.
func (c *Chain) From(initial []Mass) *Chain {
	moved := *c
	moved.Initial = initial
	return &moved
}

// Transpose returns the chain with every transition reversed, and no initial distribution. Its rows are sorted.
func (c *Chain) Transpose() *Chain {
	states := c.States()
	start := make([]int, states+2)
	for _, entry := range c.Entries {
		start[entry.Target+2]++
	}
	for state := range states {
		start[state+2] += start[state+1]
	}
	entries := make([]Entry, len(c.Entries))
	for state := range states {
		for _, entry := range c.Row(state) {
			entries[start[entry.Target+1]] = Entry{Target: uint32(state), Code: entry.Code}
			start[entry.Target+1]++
		}
	}
	return &Chain{Start: start[:states+1], Entries: entries, Rates: c.Rates, Roundoff: c.Roundoff}
}

// Stopped returns the chain in which the marked states are absorbing. States keep their numbers.
func (c *Chain) Stopped(stop []bool) *Chain {
	stopped := *c
	stopped.Start = make([]int, len(c.Start))
	for state := range c.States() {
		stopped.Start[state+1] = stopped.Start[state]
		if !stop[state] {
			stopped.Start[state+1] += len(c.Row(state))
		}
	}
	stopped.Entries = make([]Entry, stopped.Start[c.States()])
	for state := range c.States() {
		copy(stopped.Row(state), c.Row(state))
	}
	return &stopped
}

// Reach marks the given states and all that can be reached from them. On a transposed chain, it marks the states
// that can reach them.
func (c *Chain) Reach(from []bool) []bool {
	reached := make([]bool, c.States())
	pending := make([]uint32, 0, c.States())
	for state, marked := range from {
		if marked {
			reached[state] = true
			pending = append(pending, uint32(state))
		}
	}
	for next := 0; next < len(pending); next++ {
		for _, entry := range c.Row(int(pending[next])) {
			if !reached[entry.Target] {
				reached[entry.Target] = true
				pending = append(pending, entry.Target)
			}
		}
	}
	return reached
}

// Reachable marks the states that can be reached from the initial distribution.
func (c *Chain) Reachable() []bool {
	initial := make([]bool, c.States())
	for _, mass := range c.Initial {
		initial[mass.State] = true
	}
	return c.Reach(initial)
}

// A Holder lets a public type carry a Chain without adding it to the public API: the type embeds a Holder under
// an unexported name, and other packages of this module open it with Of.
type Holder struct{ chain *Chain }

// Hold wraps a chain.
func Hold(chain *Chain) Holder { return Holder{chain} }

func (h Holder) held() *Chain { return h.chain }

// Of returns the chain inside a value that embeds a Holder.
func Of(holder interface{ held() *Chain }) *Chain { return holder.held() }
