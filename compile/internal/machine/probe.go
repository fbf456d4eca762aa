package machine

import (
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// Unpacking a state costs far more than most expressions of the whole system do. So these are compiled for the scope
// onPacked, in which a Ref is a probe: it looks its value up by the few bits that decide it, and unpacks the state
// only when they are new to it.

// onPacked is the scope of an expression that is read in the world's packed state, and not in a group.
var onPacked *node

const (
	// widestProbe is the number of bits that a probe of fixed nodes may span.
	widestProbe = 16
	// A world keeps from fewFindings to maxFindings findings, as many as it has use for.
	fewFindings = 1 << 4
	maxFindings = 1 << 14
)

// A finding is the value of a probe, counted from 1, for some bits.
type finding struct {
	probe int
	bits  uint64
	value exact.Number
}

// read makes a state the world's packed state, until the caller returns.
func (w *world) read(state statespace.State) *world {
	w.packed = state
	w.version++
	return w
}

// unpacked makes the groups of the world those of its packed state.
func (w *world) unpacked(root *node) *world {
	if !slices.Equal(w.loaded, w.packed) {
		w.clear()
		w.unpack(root, place{w.packed, 0}, noGroup, 1)
		w.loaded = append(w.loaded[:0], w.packed...)
	}
	return w
}

// finding returns where a finding is kept, and whether it is there.
func (w *world) finding(probe int, bits uint64) (*finding, bool) {
	if w.kept >= len(w.findings) && len(w.findings) < maxFindings {
		w.findings, w.kept = make([]finding, max(fewFindings, 4*len(w.findings))), 0
	}
	f := &w.findings[hashOf([]uint64{bits ^ uint64(probe)<<32})&uint64(len(w.findings)-1)]
	return f, f.probe == probe && f.bits == bits
}

func (w *world) keep(f *finding, found finding) exact.Number {
	if w.kept++; w.fault == nil {
		*f = found
	}
	return found.value
}

// probe compiles a Ref for the scope onPacked. Its copies are reduced to one number; a condition is counted.
func (c *compiler) probe(ref *model.Ref, reduction model.Reduction) number {
	root, n, s := c.machine.root, c.nodes[ref.Part], c.surveyor
	if n == nil {
		return c.number(root, leftOut(ref))
	}
	fromRoot := *ref
	fromRoot.From, ref = root.part, &fromRoot
	c.probes++
	probe, reads := c.probes, s.reads(ref)
	if start, width := s.extent(reads); width <= widestProbe {
		value := c.reduced(route{path: n.path, to: n}, ref, reduction)
		return func(w *world, _ group) exact.Number {
			bits := getBits(w.packed, start, width)
			f, found := w.finding(probe, bits)
			if found {
				return f.value
			}
			return w.keep(f, finding{probe, bits, value(w.unpacked(root), rootGroup)})
		}
	}
	switch definitions := ref.Definitions(); {
	case n.fixed && len(s.flags[n].indices) == 0 && (ref.Attribute == model.IsUp || ref.Attribute == model.LetValue):
		return c.probeDefinition(definitions[0])
	case n.fixed && len(s.flags[n].indices) == 0 && ref.Attribute == model.IsDown:
		up := c.probeDefinition(definitions[0])
		return func(w *world, g group) exact.Number { return one.Sub(up(w, g)) }
	case !n.fixed && n.outermost().codeWidth <= wordBits && s.staysInCopy(ref):
		return c.probeCopies(probe, ref, reduction)
	}
	value := c.reduced(route{path: n.path, to: n}, ref, reduction)
	return func(w *world, _ group) exact.Number { return value(w.unpacked(root), rootGroup) }
}

func (c *compiler) probeDefinition(e model.Expr) number {
	if c.probedDefinitions[e] == nil {
		c.probedDefinitions[e] = c.rememberNumber(c.numberOrCount(onPacked, e))
	}
	return c.probedDefinitions[e]
}

// probeCopies compiles a Ref whose value in each copy of an outermost node follows from that copy's code.
func (c *compiler) probeCopies(probe int, ref *model.Ref, reduction model.Reduction) number {
	root, n := c.machine.root, c.nodes[ref.Part]
	outer := n.outermost()
	value := c.reduced(route{path: n.below(outer), to: n}, ref, reduction)
	return func(w *world, _ group) (result exact.Number) {
		start, collection := len(w.runs), place{w.packed, outer.start}
		w.runs = outer.appendRuns(w.runs, collection)
		for nth, r := range w.runs[start:] {
			code := outer.codeAt(collection, r.position).get(outer.codeWidth)
			f, found := w.finding(probe, code)
			x := f.value
			if !found {
				x = w.keep(f, finding{probe, code, value(w.unpacked(root), w.nthGroup(outer, nth))})
			}
			result = reduction.Apply(result, nth == 0, x, r.copies)
		}
		w.runs = w.runs[:start]
		return result
	}
}

// extent returns the least range of bits that holds some fields.
func (s *surveyor) extent(fields fieldSet) (start, width int) {
	if fields.all {
		return 0, maxStateBits
	}
	if len(fields.indices) == 0 {
		return 0, 0
	}
	first, last := s.fields[fields.indices[0]], s.fields[fields.indices[len(fields.indices)-1]]
	return first.start, last.start + last.width - first.start
}

// staysInCopy reports whether a Ref to a node that is not fixed reads nothing outside each copy of its outermost node.
func (s *surveyor) staysInCopy(ref *model.Ref) bool {
	outside := s.flags[s.nodes[ref.Part].outermost().parent]
	for _, definition := range ref.Definitions() {
		outside = outside.union(s.readsOfDefinition(definition))
	}
	return !outside.all && len(outside.indices) == 0 && !readsShare(ref)
}
