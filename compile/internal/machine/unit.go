package machine

import (
	"slices"

	"github.com/relc/relc/internal/model"
)

// A unit is rules whose moves are remembered together: all those in one copy of an outermost node, or one rule of a
// fixed node.
type unit struct {
	index int
	node  *node
	// only is the one rule of a fixed node.
	only []*rule

	// The moves follow from the copy's code, these bits of the state, and the values of these atoms.
	key   []wordMask
	atoms []int
	// forgetful tells that the key is the whole state, so that it never comes twice.
	forgetful bool
	// shortKey is where the unit's part of the table of short keys starts, or noShortKey.
	shortKey int

	// movesCopy tells that a move gives the copy a new code, and leaves the rest of its collection alone.
	movesCopy bool
	// written are the fields that a move can change beside that, and writtenWords the words that they lie in.
	written      []field
	writtenWords []wordMask
	watched      []*node
}

type wordMask struct {
	word int
	mask uint64
}

const (
	noShortKey = -1
	// shortKeyBits is the width of the widest code that indexes a table.
	shortKeyBits = 8
)

// A divider makes the units of a machine.
type divider struct {
	*surveyor
	machine    *Machine
	atomIndex  map[model.Expr]int
	everything []wordMask
}

func (m *Machine) divideIntoUnits() {
	d := divider{surveyor: newSurveyor(m), machine: m, atomIndex: make(map[model.Expr]int)}
	m.compiler.surveyor = d.surveyor
	d.everything = masksOf(d.fields)
	m.visitOuterNodes(func(n *node) {
		if n.fixed {
			for i := range n.rules {
				d.add(&unit{node: n, only: n.rules[i : i+1]}, n.rules[i:i+1], d.flags[n])
			}
			return
		}
		var rules []*rule
		n.visit(func(inner *node) {
			rules = append(rules, inner.rules...)
			for _, some := range inner.rulesFrom {
				rules = append(rules, some...)
			}
		})
		if len(rules) > 0 {
			d.add(&unit{node: n}, rules, d.flags[n.parent])
		}
	})
}

func (d *divider) add(u *unit, rules []*rule, flags fieldSet) {
	f, in := footprint{reads: flags}, inputs{}
	for _, r := range rules {
		d.addRule(&f, r)
		in = in.union(d.inputsOfRule(r))
	}
	if u.node.fixed {
		d.addSettling(&f, nil)
	} else {
		d.addSettling(&f, u.node)
		u.movesCopy = !f.writes.has(d.nodeField[u.node].indices[0])
	}
	u.watched = f.watched
	if f.writes.all {
		u.watched = d.machine.everywhere
	}
	u.written, u.writtenWords = d.resolve(f.writes)
	keyed := f.reads.union(f.writes).union(in.fields)
	if u.forgetful = keyed.all || len(keyed.indices) == len(d.fields); !u.forgetful {
		_, u.key = d.resolve(keyed)
		for _, e := range in.atoms {
			u.atoms = append(u.atoms, d.atom(e))
		}
	}
	u.index, u.shortKey = len(d.machine.units), d.shortKey(u)
	d.machine.units = append(d.machine.units, u)
}

func (d *divider) shortKey(u *unit) int {
	n, m := u.node, d.machine
	if !u.movesCopy || u.forgetful || len(u.key)+len(u.atoms) > 0 || n.packing != tallied && n.codeWidth > shortKeyBits {
		return noShortKey
	}
	start := m.shortKeys
	if n.packing == tallied {
		m.shortKeys += len(n.dictionary)
	} else {
		m.shortKeys += 1 << n.codeWidth
	}
	return start
}

func (d *divider) atom(e model.Expr) int {
	index, known := d.atomIndex[e]
	if m := d.machine; !known {
		index, d.atomIndex[e], m.atoms = len(m.atoms), len(m.atoms), append(m.atoms, m.compiler.numberOrCount(onPacked, e))
	}
	return index
}

func (d *divider) resolve(set fieldSet) ([]field, []wordMask) {
	if set.all {
		return d.fields, d.everything
	}
	var fields []field
	for _, index := range set.indices {
		fields = append(fields, d.fields[index])
	}
	return fields, masksOf(fields)
}

// masksOf returns the bits of some fields, which are in the order of the state.
func masksOf(fields []field) (masks []wordMask) {
	for _, f := range fields {
		for at, end := f.start, f.start+f.width; at < end; {
			chunk := min(wordBits-at%wordBits, end-at)
			if len(masks) == 0 || masks[len(masks)-1].word != at/wordBits {
				masks = append(masks, wordMask{word: at / wordBits})
			}
			masks[len(masks)-1].mask |= lowBits(chunk) << (at % wordBits)
			at += chunk
		}
	}
	return slices.Clip(masks)
}

// packField writes a field of a state over zeros.
func (w *world) packField(f field, state []uint64) {
	n := f.node
	switch code := (place{state, n.start}); {
	case !n.fixed:
		if parent := w.locate(n.parent); w.state(parent) == running {
			w.packCollection(n, parent, code)
		}
	case f.variable == wholeNode:
		w.packFlags(n, w.locate(n), code)
	default:
		w.packVar(n, w.locate(n), f.variable, code)
	}
}
