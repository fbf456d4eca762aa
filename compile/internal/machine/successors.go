package machine

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// A worker is the scratch space and the memory of one goroutine.
type worker struct {
	world
	machine *Machine
	memory  memory

	// The rest is about the state whose successors are being found.
	visits      []visit
	outerRuns   []run
	moves       int
	board       board
	atoms       []atomValue
	turn        uint64
	key, target []uint64
}

// A visit is the record of a unit for one run of its node.
type visit struct {
	unit   *unit
	record int32
	// The runs of the node are outerRuns[firstRun:endRun], and this is outerRuns[run].
	firstRun, endRun, run int32
}

// An atomValue is the value of an atom as a fraction, in one turn. A denominator of 0 tells that it fits no key.
type atomValue struct {
	turn                   uint64
	numerator, denominator int64
}

func newWorker(m *Machine) *worker {
	const firstSlots = 64
	return &worker{
		machine: m, atoms: make([]atomValue, len(m.atoms)), target: make([]uint64, m.words),
		memory: memory{slots: make([]int32, firstSlots), short: make([]int32, m.shortKeys)},
	}
}

// load unpacks a state.
func (w *worker) load(state statespace.State) *world { return w.read(state).unpacked(w.machine.root) }

func (m *Machine) successors(state statespace.State, out *statespace.Successors) error {
	w := m.worker()
	defer m.workers.Put(w)
	w.memory.trim()
	w.board.clear()
	w.visits, w.outerRuns, w.moves = w.visits[:0], w.outerRuns[:0], 0
	w.turn++
	w.read(state)
	for _, u := range m.units {
		if w.visitUnit(u, state); w.fault != nil {
			return asError(w.takeFault())
		}
	}
	if w.moves*m.words > maxFanOut/8 {
		return asError(tooManySuccessors(m.root.part.Span))
	}
	for i := range w.visits {
		if fault := w.emit(&w.visits[i], state, out); fault != nil {
			return asError(fault)
		}
	}
	return nil
}

// visitUnit finds the record of each run of a unit, and posts its jobs.
func (w *worker) visitUnit(u *unit, state statespace.State) {
	first := len(w.outerRuns)
	if u.only != nil {
		w.outerRuns = append(w.outerRuns, run{copies: 1})
	} else {
		w.outerRuns = u.node.appendRuns(w.outerRuns, place{state, u.node.start})
	}
	for i := first; i < len(w.outerRuns); i++ {
		index := w.recall(u, state, w.outerRuns[i].position, i-first)
		if w.fault != nil {
			return
		}
		r := &w.memory.records[index]
		for _, p := range w.memory.postings[r.firstPosting:r.endPosting] {
			w.board.post(p.level, p.jobs*w.outerRuns[i].copies)
		}
		if r.firstMove < r.endMove {
			w.moves += int(r.endMove - r.firstMove)
			w.visits = append(w.visits, visit{u, index, int32(first), int32(len(w.outerRuns)), int32(i)})
		}
	}
}

// recall returns the record of a unit for the run at a position, which is the nth of its node.
func (w *worker) recall(u *unit, state statespace.State, position, nth int) int32 {
	n := u.node
	if u.shortKey != noShortKey {
		if n.packing != tallied {
			position = int(getBits(state, n.start+position*n.codeWidth, n.codeWidth))
		}
		slot := &w.memory.short[u.shortKey+position]
		if *slot == 0 {
			if index := w.learn(u, state, nth); w.fault == nil {
				*slot = index + 1
			}
		}
		return *slot - 1
	}
	if u.forgetful || !w.makeKey(u, state, position) {
		return w.learn(u, state, nth)
	}
	index := *w.memory.slot(w.key) - 1
	if index < 0 {
		if index = w.learn(u, state, nth); w.fault == nil {
			w.memory.file(w.key, index)
		}
	}
	return index
}

// makeKey puts the key in w.key, and reports whether there is one.
func (w *worker) makeKey(u *unit, state statespace.State, position int) bool {
	n, key := u.node, w.key[:0]
	key = append(key, uint64(u.index))
	if !u.movesCopy || n.packing == tallied {
		key[0] |= uint64(position) << 32
	} else {
		for done := 0; done < n.codeWidth; done += wordBits {
			key = append(key, getBits(state, n.start+position*n.codeWidth+done, min(wordBits, n.codeWidth-done)))
		}
	}
	for _, bits := range u.key {
		key = append(key, state[bits.word]&bits.mask)
	}
	for _, index := range u.atoms {
		value := w.atomValue(index)
		if value.denominator == 0 {
			return false
		}
		key = append(key, uint64(value.numerator), uint64(value.denominator))
	}
	w.key = key
	return true
}

// atomValue evaluates an atom once for each state. A fault is none of the model's: no rule may need the value.
func (w *worker) atomValue(index int) *atomValue {
	value := &w.atoms[index]
	if value.turn != w.turn {
		numerator, denominator, small := w.machine.atoms[index](&w.world, rootGroup).Small()
		if w.takeFault() != nil || !small {
			denominator = 0
		}
		*value = atomValue{w.turn, numerator, denominator}
	}
	return value
}

// emit adds the transitions of a visit.
func (w *worker) emit(v *visit, state statespace.State, out *statespace.Successors) *model.Fault {
	u, r, from, target := v.unit, &w.memory.records[v.record], w.outerRuns[v.run], w.target
	for i := r.firstMove; i < r.endMove; i++ {
		move, factor := &w.memory.moves[i], float64(from.copies)
		if move.level.crew != nil {
			workers, jobs := w.board.share(move.level)
			if workers == 0 {
				continue
			}
			factor = float64(from.copies*workers) / float64(jobs)
		}
		if move.fault != nil {
			return move.fault
		}
		if len(state) == 1 { // too short for memmove to pay
			target[0] = state[0]
		} else {
			copy(target, state)
		}
		if move.flips != unchanged {
			for i, bits := range u.writtenWords {
				target[bits.word] ^= w.memory.words[move.flips+i]
			}
		}
		if move.to != unchanged {
			w.moveCopy(v, state, from.position, move.to)
		}
		out.Add(target, move.rate*factor, move.cause)
	}
	return nil
}

// moveCopy gives one copy in the target a new code.
func (w *worker) moveCopy(v *visit, state statespace.State, position, to int) {
	n := v.unit.node
	if n.packing == tallied {
		if position > 0 {
			decrement(w.target, n.start+n.counter(position))
		}
		if to > 0 {
			increment(w.target, n.start+n.counter(to))
		}
		return
	}
	collection, code := place{w.target, n.start}, place{w.memory.words, to * wordBits}
	if n.packing == listed {
		collection.plus(position*n.codeWidth).copyFrom(code, n.codeWidth)
	} else {
		n.resort(collection, place{state, n.start}, w.outerRuns[v.firstRun:v.endRun], int(v.run-v.firstRun), code)
	}
}
