package machine

// settle ends a step: blocks that are replaced and down stop, in rounds, and then vacancies are filled.
//
// It looks only where the step can have made a difference: at the fixed nodes among the watched, without their parts;
// at every copy of the other watched nodes, which are outermost; and at one more group, unless its node is nil.
func (w *world) settle(watched []*node, own markedGroup) {
	for w.stopBlocks(watched, own) {
	}
	for _, n := range watched {
		switch {
		case n.parent == nil:
		case n.fixed:
			w.fillVacancies(n, w.locate(n.parent))
		default:
			w.fillCollection(n, w.locate(n.parent))
		}
	}
	if own.node != nil {
		w.fillInside(own.node, own.group)
	}
}

// stopBlocks runs one round, and reports whether it stopped any block.
func (w *world) stopBlocks(watched []*node, own markedGroup) bool {
	start := len(w.marked)
	for _, n := range watched {
		if n.fixed {
			w.markIfDown(n, w.locate(n))
			continue
		}
		for g := w.locate(n); g != noGroup; g = w.next(g) {
			w.markDownBlocks(n, g)
		}
	}
	if own.node != nil {
		w.markDownBlocks(own.node, own.group)
	}
	down := w.marked[start:]
	for _, block := range down {
		w.renew(block.node, block.group, awaiting)
	}
	w.marked = w.marked[:start]
	return len(down) > 0
}

func (w *world) markIfDown(n *node, g group) bool {
	down := n.replaced && w.state(g) == running && !n.up(w, g)
	if down {
		w.marked = append(w.marked, markedGroup{n, g})
	}
	return down
}

func (w *world) markDownBlocks(n *node, g group) {
	if w.state(g) != running || w.markIfDown(n, g) {
		return
	}
	for _, child := range n.children {
		if child.watchful && child.isBlock() {
			for inner := w.first(child, g); inner != noGroup; inner = w.next(inner) {
				w.markDownBlocks(child, inner)
			}
		}
	}
}

// fillCollection fills the vacancies among the copies of a part in one copy of its block, and those inside them.
func (w *world) fillCollection(n *node, parent group) {
	w.fillVacancies(n, parent)
	if !n.isBlock() {
		return
	}
	for g := w.first(n, parent); g != noGroup; {
		following := w.next(g) // before the group is split
		w.independently(n, g, func(g group) { w.fillInside(n, g) })
		g = following
	}
}

func (w *world) fillInside(n *node, g group) {
	for _, child := range n.children {
		if child.watchful && w.state(g) == running {
			w.fillCollection(child, g)
		}
	}
}

func (w *world) fillVacancies(n *node, parent group) {
	if !n.hasSpares() {
		return
	}
	vacancies := n.active
	for g := w.first(n, parent); g != noGroup; g = w.next(g) {
		switch {
		case !w.active(g):
		case n.up(w, g):
			vacancies -= w.copies(g)
		default:
			w.set(g+activeCell, 0)
		}
	}
	if vacancies > 0 {
		w.pick(parent, n.below(n.parent), vacancies, draw{n.standby, activate})
	}
}

func activate(w *world, g group) { w.set(g+activeCell, 1) }
