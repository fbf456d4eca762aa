// Package poisson encloses the probabilities of the number of jumps that a Poisson process makes in a time.
//
// Outside a window around the mean, Chernoff's bounds put the whole mass below Slack, so questions about counts
// far from the mean cost nothing, however large it is. Inside, weights come from the recurrence
// w(k+1) = w(k)·mean/(k+1), run outwards from the mode in double-length arithmetic and then normalized. Tails are
// summed from their small end, so they are as accurate as the weights.
package poisson

import (
	"math"
	"sort"
	"sync"

	"github.com/relc/relc/internal/enclosure"
)

// Slack bounds the mass that the table leaves out, outside the window or by underflow.
const Slack = 1e-303

const (
	// tailExponent sets the window: the mass on either side of it is below e^−705.
	tailExponent = 705
	// farthest stands for every count that no run can reach.
	farthest = math.MaxInt64 / 2
	// tableError covers the roundings of an entry, of the total and of their quotient.
	tableError = 4.1 * enclosure.Unit
)

// A Distribution is that of a Poisson count N. It is safe for concurrent use.
//
// The first question about a count from First to Last builds a table of 24 bytes for each such count; there are
// about 75·√Mean + 470.
type Distribution struct {
	Mean        float64
	First, Last int64 // the window

	meanError              float64
	once                   sync.Once
	weights, atMost, above []float64
	excessOnce             sync.Once
	excess                 []float64
}

// New returns the distribution of the jumps at an exact rate during a time that may carry one rounding.
func New(rate, time float64) *Distribution { return NewWithin(rate, time, 0) }

// NewWithin is New for a rate with a relative error, which must be far below 1/√Mean.
func NewWithin(rate, time, rateError float64) *Distribution {
	mean := min(rate*time, math.MaxFloat64)
	d := &Distribution{Mean: mean, meanError: 1.01 * (rateError + 2*enclosure.Unit)}
	switch {
	case mean > farthest/2:
		d.First, d.Last = farthest/4, farthest
	case mean > 0:
		drift := mean * d.meanError
		left := math.Sqrt(2*tailExponent*mean) + drift
		right := tailExponent/3 + math.Sqrt(tailExponent*tailExponent/9+2*tailExponent*mean) + drift
		d.First, d.Last = int64(max(0, mean-left-1)), int64(mean+right)+1
	}
	return d
}

// Expected encloses the mean.
func (d *Distribution) Expected() enclosure.Real {
	mean := enclosure.Around(d.Mean, d.meanError)
	if d.Mean == math.MaxFloat64 {
		mean.Upper = math.Inf(1)
	}
	return mean
}

// Weights returns P[N = k] for k from First to Last. Each is within Error of the truth, but for Slack in all.
// The caller must not change them.
func (d *Distribution) Weights() []float64 {
	d.once.Do(d.tabulate)
	return d.weights
}

// Tails returns P[N > k] for k from First to Last, on the same terms as Weights. Each is within Slack of its own.
func (d *Distribution) Tails() []float64 {
	d.once.Do(d.tabulate)
	return d.above
}

// Error bounds the relative error of the weight of every count from 0 to the given one, and of the tails there.
func (d *Distribution) Error(last int64) float64 {
	return max(d.errorAt(d.First), d.errorAt(min(last, d.Last)))
}

// errorAt allows for the error in the mean, which moves the weight of k by a factor of |k − mean| times itself.
// The distribution is log-concave, so the bulk of a tail lies within a few deviations of its first count.
func (d *Distribution) errorAt(k int64) float64 {
	return tableError + d.meanError*(math.Abs(float64(k)-d.Mean)+3*math.Sqrt(d.Mean)+3)
}

func (d *Distribution) enclose(entry float64, k int64, slack float64) enclosure.Real {
	value := enclosure.Around(entry, d.errorAt(k))
	return enclosure.Real{Lower: max(0, enclosure.AddDown(value.Lower, -slack)), Upper: enclosure.AddUp(value.Upper, slack)}
}

var (
	negligible = enclosure.Real{Upper: Slack}
	certain    = negligible.Complement()
)

// Weight is P[N = k].
func (d *Distribution) Weight(k int64) enclosure.Real {
	if k < d.First || k > d.Last {
		return negligible
	}
	return d.enclose(d.Weights()[k-d.First], k, Slack).Clamp(0, 1)
}

// AtMost is P[N ≤ k].
func (d *Distribution) AtMost(k int64) enclosure.Real {
	switch {
	case k < 0:
		return enclosure.Exact(0)
	case k < d.First:
		return negligible
	case k >= d.Last:
		return certain
	}
	d.once.Do(d.tabulate)
	return d.enclose(d.atMost[k-d.First], min(k, int64(d.Mean)), Slack).Clamp(0, 1)
}

// Above is P[N > k].
func (d *Distribution) Above(k int64) enclosure.Real {
	switch {
	case k < 0:
		return enclosure.Exact(1)
	case k < d.First:
		return certain
	case k >= d.Last:
		return negligible
	}
	d.once.Do(d.tabulate)
	return d.enclose(d.above[k-d.First], max(k, int64(d.Mean)), Slack).Clamp(0, 1)
}

// Excess is E[max(N − k, 0)], which is also the sum of P[N > j] over j ≥ k.
func (d *Distribution) Excess(k int64) enclosure.Real {
	slack := Slack * (1 + math.Sqrt(min(d.Mean, farthest)))
	switch {
	case k <= d.First:
		linear := d.Expected().Sub(enclosure.Around(float64(k), enclosure.Unit))
		return linear.Add(enclosure.Real{Upper: slack})
	case k >= d.Last:
		return enclosure.Real{Upper: slack}
	}
	d.once.Do(d.tabulate)
	d.excessOnce.Do(d.tabulateExcess)
	return d.enclose(d.excess[k-d.First], max(k, int64(d.Mean)), slack).Widen(enclosure.Unit)
}

// Cutoff is the least count k for which P[N > k] is proven to be at most the given tail, or Last.
func (d *Distribution) Cutoff(tail float64) int64 {
	if d.Last == farthest {
		return farthest
	}
	return int64(sort.Search(int(d.Last), func(k int) bool { return d.Above(int64(k)).Upper <= tail }))
}

func (d *Distribution) tabulate() {
	const top, bottom = 0x1p900, 0x1p-150 // the mode's weight before normalizing, and where underflow begins after
	size := d.Last - d.First + 1
	mode := int64(d.Mean)
	d.weights = make([]float64, size)
	var total enclosure.Double
	for k, weight := mode, (enclosure.Double{High: top}); k <= d.Last && weight.High > bottom; k++ {
		d.weights[k-d.First], total = weight.High, total.Add(weight)
		weight = weight.Times(d.Mean).Over(float64(k + 1))
	}
	for k, weight := mode, (enclosure.Double{High: top}); k > d.First && weight.High > bottom; k-- {
		weight = weight.Times(float64(k)).Over(d.Mean)
		d.weights[k-1-d.First], total = weight.High, total.Add(weight)
	}
	d.atMost, d.above = make([]float64, size), make([]float64, size)
	var head, tail enclosure.Double
	for i, weight := range d.weights {
		if weight < total.High*0x1p-1022 {
			weight = 0
		}
		d.weights[i] = weight / total.High
		head = head.Plus(d.weights[i])
		d.atMost[i] = head.High
	}
	for i := size - 1; i >= 0; i-- {
		d.above[i] = tail.High
		tail = tail.Plus(d.weights[i])
	}
}

func (d *Distribution) tabulateExcess() {
	d.excess = make([]float64, len(d.above))
	var sum enclosure.Double
	for i := len(d.above) - 1; i >= 0; i-- {
		sum = sum.Plus(d.above[i])
		d.excess[i] = sum.High
	}
}
