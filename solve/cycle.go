package solve

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/longrun"
	"github.com/relc/relc/solve/internal/task"
)

// A cycle leads from the recovery's home through the kept states to the outside, and from there back home.
type cycle struct {
	home int
	// excursions is each state's rate to the outside, weighted by the mean time back home. It is nil if that is infinite.
	excursions []float64
	// initialExcursion is the same for the initial probability that lies outside.
	initialExcursion float64
	failureRate      float64
}

// recoveryCycle returns the cycle, or nil if the system is not known to recover. Its home may be none.
func (v *view) recoveryCycle(ctx context.Context) (*cycle, error) {
	recovery, err := v.recovery()
	if v.cycle != nil || err != nil {
		return v.cycle, nil //nolint:nilerr // the error says why there is no cycle
	}
	excursions, err := v.chain.Excursions(ctx, recovery.MeanTime)
	if err != nil {
		return nil, err
	}
	v.cycle = &cycle{
		home: numberOrNone(v.chain.Index(recovery.Home)), initialExcursion: excursions.Initial, failureRate: recovery.FailureRate,
	}
	if !math.IsInf(slices.Max(excursions.From), 1) {
		v.cycle.excursions = excursions.From
	}
	return v.cycle, nil
}

// closed reports whether the cycle has a home among the kept states and a finite length.
func (c *cycle) closed() bool { return c != nil && c.home != none && c.excursions != nil }

func (v *view) from(state int) *ctmc.Chain {
	return v.matrix.From([]ctmc.Mass{{State: state, Probability: 1}})
}

// relative is a run's goal for the terms of a quotient, to which an absolute error means nothing.
func relative(run task.Run, share float64) task.Run {
	if run.Absolute > 0 {
		run.Relative = 1e-10
	}
	run.Goal = task.Goal{Relative: share * run.Relative}
	return run
}

// longRun encloses the long-run value of a reward.
//
// On a bounding chain it is the reward of a cycle over the cycle's length. If A is earned in the time B before the
// chain is left, and the way home takes the time c ≤ C, it lies in (A + c·range)/(B + c).
func (v *view) longRun(ctx context.Context, run task.Run, r reward) (finding, error) {
	if v.outside == none {
		return finding{Answer: longrun.Average(ctx, run, v.matrix, [][]float64{r.kept})[0]}, nil
	}
	cycle, err := v.recoveryCycle(ctx)
	if err != nil {
		return finding{}, err
	}
	outside := v.only(v.outside)
	if !cycle.closed() {
		answers := longrun.Average(ctx, run, v.matrix, [][]float64{r.kept, indicator(outside)})
		return widened(answers[0], answers[1], r.outside), nil
	}
	totals := longrun.Total(ctx, relative(run, 0.4), v.from(cycle.home), outside, [][]float64{r.kept, indicator(not(outside)), cycle.excursions})
	earned, length, away := totals[0].Value, totals[1].Value, enclosure.Exact(totals[2].Value.Upper)
	inside := totals[0]
	inside.Limit = max(inside.Limit, totals[1].Limit)
	if math.IsInf(length.Lower, 1) { // only the start leads outside
		return finding{Answer: longrun.Average(ctx, run, v.from(cycle.home), [][]float64{r.kept})[0]}, nil
	}
	if math.IsInf(length.Upper, 1) || math.IsInf(away.Upper, 1) {
		inside.Value = r.outside
		return bounded(inside, r.outside), nil
	}
	inside.Value = earned.Div(length)
	return bounded(inside, inside.Value.Hull(earned.Add(away.Mul(r.outside)).Div(length.Add(away)))), nil
}

// narrowByRecovery lowers the upper bounds at given times, where the system is known to recover: having left the
// chain once then costs little, for it soon comes back.
//
// From home, the probability of any set of states at any time is at most its long-run probability over that of
// home. So with A and C as in longRun, and the time H of a cycle spent at home, a path that has left and come home
// again earns at most A/H while it keeps inside, and at most C/H of all paths are on their way home.
func (v *view) narrowByRecovery(ctx context.Context, r reward, found []finding, inside, escapes []task.Answer) error {
	if v.stops {
		return nil
	}
	cycle, err := v.recoveryCycle(ctx)
	if err != nil || !cycle.closed() {
		return err
	}
	outside, home := v.only(v.outside), v.only(cycle.home)
	totals := longrun.Total(ctx, v.forOutside(), v.from(cycle.home), outside, [][]float64{r.kept, indicator(home), cycle.excursions})
	atHome := totals[1].Value
	astray := v.entering(ctx, v.forOutside(), v.matrix, outside, home).Value // before first coming home
	for i := range found {
		returned := escapes[i].Value.Mul(totals[0].Value.Div(atHome))
		upper := inside[i].Value.Add(returned).Add(totals[2].Value.Div(atHome).Add(astray).Mul(r.outside)).Upper
		if upper < found[i].Value.Upper {
			found[i].Value.Upper = upper
			found[i].gap = max(0, found[i].Value.Width()-inside[i].Value.Width())
		}
	}
	return nil
}
