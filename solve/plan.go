package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

// A job is the results that are solved together on one chain: those of a query, or of all the interval queries
// with one start.
type job struct {
	query  Query // the first, if there are several
	source *source
	slots  []*slot
	// evaluate gives one finding for each slot.
	evaluate func(context.Context, *view, *job) ([]finding, error)

	explorer *statespace.Explorer
	last     *view // while the explorer may grow its chain further
	done     bool
}

// A slot is one result in the making.
type slot struct {
	kind   Kind
	period task.Period // of an interval query
	best   finding
	result *Result
}

// A source is a start and a way to stop. The jobs that have the same one share its whole chain.
type source struct {
	start statespace.Distribution
	stop  []statespace.Condition
	// failing says that the one stop is the system being down.
	failing bool
	users   int
	// small is the chain if it is whole within a few states, and whole the largest that the budgets allow.
	probed       bool
	small, whole *statespace.Chain
}

// plan makes the jobs, and results that know nothing yet.
func (s *solver) plan(queries []Query) ([]*job, []Result) {
	count := 0
	for _, query := range queries {
		count += max(1, len(query.times()))
	}
	results := make([]Result, 0, count)
	var jobs []*job
	for _, query := range queries {
		next := s.jobFor(query)
		if i := slices.IndexFunc(jobs, next.sharesSource); i >= 0 {
			next.source = jobs[i].source
		}
		if i := slices.IndexFunc(jobs, next.sharesWork); i >= 0 {
			next = jobs[i]
		} else {
			next.source.users++
			jobs = append(jobs, next)
		}
		for i := range max(1, len(query.times())) {
			known := query.prior(i)
			results = append(results, Result{Measure: query.Name, Lower: known.Lower, Upper: known.Upper, Method: s.options.Method})
			filled := &slot{kind: query.Kind, result: &results[len(results)-1]}
			filled.best.Value = known
			if query.timed() {
				filled.result.Time, filled.result.Timed = query.times()[i], true
				filled.period = query.period(i)
			}
			next.slots = append(next.slots, filled)
		}
	}
	// An interval job can take long even on a small chain, so it does not keep the others waiting.
	intervals := slices.DeleteFunc(slices.Clone(jobs), func(j *job) bool { return !j.query.isInterval() })
	return append(slices.DeleteFunc(jobs, func(j *job) bool { return j.query.isInterval() }), intervals...), results
}

// jobFor restates a query in the most general kind that covers it, and picks the way to evaluate that.
func (s *solver) jobFor(query Query) *job {
	down := negation(s.system.Up)
	from := &source{start: query.Start}
	if from.start == nil {
		from.start = s.system.Initial
	}
	switch query.Kind {
	case Unreliability:
		query.Kind, query.Target, from.failing = Reaches, down, true
	case Reliability:
		query.Kind, query.Target, from.failing = Avoids, down, true
	case MTTF:
		query.Kind, query.Target, from.failing = TimeTo, down, true
	case Availability:
		query.Kind, query.Target = Probability, s.system.Up
	case Unavailability:
		query.Kind, query.Target = Probability, down
	}
	j := &job{query: query, source: from}
	switch query.Kind {
	case Probability:
		j.evaluate = evaluateProbability
	case Expected, Accumulated:
		j.evaluate = evaluateReward
	case Meets, Misses:
		j.evaluate = evaluateInterval
	case FailureFrequency, MeanUptime, MeanDowntime:
		j.evaluate = evaluateFrequency
	case TimeTo, RewardTo:
		j.evaluate, from.stop = evaluateTotal, []statespace.Condition{query.Target}
	case Reaches, Avoids:
		j.evaluate, from.stop = evaluatePassage, passageStops(query)
		if query.After > 0 {
			j.evaluate = evaluateWindow
		}
	}
	return j
}

func negation(condition statespace.Condition) statespace.Condition {
	return func(state statespace.State) (bool, error) {
		holds, err := condition(state)
		return !holds, err
	}
}

func (j *job) sharesSource(other *job) bool {
	a, b := j.source, other.source
	sameStop := a.failing && b.failing || len(a.stop) == 0 && len(b.stop) == 0
	return sameStop && slices.EqualFunc(a.start, b.start, func(x, y statespace.WeightedState) bool {
		return x.Probability == y.Probability && slices.Equal(x.State, y.State)
	})
}

func (j *job) sharesWork(other *job) bool {
	return j.query.isInterval() && other.query.isInterval() && j.source == other.source
}

func (q Query) period(i int) task.Period {
	period := task.Period{Time: q.times()[i], Share: q.Share, Shortfall: q.Shortfall}
	if period.Shortfall == 0 {
		period.Shortfall = 1 - q.Share
	}
	return period
}

// rewardRange holds every value of the query's reward.
func (q Query) rewardRange() enclosure.Real {
	if q.Reward.Range == nil {
		return enclosure.Real{Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	return enclosure.Real{Lower: q.Reward.Range.Min, Upper: q.Reward.Range.Max}
}

// prior is what is known of the query's i-th value before any state is seen.
func (q Query) prior(i int) enclosure.Real {
	switch {
	case q.Kind.IsProbability():
		return enclosure.Real{Upper: 1}
	case q.Kind == Expected:
		return q.rewardRange()
	case q.Kind == Accumulated:
		return q.rewardRange().Mul(enclosure.Around(q.Over[i], enclosure.Unit))
	case q.Kind == RewardTo && q.rewardRange().Lower < 0:
		return enclosure.Real{Lower: math.Inf(-1), Upper: math.Inf(1)}
	}
	return enclosure.Real{Upper: math.Inf(1)}
}

// horizon is the time after which nothing counts.
func (j *job) horizon() float64 {
	if !j.query.timed() {
		return math.Inf(1)
	}
	longest := 0.0
	for _, slot := range j.slots {
		longest = max(longest, slot.result.Time)
	}
	return longest
}

// returns reports whether a part of the chain bounds the job's values only if the system recovers.
func (j *job) returns() bool {
	return !j.query.timed() && j.query.Kind != Reaches && j.query.Kind != Avoids
}

// obstacleTo tells why no part of the chain can give the job a narrow answer, or nil.
func (s *solver) obstacleTo(j *job) error {
	query := j.query
	switch {
	case query.Kind == RewardTo:
		return errors.New("a reward until a target is not bounded from a part of the chain")
	case query.After > 0 && !query.timed():
		return errors.New("a target that counts from some time on, for ever, is not bounded from a part of the chain")
	case query.Reward.Value != nil && math.IsInf(query.rewardRange().Width(), 1):
		return errors.New("the reward has no finite range, so nothing bounds it in the states that are left out")
	case !j.returns():
		return nil
	}
	recovery, err := s.recovery()
	if frequency := query.Kind == FailureFrequency || query.Kind == MeanUptime || query.Kind == MeanDowntime; err == nil &&
		frequency && recovery.FailureRate == 0 {
		return errors.New("nothing bounds the rate of failure in the states that are left out")
	}
	return err
}

// widest is the result that is furthest from precise, or nil before there is any.
func (j *job) widest() *Result {
	var widest *Result
	share := -1.0
	for _, slot := range j.slots {
		value := slot.best.Value
		if next := enclosure.DivUp(value.Width(), max(math.Abs(value.Lower), math.Abs(value.Upper))); slot.result.States > 0 && next > share {
			copied := *slot.result
			widest, share = &copied, next
		}
	}
	return widest
}
