package ctmc

import "slices"

// Components is the partition of a chain into strongly connected components. They are numbered downstream first:
// no transition leads to a component with a higher number.
type Components struct {
	Of     []int32 // the component of each state
	Closed []bool  // for each component, whether no transition leaves it
}

// Components finds the strongly connected components by Tarjan's algorithm, without recursion.
func (c *Chain) Components() Components {
	const open = -1
	type frame struct {
		state, order int32
		next         int
	}
	found := Components{Of: make([]int32, c.States())}
	low := make([]int32, c.States()) // 0 until a state is visited
	path, waiting := make([]frame, 0, c.States()), make([]int32, 0, c.States())
	var visited int32
	visit := func(state int32) {
		visited++
		low[state], found.Of[state] = visited, open
		path = append(path, frame{state, visited, c.Start[state]})
		waiting = append(waiting, state)
	}
	first := c.firstComponent()
	for root := range c.States() {
		if low[root] == 0 && (first == nil || !first[root]) {
			visit(int32(root))
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			state, end := top.state, c.Start[top.state+1]
			for ; top.next < end && low[c.Entries[top.next].Target] != 0; top.next++ {
				if target := c.Entries[top.next].Target; low[target] < low[state] && found.Of[target] == open {
					low[state] = low[target]
				}
			}
			if top.next < end {
				visit(int32(c.Entries[top.next].Target))
				continue
			}
			if low[state] == top.order {
				for member := int32(open); member != state; waiting = waiting[:len(waiting)-1] {
					member = waiting[len(waiting)-1]
					found.Of[member] = int32(len(found.Closed))
				}
				found.Closed = append(found.Closed, true)
			}
			path = path[:len(path)-1]
		}
	}
	for state, member := range first {
		if member {
			found.Of[state] = int32(len(found.Closed))
		}
	}
	if first != nil {
		found.Closed = append(found.Closed, true)
	}
	if len(found.Closed) > 1 {
		c.markLeaking(found)
	}
	return found
}

// firstComponent marks the component of state 0 if nothing else leads into it, and a few sweeps show as much.
// Otherwise it is nil. In a repairable system that is most of the chain, and sweeps read memory far faster than a
// depth-first search does.
func (c *Chain) firstComponent() []bool {
	const mostSweeps = 8
	if c.States() == 0 {
		return nil
	}
	returns := make([]bool, c.States())
	returns[0] = true
	reached := c.Reach(returns)
	for sweep := range mostSweeps {
		grown := false
		for i := range returns {
			state := i
			if sweep%2 == 1 { // a way back can lead through later states
				state = len(returns) - 1 - i
			}
			if !returns[state] && slices.ContainsFunc(c.Row(state), func(entry Entry) bool { return returns[entry.Target] }) {
				if !reached[state] {
					return nil
				}
				returns[state], grown = true, true
			}
		}
		if !grown {
			return returns
		}
	}
	return nil
}

func (c *Chain) markLeaking(found Components) {
	for state, component := range found.Of {
		for _, entry := range c.Row(state) {
			if found.Of[entry.Target] != component {
				found.Closed[component] = false
				break
			}
		}
	}
}
