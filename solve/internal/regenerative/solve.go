package regenerative

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/series"
	"github.com/relc/relc/solve/internal/task"
)

// Solve is regenerative randomization: the 2002 paper's figure 4 for rewards in absorbing states, the 1995 paper's
// method for rewards in an irreducible chain, and any mixture of the two. The regenerative state is the preferred
// one if that qualifies.
//
// Beside its absorbing states, the chain may have at most one closed class. Each answer encloses the true value,
// rounding included. It takes K + L steps on the chain, where K grows as R′·log(Λt/ε), and some 2K² multiply-adds.
// Details has K, L and Lambda.
func Solve(ctx context.Context, problem task.Transient, preferred int, run task.Run) ([]task.Answer, error) {
	s := newSolver(ctx, problem, run)
	defer s.pool.Close()
	structure := survey(problem.Chain)
	if s.settleTrivially(structure) {
		return s.answers, nil
	}
	if err := structure.chooseHome(preferred); err != nil {
		return nil, err
	}
	if !s.reserve(walkerBytes(problem.Chain)) {
		return s.answers, nil
	}
	return s.solve(newWalker(structure, problem.Reward, s.pool).transformation()), nil
}

// A solver answers one problem from transformations of its chain.
type solver struct {
	problem task.Transient
	budget  *budget
	pool    *kernel.Pool
	rewards enclosure.Real // holds the value at every time
	answers []task.Answer  // what is known without a step
	open    []int          // the times that need steps, earliest first
}

func newSolver(ctx context.Context, problem task.Transient, run task.Run) *solver {
	return &solver{problem: problem, budget: &budget{ctx: ctx, run: run}, pool: kernel.NewPool(run.Workers)}
}

// settleTrivially answers the times at which the reward cannot have changed, and reports whether that is all of them.
func (s *solver) settleTrivially(structure *structure) bool {
	var constant bool
	s.rewards, constant = s.problem.Range(structure.reachable)
	s.answers = make([]task.Answer, len(s.problem.Times))
	for i, time := range s.problem.Times {
		if time == 0 || constant || len(structure.moving) == 0 {
			s.answers[i].Value = s.problem.Initially()
		} else {
			s.answers[i].Value, s.open = s.rewards, append(s.open, i)
		}
	}
	slices.SortStableFunc(s.open, func(i, j int) int { return cmp.Compare(s.problem.Times[i], s.problem.Times[j]) })
	return len(s.open) == 0
}

// reserve takes memory from the budget, or gives up on the open times.
func (s *solver) reserve(bytes int64) bool {
	limit := s.budget.halt(0, bytes)
	s.budget.held += bytes
	for _, i := range s.open {
		s.answers[i].Limit = limit
	}
	return limit == task.None
}

// The shares of the goal. An absolute one is halved, as in the paper. A relative one includes the rounding margin.
const (
	absoluteTruncation = 0.5
	relativeTruncation = 0.9
	solutionShare      = 0.02
)

// A target is one time that needs steps, and what the rounds so far have found out about it.
type target struct {
	series.Horizon
	value   enclosure.Real
	allowed float64 // the loss that the last round aimed at
	limit   task.Limit
}

// solve lengthens and solves the short chain until every time meets the goal. Under a relative goal the value sets
// the length, so each round aims at the bound of the round before; there are seldom more than two.
func (s *solver) solve(source transformation) []task.Answer {
	targets := make([]*target, len(s.open))
	for j, i := range s.open {
		targets[j] = &target{Horizon: series.NewHorizon(source.rate, s.problem.Times[i], s.problem.Average), value: s.rewards}
	}
	goal := s.budget.run.Goal
	short := source.shortest(s.budget)
	for pending, solved := slices.Clone(targets), 0; len(pending) > 0; {
		short = s.lengthen(short, pending)
		length := short.cycle.steps() + short.approach.steps()
		if length == solved {
			break
		}
		solved = length
		s.evaluate(short, pending)
		pending = slices.DeleteFunc(pending, func(t *target) bool {
			return t.limit != task.None || goal.Absolute > 0 || goal.MetBy(t.value)
		})
	}

	answers := slices.Clone(s.answers)
	for j, i := range s.open {
		answers[i] = task.Answer{Value: targets[j].value, Steps: s.budget.steps, Details: map[string]float64{
			"K": float64(short.cycle.steps()), "L": float64(short.approach.steps()), "Lambda": source.rate,
		}}
		answers[i].Limit = goal.Verdict(targets[j].value, targets[j].limit)
	}
	return answers
}

// lengthen makes the short chain long enough for every target, given what is known of their values.
func (s *solver) lengthen(short *shortChain, targets []*target) *shortChain {
	for j, t := range targets {
		enough := func(loss float64) bool {
			t.allowed = s.allowedLoss(t.value.Clamp(0, short.ceiling(t.Horizon)+loss*s.rewards.Upper))
			return loss <= t.allowed
		}
		if limit := short.lengthen(t.Horizon, enough, s.budget); limit != task.None {
			for _, later := range targets[j:] {
				later.limit = limit
			}
			if limit == task.Cancelled {
				return short.trimmed(targets, graceSteps)
			}
			return short.trimmed(targets, math.MaxInt)
		}
	}
	return short
}

// allowedLoss is the probability that the cuts may lose. Until a value is known to two digits, the aim is a share
// of its upper bound, which never takes more steps than the value turns out to need. A value that seems to
// vanish is pursued faster, with twice the digits each round.
func (s *solver) allowedLoss(value enclosure.Real) float64 {
	const vanishing = 1e-40
	goal, magnitude := s.budget.run.Goal, value.Lower
	if goal.Absolute > 0 {
		return absoluteTruncation * goal.Absolute / s.rewards.Upper
	}
	if value.Lower < 0.99*value.Upper {
		magnitude, goal.Relative = 0.99*value.Upper, min(goal.Relative, 1e-3)
	}
	if share := value.Upper / s.rewards.Upper; share < vanishing && value.Lower < vanishing*value.Upper {
		magnitude *= share
	}
	return relativeTruncation * goal.Allowed(magnitude) / s.rewards.Upper
}

// evaluate solves the short chain, and narrows the targets' values with the result.
func (s *solver) evaluate(short *shortChain, targets []*target) {
	greatest := s.rewards.Upper
	latest := targets[len(targets)-1].Horizon
	magnitude := min(greatest, max(short.ceiling(latest), math.SmallestNonzeroFloat64))
	tolerance := solutionShare * min(1, s.budget.run.Allowed(magnitude)/magnitude)
	decay := short.decay(s.budget.ctx)

	sums := make([]enclosure.Real, len(targets))
	for _, kind := range rewardKinds {
		if !kind.possible(s.problem) {
			continue
		}
		renewal := short.renewal(kind.of, greatest, decay, s.pool)
		limit := renewal.run(latest.Jumps.Last, tolerance, s.budget)
		curve := renewal.sequence(kind.banked).Curve(short.source.rate, latest)
		for j, t := range targets {
			sums[j], t.limit = sums[j].Add(curve.At(t.Horizon)), cmp.Or(t.limit, limit)
		}
	}
	for j, t := range targets {
		lost := enclosure.Real{Upper: enclosure.MulUp(greatest, short.loss(t.Horizon))}
		t.value = t.value.Intersect(sums[j].Add(lost))
	}
}

// A rewardKind is the reward of the moving states, which is earned step by step, or that of the absorbing states,
// which is banked on arrival.
type rewardKind struct {
	banked bool
	of     func(stage) float64
}

var rewardKinds = []rewardKind{
	{banked: false, of: func(s stage) float64 { return s.earned }},
	{banked: true, of: func(s stage) float64 { return s.banked }},
}

// possible reports whether any state has a reward of the kind.
func (k rewardKind) possible(problem task.Transient) bool {
	for state, reward := range problem.Reward {
		if reward > 0 && problem.Chain.Absorbing(state) == k.banked {
			return true
		}
	}
	return false
}
