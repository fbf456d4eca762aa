package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

// DefaultChange is the share by which Sensitivity raises a param or a rate, unless it is told another.
const DefaultChange = 0.1

// A Ranking is what moves one value of a measure.
type Ranking struct {
	// Base is the value in the model as it stands.
	Base solve.Result
	// OfComplement tells that the value is a probability above one half, so that Effect.Relative is a share of
	// 1 − value. A change of +20% then takes away a fifth of the downtime, say.
	OfComplement bool
	// Effects has the greatest first, and the changes that make the model wrong last.
	Effects []Effect
}

// An Effect is what one change does.
type Effect struct {
	Lever program.Lever
	// Change words the change: "+10%", "10% closer to 1", "rate +10%", "+1", "one more worker", "never fails".
	Change string
	// Err, unless it is nil, is why the changed model is wrong. The fields below are then empty.
	Err error
	// Result is the value after the change. It also counts as precise if it is as narrow as the base had to be.
	Result solve.Result
	// Difference is Result less the base, and Relative the same as a share of the base's magnitude, or of its
	// complement. Either end of each may be infinite. Two infinite values do not differ.
	Difference, Relative enclosure.Real
}

// Sensitivity solves a measure once for each lever of the model, with that lever pulled, and ranks the effects. A
// measure with several times is taken at the greatest. Params and rates change by the given share, above −1, or by
// DefaultChange if that is 0. Where that makes the model wrong, the opposite change is tried; but a param that it
// took past 1, such as a coverage, is first moved towards 1 by that share of the distance.
//
// At a budget, or when the context ends, the effects are true but wide, and there is no error.
func Sensitivity(ctx context.Context, model *program.Program, measure string, share float64, options solve.Options) (Ranking, error) {
	share = cmp.Or(share, DefaultChange)
	if !(share > -1) || math.IsInf(share, 1) {
		return Ranking{}, fmt.Errorf("the change must be finite and above -100%%, not %g%%", 100*share)
	}
	found, err := model.Measure(measure)
	if err != nil {
		return Ranking{}, err
	}
	s := survey{measure: measure, share: share, options: options}
	if times := slices.Concat(found.Query.At, found.Query.Over); len(times) > 0 {
		s.time = slices.Index(times, slices.Max(times))
	}
	if s.Base, err = s.solve(ctx, model, options); err != nil {
		return Ranking{}, err
	}
	s.probability = found.Query.Kind.IsProbability()
	s.OfComplement = s.probability && s.Base.Lower > 0.5
	if model.Levers != nil {
		s.pullAll(ctx, model.Levers())
	}
	slices.SortStableFunc(s.Effects, func(a, b Effect) int { return cmp.Compare(b.weight(), a.weight()) })
	return s.Ranking, nil
}

// A survey is a Ranking in the making.
type survey struct {
	Ranking
	measure     string
	time        int // which of the measure's times; a param may move it
	probability bool
	share       float64
	options     solve.Options
}

func (s *survey) solve(ctx context.Context, model *program.Program, options solve.Options) (solve.Result, error) {
	measure, err := model.Measure(s.measure)
	if err != nil {
		return solve.Result{}, err
	}
	query := measure.Query
	if len(query.At) > 0 {
		query.At = query.At[s.time:][:1]
	} else if len(query.Over) > 0 {
		query.Over = query.Over[s.time:][:1]
	}
	results, err := model.Solve(ctx, []solve.Query{query}, options)
	if err != nil {
		return solve.Result{}, err
	}
	return results[0], nil
}

// pullAll solves the changed models side by side, which keeps processors busier than sharing each solve does.
func (s *survey) pullAll(ctx context.Context, levers []program.Lever) {
	workers, report := cmp.Or(s.options.Workers, runtime.GOMAXPROCS(0)), s.options.Progress
	together := max(1, min(workers, len(levers), s.fitInMemory()))
	s.options.Workers, s.options.Progress = workers/together, nil
	s.Effects = make([]Effect, len(levers))
	waiting, finished := make(chan int, len(levers)), make(chan struct{})
	for i := range levers {
		waiting <- i
	}
	close(waiting)
	var group sync.WaitGroup
	defer group.Wait()
	for range together {
		group.Go(func() {
			for i := range waiting {
				s.Effects[i] = s.pull(ctx, levers[i])
				finished <- struct{}{}
			}
		})
	}
	for done := range levers {
		if report != nil {
			report(solve.Progress{Measure: s.measure, Activity: "trying changes", Steps: int64(done), TotalSteps: int64(len(levers))})
		}
		<-finished
	}
}

// fitInMemory estimates how many solves like that of the base the memory budget holds at once.
func (s *survey) fitInMemory() int {
	const modestBudget, perState, perTransition, fixed = 4 << 30, 2000, 64, 16 << 20
	each := fixed + perState*int64(s.Base.States) + perTransition*int64(s.Base.Transitions)
	return int(cmp.Or(s.options.MaxMemory, modestBudget) / each)
}

// pull makes the first of a lever's changes that leaves the model right.
func (s *survey) pull(ctx context.Context, lever program.Lever) Effect {
	var wrong []Effect
	for _, change := range changesOf(lever, s.share) {
		effect := s.try(ctx, lever, change)
		if effect.Err == nil {
			return effect
		}
		wrong = append(wrong, effect)
	}
	return wrong[0]
}

func (s *survey) try(ctx context.Context, lever program.Lever, c change) Effect {
	effect := Effect{Lever: lever, Change: c.wording}
	changed, err := lever.Pull(c.factor)
	if err == nil {
		effect.Result, err = s.solve(ctx, changed, s.optionsFor(lever))
	}
	if effect.Err = err; err != nil {
		return effect
	}
	if valueOf(effect.Result).Width() <= s.allowedWidth() {
		effect.Result.Precise, effect.Result.Limit = true, ""
	}
	effect.Difference = difference(valueOf(effect.Result), valueOf(s.Base))
	effect.Relative = effect.Difference.Div(s.basis())
	return effect
}

// allowedWidth is the width that was asked of the base, or 0 if that is infinite.
func (s *survey) allowedWidth() float64 {
	if math.IsInf(s.basis().Lower, 1) {
		return 0
	}
	return cmp.Or(s.options.Epsilon, cmp.Or(s.options.Precision, solve.DefaultPrecision)*s.basis().Lower)
}

// optionsFor keeps one change from costing far more than the base. A part that never fails may leave a probability
// of 0, or an infinite time, which no part of a large chain can prove; and an effect needs none of the digits that
// the base lacks.
func (s *survey) optionsFor(lever program.Lever) solve.Options {
	const growth, leastStates, tokenStates = 8, 500_000, 5000
	options := s.options
	if options.Exhaustive || cmp.Or(options.Method, solve.Auto) != solve.Auto {
		return options
	}
	options.MaxStates = cmp.Or(options.MaxStates, max(growth*s.Base.States, leastStates))
	if basis := s.basis(); !s.Base.Precise && basis.Width() > basis.Lower { // not one digit, so none to be had of an effect
		options.MaxStates = min(options.MaxStates, tokenStates)
	}
	if width := s.allowedWidth(); s.probability && lever.Kind == program.PartLever && width > 0 {
		options.Precision, options.Epsilon = 0, width
	}
	return options
}

func valueOf(result solve.Result) enclosure.Real {
	return enclosure.Real{Lower: result.Lower, Upper: result.Upper}
}

func difference(x, y enclosure.Real) enclosure.Real {
	if x == y && x.Lower == x.Upper {
		return enclosure.Exact(0)
	}
	return x.Sub(y)
}

// basis is the magnitude of which Effect.Relative is a share.
func (r *Ranking) basis() enclosure.Real {
	if r.OfComplement {
		return valueOf(r.Base).Complement()
	}
	return magnitude(valueOf(r.Base))
}

func magnitude(x enclosure.Real) enclosure.Real {
	return enclosure.Real{Lower: max(0, x.Lower, -x.Upper), Upper: max(x.Upper, -x.Lower)}
}

// weight ranks an effect by the middle of its enclosure or, if that is wider than was asked, by what it proves.
func (e Effect) weight() float64 {
	switch {
	case e.Err != nil:
		return -1
	case !e.Result.Precise || math.IsInf(e.Difference.Width(), 1):
		return magnitude(e.Difference).Lower
	}
	return math.Abs(e.Difference.Lower/2 + e.Difference.Upper/2)
}
