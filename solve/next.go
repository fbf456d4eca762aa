package solve

import (
	"context"
	"fmt"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
	"github.com/relc/relc/statespace"
)

// solveNext needs no chain, which would have lost the self-loops. With the exit rate E, of which T leads to the
// target, the first transition is the right one with the probability T/E, and falls in [a, b] with e^−Ea − e^−Eb.
func (s *solver) solveNext(ctx context.Context, j *job) error {
	hits, misses := make([]enclosure.Real, len(j.slots)), make([]enclosure.Real, len(j.slots))
	for _, start := range j.source.start {
		toTarget, elsewhere, err := s.splitExit(start.State, j.query.Target)
		if err != nil {
			return err
		}
		exit, weight := toTarget.Add(elsewhere), enclosure.Around(start.Probability, s.system.Roundoff)
		for i, slot := range j.slots {
			if exit.Upper == 0 {
				misses[i] = misses[i].Add(weight)
				continue
			}
			opens, closes := enclosure.Around(j.query.After, enclosure.Unit), enclosure.Exact(math.Inf(1))
			if j.query.timed() {
				closes = enclosure.Around(slot.result.Time, enclosure.Unit)
			}
			length := closes.Sub(opens).Clamp(0, math.Inf(1))
			within := exit.Mul(opens).Neg().Exp().Mul(exit.Mul(length).Neg().Expm1().Neg())
			without := exit.Mul(opens).Neg().Expm1().Neg().Add(exit.Mul(closes).Neg().Exp())
			hits[i] = hits[i].Add(weight.Mul(within).Mul(toTarget.Div(exit)))
			misses[i] = misses[i].Add(weight.Mul(without.Add(within.Mul(elsewhere.Div(exit)))))
		}
	}
	for i, slot := range j.slots {
		value := hits[i].Intersect(misses[i].Complement())
		s.record(ctx, slot, finding{Answer: task.Answer{Value: value, Method: "direct", Reason: "the initial states decide it"}})
		slot.result.States = len(j.source.start)
	}
	j.done = true
	return nil
}

// splitExit sums the rates that leave a state, by whether they lead to the target.
func (s *solver) splitExit(from statespace.State, target statespace.Condition) (toTarget, elsewhere enclosure.Real, err error) {
	var successors statespace.Successors
	if err := s.system.Successors(from, &successors); err != nil {
		return toTarget, elsewhere, err
	}
	for i := range successors.Len() {
		state, rate, _ := successors.At(i)
		if !isFiniteAndNotNegative(rate) {
			return toTarget, elsewhere, fmt.Errorf("a transition from an initial state has the rate %g", rate)
		}
		hit, err := target(state)
		if err != nil {
			return toTarget, elsewhere, err
		}
		if hit {
			toTarget = toTarget.Add(enclosure.Exact(rate))
		} else {
			elsewhere = elsewhere.Add(enclosure.Exact(rate))
		}
	}
	return toTarget.Widen(s.system.Roundoff), elsewhere.Widen(s.system.Roundoff), nil
}
