package interval

import (
	"context"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
)

// A side is one of the two outcomes of a period.
type side int

const (
	misses side = iota
	meets
)

func (s side) other() side { return 1 - s }

// odds enclose the probabilities of both sides.
type odds [2]enclosure.Real

var unknown = enclosure.Real{Upper: 1}

// oddsOf completes an enclosure of one side.
func oddsOf(s side, value enclosure.Real) odds {
	var o odds
	o[s], o[s.other()] = value, value.Complement()
	return o
}

// smaller is the side to which the goal applies.
func (o odds) smaller() enclosure.Real {
	if o[meets].Upper < o[misses].Upper {
		return o[meets]
	}
	return o[misses]
}

// A question asks for one side of some periods, with an absolute truncation error.
type question struct {
	side      side
	tolerance float64
	periods   []task.Period
}

func (q question) mirror() question {
	mirrored := question{side: q.side.other(), tolerance: q.tolerance}
	for _, period := range q.periods {
		mirrored.periods = append(mirrored.periods, task.Period{Time: period.Time, Share: period.Shortfall, Shortfall: period.Share})
	}
	return mirrored
}

// A reply has odds for each period of a question, or none if a limit left it with nothing to say.
type reply struct {
	odds    []odds
	steps   int64
	details map[string]float64
	limit   task.Limit
	way
}

// A way is a method's name, and the reason that there is to choose it.
type way struct {
	method, reason string
}

func (r reply) mirror() reply {
	for i, o := range r.odds {
		r.odds[i] = odds{o[meets], o[misses]}
	}
	return r
}

// A method answers all the periods of a question in one pass.
type method func(context.Context, question) reply

// A cost is what a pass needs, in multiply-adds of the block kernel and in bytes.
type cost struct {
	work, memory float64
}

// A budget is a run with the work that it has spent.
type budget struct {
	task.Run
	pool  *kernel.Pool
	spent float64
}

func newBudget(run task.Run) *budget { return &budget{Run: run, pool: kernel.NewPool(run.Workers)} }

// bars returns the limit that forbids a cost, or None.
func (b *budget) bars(ctx context.Context, c cost) task.Limit {
	limit := b.Halt(ctx, (b.spent+c.work)/float64(block.Lanes()))
	if limit == task.None && c.memory > float64(b.MaxMemory) {
		return task.Memory
	}
	return limit
}

// spend books a cost, unless a limit forbids it.
func (b *budget) spend(ctx context.Context, c cost) task.Limit {
	limit := b.bars(ctx, c)
	if limit == task.None {
		b.spent += c.work
	}
	return limit
}
