package stationary

import (
	"context"
	"maps"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/series"
	"github.com/relc/relc/solve/internal/task"
)

const (
	// overhead is the work that a step is charged beside its multiply-adds.
	overhead = 100
	// firstForecast is the step at which the run first asks whether its budget can be enough.
	firstForecast = 1 << 20
	// graceSteps are as many as can be summed in a moment, once a run has been cancelled.
	graceSteps = 1 << 18
	notReached = -1
)

// A detector decides when an iteration has gone far enough. Its own sums only steer; they enter no answer.
type detector struct {
	*iteration
	run        task.Run
	watches    []watch
	total      float64 // of v_n so far
	stationary int     // K, or notReached
	figures    map[string]float64
}

// A watch follows one time.
type watch struct {
	series.Horizon
	sum  float64 // the part of the value from the steps so far
	done bool
}

func newDetector(problem task.Transient, steps *iteration, run task.Run) *detector {
	d := &detector{iteration: steps, run: run, stationary: notReached}
	for _, time := range problem.Times {
		d.watches = append(d.watches, watch{Horizon: series.NewHorizon(steps.stepper.Rate(), time, problem.Average)})
	}
	return d
}

func (d *detector) iterate(ctx context.Context) task.Limit {
	stepWork := d.stepper.Work() + float64(len(d.vector)+len(d.watches)) + overhead
	affordable, limit := d.run.MaxWork/stepWork, task.Work
	if held := float64(d.run.MaxMemory) / (2 * series.TermBytes); held < affordable {
		affordable, limit = held, task.Memory
	}
	for forecast := firstForecast; !d.finished(); d.step() {
		n := d.taken()
		if ctx.Err() != nil {
			return task.Cancelled
		}
		if n == forecast {
			if forecast *= 2; d.stepsToProgress() > 4*affordable {
				return limit
			}
		}
		if float64(n) >= affordable {
			return limit
		}
		if n%64 == 0 || stepWork > 1e6 {
			d.run.Report(int64(n), 0)
		}
	}
	return task.None
}

// finished takes in the latest step, and reports whether it is the last one needed.
func (d *detector) finished() bool {
	n, now := d.taken(), d.latest()
	d.total += now.expected
	// No step can close a gap that is no wider than the rounding margin.
	closed := now.gap() <= d.accuracy.Margin(n)*now.greatest/4
	if d.stationary == notReached && (closed || now.gap() <= d.run.Allowed(now.least)/2) {
		d.stationary = n
	}
	if len(d.watches) == 0 {
		return d.stationary != notReached
	}
	finished := true
	for i := range d.watches {
		watch := &d.watches[i]
		watch.done = watch.done || closed || d.satisfies(watch)
		finished = finished && watch.done
	}
	return finished
}

func (d *detector) satisfies(w *watch) bool {
	n, now := int64(d.taken()), d.latest()
	if n < w.Jumps.First && d.stationary == notReached {
		return false
	}
	term, later := now.expected, now.least
	if w.Average {
		term = d.total / float64(n+1)
		later = min(later, term)
	}
	w.sum += w.Jumps.Weight(n).Lower * term
	tail := w.Jumps.Above(n).Lower
	allowed := d.run.Allowed(w.sum + later*tail)
	if d.stationary != notReached {
		return now.gap()*tail <= allowed/2
	}
	if d.run.Absolute == 0 {
		allowed /= 2 // the rounding margin needs its share
	}
	return d.rewards.Upper*tail <= allowed
}

// stepsToProgress forecasts the step at which another time is answered or, at the pace of the last half of the
// steps, stationarity is reached.
func (d *detector) stepsToProgress() float64 {
	n, now := float64(d.taken()), d.latest()
	pace := max(0, math.Log(d.history[d.taken()/2].gap()/now.gap())) / (n / 2)
	steps := n + math.Log(max(2, now.gap()/d.run.Allowed(now.greatest)))/pace
	for _, watch := range d.watches {
		if !watch.done {
			steps = min(steps, watch.Jumps.Mean)
		}
	}
	return steps
}

// values encloses the reward at each time.
func (d *detector) values(limit task.Limit) []enclosure.Real {
	if len(d.watches) == 0 {
		return nil
	}
	latest := d.watches[0].Horizon
	for _, watch := range d.watches {
		if watch.Time > latest.Time {
			latest = watch.Horizon
		}
	}
	last := d.taken()
	if limit == task.Cancelled {
		last = min(last, graceSteps)
	}
	curve := d.sequence(last).Curve(d.stepper.Rate(), latest)
	values := make([]enclosure.Real, len(d.watches))
	for i, watch := range d.watches {
		values[i] = curve.At(watch.Horizon)
	}
	return values
}

func (d *detector) details() map[string]float64 {
	if d.figures == nil {
		limit := d.longRun()
		d.figures = map[string]float64{"long_run_lower": limit.Lower, "long_run_upper": limit.Upper}
		if d.stationary != notReached {
			d.figures["K"], d.figures["T_K"] = float64(d.stationary), d.timeToStationarity()
		}
	}
	return maps.Clone(d.figures)
}

// timeToStationarity is T_K, the first time t at which Σ P[N(t) = n]·(M_n − m_n), over n ≤ K, is at most ε/4.
func (d *detector) timeToStationarity() float64 {
	wanted := d.run.Allowed(d.history[d.stationary].least) / 4
	settled := func(mean float64) bool {
		jumps, sum := poisson.New(1, mean), 0.0
		for n := jumps.First; n <= min(jumps.Last, int64(d.stationary)); n++ {
			sum += jumps.Weights()[n-jumps.First] * d.history[n].gap()
		}
		return sum <= wanted
	}
	if settled(0) {
		return 0
	}
	early, late := 0.0, float64(d.stationary+1)
	for !settled(late) {
		early, late = late, 2*late
	}
	for late-early > 1e-6*late {
		if middle := (early + late) / 2; settled(middle) {
			late = middle
		} else {
			early = middle
		}
	}
	return late / d.stepper.Rate()
}
