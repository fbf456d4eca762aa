package interval

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/task"
)

// Transformation is regenerative transformation (Carrasco, INFORMS Journal on Computing 23(2), 2011, section 2,
// doi:10.1287/ijoc.1100.0399). It follows the chain for one cycle between visits to a regenerative state, up to K up
// steps and C down steps, and for L up steps from the initial distribution to that state. The rest is a renewal
// equation. It refuses a chain that fails one of the paper's conditions 1 to 10, unless every period is trivial.
// The preferred regenerative state is taken if it is recurrent; a negative one leaves the choice open.
//
// The cycle takes K + C steps on C + 2 vectors, where K is at most about 30 times the ratio of the fastest up state
// to the slowest but the regenerative one. The renewal equation takes Λ_U·pt·K·C² operations, whatever the chain.
// Steps is K, and Details has C, K and L.
//
// It departs from the paper in three ways. The transformed chain is solved by its renewal equation. States that
// cannot be reached are dropped, not refused. On a large chain, states that a cycle is very unlikely to visit are
// not stepped: the probability of entering them, below a 64th of the tolerance, widens the enclosure.
func Transformation(ctx context.Context, problem task.Interval, preferred int, run task.Run) ([]task.IntervalAnswer, error) {
	return regenerate(ctx, problem, preferred, run, task.Rounding, func(g regeneration) (method, error) { return g.exact, nil })
}

// BoundingTransformation is bounding regenerative transformation (section 3 of the same paper). Hastening an up
// state can only make a miss likelier, and slowing it less likely. So it solves two chains, in which the exit rates
// of the up states but the regenerative one are raised, and lowered, until they lie within the ratio spread of each
// other. That makes K small. With a spread of 1, one cycle serves both chains (section 3.2).
//
// It also needs condition 12. Steps and Details are those of the hastened chain; Details adds those of the slowed
// one, as C_ub and K_ub, if it has its own.
func BoundingTransformation(ctx context.Context, problem task.Interval, preferred int, spread float64, run task.Run) ([]task.IntervalAnswer, error) {
	return regenerate(ctx, problem, preferred, run, task.Design, func(g regeneration) (method, error) {
		if slowest, _ := g.exitRange(); math.IsInf(slowest, 1) {
			return nil, &task.Refusal{Condition: "there is no up state to hasten or slow beside the regenerative one (condition 12)", Instead: "rt"}
		}
		return func(ctx context.Context, q question) reply { return g.bound(ctx, q, max(spread, 1)) }, nil
	})
}

func regenerate(ctx context.Context, problem task.Interval, preferred int, run task.Run, otherwise task.Limit,
	prepare func(regeneration) (method, error)) ([]task.IntervalAnswer, error) {
	r, preferred := reachablePart(problem.Chain, problem.Up, max(preferred, none))
	l := newLedger(r, problem.Periods, run.Goal)
	b := newBudget(run)
	defer b.pool.Close()
	// A target of all the time is a question of reliability, which the paper leaves out.
	if whole := l.open(func(period int) bool { return l.periods[period].Shortfall == 0 }); len(whole) > 0 {
		c := newChooser(task.Interval{Chain: r.chain, Up: r.up, Periods: l.question(misses, 0, whole).periods}, b, stepping, squaring)
		for i, answer := range c.solve(ctx, c.cheapestReply, task.Rounding) {
			l.answers[whole[i]], l.closed[whole[i]] = answer, true
		}
	}
	if !slices.Contains(l.closed, false) {
		return l.solve(ctx, nil, task.Rounding), nil
	}
	regenerative, refusal := r.regenerativeState(preferred)
	if refusal != nil {
		return nil, refusal
	}
	solve, err := prepare(regeneration{r, b, regenerative})
	if err != nil {
		return nil, err
	}
	return l.solve(ctx, solve, otherwise), nil
}

// A regeneration is a race with a regenerative state.
type regeneration struct {
	race
	*budget
	state int
}

// scalable reports whether a state is in the paper's U′_S.
func (g regeneration) scalable(state int) bool {
	return g.up[state] && state != g.state && !g.chain.Absorbing(state)
}

// exitRange is λ_min and λ_max, over the scalable states.
func (g regeneration) exitRange() (slowest, fastest float64) {
	slowest = math.Inf(1)
	for state := range g.up {
		if g.scalable(state) {
			exit := g.chain.ExitRate(state)
			slowest, fastest = min(slowest, exit), max(fastest, exit)
		}
	}
	return slowest, fastest
}

func (g regeneration) exact(ctx context.Context, q question) reply {
	t, limit := g.transform(ctx, q, unchanged)
	if limit != task.None {
		return reply{limit: limit}
	}
	return g.finish(ctx, q, t)
}

func (g regeneration) bound(ctx context.Context, q question, spread float64) reply {
	slowest, fastest := g.exitRange()
	if spread*slowest >= fastest {
		return g.exact(ctx, q)
	}
	t, limit := g.transform(ctx, q, g.speed(func(exit float64) float64 { return max(1, fastest/spread/exit) }))
	if limit != task.None {
		return reply{limit: limit}
	}
	hastened := g.finish(ctx, q, t)
	if hastened.limit != task.None {
		return reply{limit: hastened.limit}
	}
	details := maps.Clone(hastened.details)
	if spread == 1 && (!g.up[g.state] || g.chain.ExitRate(g.state) <= slowest) {
		t = t.slowed(fastest / slowest)
	} else {
		t, limit = g.transform(ctx, q, g.speed(func(exit float64) float64 { return min(1, spread*slowest/exit) }))
		if limit != task.None {
			return reply{limit: limit}
		}
		details["C_ub"], details["K_ub"] = float64(t.cycle.counts-1), float64(len(t.cycle.layers))
	}
	both := g.finish(ctx, q, t)
	for i := range both.odds {
		both.odds[i][misses].Upper, both.odds[i][meets].Lower = hastened.odds[i][misses].Upper, hastened.odds[i][meets].Lower
	}
	both.steps, both.details = hastened.steps, details
	return both
}

// speed applies a factor, given the exit rate, to the scalable states.
func (g regeneration) speed(factor func(exit float64) float64) func(state int) float64 {
	return func(state int) float64 {
		if g.scalable(state) {
			return factor(g.chain.ExitRate(state))
		}
		return 1
	}
}

// slowed divides the rates of all scalable states by one ratio. Their steps stay as they are, on a slower clock.
func (t transformed) slowed(ratio float64) transformed {
	if t.race.up[home] {
		t.cycle = t.cycle.hastened(ratio, t.race.leaving(home))
	}
	t.race.upRate /= ratio
	return t
}

func (g regeneration) finish(ctx context.Context, q question, t transformed) reply {
	values, limit := t.solve(ctx, g.budget, q)
	k := len(t.cycle.layers)
	answer := reply{limit: limit, steps: int64(k), details: map[string]float64{"C": float64(t.cycle.counts - 1), "K": float64(k)}}
	if l := len(t.first.layers); l > 1 {
		answer.details["L"] = float64(l)
	}
	for i, value := range values {
		answer.odds = append(answer.odds, oddsOf(q.side, g.drift(q.periods[i], t.race.chain.Roundoff).widen(value)))
	}
	return answer
}

// transform builds the transformed chain, with the rates out of each state multiplied by its speed.
func (g regeneration) transform(ctx context.Context, q question, speed func(state int) float64) (transformed, task.Limit) {
	const firstSize, growth = 2048, 3
	t := transformed{race: race{downRate: g.downRate}}
	for state, isUp := range g.up {
		if isUp {
			t.race.upRate = max(t.race.upRate, headroom*speed(state)*g.chain.ExitRate(state))
		}
	}
	for size := firstSize; ; size *= growth {
		near, whole := g.neighbourhood(g.state, size)
		t.race.chain, t.race.up = near.apply(g.chain, speed), near.up
		if limit := t.follow(ctx, g.budget, q); limit != task.None || whole || t.first != nil && t.cycle != nil {
			return t, limit
		}
	}
}

// follow walks both excursions, sharing out the tolerance as the paper does. It leaves one nil if too much strays.
func (t *transformed) follow(ctx context.Context, b *budget, q question) (limit task.Limit) {
	longest, shortfall := 0.0, 0.0
	for _, period := range q.periods {
		longest, shortfall = max(longest, period.Time), max(shortfall, period.Time*period.Shortfall)
	}
	fastest := max(t.race.upRate, t.race.downRate)
	downs := max(1, cutoff(poisson.New(fastest, shortfall), q.tolerance/4)) // equation (1)
	if limit := b.bars(ctx, cost{downs * downs * downs, downs * downs}); limit != task.None {
		return limit
	}
	clock := clocks{up: poisson.New(t.race.upRate, longest)}
	cut := truncation{counts: int(downs) + 1, overlong: q.tolerance / 4, strayed: q.tolerance / 128}
	cut.layerWork = clock.up.Mean * layerWork(cut.counts)

	initial := t.race.chain.Initial
	ends, _ := slices.BinarySearchFunc(initial, firstAway, func(m ctmc.Mass, state int) int { return m.State - state })
	t.first = &excursion{counts: cut.counts}
	if away := initial[ends:]; len(away) > 0 {
		cut.overlong /= 2
		cut.repeats = func(k int) float64 { return clock.up.Above(int64(k - 1)).Upper }
		if t.first, limit = walk(ctx, b, t.race, away, cut); t.first == nil {
			return limit
		}
	}
	for _, mass := range initial[:ends] {
		t.first.layer(0)[mass.State][0] = mass.Probability
		if mass.State == int(strays) {
			t.first.strayed = enclosure.AddUp(t.first.strayed, mass.Probability)
		}
	}
	if t.first.strayed > 2*cut.strayed {
		t.first = nil
		return task.None
	}
	cut.repeats = func(k int) float64 { return repeats(t.race.up[home], clock, cut.counts, k) }
	t.cycle, limit = walk(ctx, b, t.race, []ctmc.Mass{{State: home, Probability: 1}}, cut)
	return limit
}

// tryRegeneration answers by regenerative transformation, if that promises to take well under the work of a rival
// and then does so. The paper's conditions do not matter here: where they fail, a cycle may just not end in time.
func tryRegeneration(ctx context.Context, b *budget, r race, q question, rival float64) reply {
	const (
		worthwhile    = 1e9 // less work than this is not worth a gamble
		layersPerRate = 30  // the paper's rule of thumb for K
		advantage     = 2
	)
	g := regeneration{r, b, r.calmest(func(state int) bool { return r.up[state] && !r.chain.Absorbing(state) })}
	if rival < worthwhile || g.state == none {
		return reply{}
	}
	slowest, _ := g.exitRange()
	ups, downs := cutoffs(race{upRate: r.upRate, downRate: max(r.upRate, r.downRate)}.clocks(q.periods), q.tolerance, q.tolerance)
	layers := min(ups, 2+layersPerRate*r.upRate/slowest)
	if !(advantage*ups*layers*(downs+1)*(downs+block.Line) < rival) {
		return reply{}
	}
	gamble := *b
	gamble.MaxWork = min(b.MaxWork, (b.spent+rival)/float64(block.Lanes()))
	g.budget = &gamble
	answer := g.exact(ctx, q)
	answer.way, b.spent = way{"rt", "the chain is large, and regenerates within a small part of the period"}, gamble.spent
	return answer
}
