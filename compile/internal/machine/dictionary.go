package machine

import (
	"slices"

	"github.com/relc/relc/internal/model"
)

// The codes that are always looked at for a block, and the most for one block and for a whole model.
const (
	fewCandidates    = 1 << 6
	maxCandidates    = 1 << 16
	maxAllCandidates = 1 << 21
)

// A lexicon lists the codes that a node can have between steps, to see whether a tally of them is short.
//
// It takes every combination of what is inside the node, and drops those that a step never leaves behind: a block
// that is replaced, down and still running; an active copy that is down; a vacancy beside a copy that could fill it.
// It judges a block only if whether it is up depends on nothing outside it.
type lexicon struct {
	compiler *compiler
	world    world
	budget   int
	// reach is the depth of the outermost part that a definition reads.
	reach map[model.Expr]int
}

func newLexicon(c *compiler) *lexicon {
	return &lexicon{compiler: c, budget: maxAllCandidates, reach: make(map[model.Expr]int)}
}

// codes returns the codes in rising order, or nil if there are more than so many, or too many to find out.
func (l *lexicon) codes(n *node, most int) []uint64 {
	if n.codeWidth > wordBits {
		return nil
	}
	candidates := most
	if n.isBlock() {
		candidates = l.afford(max(most, maxCandidates*boolToInt(n.watchful)))
	}
	codes := l.contents(n, candidates)
	if codes == nil {
		return nil
	}
	if codes = l.withFlags(n, codes); len(codes) > most {
		return nil
	}
	slices.Sort(codes)
	return codes
}

// afford returns how many of some candidates may be looked at.
func (l *lexicon) afford(candidates int) int { return min(candidates, max(l.budget, fewCandidates)) }

// contents returns the codes that have no flags set.
func (l *lexicon) contents(n *node, most int) []uint64 {
	codes := []uint64{0}
	if !n.isBlock() {
		codes = l.combine(codes, upTo(n.locals(), most), n.flagWidth(), most)
	}
	for i := range n.vars {
		if codes != nil {
			codes = l.combine(codes, upTo(n.varValues(i), most/len(codes)), n.varOffsets[i], most)
		}
	}
	for _, child := range n.children {
		if codes != nil {
			codes = l.combine(codes, l.collections(child, most/len(codes)), child.offset, most)
		}
	}
	return codes
}

func upTo(values, most int) []uint64 {
	if values > most {
		return nil
	}
	all := make([]uint64, values)
	for i := range all {
		all[i] = uint64(i)
	}
	return all
}

// combine puts each value, at an offset, in each code.
func (l *lexicon) combine(codes, values []uint64, offset, most int) (combined []uint64) {
	if len(codes)*len(values) > most {
		return nil
	}
	l.budget -= len(codes) * len(values)
	for _, code := range codes {
		for _, value := range values {
			combined = append(combined, code|value<<offset)
		}
	}
	return combined
}

func (l *lexicon) withFlags(n *node, contents []uint64) (codes []uint64) {
	if n.flagWidth() == 0 {
		return contents
	}
	if n.replaced {
		codes = append(codes, 1<<(n.flagWidth()-1))
	}
	for _, code := range contents {
		up, known := l.isUp(n, code)
		if up || !known || !n.replaced {
			codes = append(codes, code)
		}
		if (up || !known) && n.hasSpares() {
			codes = append(codes, code|1)
		}
	}
	return codes
}

// isUp tells whether a copy with a code is up, if the code alone says so.
func (l *lexicon) isUp(n *node, code uint64) (up, known bool) {
	if n.isBlock() && l.outermostRead(n.part.Up) < n.part.Depth {
		return false, false
	}
	w := &l.world
	w.clear()
	w.cells = append(w.cells, make([]int, headerCells)...) // in the place of the root
	up = l.compiler.up(n)(w, w.unpack(n, place{[]uint64{code}, 0}, rootGroup, 1))
	return up, w.takeFault() == nil
}

func (l *lexicon) outermostRead(definition model.Expr) int {
	depth, known := l.reach[definition]
	if !known {
		depth = l.outermostReadIn(definition)
		l.reach[definition] = depth
	}
	return depth
}

func (l *lexicon) outermostReadIn(e model.Expr) int {
	depth := maxStateBits // deeper than any part
	if ref, ok := e.(*model.Ref); ok {
		depth = ref.From.Depth
		for _, definition := range ref.Definitions() {
			depth = min(depth, l.outermostRead(definition))
		}
	}
	for _, operand := range e.Operands() {
		depth = min(depth, l.outermostReadIn(operand))
	}
	return depth
}

// collections returns the packings of a collection whose copies are counted, or nil if there are more than so many.
func (l *lexicon) collections(n *node, most int) []uint64 {
	codes := n.dictionary
	if codes == nil {
		codes = l.codes(n, most)
	}
	if codes == nil {
		return nil
	}
	d := dealer{node: n, codes: codes, most: most, patience: l.afford(max(most, maxCandidates))}
	if n.hasSpares() {
		d.judged = true
		for _, code := range codes {
			up, known := l.isUp(n, code)
			d.up, d.judged = append(d.up, up), d.judged && known
		}
	}
	finished := d.deal(len(codes)-1, hand{})
	if l.budget -= d.tried; !finished {
		return nil
	}
	return d.packings
}

// A dealer deals the copies of a node out among its codes, in every way.
type dealer struct {
	node  *node
	codes []uint64
	// up tells which codes are up, if judged.
	up     []bool
	judged bool

	most, patience, tried int
	packings              []uint64
}

// A hand is a deal so far.
type hand struct {
	packing            uint64
	copies, up, active int
}

// deal gives the remaining copies the codes up to the greatest entry, and reports false if there are too many ways.
func (d *dealer) deal(greatest int, h hand) bool {
	n := d.node
	if h.copies == n.copies {
		if !d.judged || h.active == min(n.active, h.up) {
			d.packings = append(d.packings, h.packing)
		}
		d.tried++
		return len(d.packings) <= d.most && d.tried <= d.patience
	}
	for entry := greatest; entry >= 0; entry-- {
		least := 1
		if entry == 0 {
			least = n.copies - h.copies
		}
		for copies := least; copies <= n.copies-h.copies; copies++ {
			if !d.deal(entry-1, d.add(h, entry, copies)) {
				return false
			}
		}
	}
	return true
}

func (d *dealer) add(h hand, entry, copies int) hand {
	n, code := d.node, d.codes[entry]
	if n.packing != tallied {
		for i := range copies {
			h.packing |= code << ((h.copies + i) * n.codeWidth)
		}
	} else if entry > 0 {
		h.packing |= uint64(copies) << n.counter(entry)
	}
	if h.copies += copies; d.judged {
		h.up, h.active = h.up+copies*boolToInt(d.up[entry]), h.active+copies*int(code&1)
	}
	return h
}
