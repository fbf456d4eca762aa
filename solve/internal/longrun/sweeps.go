package longrun

import (
	"math"
	"slices"
	"sync"

	"github.com/relc/relc/internal/ctmc"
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
	bundles    []*bundle
	increments []lane      // of each source
	gauge      lane        // f
	remaining  lane        // u, in a block that leaks
	sums       [][]float64 // of each source's increments so far, at the wanted states
	steps      int

	updateError float64    // the relative error of one update
	underflow   float64    // and its absolute error
	depth       func() int // the most updates that depend on each other in one step
}

// A bundle is vectors that are interleaved, so that one pass over the rows serves them all.
type bundle struct {
	x      [][lanes]float64
	source [][lanes]float64 // until the first step
	used   int
}

const lanes = 2

// A lane is one vector of a bundle, times a power of two that keeps it far from overflow and underflow.
type lane struct {
	*bundle
	index, exponent int
}

const laneExponent = 300

func (l lane) at(state int32) float64 { return l.x[state][l.index] }

func sweeperBytes(b *block, sources int) int { return 16 * b.States() * (sources + 2) }

func newSweeper(b *block, sources [][]float64) *sweeper {
	const reciprocal = 4 // roundings, as that of a huge rate is subnormal
	longest := b.LongestRow()
	w := &sweeper{
		block:       b,
		updateError: enclosure.Compound(enclosure.Roundings(longest+sumRoundings+reciprocal+2), enclosure.Repeat(b.Roundoff, 2)),
		underflow:   enclosure.DivUp(float64(longest+3)*math.SmallestNonzeroFloat64, min(1, slices.Min(b.exit))),
		depth:       sync.OnceValue(func() int { return b.longestRun(1) + b.longestRun(-1) }),
	}
	w.gauge = w.laneOf(b.gauges())
	if !b.closed() {
		w.remaining = w.freeLane(laneExponent)
		for state := range w.remaining.x {
			w.remaining.x[state][w.remaining.index] = math.Ldexp(1, laneExponent)
		}
	}
	for _, source := range sources {
		w.increments = append(w.increments, w.laneOf(source))
		w.sums = append(w.sums, make([]float64, len(b.wanted)))
	}
	return w
}

func (w *sweeper) freeLane(exponent int) lane {
	if len(w.bundles) == 0 || w.bundles[len(w.bundles)-1].used == lanes {
		w.bundles = append(w.bundles, &bundle{x: make([][lanes]float64, w.States()), source: make([][lanes]float64, w.States())})
	}
	last := w.bundles[len(w.bundles)-1]
	last.used++
	return lane{last, last.used - 1, exponent}
}

// laneOf makes the lane for the increments of a source.
func (w *sweeper) laneOf(source []float64) lane {
	greatest := math.SmallestNonzeroFloat64
	for state, rate := range source {
		greatest = max(greatest, rate/w.exit[state])
	}
	_, exponent := math.Frexp(greatest)
	l := w.freeLane(min(laneExponent-exponent, 1000))
	factor := math.Ldexp(1, l.exponent)
	for state, rate := range source {
		l.source[state][l.index] = rate * factor
	}
	return l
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
	active := []*bundle{w.gauge.bundle}
	for _, k := range open {
		active = append(active, w.increments[k].bundle)
	}
	active = slices.Compact(active)
	s.each(len(active), w.size(), func(i int) {
		w.sweepBundle(active[i], w.States()-1, -1, -1)
		w.sweepBundle(active[i], 0, w.States(), 1)
		active[i].source = nil
	})
	for _, k := range open {
		for i, state := range w.wanted {
			w.sums[k][i] += w.increments[k].at(state)
		}
	}
	w.steps++
	s.spend(2, lanes*len(active)*w.size())
}

func (b *block) sweepBundle(vectors *bundle, from, end, step int) {
	for state := from; state != end; state += step {
		stay := 1 / b.exit[state]
		first, second := rowTimes(b.Row(state), b.Rates, vectors.x)
		if vectors.source != nil {
			first, second = first+vectors.source[state][0], second+vectors.source[state][1]
		}
		own := &vectors.x[state]
		own[0], own[1] = first*stay, second*stay
	}
}

// rowTimes is a row times both lanes. Inlined, its loop would run out of registers.
//
//go:noinline
func rowTimes(row []ctmc.Entry, rates []float64, x [][lanes]float64) (first, second float64) {
	for _, entry := range row {
		rate, next := rates[entry.Code], &x[entry.Target]
		first += rate * next[0]
		second += rate * next[1]
	}
	return first, second
}

// errors bounds the relative and the absolute error of every increment and sum. The depth of the block is measured
// only if its number of states is not good enough for the relative width.
func (w *sweeper) errors(width float64) (relative, absolute float64) {
	updates := float64(w.steps+1) * 2 * float64(w.States())
	if updates*w.updateError > width/8 {
		updates = float64(w.steps+1) * float64(w.depth()+1)
	}
	relative = enclosure.Repeat(w.updateError, updates)
	return relative, enclosure.MulUp(w.underflow, enclosure.MulUp(updates*float64(w.steps+1), 2+relative))
}

// enclose returns the values for a source that is still open, and their relative width from rounding alone.
func (w *sweeper) enclose(k int, width float64) (values []enclosure.Real, margin float64) {
	relative, absolute := w.errors(width)
	unscaled := func(x float64, exponent int) enclosure.Real {
		if !(x <= math.MaxFloat64) {
			return unknown
		}
		near := enclosure.Real{Lower: max(0, enclosure.AddDown(x, -absolute)), Upper: enclosure.AddUp(x, absolute)}
		return timesPowerOfTwo(near.Widen(relative), -exponent)
	}
	d := w.increments[k]
	ratio := ratioRange(d, w.gauge, absolute).Widen(relative).Widen(relative)
	ratio = timesPowerOfTwo(ratio, w.gauge.exponent-d.exponent)
	if w.closed() {
		return []enclosure.Real{ratio}, 4 * relative
	}
	values = make([]enclosure.Real, len(w.wanted))
	for i, state := range w.wanted {
		values[i] = unscaled(w.sums[k][i], d.exponent).Add(ratio.Mul(unscaled(w.remaining.at(state), w.remaining.exponent)))
	}
	return values, 6 * relative
}

// ratioRange encloses d(i)/f(i) for all i, when each entry may be off by the absolute error.
func ratioRange(d, f lane, absolute float64) enclosure.Real {
	low, high := math.Inf(1), 0.0
	absolute = max(absolute, 0x1p-1022) // keeps the loop clear of subnormal numbers
	for state := range int32(len(d.x)) {
		top, bottom := d.at(state), f.at(state)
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
