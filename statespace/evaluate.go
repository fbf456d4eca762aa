package statespace

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// evaluationPiece is the number of states in a worker's task.
const evaluationPiece = 1024

func (c *Chain) trail() trail { return trail{&c.system, &c.kept, &c.parents} }

// each visits the kept states in parallel. It returns the error of the first state that has one, or the context's.
// A chain of one piece is always visited to its end, so that a run which was cancelled can still use it.
func (c *Chain) each(ctx context.Context, visit func(worker, state int) error) error {
	pool := kernel.NewPool(c.workers)
	defer pool.Close()
	errs := make([]error, (c.kept.count+evaluationPiece-1)/evaluationPiece)
	var failed atomic.Int64 // the first state of some piece that failed
	failed.Store(math.MaxInt64)
	pool.Split(c.kept.count, evaluationPiece, func(worker, from, to int) {
		var err error
		if from > 0 {
			err = ctx.Err()
		}
		for state := from; state < to && err == nil && int64(from) < failed.Load(); state++ {
			if err = visit(worker, state); err != nil {
				failed.Store(int64(from))
			}
		}
		errs[from/evaluationPiece] = err
	})
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Chain) workerCount() int { return kernel.NewPool(c.workers).Workers() }

func evaluate[T any](ctx context.Context, c *Chain, value func(State) (T, error)) ([]T, error) {
	values := make([]T, c.States())
	err := c.each(ctx, func(_, state int) (err error) {
		if values[state], err = value(c.kept.at(state)); err != nil {
			return c.trail().blame(err, state, nil)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// Holds evaluates a condition in every state. It is false in the merged states.
func (c *Chain) Holds(ctx context.Context, condition Condition) ([]bool, error) {
	return evaluate(ctx, c, condition)
}

// Rewards evaluates a reward in every state. It is 0 in the merged states.
func (c *Chain) Rewards(ctx context.Context, reward Reward) ([]float64, error) {
	return evaluate(ctx, c, func(state State) (float64, error) {
		value, err := reward.Value(state)
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = fmt.Errorf("the reward is %g, but must be finite", value)
		}
		return value, err
	})
}

func (c *Chain) countClasses() []int {
	if c.system.Class == nil {
		return nil
	}
	counts := make([][]int, c.workerCount())
	count := func(sizes *[]int, class, states int) {
		if class >= len(*sizes) {
			*sizes = append(slices.Grow(*sizes, len(cacheLine{})), make([]int, class+1-len(*sizes))...)
		}
		(*sizes)[class] += states
	}
	_ = c.each(context.Background(), func(worker, state int) error { // cannot fail
		if class := c.Class(state); class >= 0 {
			count(&counts[worker], class, 1)
		}
		return nil
	})
	var sizes []int
	for _, own := range counts {
		for class, states := range own {
			count(&sizes, class, states)
		}
	}
	return sizes
}

// Excursions weigh what a chain leaves out. They are upper bounds, which allow for System.Roundoff.
type Excursions struct {
	// From has, for each state, Σ rate·weight(target) over its transitions to the outside.
	From []float64
	// Initial is Σ probability·weight(state) over the initial states that are outside.
	Initial float64
}

// Excursions weighs each state just outside the chain, for instance by the mean time to return from it. A weight is
// not negative, and may be infinite. It is called from several goroutines at once.
func (c *Chain) Excursions(ctx context.Context, weight func(State) float64) (Excursions, error) {
	found := Excursions{From: make([]float64, c.States())}
	outside, ok := c.Outside()
	if !ok {
		return found, nil
	}
	rows, scouts := ctmc.Of(c), newScouts(&c.system, c.workerCount())
	err := c.each(ctx, func(worker, state int) (err error) {
		leaves, stops := false, false
		for _, entry := range rows.Row(state) {
			leaves = leaves || int(entry.Target) == outside
			stops = stops || int(entry.Target) != outside && int(entry.Target) >= c.kept.count
		}
		if leaves {
			found.From[state], err = c.excursion(state, stops, &scouts[worker], weight)
		}
		return err
	})
	if err != nil {
		return Excursions{}, err
	}
	sum := weighing{weight: weight, stop: c.stop}
	for _, initial := range c.system.Initial {
		if _, kept := c.Index(initial.State); !kept && initial.Probability > 0 {
			if err := sum.add(initial.Probability, initial.State); err != nil {
				return Excursions{}, &stateError{cause: err, start: c.system.describe(initial.State)}
			}
		}
	}
	found.Initial = sum.bound(rows.Roundoff)
	return found, nil
}

// excursion is one entry of Excursions.From. A row either leads to the stopped states wherever it should or, being
// too unlikely to be worth the tests, nowhere: then all that is not kept is outside.
func (c *Chain) excursion(state int, stops bool, scout *scout, weight func(State) float64) (float64, error) {
	if err := scout.visit(c.kept.at(state)); err != nil {
		return 0, c.trail().blame(err, state, nil)
	}
	scout.locate(c.index())
	sum := weighing{weight: weight}
	if stops {
		sum.stop = c.stop
	}
	for _, m := range scout.moves {
		if !m.known {
			if err := sum.add(m.rate.value(), scout.target(m.first)); err != nil {
				return 0, c.trail().blame(err, state, scout.target(m.first))
			}
		}
	}
	return sum.bound(ctmc.Of(c).Roundoff), nil
}

// A weighing adds up the weights of states that are not stopped.
type weighing struct {
	weight func(State) float64
	stop   []Condition
	sum    float64
	terms  int
}

func (w *weighing) add(factor float64, state State) error {
	if k, err := firstToHold(w.stop, state); k >= 0 || err != nil {
		return err
	}
	weight := w.weight(state)
	if !(weight >= 0) {
		return fmt.Errorf("a state outside the chain has the weight %g", weight)
	}
	if weight > 0 {
		const aboveUnderflow = 0x1p-1022
		w.sum += max(factor*weight, aboveUnderflow)
		w.terms++
	}
	return nil
}

func (w *weighing) bound(roundoff float64) float64 {
	share := enclosure.Compound(enclosure.Repeat(roundoff, 1), enclosure.Roundings(w.terms))
	return enclosure.MulUp(w.sum, enclosure.AddUp(1, share))
}
