package interval

import (
	"context"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
)

// A transformed chain is a first excursion, and then cycles from the regenerative state that are independent.
type transformed struct {
	race         race // has the rates, and tells whether the regenerative state is up
	first, cycle *excursion
}

// flushed bounds all that underflow takes from excursions, whose probabilities are not scaled.
const flushed = 0x1p-900

// repeats bounds the expected number of cycles that have the time for k up steps. A cycle from an up state takes an
// up step, which gives the sum in equation (2) of the paper; one from a down state takes a down step.
func repeats(homeIsUp bool, c clocks, counts, k int) float64 {
	enough := c.up.Above(int64(k - 1))
	if homeIsUp {
		return c.up.Excess(int64(k)).Add(enough.Scale(2)).Upper
	}
	return enough.Scale(float64(counts)).Upper
}

// solve encloses one side for the transformed chain, as the nominal chain's.
func (t transformed) solve(ctx context.Context, b *budget, q question) ([]enclosure.Real, task.Limit) {
	periods, counts := t.race.clocks(q.periods), t.cycle.counts
	ups, _ := cutoffs(periods, q.tolerance/4, 1)
	steps, c := ups+float64(counts), tallyCost(periods, float64(counts))
	c.work += steps * layerWork(counts) * float64(len(t.cycle.layers))
	if limit := b.spend(ctx, c); limit != task.None {
		return nil, limit
	}
	r, tallies := newRenewal(t, q.side), newTallies(periods, q.side, counts)
	step, limit := march(ctx, b, r, tallies, int64(steps), c.work/steps)
	perStep := enclosure.Compound(t.cycle.perStep, enclosure.Roundings(counts+5))
	relative := enclosure.Repeat(perStep, float64(step)+float64(2*r.depth))
	values := make([]enclosure.Real, len(periods))
	for i, period := range periods {
		cycles := func(k int) float64 { return repeats(t.race.up[home], period, counts, k) }
		lost := t.cycle.overlong*cycles(len(t.cycle.layers)) + t.cycle.strayed*cycles(0) +
			t.first.overlong*period.up.Above(int64(len(t.first.layers)-1)).Upper + t.first.strayed
		value := tallies[i].finish(step, r.diagonal(), relative, enclosure.Around(lost, relative).Upper)
		values[i] = value.Widen(t.race.chain.Roundoff).Add(enclosure.Real{Lower: -flushed, Upper: flushed})
	}
	return values, limit
}

// layerWork is the cost of one layer of a cycle in one step of a renewal.
func layerWork(counts int) float64 { return float64(counts) * float64(block.Width(counts)) }

// A renewal is the recurrence for one side's probability x(n, c) from the regenerative state,
//
//	x(n, c) = decided(n, c) + Σ returns(i, j)·x(n − i, c − j),
//
// where decided is the probability that the first cycle settles the race for that side. It is Algorithm A on V_T
// with every state but the regenerative one eliminated.
type renewal struct {
	first, cycle convolution
	// history holds the diagonals, each after as many zeros as it is wide. The latest is at line.
	history            []float64
	width, depth, line int
	step               int64
	sum                []float64
}

// A convolution is the right-hand side of the renewal equation for one excursion.
type convolution struct {
	returns block.Matrix
	decided [][]float64 // the last serves every greater n
}

func newRenewal(t transformed, s side) *renewal {
	counts := t.cycle.counts
	r := &renewal{width: block.Width(counts), depth: max(len(t.first.layers), len(t.cycle.layers)) + counts}
	r.first, r.cycle = r.convolution(t.first, s), r.convolution(t.cycle, s)
	r.history, r.sum = block.Make(2*(r.depth+1)*r.stride()), block.Make(r.width)
	r.line, r.step = r.depth-1, -1
	r.advance(nil)
	return r
}

func (r *renewal) stride() int { return 2 * r.width }

// convolution adds the longest excursions first. A term for s steps then suffers at most s·(C + 1) roundings.
func (r *renewal) convolution(e *excursion, s side) convolution {
	result := convolution{decided: e.decided(s)}
	for steps := r.depth; steps >= 0; steps-- {
		for c := max(0, steps-len(e.layers)+1); c <= min(steps, e.counts-1); c++ {
			result.returns.Add((r.depth-steps)*r.stride()+r.width-c, e.layers[steps-c][returns][c])
		}
	}
	result.returns.EndRow(0)
	return result
}

// decided is the probability, times scale, that the excursion settles a race of n up steps and c down steps for a
// side: by one visit too many, or by absorption.
func (e *excursion) decided(s side) [][]float64 {
	absorption := [...]event{misses: endsDown, meets: endsUp}[s]
	decided, total := make([][]float64, len(e.layers)+1), make([]enclosure.Double, e.counts)
	for n := range decided {
		decided[n] = make([]float64, e.counts)
		var absorbed, upVisits enclosure.Double
		for c := range total {
			if n < len(e.layers) {
				absorbed = absorbed.Plus(e.layers[n][absorption][c])
				if total[c] = total[c].Add(absorbed); s == misses {
					total[c] = total[c].Plus(e.layers[n][visitsDown][c])
				} else {
					upVisits = upVisits.Plus(e.layers[n][visitsUp][c])
				}
			}
			decided[n][c] = scale * total[c].Add(upVisits).High
		}
	}
	return decided
}

func (r *renewal) evaluate(with *convolution, diagonal []float64) {
	with.returns.Apply(nil, diagonal, r.history[(r.line-r.depth)*r.stride():], r.width)
	last := int64(len(with.decided) - 1)
	for c := range min(r.step+1, int64(len(with.decided[0]))) {
		diagonal[c] += with.decided[min(r.step-c, last)][c]
	}
}

func (r *renewal) advance(*budget) {
	r.step++
	if r.line++; r.line*r.stride() == len(r.history) {
		copy(r.history, r.history[(r.line-r.depth)*r.stride():])
		r.line = r.depth
	}
	r.evaluate(&r.cycle, r.history[r.line*r.stride()+r.width:])
}

func (r *renewal) diagonal() []float64 {
	r.evaluate(&r.first, r.sum)
	return r.sum
}
