package statespace

import (
	"context"
	"fmt"
	"math"

	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/internal/memory"
)

// Batches are sized by the data alone. They are small, so that most successors are known by the time they are met.
const (
	batchTasks    = 64
	taskStates    = 64
	taskBytes     = 32 << 10
	progressEvery = 4096 // states
)

// A plan steers a search.
type plan interface {
	// gate is called by the workers, for a state whose exit rate has just been found.
	gate(state int, exit float64) gate
	// expanded is called once the state's row is stored.
	expanded(state int, exit float64)
}

// A search holds the states found so far, and the rows of those that were expanded, which are always the first ones.
type search struct {
	system  System
	options Options
	plan    plan
	costs   costs

	states  *table
	parents paged[uint32] // the state from which each was found; an initial state is its own parent
	rows    paged[[]edge]
	pages   [][]edge // each worker's room for more rows
	edges   int
	rates   rateTable
	initial []initialMass
	crowded bool // whether an initial state was left out for lack of room
	room    int  // the most states to find for now

	rounded   bool    // whether a sum of rates was rounded
	imbalance float64 // the relative error that the initial probabilities show by not summing to 1

	pool     *kernel.Pool
	scouts   []scout
	reports  []report
	rowBytes int // in a report, on average over the last batch
	reported int // states, at the last call of Progress
}

// costs are the bytes that the memory budget sets aside for a search, its chain and a solver of that chain.
type costs struct {
	edge, state int64
}

type initialMass struct {
	target      uint32
	probability float64
}

func newSearch(system System, options Options, plan plan, costs costs) (*search, error) {
	if err := validate(system, options); err != nil {
		return nil, err
	}
	options.MaxMemory = memory.Budget(options.MaxMemory)
	if options.MaxStates == 0 || options.MaxStates > mostStates {
		options.MaxStates = mostStates
	}
	s := &search{
		system: system, options: options, plan: plan, costs: costs,
		states:   newTable(newPaged[uint64](system.Words)),
		parents:  newPaged[uint32](1),
		rows:     newPaged[[]edge](1),
		rates:    rateTable{codes: newTable(newPaged[uint64](1))},
		room:     options.MaxStates,
		pool:     kernel.NewPool(options.Workers),
		reports:  make([]report, batchTasks),
		rowBytes: taskBytes,
	}
	s.scouts = newScouts(&s.system, s.pool.Workers())
	s.pages = make([][]edge, s.pool.Workers())
	return s, s.start()
}

// start finds the initial states.
func (s *search) start() error {
	var sum total
	for _, initial := range s.system.Initial {
		switch p := initial.Probability; {
		case len(initial.State) != s.system.Words:
			return fmt.Errorf("an initial state has %d words, but the system's states have %d", len(initial.State), s.system.Words)
		case !(p >= 0):
			return fmt.Errorf("an initial state has the probability %g", p)
		case p == 0:
			continue
		}
		target, merged, err := s.screen(initial.State)
		if err != nil {
			return &stateError{cause: err, start: s.system.describe(initial.State)}
		}
		if !merged {
			if number, kept := s.keep(initial.State, hash(initial.State), uint32(s.found())); kept {
				target = number
			} else {
				s.crowded = true
			}
		}
		s.initial = append(s.initial, initialMass{target, initial.Probability})
		sum.add(initial.Probability)
	}
	var err error
	s.imbalance, err = imbalance(sum, s.system.Roundoff)
	return err
}

// imbalance bounds the share by which probabilities with the given sum differ from ones that sum to 1.
func imbalance(sum total, roundoff float64) (float64, error) {
	const tolerance = 1e-9
	off := math.Abs((sum.sum - 1) + sum.lost)
	if !(off <= tolerance+roundoff) {
		return 0, fmt.Errorf("the initial probabilities add up to %.12g, not to 1", sum.sum)
	}
	return off / min(1, sum.value()) * (1 + tolerance), nil
}

func (s *search) found() int { return s.states.keys.count }

func (s *search) row(state int) []edge { return s.rows.at(state)[0] }

func (s *search) trail() trail { return trail{&s.system, &s.states.keys, &s.parents} }

// keep returns the number of a state, which is added if it is new and there is room.
func (s *search) keep(state State, hash, parent uint32) (number uint32, ok bool) {
	if number, ok = s.states.find(state, hash); ok || s.found() >= s.room {
		return number, ok
	}
	s.parents.add(parent)
	return s.states.add(state, hash), true
}

// store sets the row of a state that has one, or takes over that of the first that has none.
func (s *search) store(state int, row []edge) {
	if state == s.rows.count {
		s.rows.add(row)
		s.edges += len(row)
	} else {
		s.rows.at(state)[0] = append(s.row(state)[:0], row...)
	}
}

// lodge copies edges to a worker's own page, where they can stay.
func (s *search) lodge(worker int, edges []edge) []edge {
	const pageEdges = 1 << 21
	page := &s.pages[worker]
	if len(*page) < len(edges) {
		*page = memory.Large[edge](max(len(edges), min(s.edges/4/len(s.pages), pageEdges)))
	}
	lodged := (*page)[:copy(*page, edges)]
	*page = (*page)[len(edges):]
	return lodged
}

// full reports whether the memory budget is used up.
func (s *search) full() bool {
	const rateBytes, runtimeBytes = 64, 48 << 20
	budget := s.options.MaxMemory
	used := int64(s.edges)*s.costs.edge + int64(s.found())*(s.costs.state+8*int64(s.system.Words)) +
		int64(len(s.rates.values))*rateBytes
	return used > budget-min(runtimeBytes, budget/2) || len(s.rates.values) > int(rateBits/4)
}

// expandNew expands states in the order in which they were found, until none is left or a limit is reached.
func (s *search) expandNew(ctx context.Context) (Limit, error) {
	next := func(i int) int { return s.rows.count + i }
	for s.rows.count < s.found() {
		if s.full() {
			return MemoryLimit, nil
		}
		if done, err := s.expandBatch(ctx, s.found()-s.rows.count, next); done == 0 {
			return Cancelled, err
		}
	}
	return Complete, nil
}

// expandBatch expands the first few of some states, of which all or none have a row, and returns how many. None means an
// error, or that the context has ended.
func (s *search) expandBatch(ctx context.Context, states int, state func(i int) int) (int, error) {
	perTask := max(1, min(taskStates, taskBytes/s.rowBytes))
	batchBytes := min(8*batchTasks*taskBytes, s.options.MaxMemory/32)
	tasks := int(max(2, min(batchTasks, batchBytes/int64(perTask*s.rowBytes))))
	states = min(states, tasks*perTask)
	s.pool.Split(states, perTask, func(worker, from, to int) {
		r := &s.reports[from/perTask]
		r.reset()
		for i := from; i < to && r.err == nil && r.bytes() < 16*taskBytes && ctx.Err() == nil; i++ {
			r.err = s.survey(state(i), &s.scouts[worker], r)
		}
		if r.final = r.edges; state(from) >= s.rows.count {
			r.final = s.lodge(worker, r.edges)
		}
	})
	done, bytes := 0, 0
	for task := 0; done == task*perTask && done < states; task++ { // a task that ended early ends the batch
		r := &s.reports[task]
		if r.err != nil {
			return 0, r.err
		}
		s.commit(r)
		done, bytes = done+len(r.rows), bytes+r.bytes()
	}
	s.rowBytes = 1 + bytes/max(1, done)
	if s.options.Progress != nil && s.rows.count >= s.reported+progressEvery {
		s.reported = s.rows.count
		s.options.Progress(s.found())
	}
	return done, nil
}
