package machine

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// learn makes the record of a unit for the nth run of its node, by taking each of its steps in the world.
func (w *worker) learn(u *unit, state statespace.State, nth int) int32 {
	m := &w.memory
	r := record{firstMove: int32(len(m.moves)), firstPosting: int32(len(m.postings))}
	top := w.surveyUnit(u, state, nth)
	for _, index := range w.agenda.board.busy {
		for _, p := range w.agenda.board.byCrew[index] {
			if p.crew.home.fixed {
				m.postings = append(m.postings, p)
			}
		}
	}
	for i := 0; i < len(w.agenda.firings) && w.fault == nil; i++ {
		w.learnFiring(u, state, top, &w.agenda.firings[i])
	}
	r.endMove, r.endPosting = int32(len(m.moves)), int32(len(m.postings))
	m.records = append(m.records, r)
	return int32(len(m.records) - 1)
}

// surveyUnit fills the agenda, and returns the group of the run.
func (w *worker) surveyUnit(u *unit, state statespace.State, nth int) group {
	top := w.load(state).nthGroup(u.node, nth)
	if w.agenda.reset(top); u.only != nil {
		w.surveyBlockRule(u.only, top, 1)
	} else {
		w.survey(u.node, top, 1)
	}
	return top
}

func (w *worker) learnFiring(u *unit, state statespace.State, top group, f *firing) {
	rate, shared := f.rate.Mul(exact.Int(f.copies)), f.level
	if f.crew != nil && !f.crew.home.fixed {
		rate, shared = rate.Mul(exact.Ratio(w.agenda.board.share(f.level))), level{}
	}
	if rate.IsZero() {
		return
	}
	var own markedGroup
	if u.movesCopy && u.node.watchful {
		own = markedGroup{u.node, top}
	}
	w.dice.at, w.factors = f.line.Span, 0
	w.everyWay(func() {
		w.variant = plainly
		w.isolate(f.node, f.group)
		if f.fire(&w.world, f.group); w.fault == nil {
			w.settle(u.watched, own)
		}
		if rounded := w.round(rate.Mul(w.dice.probability), f.line.Span); w.fault == nil {
			made := move{rate: rounded, level: shared, cause: f.cause(w.variant), to: unchanged}
			if made.flips = w.recordFlips(u, state); u.movesCopy {
				made.to = w.recordCode(u.node, top)
			}
			w.memory.moves = append(w.memory.moves, made)
			if w.memory.bytes() > maxFanOut {
				w.fail(tooManySuccessors(f.line.Span))
			}
		}
	})
	if fault := w.takeFault(); fault != nil {
		w.memory.moves = append(w.memory.moves, move{level: shared, fault: fault})
	}
}

// maxFanOut is the number of bytes that the transitions out of one state may take.
const maxFanOut = 256 << 20

func tooManySuccessors(at lang.Span) *model.Fault {
	return &model.Fault{Diagnostic: lang.Errorf(at, "the successors of one state take more than %d MB; "+
		"write parts that are alike as copies, as in `disks[8]`, and count them with `--symmetry full`", maxFanOut>>20)}
}

// recordFlips keeps how the written fields differ between a state and the world.
func (w *worker) recordFlips(u *unit, state statespace.State) int {
	for _, bits := range u.writtenWords {
		w.target[bits.word] = 0
	}
	for _, f := range u.written {
		w.packField(f, w.target)
	}
	start, changed := len(w.memory.words), uint64(0)
	for _, bits := range u.writtenWords {
		flips := (w.target[bits.word] ^ state[bits.word]) & bits.mask
		w.memory.words, changed = append(w.memory.words, flips), changed|flips
	}
	if changed == 0 {
		w.memory.words = w.memory.words[:start]
		return unchanged
	}
	return start
}

// recordCode keeps the code of a group.
func (w *worker) recordCode(n *node, g group) int {
	word := w.pushCode(n, g)
	code := w.codes[word:]
	if w.codes = w.codes[:word]; n.packing == tallied {
		return n.entryOf(code[0])
	}
	w.memory.words = append(w.memory.words, code...)
	return len(w.memory.words) - len(code)
}
