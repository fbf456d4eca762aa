package implicit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/relc/relc/internal/enclosure"
)

// leastWeight keeps weights positive, and clear of underflow.
const leastWeight = 1e-150

// Weights bound what a unit of mass in each state can still add to the reward within the horizon.
type weights struct {
	// instant bounds the reward after any time τ, once it is multiplied by e^(−decay·τ).
	instant []float64
	decay   float64
	// total bounds the reward's integral over the horizon.
	total []float64
	// estimate is about the reward of the initial distribution, averaged over the horizon.
	estimate float64
	// bias is set for a march that ends when the chain rests, and until is the time by which it must. In a closed
	// block, bias bounds the difference between the integral from a state and that from the block's home.
	bias  []float64
	until float64
}

// lastingWeights serve a reward that may stay. It returns nil if the meter runs out.
func (l *linear) lastingWeights(horizon, greatest float64) *weights {
	shift := 1 / horizon
	if !l.factorize(shift, l.meter) {
		return nil
	}
	rough := slices.Clone(l.reward)
	l.solve(backward, rough)
	estimate := shift * floats.Dot(l.initial, rough)
	floor := max(estimate/1024, leastWeight) // a constant weight this small costs nothing, and hides the tiny entries

	// If (μ − Q)·g ≥ r, the integral is at most e^(μt)·g.
	source := slices.Clone(l.reward)
	floats.AddConst(floor, source)
	total := l.positive(backward, source, shift)
	w := &weights{estimate: estimate, total: total, instant: l.dominating(shift, floor, horizon)}
	inflate(w.total, l.growth(backward, total, l.reward), horizon, enclosure.MulUp(greatest, horizon))
	inflate(w.instant, l.growth(backward, w.instant, vector(l.size())), horizon, greatest)
	for i, weight := range l.byOccupancy(shift, floor, horizon, greatest) {
		w.instant[i] = min(w.instant[i], weight)
	}
	return w
}

// byOccupancy gives instant weights that are small in the probable states, even if they visit the reward often.
// If a distribution x has xQ ≤ μx, then its reward stays below e^(μt)·x·r, and so does the share of any one state.
func (l *linear) byOccupancy(shift, floor, horizon, greatest float64) []float64 {
	source := slices.Clone(l.initial)
	floats.AddConst(floor/float64(l.size()), source)
	occupancy := l.positive(forward, source, shift)
	growth, reward := l.growth(forward, occupancy, vector(l.size())), weighted(occupancy, l.reward)+leastWeight/shift
	for i, time := range occupancy {
		occupancy[i] = reward / time
	}
	inflate(occupancy, growth, horizon, greatest)
	return occupancy
}

// decayingWeights serve a reward that dies out, by falling nearly as fast as it does. It returns nil if no decay
// can be proven.
func (l *linear) decayingWeights(horizon, greatest float64) *weights {
	const iterations = 60
	const vanishing = 2000 // half of this decay leaves less than any float
	if !l.factorize(0, l.meter) {
		return nil
	}
	// Each vector of the inverse iteration proves its least ratio to the next as a rate of decay.
	decay, x := 0.0, slices.Repeat([]float64{1}, l.size())
	for range iterations {
		next, before := l.positive(backward, x, decay/64), decay
		decay = floats.Min(floats.DivTo(x, x, next))
		floats.ScaleTo(x, 1/floats.Max(next), next)
		floats.AddConst(leastWeight, x)
		if l.meter.spend(0) || (decay-before)*horizon < 0.1 || decay*horizon > vanishing {
			break
		}
	}
	shift := min(3/horizon, decay/2) - decay
	if decay*horizon > vanishing {
		shift = -decay / 2
	}
	if !l.factorize(shift, l.meter) {
		return nil
	}
	w := &weights{instant: l.dominating(shift, greatest/1024, min(horizon, vanishing/decay)), estimate: greatest}
	w.total = slices.Repeat([]float64{math.Inf(1)}, l.size())
	if w.decay = -l.growth(backward, w.instant, vector(l.size())); !(w.decay > 0) {
		return nil
	}
	floats.Scale(1.001, w.instant) // for the error of the reward
	return w
}

// dominating returns a w ≥ r with about Qw ≤ shift·w: the reward, and all the rises in it that are to be expected.
func (l *linear) dominating(shift, floor, horizon float64) []float64 {
	rises := vector(l.size())
	l.apply(backward, shift, rises, l.reward)
	for i, fall := range rises {
		rises[i] = max(-fall, 0) + floor*math.Abs(shift)
	}
	w := l.positive(backward, rises, 1/horizon)
	floats.Add(w, l.reward)
	return w
}

// growth is a proven μ with Qw + source ≤ μw, or the same from the other side, for a positive w.
func (l *linear) growth(side direction, w, source []float64) float64 {
	l.apply(side, 0, l.residual, w)
	l.margin(side, 0, l.rounding, source, w, l.scratch)
	greatest := math.Inf(-1)
	for i, weight := range w {
		greatest = max(greatest, enclosure.DivUp(source[i]-l.residual[i]+2*l.rounding[i], weight))
	}
	if math.IsNaN(greatest) {
		return math.Inf(1)
	}
	return greatest
}

// inflate makes a weight hold over the whole horizon, and caps it at what always holds. The factor also covers the
// error of the reward and of the time.
func inflate(w []float64, growth, horizon, most float64) {
	factor := 1.001 * math.Exp(1.001*max(growth, 0)*horizon)
	for i, weight := range w {
		if w[i] = weight * factor; !(w[i] < 1.001*most) {
			w[i] = 1.001 * most
		}
	}
}
