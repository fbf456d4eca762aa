package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"runtime"
	"slices"
	"strconv"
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
	// Change words the change: "+10%", "rate +10%", "+1", "one more worker", "never fails".
	Change string
	// Err, unless it is nil, is why the changed model is wrong. The fields below are then empty.
	Err error
	// Result is the value after the change.
	Result solve.Result
	// Difference is Result less the base, and Relative the same as a share of the base's magnitude, or of its
	// complement. Either end of each may be infinite. Two infinite values do not differ.
	Difference, Relative enclosure.Real
}

// Sensitivity solves a measure once for each lever of the model, with that lever pulled, and ranks the effects. A
// measure with several times is taken at the greatest. Params and rates change by the given share, above −1, or by
// DefaultChange if that is 0. Where that makes the model wrong, as when a coverage passes 1, the opposite change is
// tried.
//
// At a budget, or when the context ends, the effects are true but wide, and there is no error.
func Sensitivity(ctx context.Context, model *program.Program, measure string, change float64, options solve.Options) (Ranking, error) {
	change = cmp.Or(change, DefaultChange)
	if !(change > -1) || math.IsInf(change, 1) {
		return Ranking{}, fmt.Errorf("the change must be finite and above -100%%, not %g%%", 100*change)
	}
	found, err := model.Measure(measure)
	if err != nil {
		return Ranking{}, err
	}
	s := survey{measure: measure, change: change, options: options}
	if times := slices.Concat(found.Query.At, found.Query.Over); len(times) > 0 {
		s.time = slices.Index(times, slices.Max(times))
	}
	if s.Base, err = s.solve(ctx, model); err != nil {
		return Ranking{}, err
	}
	s.OfComplement = found.Query.Kind.IsProbability() && s.Base.Lower > 0.5
	if model.Levers != nil {
		s.pullAll(ctx, model.Levers())
	}
	slices.SortStableFunc(s.Effects, func(a, b Effect) int { return cmp.Compare(b.weight(), a.weight()) })
	return s.Ranking, nil
}

// A survey is a Ranking in the making.
type survey struct {
	Ranking
	measure string
	time    int // which of the measure's times; a param may move it
	change  float64
	options solve.Options
}

func (s *survey) solve(ctx context.Context, model *program.Program) (solve.Result, error) {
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
	results, err := model.Solve(ctx, []solve.Query{query}, s.options)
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

func (s *survey) pull(ctx context.Context, lever program.Lever) Effect {
	effect := s.try(ctx, lever, s.change)
	if effect.Err != nil && s.change < 1 && wording(lever, -s.change) != effect.Change {
		if opposite := s.try(ctx, lever, -s.change); opposite.Err == nil {
			return opposite
		}
	}
	return effect
}

func (s *survey) try(ctx context.Context, lever program.Lever, change float64) Effect {
	effect := Effect{Lever: lever, Change: wording(lever, change)}
	factor, _ := new(big.Rat).SetString(strconv.FormatFloat(change, 'g', changeDigits, 64)) // the decimal that is stated
	changed, err := lever.Pull(factor.Add(factor, big.NewRat(1, 1)))
	if err == nil {
		effect.Result, err = s.solve(ctx, changed)
	}
	if effect.Err = err; err == nil {
		effect.Difference = difference(valueOf(effect.Result), valueOf(s.Base))
		effect.Relative = effect.Difference.Div(s.basis())
	}
	return effect
}

const changeDigits = 12

func wording(lever program.Lever, change float64) string {
	percent := fmt.Sprintf("%+.*g%%", changeDigits, 100*change)
	switch {
	case lever.Kind == program.CrewLever:
		return "one more worker"
	case lever.Kind == program.PartLever:
		return "never fails"
	case lever.Kind == program.LineLever:
		return "rate " + percent
	case lever.Whole:
		return "+1"
	}
	return percent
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
