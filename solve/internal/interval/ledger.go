package interval

import (
	"cmp"
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

const (
	// typicalValue is the probability for which a first pass is precise enough.
	typicalValue = 1e-4
	// leastTolerance is a truncation error that leaves room for rounding below task.Floor.
	leastTolerance = task.Floor / 100
)

// A ledger holds what is known of each period of a problem.
type ledger struct {
	goal    task.Goal
	periods []task.Period
	answers []task.IntervalAnswer
	closed  []bool // by an exact answer or by a limit
	crude   []odds // to fall back on
}

// newLedger begins with what takes no solving: the trivial cases, and a crude bound on the others.
func newLedger(r race, periods []task.Period, goal task.Goal) *ledger {
	l := &ledger{goal: goal, periods: periods, answers: make([]task.IntervalAnswer, len(periods)), closed: make([]bool, len(periods))}
	l.crude = slices.Repeat([]odds{{unknown, unknown}}, len(periods))
	start, flow := r.outlook()
	for i, period := range periods {
		l.answers[i].Value, l.answers[i].Meets = unknown, unknown
		l.answers[i].Method, l.answers[i].Reason = "interval", "nothing was solved: the initial states and the rates of failure bound the value"
		switch {
		case period.Share == 0 || !slices.Contains(r.up, false):
			l.closed[i] = true
			l.learn(i, oddsOf(misses, enclosure.Exact(0)))
		case period.Time == 0 || start[meets].Upper == 0 && (period.Shortfall == 0 || !slices.Contains(r.up, true)):
			l.closed[i] = true
			l.learn(i, start)
		default:
			atMost := func(s side, share float64) enclosure.Real {
				time := enclosure.Around(period.Time, enclosure.Unit).Mul(enclosure.Around(share, enclosure.Unit))
				return enclosure.Real{Upper: min(1, start[s].Add(time.Mul(flow[s])).Upper)}
			}
			l.crude[i] = odds{atMost(misses, period.Share), atMost(meets, period.Shortfall)}
		}
	}
	return l
}

// outlook has, for each side, the probability of starting in a state that favours it, and the greatest rate at which
// one of the other states leads to those.
func (r race) outlook() (start odds, flow [2]enclosure.Real) {
	favours := func(state int) side {
		if r.up[state] {
			return meets
		}
		return misses
	}
	for _, mass := range r.chain.Initial {
		start[favours(mass.State)] = start[favours(mass.State)].Add(enclosure.Around(mass.Probability, r.chain.Roundoff))
	}
	var greatest [2]float64
	for state := range r.up {
		across := 0.0
		for _, entry := range r.chain.Row(state) {
			if r.up[entry.Target] != r.up[state] {
				across += r.chain.Rates[entry.Code]
			}
		}
		greatest[favours(state).other()] = max(greatest[favours(state).other()], across)
	}
	relative := enclosure.Compound(r.chain.Roundoff, enclosure.Roundings(r.chain.LongestRow()))
	return start, [2]enclosure.Real{enclosure.Around(greatest[0], relative), enclosure.Around(greatest[1], relative)}
}

func (l *ledger) learn(period int, o odds) {
	answer := &l.answers[period]
	answer.Value = answer.Value.Intersect(o[misses]).Intersect(o[meets].Complement())
	answer.Meets = answer.Meets.Intersect(o[meets]).Intersect(o[misses].Complement())
}

func (l *ledger) odds(period int) odds { return odds{l.answers[period].Value, l.answers[period].Meets} }

func (l *ledger) precise(period int) bool { return l.goal.MetBy(l.odds(period).smaller()) }

// credit learns from a reply and, if that narrows the enclosure or is the first to take steps, names it as the source.
func (l *ledger) credit(period int, o odds, from reply) {
	before := l.odds(period)
	if l.learn(period, o); l.odds(period) != before || l.answers[period].Steps == 0 && from.steps > 0 {
		answer := &l.answers[period]
		answer.Steps, answer.Details, answer.Method, answer.Reason = from.steps, from.details, from.method, from.reason
	}
}

// open lists the periods that are not closed and are wanted, shortest first.
func (l *ledger) open(wanted func(period int) bool) []int {
	var open []int
	for period, closed := range l.closed {
		if !closed && wanted(period) {
			open = append(open, period)
		}
	}
	slices.SortStableFunc(open, func(a, b int) int {
		return cmp.Or(cmp.Compare(l.periods[a].Time, l.periods[b].Time), cmp.Compare(l.periods[a].Shortfall, l.periods[b].Shortfall))
	})
	return open
}

func (l *ledger) question(s side, tolerance float64, periods []int) question {
	q := question{side: s, tolerance: tolerance}
	for _, period := range periods {
		q.periods = append(q.periods, l.periods[period])
	}
	return q
}

// ask puts one question to a method, and returns its limit.
func (l *ledger) ask(ctx context.Context, solve method, s side, tolerance float64, periods []int) task.Limit {
	r := solve(ctx, l.question(s, tolerance, periods))
	for i, o := range r.odds {
		l.credit(periods[i], o, r)
	}
	return r.limit
}

// askWithinBudget gives up the longest periods, one by one, until the method can afford the rest.
func (l *ledger) askWithinBudget(ctx context.Context, solve method, s side, tolerance float64, periods []int) {
	for len(periods) > 0 {
		limit := l.ask(ctx, solve, s, tolerance, periods)
		if limit == task.None {
			return
		}
		kept := len(periods) - 1
		if limit == task.Cancelled {
			kept = 0
		}
		for _, period := range periods[kept:] {
			l.closed[period], l.answers[period].Limit = true, limit
		}
		periods = periods[:kept]
	}
}

// solve brings every open period to the goal, or gives it a limit: that of the budget, or else the given one.
func (l *ledger) solve(ctx context.Context, solve method, otherwise task.Limit) []task.IntervalAnswer {
	all := l.open(func(int) bool { return true })
	if l.goal.Absolute > 0 {
		l.askWithinBudget(ctx, solve, misses, l.goal.Absolute, all)
	} else {
		l.refine(ctx, solve, misses, all)
		l.refine(ctx, solve, meets, l.open(func(period int) bool { return !l.precise(period) && l.odds(period)[meets].Upper < 0.5 }))
	}
	for period := range l.answers {
		answer := &l.answers[period]
		if otherwise != task.Design || answer.Limit != task.None { // bounds by design stay as they are published
			l.learn(period, l.crude[period])
		}
		switch {
		case l.precise(period):
			answer.Limit = task.None
		case answer.Limit == task.None && (l.goal.Absolute == 0 || otherwise == task.Design && !l.closed[period]):
			answer.Limit = otherwise
		}
	}
	return l.answers
}

// refine lowers the tolerance for one side until it is small beside that side's value.
func (l *ledger) refine(ctx context.Context, solve method, s side, periods []int) {
	tolerance := l.goal.Allowed(typicalValue)
	for _, period := range periods {
		if upper := l.odds(period)[s].Upper; s == meets {
			tolerance = min(tolerance, max(l.goal.Allowed(upper)/8, leastTolerance))
		}
	}
	for len(periods) > 0 {
		l.askWithinBudget(ctx, solve, s, tolerance, periods)
		next := tolerance
		periods = slices.DeleteFunc(periods, func(period int) bool {
			needed := l.needed(period, s, tolerance)
			if l.closed[period] || l.precise(period) || needed > tolerance/2 {
				return true
			}
			next = min(next, needed)
			return false
		})
		tolerance = next
	}
}

// needed is the tolerance that a period seems to call for, after a pass with the given one.
func (l *ledger) needed(period int, s side, tolerance float64) float64 {
	value := l.odds(period)[s]
	if value.Lower < tolerance && value.Upper < 4*tolerance { // hidden by the truncation
		return max(tolerance*tolerance, leastTolerance)
	}
	if value.Lower == 0 {
		return tolerance
	}
	return max(l.goal.Allowed(value.Lower)/8, leastTolerance)
}
