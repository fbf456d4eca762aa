package interval

import (
	"context"
	"math"

	"github.com/relc/relc/solve/internal/task"
)

// Randomization is the general method, for any finite chain: the recurrence of Rubino and Sericola's Algorithm A
// (FTCS 1993, as reviewed by Carrasco 2011), with a randomization rate and a Poisson count for each of the two
// clocks.
//
// It takes N + C steps on C + 1 vectors, where N is about Λ_U·pt and C about Λ_D·(1 − p)t, or on N + 1 vectors if
// those are fewer. Details has N and C. The error is always nil.
func Randomization(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
	c := newChooser(problem, newBudget(run), stepping)
	defer c.pool.Close()
	return c.solve(ctx, c.cheapestReply, task.Rounding), nil
}

// Auto takes the cheapest way to the goal on any finite chain: stepping; squaring, whose cost grows only with the
// logarithm of the up steps; or regenerative transformation. A period for which all of those are slow is first
// bounded in quicker ways, which may be enough, and which stand if a limit ends the run. The error is always nil.
func Auto(ctx context.Context, problem task.Interval, run task.Run) ([]task.IntervalAnswer, error) {
	c := newChooser(problem, newBudget(run), stepping, squaring)
	defer c.pool.Close()
	c.glance(ctx)
	c.applyInequalities(ctx)
	c.bracket(ctx)
	return c.solve(ctx, c.regenerativeOrCheapestReply, task.Rounding), nil
}

// A chooser runs the cheapest plan for each question, on a race or on its mirror image.
type chooser struct {
	*budget
	*ledger
	race, mirror race
	planners     []planner
}

func newChooser(problem task.Interval, b *budget, planners ...planner) *chooser {
	r := essentialPart(problem.Chain, problem.Up)
	return &chooser{b, newLedger(r, problem.Periods, b.Goal), r, r.mirror(), planners}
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

// price is the work of a plan, or infinity if the budget forbids it.
func (c *chooser) price(ctx context.Context, p plan) float64 {
	if c.bars(ctx, p.cost) != task.None {
		return math.Inf(1)
	}
	return p.work
}

func (c *chooser) execute(ctx context.Context, p plan) reply {
	if limit := c.spend(ctx, p.cost); limit != task.None {
		return reply{limit: limit}
	}
	return p.run(ctx, c.budget)
}

func (c *chooser) cheapestReply(ctx context.Context, q question) reply {
	return c.execute(ctx, c.best(q))
}

func (c *chooser) regenerativeOrCheapestReply(ctx context.Context, q question) reply {
	best := c.best(q)
	if answer := tryRegeneration(ctx, c.budget, c.race, q, c.price(ctx, best)); answer.odds != nil {
		return answer
	}
	return c.execute(ctx, best)
}
