package machine

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A group is some identical copies of a part in one copy of its block: the index of its first cell in a world.
type group = int

// The root's group comes first. It is in no list, so its index also ends every list.
const (
	rootGroup group = 0
	noGroup   group = 0
)

// The cells of a group. A block's vars follow these, and then the first group of each of its parts.
const (
	countCell = iota
	nextCell
	parentCell
	stateCell
	phaseCell
	activeCell
	headerCells
)

// The values of a stateCell, beside the states of a component.
const (
	running  = model.OK // a block at work
	awaiting = -1       // a block that awaits replacement
	stopped  = -2       // any part inside such a block
)

// A world is an unpacked state, whose changes can be undone. Two groups of one list may well be alike.
type world struct {
	// packed is the state that is being read, and loaded the one that the cells were unpacked from.
	packed, loaded []uint64
	// findings has a power of two of places, which have been written kept times.
	findings []finding
	kept     int

	cells []int
	undo  []change
	// version changes whenever a cell does, which outdates the remembered values of definitions.
	version     uint64
	definitions []rememberedValue
	operations  map[operation]exact.Number
	// fault is the first that an evaluation has met. Evaluation goes on, with values that mean nothing.
	fault *model.Fault
	dice  dice
	// factors counts those that the current step has multiplied to count subsets.
	factors int
	// variant is how the current step goes.
	variant variant

	// The rest is scratch space, used as stacks.
	runs   []run
	codes  []uint64
	sorted []sortedGroup
	marked []markedGroup
	agenda agenda
}

type change struct{ cell, old int }

type markedGroup struct {
	node *node
	group
}

// A checkpoint is a moment to which a world can return.
type checkpoint struct{ cells, undo int }

func (w *world) checkpoint() checkpoint { return checkpoint{len(w.cells), len(w.undo)} }

func (w *world) restore(to checkpoint) {
	for i := len(w.undo) - 1; i >= to.undo; i-- {
		w.cells[w.undo[i].cell] = w.undo[i].old
	}
	w.cells, w.undo = w.cells[:to.cells], w.undo[:to.undo]
	w.version++
}

func (w *world) clear() {
	w.cells, w.undo = w.cells[:0], w.undo[:0]
	w.version++
}

func (w *world) set(cell, value int) {
	if old := w.cells[cell]; old != value {
		w.undo = append(w.undo, change{cell, old})
		w.cells[cell] = value
		w.version++
	}
}

func (w *world) fail(fault *model.Fault) {
	if w.fault == nil {
		w.fault = fault
	}
}

func (w *world) takeFault() *model.Fault {
	fault := w.fault
	if fault != nil {
		w.fault = nil
		w.version++
	}
	return fault
}

// round returns the float64 of a number.
func (w *world) round(x exact.Number, at lang.Span) float64 {
	rounded, err := x.Float()
	if err != nil {
		w.fail(&model.Fault{Diagnostic: lang.Errorf(at, "this comes to %v: %v", x, err)})
	}
	return rounded
}

func (w *world) copies(g group) int   { return w.cells[g+countCell] }
func (w *world) next(g group) group   { return w.cells[g+nextCell] }
func (w *world) parent(g group) group { return w.cells[g+parentCell] }
func (w *world) state(g group) int    { return w.cells[g+stateCell] }
func (w *world) active(g group) bool  { return w.cells[g+activeCell] != 0 }

// first returns the first group of a part in a group of its block.
func (w *world) first(n *node, parent group) group { return w.cells[parent+n.slot] }

// descend follows a path of parts that have one copy each.
func (w *world) descend(g group, path []*node) group {
	for _, step := range path {
		g = w.first(step, g)
	}
	return g
}

// locate returns the group of a fixed node, or the first group of an outermost one.
func (w *world) locate(n *node) group { return w.descend(rootGroup, n.path) }

// nthGroup returns a group of a fixed or outermost node, counted from 0. As unpacked, that is the group of the nth run.
func (w *world) nthGroup(n *node, nth int) group {
	g := w.locate(n)
	for range nth {
		g = w.next(g)
	}
	return g
}

func (w *world) climb(g group, levels int) group {
	for range levels {
		g = w.parent(g)
	}
	return g
}

// count returns how many of the copies at the end of a path, in one copy of a group, meet a condition.
func (w *world) count(g group, path []*node, holds condition) (total int) {
	if len(path) == 0 {
		return boolToInt(holds(w, g))
	}
	for inner := w.first(path[0], g); inner != noGroup; inner = w.next(inner) {
		if len(path) > 1 {
			total += w.copies(inner) * w.count(inner, path[1:], holds)
		} else if holds(w, inner) {
			total += w.copies(inner)
		}
	}
	return total
}

// each visits the groups at the end of a path, with the number of copies that each has in one copy of g.
func (w *world) each(g group, path []*node, copies int, visit func(g group, copies int)) {
	if len(path) == 0 {
		visit(g, copies)
		return
	}
	for inner := w.first(path[0], g); inner != noGroup; inner = w.next(inner) {
		w.each(inner, path[1:], copies*w.copies(inner), visit)
	}
}

// allocate adds a group whose other cells are 0.
func (w *world) allocate(n *node, parent group, copies int) group {
	g := len(w.cells)
	w.cells = append(w.cells, make([]int, n.size)...)
	w.cells[g+countCell], w.cells[g+parentCell] = copies, parent
	return g
}

// renew gives a group of a block the vars and parts of a new one. The state is running or awaiting, or stopped.
func (w *world) renew(n *node, g group, state int) {
	w.set(g+stateCell, state)
	for i, variable := range n.vars {
		w.set(g+headerCells+i, int(variable.Initial))
	}
	if state == awaiting {
		state = stopped
	}
	for _, child := range n.children {
		groups, copies := 1, child.copies
		if child.packing == listed {
			groups, copies = copies, 1
		}
		link := g + child.slot
		for range groups {
			inner := w.allocate(child, g, copies)
			w.set(link, inner)
			w.renew(child, inner, state)
			link = inner + nextCell
		}
	}
}

// split leaves a group with so many of its copies, and returns the group that follows with the rest, if there are any.
func (w *world) split(n *node, g group, keep int) group {
	rest := w.copies(g) - keep
	if rest == 0 {
		return noGroup
	}
	twin := w.clone(n, g, w.parent(g))
	w.cells[twin+countCell] = rest
	w.set(g+countCell, keep)
	w.set(g+nextCell, twin)
	return twin
}

func (w *world) clone(n *node, g, parent group) group {
	twin := len(w.cells)
	w.cells = append(w.cells, w.cells[g:g+n.size]...)
	w.cells[twin+parentCell] = parent
	for _, child := range n.children {
		link := twin + child.slot
		for inner := w.first(child, g); inner != noGroup; inner = w.next(inner) {
			cloned := w.clone(child, inner, twin)
			w.cells[link], link = cloned, cloned+nextCell
		}
	}
	return twin
}

// isolate makes a group stand for one copy in the whole system.
func (w *world) isolate(n *node, g group) {
	if n.parent != nil && !n.fixed {
		w.isolate(n.parent, w.parent(g))
		w.split(n, g, 1)
	}
}

// enter puts a group of components in a state. They lose their phases, unless they are in it already.
func (w *world) enter(g group, state int) {
	if w.state(g) != state {
		w.set(g+stateCell, state)
		w.set(g+phaseCell, 0)
	}
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}
