package independent

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// method is the name of this package's way in a result.
const method solve.Method = "independent"

// An inquiry is the work on one measure.
type inquiry struct {
	Solver
	*survey
	ctx     context.Context
	measure model.Measure
	options solve.Options // for the groups
	asked   map[*group]bool
	total   solve.Result // the sizes, steps and first limit of the groups in this round
}

// An estimate is a measure's value at one time.
type estimate struct {
	value     enclosure.Real
	magnitude float64 // a lower bound on the expected magnitude of a signed reward
}

// A plan asks the groups, and combines what they answer for each time of the measure.
type plan func() ([]estimate, error)

func (q *inquiry) times() int { return max(1, len(q.measure.At)+len(q.measure.Over)) }

// subject is what the measure reads.
func (q *inquiry) subject() model.Expr {
	return cmp.Or(q.measure.Target, q.measure.Reward, q.Model.Root.Up)
}

func (q *inquiry) answer() (results []solve.Result, err error) {
	coupling := couple(q.Model.Root, q.measure.Start, q.subject())
	makePlan := q.planner(coupling)
	groups, splits := coupling.settle()
	q.survey = newSurvey(coupling)
	switch home := q.home(q.subject()); {
	case !splits || home == nil:
		return nil, errInseparable
	case home != several:
		results, err = q.solveGroup(home, q.upOfOneGroup(), q.measure)
	default:
		var chosen plan
		if chosen, err = makePlan(); err == nil {
			results, err = q.refine(chosen)
		}
	}
	for _, g := range groups {
		if err == nil && !q.asked[g] {
			err = q.faultIn(g)
		}
	}
	return results, err
}

func (q *inquiry) upOfOneGroup() model.Expr {
	if q.subject() == q.Model.Root.Up {
		return q.Model.Root.Up
	}
	return nil
}

// refine asks the groups for more and more digits, until the combination has enough.
func (q *inquiry) refine(combine plan) ([]solve.Result, error) {
	const rounds = 5
	goal, share := q.options, 1.0/32
	best := slices.Repeat([]estimate{{value: enclosure.Real{Lower: math.Inf(-1), Upper: math.Inf(1)}}}, q.times())
	for round := 1; ; round++ {
		q.total = solve.Result{}
		if goal.Epsilon > 0 {
			q.options.Epsilon = max(goal.Epsilon*share, leastWidth)
		} else {
			q.options.Precision = max(cmp.Or(goal.Precision, solve.DefaultPrecision)*share, solve.MinPrecision)
		}
		estimates, err := combine()
		if err != nil {
			return nil, err
		}
		excess := 0.0
		for i, next := range estimates {
			best[i] = estimate{best[i].value.Intersect(next.value), max(best[i].magnitude, next.magnitude)}
			excess = max(excess, best[i].value.Width()/q.allowedWidth(best[i], goal))
		}
		if excess <= 1 || q.total.Limit != "" || q.options.Precision == solve.MinPrecision || round == rounds {
			return q.results(best, goal), nil
		}
		share /= 8 * min(excess, 1e6)
	}
}

// leastWidth is precise whatever the value.
const leastWidth = 1e-300

// allowedWidth is the promise of package solve.
func (q *inquiry) allowedWidth(e estimate, goal solve.Options) float64 {
	size, precision := max(e.value.Lower, -e.value.Upper, e.magnitude), cmp.Or(goal.Precision, solve.DefaultPrecision)
	switch {
	case goal.Epsilon > 0:
		return goal.Epsilon
	case q.measure.Kind.IsProbability():
		return max(precision*min(size, 1-e.value.Upper), solve.MinPrecision*size, leastWidth)
	}
	return max(precision*size, leastWidth)
}

func (q *inquiry) results(estimates []estimate, goal solve.Options) []solve.Result {
	times := slices.Concat(q.measure.At, q.measure.Over)
	results := make([]solve.Result, len(estimates))
	for i, e := range estimates {
		result := q.total
		result.Measure, result.Lower, result.Upper = q.measure.Name, e.value.Lower, e.value.Upper
		if result.Timed = len(times) > 0; result.Timed {
			result.Time = times[i]
		}
		result.Method = method
		result.Reason = fmt.Sprintf("the model falls into parts that nothing couples, which are solved apart (%d different ones)", len(q.asked))
		// Rounding does not count against an absolute goal.
		result.Precise = e.value.Width() <= q.allowedWidth(e, goal) || goal.Epsilon > 0 && q.total.Limit == ""
		if result.Precise {
			result.Limit, result.Obstacle = "", ""
		} else {
			result.Limit = cmp.Or(result.Limit, solve.LimitRounding)
		}
		results[i] = result
	}
	return results
}

// ask encloses measures of one group, each at the times of the inquiry's own.
func (q *inquiry) ask(g *group, up model.Expr, measures ...model.Measure) ([][]enclosure.Real, error) {
	for i := range measures {
		measures[i].Name, measures[i].At, measures[i].Over = q.measure.Name, q.measure.At, q.measure.Over
	}
	results, err := q.solveGroup(g, up, measures...)
	if err != nil {
		return nil, err
	}
	var states, transitions int
	values := make([][]enclosure.Real, len(measures))
	for i, result := range results {
		values[i/q.times()] = append(values[i/q.times()], enclosure.Real{Lower: result.Lower, Upper: result.Upper})
		states, transitions = max(states, result.States), max(transitions, result.Transitions)
		q.total.Steps = max(q.total.Steps, result.Steps)
		if !result.Precise && (q.total.Limit == "" || q.total.Limit == solve.LimitRounding) {
			q.total.Limit, q.total.Obstacle = result.Limit, result.Obstacle
		}
	}
	q.total.States += states
	q.total.Transitions += transitions
	return values, nil
}

// solveGroup leaves to the whole model an error that is not the group's own: a measure that was taken apart may
// evaluate what the whole of it would not.
func (q *inquiry) solveGroup(g *group, up model.Expr, measures ...model.Measure) ([]solve.Result, error) {
	q.asked[g] = true
	system, queries, err := q.Compile(q.modelOf(q.Model, g, up, measures, q.measure.Start))
	if err != nil {
		return nil, errInseparable
	}
	options := q.options
	if listener := options.Progress; listener != nil && q.home(q.subject()) == several {
		options.Progress = func(progress solve.Progress) {
			progress.Best = nil // it is not the measure's value
			listener(progress)
		}
	}
	results, err := solve.System(q.ctx, system, queries, options)
	if err != nil {
		return nil, cmp.Or(q.faultIn(g), errInseparable)
	}
	return results, nil
}

// faultIn explores the first states of a group, so that a wrong part is reported even if no measure reads it.
func (q *inquiry) faultIn(g *group) error {
	system, queries, err := q.Compile(q.modelOf(q.Model, g, nil, []model.Measure{{Kind: solve.Availability}}, q.measure.Start))
	if err != nil {
		return errInseparable
	}
	if queries[0].Start != nil {
		system.Initial = queries[0].Start
	}
	_, err = statespace.Build(q.ctx, system, statespace.Options{MaxStates: smallChain, MaxMemory: q.options.MaxMemory, Workers: 1})
	return err
}

// planner picks the way to combine the groups. It may couple more, so the plan itself is made later.
func (q *inquiry) planner(c *coupling) func() (plan, error) {
	subject, timed := q.subject(), len(q.measure.At) > 0
	switch kind := q.measure.Kind; {
	case kind == solve.Expected || kind == solve.Accumulated:
		return q.planSum
	case len(q.measure.Over) > 0:
	case kind == solve.Availability || kind == solve.Probability:
		return func() (plan, error) { return q.planProbability(subject) }
	case kind == solve.Unavailability:
		return func() (plan, error) { return q.planProbability(opposite(subject)) }
	case kind == solve.FailureFrequency || kind == solve.MeanUptime || kind == solve.MeanDowntime:
		return q.planFrequency
	case kind == solve.Reliability:
		return q.planSurvival(c, subject, true)
	case kind == solve.Unreliability:
		return q.planSurvival(c, subject, false)
	case kind == solve.Reaches && timed:
		return q.planSurvival(c, opposite(subject), false)
	}
	return func() (plan, error) { return nil, errInseparable }
}

func opposite(condition model.Expr) model.Expr {
	if not, ok := condition.(*model.Not); ok {
		return not.Operand
	}
	return &model.Not{Operand: condition}
}
