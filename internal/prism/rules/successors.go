package rules

import (
	"math"
	"math/bits"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// maxCombinations bounds the ways in which the modules of one action may combine their branches in one state.
const maxCombinations = 1 << 22

// A worker is one goroutine's memory for the successors of a state.
type worker struct {
	expr.Frame
	out     *statespace.Successors
	target  statespace.State
	enabled []*command // of actions with several parts
	options []option   // the branches of one action that can be taken, part by part
	ends    []int      // where each part's options end
	chosen  []*branch
}

type option struct {
	branch *branch
	rate   float64
}

func (m *machine) successors(from statespace.State, out *statespace.Successors) error {
	w, ok := m.workers.Get().(*worker)
	if !ok {
		w = &worker{target: make(statespace.State, len(from), len(from)+cacheLineWords)}
	}
	w.Enter(from)
	w.out, w.enabled = out, w.enabled[:0]
	before := out.Len()
	for i := range m.blocks {
		for left := m.blocks[i].candidates(from); left != 0; left &= left - 1 {
			switch c := &m.commands[i*blockSize+bits.TrailingZeros64(left)]; {
			case c.rest != nil && !c.rest(&w.Frame):
			case c.parts == 1:
				w.fire(c)
			default:
				w.enabled = append(w.enabled, c)
			}
		}
	}
	w.synchronise()
	if out.Len() == before {
		out.Add(from, 1, 0) // as PRISM does, so that the state has a next one
	}
	err := w.Fault
	m.workers.Put(w)
	return err
}

// cacheLineWords pads a worker's target, so that those of two workers never share a cache line.
const cacheLineWords = 16

// fire takes each branch of a command that needs no partner.
func (w *worker) fire(c *command) {
	for i := range c.branches {
		b := &c.branches[i]
		if rate := w.rate(b); rate > 0 {
			w.resetTarget()
			w.apply(b)
			w.out.Add(w.target, rate, b.cause)
		}
	}
}

func (w *worker) resetTarget() {
	if len(w.State) == 1 { // too short for memmove to pay
		w.target[0] = w.State[0]
	} else {
		copy(w.target, w.State)
	}
}

func (w *worker) rate(b *branch) float64 {
	rate := b.rate
	if b.varying != nil {
		rate = b.varying(&w.Frame)
	}
	if !(rate >= 0) {
		w.Fail(rateFault(b.source, rate, w.State))
	}
	return rate
}

// rateFault explains a rate that came out as negative or as NaN.
func rateFault(b *Branch, rate float64, state statespace.State) error {
	if math.IsNaN(rate) {
		return expr.Unusable("rate", b.Rate, b.Span, state)
	}
	return lang.Diagnostics{lang.Errorf(b, "this rate is %.12g, but a rate cannot be negative", rate)}
}

func (w *worker) apply(b *branch) {
	for i := range b.updates {
		u := &b.updates[i]
		old := u.variable.Field(w.State)
		field := old&u.keep + u.offset
		if u.value != nil {
			field += uint64(u.value(&w.Frame))
		}
		if field > u.width {
			w.Fail(rangeFault(b.source.Assignments[i], int64(field)+u.variable.Low))
			return
		}
		u.variable.Toggle(w.target, old^field)
	}
}

func rangeFault(a Assignment, value int64) error {
	v := a.Variable
	if v.Unbounded {
		return lang.Diagnostics{lang.Errorf(a, "`%s` would become %d, which an `int` of 32 bits cannot hold", v.Name, value)}
	}
	return lang.Diagnostics{lang.Errorf(a, "`%s` would become %d, outside its range %d..%d; guard the command, or widen the range",
		v.Name, value, v.Low, v.High)}
}

// synchronise fires the actions that have an enabled command in every part.
func (w *worker) synchronise() {
	for rest := w.enabled; len(rest) > 0; {
		n, parts := 1, 1
		for ; n < len(rest) && rest[n].action == rest[0].action; n++ {
			if rest[n].part != rest[n-1].part {
				parts++
			}
		}
		if parts == rest[0].parts && w.gather(rest[:n]) {
			w.combine(0, 0, 1)
		}
		rest = rest[n:]
	}
}

// gather lists the options of one action's enabled commands, and reports whether they can be combined.
func (w *worker) gather(commands []*command) bool {
	w.options, w.ends = w.options[:0], w.ends[:0]
	combinations, start := 1, 0
	for i, c := range commands {
		for j := range c.branches {
			if rate := w.rate(&c.branches[j]); rate > 0 {
				w.options = append(w.options, option{&c.branches[j], rate})
			}
		}
		if i+1 == len(commands) || commands[i+1].part != c.part {
			combinations = min(combinations*(len(w.options)-start), maxCombinations+1)
			start = len(w.options)
			w.ends = append(w.ends, start)
		}
	}
	if combinations > maxCombinations {
		w.Fail(lang.Diagnostics{lang.Errorf(commands[0].branches[0].source,
			"the action `%s` has more transitions from one state than the limit of %d", commands[0].action.Name, maxCombinations)})
	}
	return combinations > 0 && w.Fault == nil
}

// combine extends the chosen branches with each option of a part, whose options begin at start.
func (w *worker) combine(part, start int, rate float64) {
	if part == len(w.ends) {
		w.resetTarget()
		for _, b := range w.chosen {
			w.apply(b)
		}
		w.out.Add(w.target, rate, w.chosen[0].cause)
		return
	}
	for _, next := range w.options[start:w.ends[part]] {
		product := rate * next.rate
		if product < expr.Tiny || product > expr.Huge {
			w.Fail(lang.Diagnostics{lang.Errorf(next.branch.source,
				"the product of this rate and those of its partners is beyond the range of floating-point numbers")})
			return
		}
		w.chosen = append(w.chosen[:part], next.branch)
		w.combine(part+1, w.ends[part], product)
	}
}
