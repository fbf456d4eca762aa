package sweep

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/solve"
)

// A Sweep is a model and the points at which to solve it.
type Sweep struct {
	Grid   Grid
	Points []Point
	// Compile makes the study of one point, from settings like those of `--set`. It is called concurrently.
	Compile func(settings map[string]string) (study.Study, error)
	// Workers is the number of threads that all points share, by default one for each processor.
	Workers int
	// Fingerprint stands for all that decides a point's results, besides the point.
	Fingerprint string
}

// An Outcome is the results of one point, or the error that prevented them.
type Outcome struct {
	// Index is the point's place in Sweep.Points.
	Index   int
	Results []output.Result
	Err     error
}

// Settings are the values of a point, by the names of their params.
func (g Grid) Settings(point Point) map[string]string {
	settings := make(map[string]string, len(g))
	for i, axis := range g {
		settings[axis.Name] = point[i].Text
	}
	return settings
}

// Sample compiles the grid's first point, whatever the shard. It returns an error only if no point could do better:
// the call names what the model lacks, or the fault is there without the point's settings too. If only that point
// is at fault, the study has no model.
func (s Sweep) Sample() (study.Study, error) {
	var first, last Point
	for _, axis := range s.Grid {
		first, last = append(first, axis.Values[0]), append(last, axis.Values[len(axis.Values)-1])
	}
	sample, err := s.Compile(s.Grid.Settings(first))
	if err == nil {
		_, err = sample.Selected()
		return sample, err
	}
	if _, ok := errors.AsType[*program.UnknownNameError](err); ok {
		return study.Study{}, err
	}
	for _, settings := range []map[string]string{nil, s.Grid.Settings(last)} {
		if _, other := s.Compile(settings); other == nil || other.Error() != err.Error() {
			return study.Study{}, nil
		}
	}
	return study.Study{}, err
}

// Run solves the points in parallel, but for those that are finished, and hands every outcome to emit in order.
// Once the context has ended it starts no further point. An error from emit ends the run.
func (s Sweep) Run(ctx context.Context, finished map[int]Outcome, emit func(Outcome) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	waiting := make(map[int]Outcome, len(finished))
	var open []int
	for index := range s.Points {
		if outcome, ok := finished[index]; ok {
			waiting[index] = outcome
		} else {
			open = append(open, index)
		}
	}
	outcomes := s.start(ctx, open)
	var failure error
	for index := 0; index < len(s.Points) && failure == nil; {
		if outcome, ok := waiting[index]; ok {
			delete(waiting, index)
			failure = emit(outcome)
		} else if outcome, ok := <-outcomes; ok {
			waiting[outcome.Index] = outcome
			continue
		}
		index++
	}
	cancel()
	for range outcomes { // lets the workers end
	}
	return failure
}

// start solves the given points, and closes the channel after the last.
func (s Sweep) start(ctx context.Context, indices []int) <-chan Outcome {
	workers := cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	team := team{Sweep: s, size: max(1, min(workers, len(indices))), workers: workers}
	outcomes := make(chan Outcome)
	var taken atomic.Int64
	var members sync.WaitGroup
	for range team.size {
		members.Go(func() {
			for next := int(taken.Add(1)); next <= len(indices) && ctx.Err() == nil; next = int(taken.Add(1)) {
				outcome := Outcome{Index: indices[next-1]}
				outcome.Results, outcome.Err = team.solve(ctx, s.Points[outcome.Index])
				outcomes <- outcome
			}
		})
	}
	go func() {
		members.Wait()
		close(outcomes)
	}()
	return outcomes
}

// A team solves several points at once, each with its share of the threads and of the memory.
type team struct {
	Sweep
	size, workers int
	// machine is held for reading by a point that keeps to its share, and for writing by one that takes all.
	machine sync.RWMutex
}

// solve gives a point that may have lacked memory a second try alone, so that it ends as a run of its own would.
func (t *team) solve(ctx context.Context, point Point) ([]output.Result, error) {
	whole, err := t.Compile(t.Grid.Settings(point))
	if err != nil {
		return nil, err
	}
	share := whole
	share.Options.Workers = t.workers / t.size
	share.Options.MaxMemory = max(1, memory.Budget(whole.Options.MaxMemory)/int64(t.size))
	t.machine.RLock()
	solution, err := share.Solve(ctx)
	t.machine.RUnlock()
	cramped := slices.ContainsFunc(solution.Results, func(r output.Result) bool { return r.Limit == solve.LimitMemory })
	if t.size > 1 && (cramped || err != nil) && ctx.Err() == nil {
		t.machine.Lock()
		solution, err = whole.Solve(ctx)
		t.machine.Unlock()
	}
	return solution.Results, err
}
