// Package stationary implements randomization with stationarity detection, whose steps end once the chain has
// forgotten where it started.
//
// It steps backwards: V_n = Pⁿr holds the expected reward after n steps from each state. Every entry of V_(n+1) is a
// convex combination of those of V_n, so the least entry m_n and the greatest M_n enclose the reward of every later
// step, and the long-run reward. They meet if the chain has one closed class. The first n with M_n − m_n ≤ ε/2 is K,
// the discrete time to stationarity; T_K is the time after which the reward stays within ε of its limit.
//
// # Source
//
// B. Sericola, "Availability analysis and stationary regime detection of Markov processes", INRIA research report
// 2886, 1996. Where the paper takes the midpoint of m_K and M_K for the later steps, this keeps both.
package stationary

import (
	"context"
	"fmt"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/task"
)

// Solve gives the expected reward at each time, or its average up to each: the paper's table 2 and theorem 3.1.
//
// The chain must have one closed class, which is not an absorbing state. Each answer encloses the true value, rounding
// included. It takes min(K, N) steps, where N is what standard randomization would take. Details has the bounds on
// the long-run reward, long_run_lower and long_run_upper, and also K and T_K if stationarity was reached.
func Solve(ctx context.Context, problem task.Transient, run task.Run) ([]task.Answer, error) {
	answers, _, err := solve(ctx, problem, run)
	return answers, err
}

// LongRun gives the long-run reward, under the conditions of Solve, in K steps. If a limit comes first, the answer
// is the wider m_n and M_n.
func LongRun(ctx context.Context, chain *ctmc.Chain, reward []float64, run task.Run) (task.Answer, error) {
	_, answer, err := solve(ctx, task.Transient{Chain: chain, Reward: reward}, run)
	return answer, err
}

// solve steps until the times are answered or, if there are none, until stationarity.
func solve(ctx context.Context, problem task.Transient, run task.Run) (answers []task.Answer, longRun task.Answer, err error) {
	reachable := problem.Chain.Reachable()
	rewards, constant := problem.Range(reachable)
	answers = make([]task.Answer, len(problem.Times))
	withoutSteps := func(value enclosure.Real, limit task.Limit) ([]task.Answer, task.Answer, error) {
		for i := range answers {
			answers[i] = task.Answer{Value: value, Limit: limit}
		}
		return answers, task.Answer{Value: value, Limit: limit}, nil
	}
	if constant || len(problem.Chain.Entries) == 0 {
		return withoutSteps(problem.Initially(), task.None)
	}
	if err := checkRecurrent(problem.Chain, reachable); err != nil {
		return nil, task.Answer{}, err
	}
	if run.MaxMemory -= kernel.Footprint(problem.Chain) + 24*int64(len(reachable)); run.MaxMemory < 0 {
		return withoutSteps(rewards, task.Memory)
	}

	pool := kernel.NewPool(run.Workers)
	defer pool.Close()
	steps := newIteration(problem, reachable, rewards, pool)
	detector := newDetector(problem, steps, run)
	limit := detector.iterate(ctx)
	answer := func(value enclosure.Real) task.Answer {
		value = value.Intersect(rewards)
		return task.Answer{Value: value, Steps: int64(steps.taken()), Limit: run.Verdict(value, limit), Details: detector.details()}
	}
	for i, value := range detector.values(limit) {
		if problem.Times[i] == 0 {
			value = problem.Initially()
		}
		answers[i] = answer(value)
	}
	return answers, answer(steps.longRun()), nil
}

// checkRecurrent refuses a chain that does not settle into one stationary regime.
func checkRecurrent(chain *ctmc.Chain, reachable []bool) error {
	components := chain.Components()
	closed := map[int32]bool{}
	absorbs := false
	for state, component := range components.Of {
		if reachable[state] && components.Closed[component] {
			closed[component], absorbs = true, absorbs || chain.Absorbing(state)
		}
	}
	switch {
	case len(closed) > 1:
		return &task.Refusal{Condition: fmt.Sprintf("the chain is not irreducible: it can end in %d separate closed classes", len(closed)), Instead: "auto"}
	case absorbs:
		return &task.Refusal{Condition: "the chain is not irreducible: it ends in an absorbing state", Instead: "auto"}
	}
	return nil
}
