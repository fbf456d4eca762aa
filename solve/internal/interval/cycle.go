package interval

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
)

// An event is something that happens to an excursion. The first four are also the first states of a neighbourhood,
// and entering one of those ends the excursion.
type event int

const (
	returns event = iota // to the regenerative state
	endsUp               // in an absorbing up state
	endsDown
	strays // out of the neighbourhood
	visitsUp
	visitsDown
	events
)

const (
	home      = int(returns)
	firstAway = int(strays) + 1
)

// An excursion is the chain's walk until it next meets the regenerative state or is absorbed. It has the probability
// of each event after exactly n up steps and c down steps. Those are Carrasco's a(n, k), and its products with his
// q and v; they define the transformed chain V_T.
type excursion struct {
	counts int
	layers []layer // by n
	// strayed is the probability of leaving the neighbourhood, and overlong that of more up steps than layers.
	strayed, overlong float64
	// perStep is the relative error that each step adds.
	perStep float64
}

// A layer has a probability for each event and each c.
type layer [events][]float64

func (e *excursion) layer(n int) *layer {
	for len(e.layers) <= n {
		var fresh layer
		for kind := range fresh {
			fresh[kind] = make([]float64, e.counts)
		}
		e.layers = append(e.layers, fresh)
	}
	return &e.layers[n]
}

func sum(terms []float64) float64 { return plusAll(enclosure.Double{}, terms).High }

// remaining is Carrasco's a_C(k): the expected number of visits that come with exactly k up visits.
func (e *excursion) remaining(k int) float64 {
	return sum(e.layer(k - 1)[visitsUp]) + sum(e.layer(k)[visitsDown][:e.counts-1])
}

// A walker steps the distribution of an excursion forwards. Column v of its block is for v down visits, the current
// one included.
type walker struct {
	*excursion
	moves, probes     block.Matrix
	probed            []event // for each row of probes
	width, homeAt     int
	now, next, gauges []float64
}

// probeTerms keeps the rounding error of a probe small: its partial sums are added in double length.
const probeTerms = 32

// newWalker begins an excursion from a distribution over the regenerative state and those away from it.
func newWalker(r race, from []ctmc.Mass, counts int) *walker {
	w := &walker{excursion: &excursion{counts: counts}, width: block.Width(counts + 1)}
	places, into := r.layout(w.width), r.chain.Transpose()
	w.homeAt, w.now, w.next = places.read[home], block.Make(places.size), block.Make(places.size)
	for _, mass := range from {
		w.now[places.write[mass.State]] = mass.Probability
	}
	probes, longest := make([][]ctmc.Mass, events), 0
	for state, isUp := range r.up {
		inflow := []ctmc.Mass{{State: state, Probability: complement(r.leaving(state))}}
		for _, entry := range into.Row(state) {
			inflow = append(inflow, ctmc.Mass{State: int(entry.Target), Probability: into.Rates[entry.Code] / r.rate(int(entry.Target))})
		}
		visit := visitsDown
		if isUp {
			visit = visitsUp
		}
		probes[visit] = append(probes[visit], ctmc.Mass{State: state, Probability: 1})
		if state < firstAway {
			probes[state] = inflow
			continue
		}
		for _, move := range inflow {
			w.moves.Add(places.read[move.State], move.Probability)
		}
		w.moves.EndRow(places.write[state])
		longest = max(longest, len(inflow))
	}
	for kind, terms := range probes {
		for part := range slices.Chunk(terms, probeTerms) {
			for _, term := range part {
				w.probes.Add(places.read[term.State], term.Probability)
			}
			w.probes.EndRow(len(w.probed) * w.width)
			w.probed = append(w.probed, event(kind))
		}
	}
	w.gauges, w.perStep = block.Make(len(w.probed)*w.width), stepError(longest+probeTerms)
	return w
}

// advance records what happens in the step with the given number, and takes it.
func (w *walker) advance(b *budget, step int) {
	w.probes.Apply(b.pool, w.gauges, w.now, w.width)
	totals := make([]enclosure.Double, int(events)*w.width)
	for row, kind := range w.probed {
		total := totals[int(kind)*w.width:]
		for v, gauge := range w.gauges[row*w.width:][:w.width] {
			total[v] = total[v].Plus(gauge)
		}
	}
	for i, total := range totals {
		kind, c, taken := event(i/w.width), i%w.width, step
		if kind == visitsDown {
			c--
		} else if kind != visitsUp {
			taken++
		}
		if total.High > 0 && c < w.counts {
			w.layer(taken - c)[kind][c] = total.High
			if kind == strays {
				w.strayed = enclosure.AddUp(w.strayed, total.High)
			}
		}
	}
	w.moves.Apply(b.pool, w.next, w.now, w.width)
	clear(w.now[w.homeAt:][:w.width])
	w.now, w.next = w.next, w.now
}

// A truncation says how far to follow an excursion.
type truncation struct {
	counts int
	// repeats bounds the expected number of such excursions that have the time for k up steps.
	repeats func(k int) float64
	// overlong and strayed are the errors allowed from cutting it short and from leaving the neighbourhood.
	overlong, strayed float64
	// layerWork is what each layer will cost later.
	layerWork float64
}

// walk follows an excursion up to the least number K ≥ 2 of up steps that the truncation allows: equations (2) to
// (4) of the paper. It returns nil and no limit if too much strays.
func walk(ctx context.Context, b *budget, r race, from []ctmc.Mass, t truncation) (*excursion, task.Limit) {
	width := float64(block.Width(t.counts + 1))
	stepCost := cost{work: stepWork(2*r.terms(), width), memory: 2 * r.blockBytes(width)}
	if limit := b.bars(ctx, cost{float64(t.counts) * (stepCost.work + t.layerWork), stepCost.memory + 200*width*width}); limit != task.None {
		return nil, limit
	}
	w := newWalker(r, from, t.counts)
	for step := 0; ; step++ {
		k := step - t.counts + 2 // the greatest for which this step completes a_C(k)
		later := cost{float64(max(k, 0)) * t.layerWork, stepCost.memory + 200*width*float64(step)}
		if limit := b.bars(ctx, cost{stepCost.work + later.work, later.memory}); limit != task.None {
			return nil, limit
		}
		b.spent += stepCost.work
		b.Report(int64(step), 0)
		w.advance(b, step)
		if w.strayed*t.repeats(0) > t.strayed {
			return nil, task.None
		}
		if k >= 2 && w.remaining(k)*t.repeats(k) <= t.overlong {
			w.layers, w.overlong = w.layers[:k], sum(w.layers[k-1][visitsUp])
			return w.excursion, task.None
		}
	}
}

// hastened returns the cycle of a chain that differs only in leaving its regenerative state, an up state, more
// readily by a factor. It is theorem 6 of the paper: all that follows the first step scales with the factor.
func (e *excursion) hastened(factor float64, leaving enclosure.Double) *excursion {
	scaled := &excursion{
		counts: e.counts, strayed: e.strayed * factor, overlong: e.overlong * factor,
		perStep: enclosure.Compound(e.perStep, enclosure.Unit),
	}
	for n := range e.layers {
		for kind, byCount := range e.layers[n] {
			for c, probability := range byCount {
				scaled.layer(n)[kind][c] = factor * probability
			}
		}
	}
	scaled.layers[0][visitsUp][0], scaled.layers[1][returns][0] = 1, complement(leaving.Times(factor))
	return scaled
}
