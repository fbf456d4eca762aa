package interval

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/task"
)

// Randomization is the general method, for any finite chain: the recurrence of Rubino and Sericola's Algorithm A
// (FTCS 1993, as reviewed by Carrasco 2011), with a randomization rate and a Poisson count for each of the two
// clocks.
//
// It takes N + C steps on C + 1 vectors, where N is about Λ_U·pt and C about Λ_D·(1 − p)t, or on N + 1 vectors if
// those are fewer. Details has N and C. The error is always nil.
func Randomization(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
	return choose(ctx, problem, run, false, stepping), nil
}

// Auto takes the cheapest way to the goal on any finite chain: stepping, squaring (Details then has "squarings"),
// whose cost grows only with the logarithm of the up steps, or regenerative transformation (Details has "K").
// A period that none of them can afford gets an upper bound on its smaller side, and the limit. The error is always
// nil.
func Auto(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
	return choose(ctx, problem, run, true, stepping, squaring), nil
}

// A chooser runs the cheapest plan for each question, on a race or on its mirror image.
type chooser struct {
	*budget
	race, mirror race
	planners     []planner
	regenerate   bool
}

func choose(ctx context.Context, problem task.Interval, run task.Run, regenerate bool, planners ...planner) []task.IntervalAnswer {
	r := essentialPart(problem.Chain, problem.Up)
	c := chooser{&budget{Run: run, pool: kernel.NewPool(run.Workers)}, r, r.mirror(), planners, regenerate}
	defer c.pool.Close()
	l := newLedger(r, problem.Periods, run.Goal)
	c.glance(ctx, l)
	return l.solve(ctx, c.answer, task.Rounding)
}

// cheapest prefers plans that fit in memory.
func (c *chooser) cheapest(plans ...plan) plan {
	best := plans[0]
	for _, p := range plans[1:] {
		fits, bestFits := p.memory <= float64(c.MaxMemory), best.memory <= float64(c.MaxMemory)
		if fits && !bestFits || fits == bestFits && p.work < best.work {
			best = p
		}
	}
	return best
}

// direct is the cheapest plan on the race as it stands, and mirrored that on its mirror image.
func (c *chooser) direct(q question, mostCounts float64) plan { return c.plan(c.race, q, mostCounts) }

func (c *chooser) mirrored(q question, mostCounts float64) plan {
	p := c.plan(c.mirror, q.mirror(), mostCounts)
	return plan{p.cost, func(ctx context.Context, b *budget) reply { return p.run(ctx, b).mirror() }}
}

func (c *chooser) plan(r race, q question, mostCounts float64) plan {
	var plans []plan
	for _, planner := range c.planners {
		plans = append(plans, planner(r, q, mostCounts))
	}
	return c.cheapest(plans...)
}

func (c *chooser) best(q question) plan {
	return c.cheapest(c.direct(q, math.Inf(1)), c.mirrored(q, math.Inf(1)))
}

func (c *chooser) execute(ctx context.Context, p plan) reply {
	if limit := c.spend(ctx, p.cost); limit != task.None {
		return reply{limit: limit}
	}
	return p.run(ctx, c.budget)
}

func (c *chooser) answer(ctx context.Context, q question) reply {
	best := c.best(q)
	if c.regenerate {
		rival := best.work
		if c.bars(ctx, best.cost) != task.None {
			rival = math.Inf(1)
		}
		if answer := tryRegeneration(ctx, c.budget, c.race, q, rival); answer.odds != nil {
			return answer
		}
	}
	return c.execute(ctx, best)
}

// glance takes a quick look at the periods that would be slow or out of reach, following only as many counts as
// a moment's work allows. That bounds each side from above, which is all there is to say if it is negligible.
func (c *chooser) glance(ctx context.Context, l *ledger) {
	const moment, slow = 2e9, 1e11
	hard := l.open(func(period int) bool {
		p := c.best(question{tolerance: c.Allowed(typicalValue), periods: l.periods[period : period+1]})
		return p.work > slow || c.bars(ctx, p.cost) != task.None
	})
	for s, planFor := range []func(question, float64) plan{misses: c.direct, meets: c.mirrored} {
		if len(hard) == 0 {
			return
		}
		l.ask(ctx, func(ctx context.Context, q question) reply {
			for counts := 1 << 12; counts > 0; counts /= 2 {
				if p := planFor(q, float64(counts)); p.work <= moment && c.bars(ctx, p.cost) == task.None {
					return c.execute(ctx, p)
				}
			}
			return reply{}
		}, side(s), leastTolerance, hard)
		for _, period := range hard {
			l.closed[period] = l.precise(period)
		}
		hard = slices.DeleteFunc(hard, l.precise)
	}
}
