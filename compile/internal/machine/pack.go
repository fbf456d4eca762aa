package machine

import "slices"

// unpack adds a group of so many copies, with a code, to the world.
func (w *world) unpack(n *node, code place, parent group, copies int) group {
	g, flags := w.allocate(n, parent, copies), 0
	if n.hasSpares() {
		w.cells[g+activeCell], flags = int(code.get(1)), 1
	}
	if !n.isBlock() {
		w.cells[g+stateCell], w.cells[g+phaseCell] = n.stateOf(int(code.plus(flags).get(n.codeWidth - flags)))
		return g
	}
	if n.replaced && code.plus(flags).get(1) == 1 {
		w.renew(n, g, awaiting)
		return g
	}
	for i, variable := range n.vars {
		value := variable.Initial + int64(code.plus(n.varOffsets[i]).get(n.varWidth(i)))
		if value > variable.High {
			value -= int64(n.varValues(i))
		}
		w.cells[g+headerCells+i] = int(value)
	}
	start := len(w.runs)
	for _, child := range n.children {
		collection, link := code.plus(child.offset), g+child.slot
		w.runs = child.appendRuns(w.runs[:start], collection)
		for _, r := range w.runs[start:] {
			inner := w.unpack(child, child.codeAt(collection, r.position), g, r.copies)
			w.cells[link], link = inner, inner+nextCell
		}
	}
	w.runs = w.runs[:start]
	return g
}

// pack writes the code of a group over zeros.
func (w *world) pack(n *node, g group, code place) {
	w.packFlags(n, g, code)
	if flags := n.flagWidth(); !n.isBlock() {
		code.plus(flags).put(n.codeWidth-flags, uint64(n.firstLocal[w.state(g)]+w.cells[g+phaseCell]))
		return
	}
	if w.state(g) != running {
		return
	}
	for i := range n.vars {
		w.packVar(n, g, i, code)
	}
	for _, child := range n.children {
		w.packCollection(child, g, code.plus(child.offset))
	}
}

func (w *world) packFlags(n *node, g group, code place) {
	if n.hasSpares() {
		code.put(1, uint64(w.cells[g+activeCell]))
		code.at++
	}
	if n.replaced {
		code.put(1, uint64(boolToInt(w.state(g) == awaiting)))
	}
}

func (w *world) packVar(n *node, g group, i int, code place) {
	steps := w.cells[g+headerCells+i] - int(n.vars[i].Initial)
	if steps < 0 {
		steps += n.varValues(i)
	}
	code.plus(n.varOffsets[i]).put(n.varWidth(i), uint64(steps))
}

// A sortedGroup is a group whose code is on the world's stack of codes.
type sortedGroup struct{ word, copies int }

// pushCode packs a group onto the stack of codes, and returns the index of its first word.
func (w *world) pushCode(n *node, g group) int {
	word, words := len(w.codes), max(1, wordsFor(n.codeWidth))
	if word+words > cap(w.codes) { // codes that are being written stay where they are
		w.codes = append(make([]uint64, 0, 2*cap(w.codes)+words), w.codes...)
	}
	w.codes = w.codes[:word+words]
	code := w.codes[word:]
	clear(code)
	w.pack(n, g, place{code, 0})
	copy(w.codes[word:], code) // the stack may have moved meanwhile
	return word
}

// packCollection writes the copies of a part in one copy of its block over zeros.
func (w *world) packCollection(n *node, parent group, collection place) {
	codes, groups := len(w.codes), len(w.sorted)
	for g, position := w.first(n, parent), 0; g != noGroup; g, position = w.next(g), position+1 {
		if n.packing == listed {
			w.pack(n, g, n.codeAt(collection, position))
			continue
		}
		word := w.pushCode(n, g)
		if n.packing == sorted {
			w.sorted = append(w.sorted, sortedGroup{word, w.copies(g)})
		} else if entry := n.entryOf(w.codes[word]); entry > 0 {
			counter := collection.plus(n.counter(entry))
			counter.put(n.counterWidth, counter.get(n.counterWidth)+uint64(w.copies(g)))
		}
	}
	w.writeSorted(n, w.sorted[groups:], collection)
	w.codes, w.sorted = w.codes[:codes], w.sorted[:groups]
}

func (w *world) writeSorted(n *node, groups []sortedGroup, collection place) {
	code := func(g sortedGroup) place { return place{w.codes, g.word * wordBits} }
	slices.SortFunc(groups, func(a, b sortedGroup) int { return code(b).compare(code(a), n.codeWidth) })
	for _, g := range groups {
		if code(g).nextOne(0, n.codeWidth) == n.codeWidth {
			return // zeros are there already
		}
		for range g.copies {
			collection.copyFrom(code(g), n.codeWidth)
			collection.at += n.codeWidth
		}
	}
}
