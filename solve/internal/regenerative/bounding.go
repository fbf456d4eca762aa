package regenerative

import (
	"cmp"
	"context"
	"fmt"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// Bound is bounding regenerative randomization, the 2002 paper's figure 6. Slowing a state down, with its branching
// unchanged, delays absorption, and speeding it up hastens it. So two chains in which the exit rates away from the
// regenerative state span only the factor D, the spread, bound the reward, and Solve is quick on both.
//
// The reward must change only at absorption, and always in one direction; the spread must be below R′. Each bound
// meets the goal, but the gap between them is there by design. With D = 1 and a regenerative state that is the
// slowest, one pair of walks serves both chains. Details has R′, and K and L of the fast chain, K_slow and L_slow.
func Bound(ctx context.Context, problem task.Transient, preferred int, spread float64, run task.Run) ([]task.Answer, error) {
	s := newSolver(ctx, problem, run)
	defer s.pool.Close()
	structure := survey(problem.Chain)
	if s.settleTrivially(structure) {
		return s.answers, nil
	}
	if err := structure.checkMonotone(problem.Reward); err != nil {
		return nil, err
	}
	if err := structure.chooseHome(preferred); err != nil {
		return nil, err
	}
	least, greatest := structure.awayRates()
	if spread > 1 && spread >= greatest/least {
		return nil, &task.Refusal{
			Condition: fmt.Sprintf("the spread %g is not below R′ = %.4g, the ratio of the exit rates that it would narrow", spread, greatest/least),
			Instead:   "rr",
		}
	}
	if !s.reserve(2 * (walkerBytes(problem.Chain) + 24*int64(len(problem.Chain.Entries)))) {
		return s.answers, nil
	}

	fastest := newWalker(structure.retimed(func(exit float64) float64 { return max(1, greatest/spread/exit) }), problem.Reward, s.pool)
	fast := fastest.transformation()
	var slow transformation
	if home := problem.Chain.ExitRate(structure.home); spread == 1 && home <= least {
		slow = fast.slowed(greatest/least, home, fastest.homeError())
	} else {
		slowest := structure.retimed(func(exit float64) float64 { return min(1, least*spread/exit) })
		slow = newWalker(slowest, problem.Reward, s.pool).transformation()
	}
	return s.between(s.solve(fast), s.solve(slow), greatest/least), nil
}

// between joins the answers of the two bounding chains.
func (s *solver) between(fast, slow []task.Answer, ratio float64) []task.Answer {
	for _, i := range s.open {
		answer := &fast[i]
		answer.Value, answer.Steps = answer.Value.Hull(slow[i].Value), s.budget.steps
		answer.Details["K_slow"], answer.Details["L_slow"] = slow[i].Details["K"], slow[i].Details["L"]
		answer.Details["R′"] = ratio
		answer.Limit = cmp.Or(answer.Limit, slow[i].Limit)
		switch {
		case s.budget.run.MetBy(answer.Value):
			answer.Limit = task.None
		case answer.Limit == task.None || answer.Limit == task.Rounding:
			answer.Limit = task.Design
		}
	}
	return fast
}

// checkMonotone refuses a reward that does not move in one direction with the time of absorption.
func (s *structure) checkMonotone(reward []float64) error {
	before := reward[s.moving[0]]
	for _, state := range s.moving {
		if reward[state] != before {
			return &task.Refusal{
				Condition: "the measure changes among states that are not absorbing, and brr bounds only the probability of absorption, such as unreliability",
				Instead:   "rr",
			}
		}
	}
	var rises, falls bool
	for _, state := range s.absorbing {
		rises, falls = rises || reward[state] > before, falls || reward[state] < before
	}
	if rises && falls {
		return &task.Refusal{Condition: "the reward rises in some absorbing states and falls in others", Instead: "rr"}
	}
	return nil
}

// retimed returns the structure of the chain in which each state but the regenerative one has its rates multiplied
// by a factor that depends on its exit rate.
func (s *structure) retimed(factor func(exit float64) float64) *structure {
	chain := &ctmc.Chain{
		Start:    s.chain.Start,
		Entries:  make([]ctmc.Entry, len(s.chain.Entries)),
		Rates:    make([]float64, len(s.chain.Entries)),
		Initial:  s.chain.Initial,
		Roundoff: enclosure.Compound(s.chain.Roundoff, enclosure.Unit),
	}
	for state := range chain.States() {
		scale := 1.0
		if state != s.home && s.reachable[state] && !s.chain.Absorbing(state) {
			scale = factor(s.chain.ExitRate(state))
		}
		for i := chain.Start[state]; i < chain.Start[state+1]; i++ {
			entry := s.chain.Entries[i]
			chain.Entries[i], chain.Rates[i] = ctmc.Entry{Target: entry.Target, Code: uint32(i)}, s.chain.Rates[entry.Code]*scale
		}
	}
	retimed := *s
	retimed.chain = chain
	return &retimed
}

// homeError bounds the absolute error of 1 − exit/Λ at the regenerative state, when it is computed plainly.
func (s *structure) homeError() float64 {
	return enclosure.Compound(enclosure.Repeat(s.chain.Roundoff, 1), enclosure.Roundings(len(s.chain.Row(s.home))+2))
}

// slowed returns the transformation of the chain in which every state but the regenerative one is slower by the
// given factor, the paper's R″. Randomized at Λ/R″, it has the same steps but for those that leave that state,
// which are R″ times as likely. So it shares the walks.
func (t transformation) slowed(factor, homeExit, homeError float64) transformation {
	slow := t
	slow.rate = enclosure.DivDown(t.rate, factor)
	stay := 1 - homeExit/slow.rate
	slow.accuracy = t.accuracy.With(enclosure.Roundings(4)).Scaled(factor)
	slow.accuracy.Stay = max(slow.accuracy.Stay, homeError)
	slow.accuracy.Strict = max(slow.accuracy.Strict, enclosure.Repeat(enclosure.DivUp(homeError, stay), 2))
	slow.cycle = func(step int, budget *budget) stage {
		found := t.cycle(step, budget)
		if step > 0 {
			found = found.times(factor)
		}
		if step == 1 {
			found.returned = stay
		}
		return found
	}
	return slow
}
