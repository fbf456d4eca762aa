package interval

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/solve/internal/transient"
)

// Amounts of work: about a twentieth of a second, some seconds, and a minute.
const moment, slow, daunting = 1e9, 5e10, 1e12

// hard closes the periods that are precise already, and lists those of the rest that cost more than the given work.
func (c *chooser) hard(ctx context.Context, work float64) []int {
	if ctx.Err() != nil {
		return nil
	}
	return c.open(func(period int) bool {
		c.closed[period] = c.precise(period)
		return !c.closed[period] && c.price(ctx, c.best(c.typicalQuestion([]int{period}))) > work
	})
}

func (c *chooser) typicalQuestion(periods []int) question {
	return c.question(misses, c.Allowed(typicalValue), periods)
}

// glance follows only as many counts as a moment's work allows. That bounds a side from above, which is all there
// is to say if the side is negligible.
func (c *chooser) glance(ctx context.Context) {
	const mostCounts = 1 << 12
	for s, planFor := range []func(question, float64) plan{misses: c.direct, meets: c.mirrored} {
		c.ask(ctx, func(ctx context.Context, q question) reply {
			for counts := mostCounts; counts > 0 && len(q.periods) > 0; counts /= 2 {
				if p := planFor(q, float64(counts)); c.price(ctx, p) <= moment {
					return c.execute(ctx, p)
				}
			}
			return reply{}
		}, side(s), leastTolerance, c.hard(ctx, slow))
	}
}

// applyInequalities bounds the periods that a run may well not finish: a miss is no likelier than being down at all, nor,
// by Markov's inequality, than the mean share of down time over the share allowed. The same goes for the mirror.
func (c *chooser) applyInequalities(ctx context.Context) {
	const precision = 1e-3
	hard := c.hard(ctx, daunting)
	if len(hard) == 0 {
		return
	}
	run := task.Run{Goal: task.Goal{Relative: precision}, Workers: c.Workers, MaxWork: min(c.MaxWork, moment/scalar), MaxMemory: c.MaxMemory}
	q := c.typicalQuestion(hard)
	for s, up := range [][]bool{misses: c.mirror.up, meets: c.race.up} {
		problem := task.Transient{Chain: c.race.chain.Stopped(up), Reward: make([]float64, len(up))}
		for state, favours := range up {
			if favours {
				problem.Reward[state] = 1
			}
		}
		for _, period := range q.periods {
			problem.Times = append(problem.Times, period.Time)
		}
		ever := transient.Auto(ctx, run, problem)
		problem.Chain, problem.Average = c.race.chain, true
		for i, mean := range transient.Auto(ctx, run, problem) {
			bound := enclosure.Real{Upper: min(1, ever[i].Value.Upper)}
			if allowed := q.periods[i].Shortfall; allowed > 0 {
				bound.Upper = min(bound.Upper, mean.Value.Div(enclosure.Around(allowed, enclosure.Unit)).Upper)
			}
			c.credit(hard[i], oddsOf(side(s), bound), reply{way: way{"interval", "the period has too many steps, so only Markov's inequality and the like apply"}})
		}
		q = q.mirror()
	}
}

// bracket bounds misses from both sides on chains with lower randomization rates, and so fewer steps. By theorem 3
// of Carrasco 2011, a miss becomes likelier if fast up states take no time and fast down states are slowed, and less
// likely if it is the other way round. The bounds are close if little time is spent in fast states, as with restarts.
//
// It spends more in each round, and searches for the best way to divide the saving between the two clocks.
func (c *chooser) bracket(ctx context.Context) {
	const growth, worthwhile, mostTerms, bytesPerTerm = 8, 100, 2e5, 200 * fillLimit
	if c.race.terms() > min(mostTerms, float64(c.MaxMemory)/bytesPerTerm) {
		return
	}
	// The offsets to try in the first round that gives bounds, in the next, and from then on.
	searches := [][]float64{{0, -0.25, 0.25, -0.5, 0.5}, {0, -0.125, 0.125}, {0}}
	for work, centre := moment/2, 0.5; work < daunting/growth; work *= growth {
		hard := c.hard(ctx, worthwhile*work)
		if len(hard) == 0 {
			return
		}
		best, narrowest := centre, 0.99
		for _, offset := range searches[0] {
			if upPart := centre + offset; 0 <= upPart && upPart <= 1 {
				if width := c.bracketWith(ctx, hard, work, upPart); width < narrowest {
					best, narrowest = upPart, width
				}
			}
		}
		if centre = best; narrowest < 0.5 && len(searches) > 1 {
			searches = searches[1:]
		}
	}
}

// bracketWith lowers the rates until a pass takes the given work, with the given part of the saving, in logarithms,
// on the up clock. It returns the relative width of the bounds for the longest period, at most 1.
func (c *chooser) bracketWith(ctx context.Context, periods []int, work, upPart float64) float64 {
	const greatestSaving = 0x1p60
	q, coarse := c.typicalQuestion(periods), *c
	for saving := 1.0; c.price(ctx, coarse.best(q)) > work; {
		if saving *= 2; saving > greatestSaving {
			return 1
		}
		coarse.race.upRate, coarse.race.downRate = c.race.upRate/math.Pow(saving, upPart), c.race.downRate/math.Pow(saving, 1-upPart)
		coarse.mirror.upRate, coarse.mirror.downRate = coarse.race.downRate, coarse.race.upRate
	}
	negligible := q.tolerance / q.periods[len(periods)-1].Time
	var bounds [2][]task.IntervalAnswer // by the side that the changes favour
	for s, r := range []race{misses: coarse.race, meets: coarse.mirror} {
		chain, up := r.hurried(negligible), append(slices.Clip(c.race.up), side(s) == meets)
		if chain == nil {
			return 1
		}
		part := *c.budget
		part.Goal, part.MaxWork = c.Share(0.25), min(c.MaxWork, (c.spent+2*fillLimit*work)/float64(block.Lanes()))
		inner := newChooser(task.Interval{Chain: chain, Up: up, Periods: q.periods}, &part, c.planners...)
		bounds[s], c.spent = inner.solve(ctx, inner.cheapestReply, task.Rounding), part.spent
	}
	var o odds
	for i, period := range periods {
		worse, better := bounds[misses][i], bounds[meets][i]
		o = odds{{Lower: better.Value.Lower, Upper: worse.Value.Upper}, {Lower: worse.Meets.Lower, Upper: better.Meets.Upper}}
		c.credit(period, o, reply{steps: worse.Steps, way: way{"interval", "the period has too many steps, so the fastest states are skipped for one bound and slowed for the other"}})
	}
	return o.smaller().Width() / max(o.smaller().Upper, task.Floor)
}
