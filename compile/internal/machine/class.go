package machine

import (
	"math/bits"

	"github.com/relc/relc/statespace"
)

// A classifier counts the components that are down in a packed state. Most bits of a state add a fixed number to that
// count when they are set, so most of the work is counting bits under a few masks.
type classifier struct {
	base  int
	masks []weightedMask
	// index finds the mask of a word and a weight.
	index map[weightedMask]int
	// irregular are the collections whose bits do not add up so.
	irregular []placedNode
}

type weightedMask struct {
	wordMask
	weight int
}

type placedNode struct {
	node  *node
	start int
}

func newClassifier(root *node) *classifier {
	c := &classifier{index: make(map[weightedMask]int)}
	c.addCollection(root, 0)
	c.index = nil
	return c
}

func (c *classifier) addBit(at, weight int) {
	if weight == 0 {
		return
	}
	key := weightedMask{wordMask{word: at / wordBits}, weight}
	if _, known := c.index[key]; !known {
		c.index[key], c.masks = len(c.masks), append(c.masks, key)
	}
	c.masks[c.index[key]].mask |= 1 << (at % wordBits)
}

func (c *classifier) addCollection(n *node, start int) {
	switch {
	case n.packing == tallied:
		c.base += n.copies * n.failures[0]
		for at := range n.width {
			c.addBit(start+at, (n.failures[at/n.counterWidth+1]-n.failures[0])<<(at%n.counterWidth))
		}
	case n.packing == listed && n.isBlock() && !n.replaced:
		for i := range n.copies {
			for _, child := range n.children {
				c.addCollection(child, start+i*n.codeWidth+child.offset)
			}
		}
	case !n.isBlock() && n.downByBits():
		for at := range n.width {
			if bit := at%n.codeWidth - n.flagWidth(); bit >= 0 {
				c.addBit(start+at, n.downIn(1<<bit))
			}
		}
	default:
		c.irregular = append(c.irregular, placedNode{n, start})
	}
}

// downIn is 1 if a component is down in the state and phases of a number, and 0 if it is up.
func (n *node) downIn(local int) int {
	state, _ := n.stateOf(local)
	return boolToInt(!n.part.States[state].Up)
}

// downByBits reports whether a component's downIn is the sum of that of each bit.
func (n *node) downByBits() bool {
	for local := 1; local < n.locals(); local++ {
		if lowest := local & -local; n.downIn(local) != n.downIn(lowest)+n.downIn(local-lowest) {
			return false
		}
	}
	return true
}

func (m *Machine) class(state statespace.State) int {
	c := m.classifier
	failures := c.base
	for _, bitsOf := range c.masks {
		failures += bitsOf.weight * bits.OnesCount64(state[bitsOf.word]&bitsOf.mask)
	}
	if len(c.irregular) > 0 {
		w := m.worker()
		defer m.workers.Put(w)
		for _, placed := range c.irregular {
			failures += w.failuresOfCollection(placed.node, place{state, placed.start})
		}
	}
	return failures
}

func (w *world) failuresOfCollection(n *node, collection place) (failures int) {
	start := len(w.runs)
	w.runs = n.appendRuns(w.runs, collection)
	for _, r := range w.runs[start:] {
		if n.packing == tallied {
			failures += r.copies * n.failures[r.position]
		} else {
			failures += r.copies * w.failuresOfCopy(n, n.codeAt(collection, r.position))
		}
	}
	w.runs = w.runs[:start]
	return failures
}

// failuresOfCopy returns the number of components that are down in a code. A block that awaits replacement is one.
func (w *world) failuresOfCopy(n *node, code place) (failures int) {
	flags := n.flagWidth()
	switch {
	case !n.isBlock():
		return n.downIn(int(code.plus(flags).get(n.codeWidth - flags)))
	case n.replaced && code.plus(flags-1).get(1) == 1:
		return 1
	}
	for _, child := range n.children {
		failures += w.failuresOfCollection(child, code.plus(child.offset))
	}
	return failures
}
