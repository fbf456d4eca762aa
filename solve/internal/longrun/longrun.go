// Package longrun encloses the measures of a chain that have no time: long-run averages, and totals until
// absorption.
//
// The chain is split into strongly connected blocks, which are solved downstream first, so that zeros and
// infinities follow from the graph. A closed block has one value, π·r. A block that leaks has a value x(i) for each
// state, where
//
//	exit(i)·x(i) = source(i) + Σ rate(i, j)·x(j)
//
// over the block's own transitions, and the source holds the reward and the values downstream. Three methods
// enclose these values, each with its own proof, and a block gets the intersection of all that were tried:
//
//   - state elimination (elimination.go), for blocks that are small or narrow, however stiff;
//   - Gauss–Seidel sweeps without subtraction (sweeps.go), for blocks that mix in few jumps;
//   - multilevel aggregation (multilevel.go) with a checked residual (refinement.go), for the rest.
//
// Every enclosure holds for all chains and rewards within Chain.Roundoff, and is narrow relative to its own value.
package longrun

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// Average encloses the limit of each reward's expectation, from the chain's initial distribution. The chain may be
// reducible. Rewards are finite and not negative.
func Average(ctx context.Context, run task.Run, chain *ctmc.Chain, rewards [][]float64) []task.Answer {
	s := &solver{ctx: ctx, run: run}
	parts := split(chain)
	var values []enclosure.Real
	if closed := parts.closed(); len(closed) == 1 {
		values = s.averages(parts, closed[0], rewards, run.Goal)
	} else {
		goal := parts.goalOfOne(run.Goal)
		values = s.propagate(parts, make([][]float64, len(rewards)), goal, func(class int) []enclosure.Real {
			return s.averages(parts, class, rewards, goal)
		})
		for k, reward := range rewards {
			values[k] = values[k].Intersect(rangeOf(reward).Widen(chain.Roundoff))
		}
	}
	return s.answers(values)
}

// Total encloses the expectation of each reward's integral until a stop state is entered, or for ever if none is.
// It is infinite if the chain can reach a closed class, without a stop state, in which the reward is not zero.
// Rewards are finite and not negative; stop may be nil.
func Total(ctx context.Context, run task.Run, chain *ctmc.Chain, stop []bool, rewards [][]float64) []task.Answer {
	s := &solver{ctx: ctx, run: run}
	parts := split(stopAt(chain, stop))
	return s.answers(s.propagate(parts, rewards, parts.goalOfOne(run.Goal), func(class int) []enclosure.Real {
		values := make([]enclosure.Real, len(rewards))
		for k, reward := range rewards {
			earns := func(state int32) bool { return reward[state] > 0 && (stop == nil || !stop[state]) }
			if slices.ContainsFunc(parts.members(class), earns) {
				values[k] = enclosure.Exact(math.Inf(1))
			}
		}
		return values
	}))
}

// stopAt makes the stop states absorbing, and copies the rows only if some are not.
func stopAt(chain *ctmc.Chain, stop []bool) *ctmc.Chain {
	for state, stops := range stop {
		if stops && !chain.Absorbing(state) {
			return chain.Stopped(stop)
		}
	}
	return chain
}

// averages encloses the long-run rewards of a closed class.
func (s *solver) averages(parts *partition, class int, rewards [][]float64, goal task.Goal) []enclosure.Real {
	members := parts.members(class)
	values := make([]enclosure.Real, len(rewards))
	var sources [][]float64
	var varying []int
	for k, reward := range rewards {
		source := reward
		if len(members) < len(reward) {
			source = gather(reward, members)
		}
		if values[k] = rangeOf(source); values[k].Width() > 0 {
			sources, varying = append(sources, source), append(varying, k)
		}
	}
	if len(sources) > 0 && s.affords(parts.blockBytes(class)) {
		for n, found := range s.solve(parts.block(class, 0), sources, goal.Share(0.9)) {
			values[varying[n]] = values[varying[n]].Intersect(found[0])
		}
	}
	for k := range values {
		values[k] = values[k].Widen(parts.chain.Roundoff)
	}
	return values
}

func rangeOf(values []float64) enclosure.Real {
	return enclosure.Real{Lower: slices.Min(values), Upper: slices.Max(values)}
}

func gather[T any](values []T, states []int32) []T {
	gathered := make([]T, len(states))
	for i, state := range states {
		gathered[i] = values[state]
	}
	return gathered
}
