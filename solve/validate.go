package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/statespace"
)

// Methods lists the methods that can be named.
func Methods() []Method {
	return []Method{
		Auto, StandardRandomization, StationarityDetection, RegenerativeRandomization, BoundingRegenerativeRandomization,
		IntervalRandomization, RegenerativeTransformation, BoundingRegenerativeTransformation, Paths,
	}
}

// Validate reports the first option that is out of range, or that would have no effect beside the others.
func (o Options) Validate() error {
	if o.Method != "" && !slices.Contains(Methods(), o.Method) {
		var names []string
		for _, method := range Methods() {
			names = append(names, string(method))
		}
		return fmt.Errorf("there is no method `%s`%s", o.Method, spelling.Hint(string(o.Method), names))
	}
	bounding := o.Method == BoundingRegenerativeRandomization || o.Method == BoundingRegenerativeTransformation
	switch {
	case o.Precision != 0 && o.Epsilon != 0:
		return errors.New("give either a precision or an epsilon, not both")
	case o.Precision != 0 && !(o.Precision >= MinPrecision && o.Precision < 1):
		return fmt.Errorf("the precision is %g; it must be at least %g, and below 1", o.Precision, MinPrecision)
	case !isFiniteAndNotNegative(o.Epsilon):
		return fmt.Errorf("the epsilon is %g; it must be positive and finite", o.Epsilon)
	case o.Spread != 0 && !bounding:
		return errors.New("a spread is for the methods brr and brt only")
	case o.Spread != 0 && !isFiniteAndNotNegative(o.Spread-1):
		return fmt.Errorf("the spread is %g; it must be 1 or more, and finite", o.Spread)
	case o.PathLength != nil && o.Method != Paths:
		return errors.New("a path length is for the method paths only")
	case o.PathLength != nil && *o.PathLength < 0:
		return fmt.Errorf("the path length is %d; it must not be negative", *o.PathLength)
	case o.MaxFailed != nil && *o.MaxFailed < 0:
		return fmt.Errorf("the most failed components to keep is %d; it must not be negative", *o.MaxFailed)
	case o.MaxFailed != nil && o.Exhaustive:
		return errors.New("an exhaustive run keeps every class, so it takes no limit on failed components")
	case o.MaxStates < 0 || o.MaxMemory < 0 || o.Workers < 0:
		return errors.New("the budgets and the number of workers must not be negative")
	}
	return nil
}

func isFiniteAndNotNegative(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }

// A form is what a kind of query is made of.
type form struct {
	at, over, untimed  bool // the times that it takes
	up, reward, target bool // what it needs
}

var forms = map[Kind]form{
	Reliability:      {at: true, up: true},
	Unreliability:    {at: true, up: true},
	Availability:     {at: true, over: true, untimed: true, up: true},
	Unavailability:   {at: true, over: true, untimed: true, up: true},
	MTTF:             {untimed: true, up: true},
	FailureFrequency: {untimed: true, up: true},
	MeanUptime:       {untimed: true, up: true},
	MeanDowntime:     {untimed: true, up: true},
	Meets:            {over: true, up: true},
	Misses:           {over: true, up: true},
	Expected:         {at: true, over: true, untimed: true, reward: true},
	Probability:      {at: true, over: true, untimed: true, target: true},
	Accumulated:      {over: true, reward: true},
	Reaches:          {at: true, untimed: true, target: true},
	Avoids:           {at: true, untimed: true, target: true},
	TimeTo:           {untimed: true, target: true},
	RewardTo:         {untimed: true, reward: true, target: true},
	Next:             {at: true, untimed: true, target: true},
}

// times is the query's At or Over.
func (q Query) times() []float64 {
	if len(q.At) > 0 {
		return q.At
	}
	return q.Over
}

func (q Query) timed() bool { return len(q.times()) > 0 }

func (q Query) isInterval() bool { return q.Kind == Meets || q.Kind == Misses }

func (q Query) validate(system statespace.System) error {
	shape, known := forms[q.Kind]
	passage := q.Kind == Reaches || q.Kind == Avoids
	switch {
	case !known:
		return fmt.Errorf("there is no kind `%s`", q.Kind)
	case len(q.At) > 0 && len(q.Over) > 0:
		return errors.New("it has times both in At and in Over")
	case len(q.At) > 0 && !shape.at, len(q.Over) > 0 && !shape.over, !q.timed() && !shape.untimed:
		return fmt.Errorf("%s takes %s", q.Kind, shape.describeTimes())
	case shape.up && system.Up == nil:
		return fmt.Errorf("%s needs to know the states in which the system is up", q.Kind)
	case shape.reward != (q.Reward.Value != nil):
		return mismatch(q.Kind, shape.reward, "Reward")
	case shape.target != (q.Target != nil):
		return mismatch(q.Kind, shape.target, "Target")
	case q.While != nil && !passage:
		return mismatch(q.Kind, false, "While")
	case q.After != 0 && !passage && q.Kind != Next:
		return mismatch(q.Kind, false, "After")
	case (q.Share != 0 || q.Shortfall != 0) && !q.isInterval():
		return mismatch(q.Kind, false, "Share")
	case !(q.Share >= 0 && q.Share <= 1) || q.Shortfall != 0 && !(q.Shortfall > 0 && math.Abs(q.Share+q.Shortfall-1) < 1e-15):
		return fmt.Errorf("the share %g and its shortfall %g must lie between 0 and 1, and sum to 1", q.Share, q.Shortfall)
	case q.Reward.Range != nil && !(q.Reward.Range.Min <= q.Reward.Range.Max):
		return fmt.Errorf("the reward's range from %g to %g is empty", q.Reward.Range.Min, q.Reward.Range.Max)
	}
	for _, time := range append([]float64{q.After}, q.times()...) {
		if !isFiniteAndNotNegative(time) {
			return fmt.Errorf("the time %g must be finite and not negative", time)
		}
		if time < q.After {
			return fmt.Errorf("the time %g comes before %g, where the target begins to count", time, q.After)
		}
	}
	return nil
}

func mismatch(kind Kind, needed bool, field string) error {
	if needed {
		return fmt.Errorf("%s needs a %s", kind, field)
	}
	return fmt.Errorf("%s takes no %s", kind, field)
}

func (f form) describeTimes() string {
	switch {
	case f.at && f.untimed:
		return "times in At, or none"
	case f.at:
		return "times in At"
	case f.over:
		return "times in Over"
	}
	return "no times"
}
