package longrun

import (
	"math"
	"slices"
	"sync"

	"github.com/relc/relc/internal/enclosure"
)

// A sweeper encloses a block's values by symmetric Gauss–Seidel steps, with no subtraction.
//
// A step is x ← Mx + c(source), where M has no negative entry. The sweeper follows the increments d = Mᵏc(source)
// and f = Mᵏc(gauge). If low·f ≤ d ≤ high·f in every state, the same holds after every later step. So
//
//   - in a closed block, where M is stochastic, low ≤ π·r ≤ high;
//   - in a block that leaks, all later increments of the gauge sum to u = Mᵏ⁺¹1, and those of the source to between
//     low·u and high·u.
//
// The two ratios meet as fast as the jumps of the chain mix, however rare the leak or small the value. Rounding is
// relative, and grows with the number of updates through which a number has passed.
type sweeper struct {
	*block
	increments []*increment // of each source
	gauge      *increment
	remaining  *increment  // u; nil in a closed block
	sums       [][]float64 // of each source's increments so far, at the wanted states
	steps      int

	updateError float64    // the relative error of one update
	underflow   float64    // and its absolute error
	depth       func() int // the most updates that depend on each other in one step
}

// An increment is a vector times a power of two that keeps it far from overflow and underflow.
type increment struct {
	x        []float64
	exponent int
	source   []float64 // until the first step
}

const incrementExponent = 300

func sweeperBytes(b *block, sources int) int { return 16 * b.States() * (sources + 2) }

func newSweeper(b *block, sources [][]float64) *sweeper {
	longest := b.LongestRow()
	w := &sweeper{
		block:       b,
		gauge:       b.newIncrement(b.gauges()),
		updateError: enclosure.Compound(enclosure.Roundings(longest+sumRoundings+2), enclosure.Repeat(b.Roundoff, 2)),
		underflow:   enclosure.DivUp(float64(longest+3)*math.SmallestNonzeroFloat64, min(1, slices.Min(b.exit))),
		depth:       sync.OnceValue(func() int { return b.longestRun(1) + b.longestRun(-1) }),
	}
	for _, source := range sources {
		w.increments = append(w.increments, b.newIncrement(slices.Clone(source)))
		w.sums = append(w.sums, make([]float64, len(b.wanted)))
	}
	if !b.closed() {
		w.remaining = &increment{x: slices.Repeat([]float64{math.Ldexp(1, incrementExponent)}, b.States()), exponent: incrementExponent}
	}
	return w
}

// newIncrement scales the source in place.
func (b *block) newIncrement(source []float64) *increment {
	greatest := math.SmallestNonzeroFloat64
	for state, rate := range source {
		greatest = max(greatest, rate/b.exit[state])
	}
	_, exponent := math.Frexp(greatest)
	exponent = min(incrementExponent-exponent, 1000)
	factor := math.Ldexp(1, exponent)
	for state := range source {
		source[state] *= factor
	}
	return &increment{x: make([]float64, len(source)), exponent: exponent, source: source}
}

// longestRun is the most states on a path whose numbers only fall (direction 1) or only rise (−1).
func (b *block) longestRun(direction int) int {
	runs := make([]int32, b.States())
	for i := range runs {
		state := i
		if direction < 0 {
			state = len(runs) - 1 - i
		}
		longest := int32(0)
		for _, entry := range b.Row(state) {
			longest = max(longest, runs[entry.Target])
		}
		runs[state] = longest + 1
	}
	return int(slices.Max(runs))
}

// step advances the gauge and the sources that are still open.
func (w *sweeper) step(s *solver, open []int) {
	vectors := []*increment{w.gauge}
	if !w.closed() {
		vectors = append(vectors, w.remaining)
	}
	for _, k := range open {
		vectors = append(vectors, w.increments[k])
	}
	s.each(len(vectors), w.size(), func(i int) {
		w.relax(vectors[i].x, vectors[i].source)
		vectors[i].source = nil
	})
	for _, k := range open {
		for i, state := range w.wanted {
			w.sums[k][i] += w.increments[k].x[state]
		}
	}
	w.steps++
	s.spend(2, len(vectors)*w.size())
}

// errors bounds the relative and the absolute error of every increment and sum. The depth of the block is measured
// only if its number of states is not good enough for the relative width.
func (w *sweeper) errors(width float64) (relative, absolute float64) {
	updates := float64(w.steps+1) * 2 * float64(w.States())
	if updates*w.updateError > width/40 {
		updates = float64(w.steps+1) * float64(w.depth()+1)
	}
	relative = enclosure.Repeat(w.updateError, updates)
	return relative, enclosure.MulUp(w.underflow, enclosure.MulUp(updates*float64(w.steps+1), 2+relative))
}

// enclose returns the values for a source that is still open, and their relative width from rounding alone.
func (w *sweeper) enclose(k int, width float64) (values []enclosure.Real, margin float64) {
	relative, absolute := w.errors(width)
	computed := func(x float64) enclosure.Real {
		if !(x <= math.MaxFloat64) {
			return unknown
		}
		return enclosure.Real{Lower: -absolute, Upper: absolute}.Add(enclosure.Exact(x)).Clamp(0, math.Inf(1)).Widen(relative)
	}
	d := w.increments[k]
	ratio := ratioRange(d.x, w.gauge.x, absolute).Widen(relative).Widen(relative)
	ratio = timesPowerOfTwo(ratio, w.gauge.exponent-d.exponent)
	if w.closed() {
		return []enclosure.Real{ratio}, 4 * relative
	}
	values = make([]enclosure.Real, len(w.wanted))
	for i, state := range w.wanted {
		later := ratio.Mul(timesPowerOfTwo(computed(w.remaining.x[state]), -w.remaining.exponent))
		values[i] = timesPowerOfTwo(computed(w.sums[k][i]), -d.exponent).Add(later)
	}
	return values, 6 * relative
}

// ratioRange encloses d(i)/f(i) for all i, when each entry may be off by the absolute error.
func ratioRange(d, f []float64, absolute float64) enclosure.Real {
	low, high := math.Inf(1), 0.0
	absolute = max(absolute, 0x1p-1022) // keeps the loop clear of subnormal numbers
	for i, top := range d {
		bottom := f[i]
		if !(top+bottom <= math.MaxFloat64) {
			return unknown
		}
		if ratio := (top - absolute) / (bottom + absolute); ratio < low {
			low = ratio
		}
		if bottom <= absolute {
			high = math.Inf(1)
		} else if ratio := (top + absolute) / (bottom - absolute); ratio > high {
			high = ratio
		}
	}
	ratios := enclosure.Real{Lower: min(low, math.MaxFloat64), Upper: high}.Widen(enclosure.Roundings(3))
	return ratios.Add(enclosure.Real{Lower: -0x1p-1073, Upper: 0x1p-1073}).Clamp(0, math.Inf(1))
}
