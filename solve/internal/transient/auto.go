package transient

import (
	"cmp"
	"context"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/implicit"
	"github.com/relc/relc/solve/internal/squared"
	"github.com/relc/relc/solve/internal/task"
)

// secondAttempt is the work worth spending on another way when one has ended at its rounding margin.
const secondAttempt = 2e10

// Auto encloses the reward by the cheapest way that it knows, at a cost that stops growing with t once the chain
// has settled, and grows only with log t before that.
//
// It applies to any finite chain. Walking the series is cheapest if the chain settles soon, which cannot be foreseen.
// So it walks for as long as the next best way would take, implicit steps or squaring, before it turns to that.
func Auto(ctx context.Context, run task.Run, given task.Transient) []task.Answer {
	a := attempt{problem: newProblem(given), run: run}
	a.answers, a.open = a.unknown()
	for i := range a.answers {
		a.answers[i].Method, a.answers[i].Reason = "direct", "the initial distribution decides it"
	}
	if len(a.open) == 0 {
		return a.answers
	}
	slices.SortFunc(a.open, func(i, j int) int { return cmp.Compare(a.Times[i], a.Times[j]) })
	a.pool, a.components = kernel.NewPool(run.Workers), a.Chain.Components()
	defer a.pool.Close()

	stepping := a.affordable(implicit.Cost(a.Chain, a.longest()))
	squaring := a.affordable(squared.Cost(a.Chain, a.components, a.longest()))
	if stepping < squaring {
		a.walk(ctx, stepping)
		if a.worth(stepping) {
			a.stepImplicitly(ctx, min(max(a.walkingWork(), 4*stepping), 2*squaring))
		}
	}
	if a.worth(min(a.walkingWork(), squaring)) {
		a.walk(ctx, squaring)
	}
	if squaring < unaffordable && a.worth(squaring) {
		a.square(ctx)
	}
	a.walkWithLessRounding(ctx)
	return a.answers
}

// An attempt is one call of Auto.
type attempt struct {
	problem
	run        task.Run
	pool       *kernel.Pool
	components ctmc.Components
	answers    []task.Answer
	open       []int // the answers that are too wide, by ascending time
	// walked says that a walk has ended at its rounding margin, so that another would too.
	walked bool
}

const unaffordable = 1e300

func (a *attempt) affordable(work float64, bytes int64) float64 {
	if work > a.run.MaxWork || bytes > a.run.MaxMemory {
		return unaffordable
	}
	return work
}

func (a *attempt) longest() float64 {
	if len(a.open) == 0 {
		return 0
	}
	return a.Times[a.open[len(a.open)-1]]
}

// worth reports whether some work should go to the open answers. Little does to one that is already close.
func (a *attempt) worth(work float64) bool {
	return slices.ContainsFunc(a.open, func(i int) bool {
		value := a.answers[i].Value
		return work <= secondAttempt || value.Width() > max(1e-9*value.Lower, 4*a.run.Allowed(value.Lower))
	})
}

// close drops the answers for which nothing more is to be done.
func (a *attempt) close() {
	a.open = slices.DeleteFunc(a.open, func(i int) bool {
		return a.answers[i].Limit == task.None || a.answers[i].Limit == task.Cancelled
	})
}

// rest is the scaled problem at the open times.
func (a *attempt) rest() task.Transient {
	rest := a.Transient
	rest.Times = nil
	for _, i := range a.open {
		rest.Times = append(rest.Times, a.Times[i])
	}
	return rest
}

// narrow improves an answer by a scaled value, whose way has ended at the given limit.
func (a *attempt) narrow(answer *task.Answer, scaled enclosure.Real, limit task.Limit, method, reason string) {
	value := scaled.Scale(a.scale)
	if value.Width() < answer.Value.Width() {
		answer.Method, answer.Reason = method, reason
	}
	answer.Value = answer.Value.Intersect(value)
	answer.Limit = a.run.Verdict(answer.Value, limit)
}

func (a *attempt) stepImplicitly(ctx context.Context, work float64) {
	run := a.run
	run.MaxWork = min(run.MaxWork, work)
	run.Absolute, run.Enough = run.Absolute/a.scale, run.Enough/a.scale
	for k, found := range implicit.Solve(ctx, run, a.rest(), a.components) {
		answer := &a.answers[a.open[k]]
		answer.Steps += found.Steps
		a.narrow(answer, found.Value, found.Limit, "implicit", "the chain is stiff and slow to settle")
	}
	a.close()
}

func (a *attempt) square(ctx context.Context) {
	for k, values := range squared.Rewards(ctx, a.run, a.pool, a.rest(), a.components) {
		answer := &a.answers[a.open[k]]
		if values == nil {
			answer.Limit = task.Cancelled
			continue
		}
		value := fromInitial(a.Chain, func(state int) enclosure.Real { return values[state] })
		a.narrow(answer, value, task.None, "squaring", "the chain is small and slow to settle")
	}
	a.close()
}

// walkWithLessRounding tries standard randomization, whose margin for each step is the least, on the times that
// were walked to their end.
func (a *attempt) walkWithLessRounding(ctx context.Context) {
	run := a.run
	run.MaxWork = min(run.MaxWork, secondAttempt)
	open := slices.DeleteFunc(a.open, func(i int) bool { return a.answers[i].Method != "sr" || a.answers[i].Limit != task.Rounding })
	a.standard(ctx, run, a.pool, a.answers, open)
	for _, i := range open {
		if a.answers[i].Limit == task.Work {
			a.answers[i].Limit = task.Rounding
		}
	}
}
