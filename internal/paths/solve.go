package paths

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/solve"
)

const (
	// chosenWork is the most multiply-adds for a length that nobody asked for: some seconds.
	chosenWork = 1e10
	// mostWork is the most for a length that was asked for, unless the context has a deadline: some minutes.
	mostWork = 1e12
)

// Solve bounds a reward at the times of a query, or its average or integral up to them: the paper's (14) and (15).
// Of the query it reads the name and the times, and whether its kind is Accumulated or a probability.
//
// It follows the paths up to options.PathLength. Without one, it lengthens them until the precision is met or
// some seconds are spent. At a budget, or when the context ends, the bounds are those of the last length that was
// completed. The results are the same to the last bit for any number of workers.
func Solve(ctx context.Context, model Model, reward []Term, query solve.Query, options solve.Options) ([]solve.Result, error) {
	pool := kernel.NewPool(options.Workers)
	defer pool.Close()
	r := newRun(model, reward, query, options, pool)
	var results []solve.Result
	var before pass
	for length := 0; ; {
		now := r.pass(ctx, length)
		if ctx.Err() != nil && results != nil {
			return limited(results, Interruption(ctx)), nil
		}
		var err error
		if results, err = r.results(now); err != nil {
			return nil, err
		}
		precise := !slices.ContainsFunc(results, func(result solve.Result) bool { return !result.Precise })
		if length == r.longest || precise && options.PathLength == nil {
			return limited(results, solve.LimitMethod), nil
		}
		var limit solve.Limit
		if length, limit = r.deepen(ctx, before, now); limit != "" {
			return limited(results, limit), nil
		}
		before = now
		r.report(results, length)
	}
}

// A run is what the passes of one query share.
type run struct {
	model    Model
	query    solve.Query
	options  solve.Options
	alphabet alphabet
	pool     *kernel.Pool
	sides    []side
	longest  int // the last length to try
	states   int // of all the parts
}

// A side is the positive or the negative part of a term, with a searcher for each worker.
type side struct {
	sign      float64
	reward    *layers
	searchers []*searcher
}

// A pass is a search up to one length, with a tally for each side.
type pass struct {
	length  int
	tallies []tally
	work    float64
}

func newRun(model Model, reward []Term, query solve.Query, options solve.Options, pool *kernel.Pool) *run {
	r := &run{model: model, query: query, options: options, alphabet: newAlphabet(model), pool: pool}
	for _, term := range reward {
		r.addSide(term, 1)
		r.addSide(term, -1)
	}
	for _, part := range model.Parts {
		r.states += len(part.Local)
	}
	if jumps := r.alphabet.rate * slices.Max(r.times()); jumps > 0 {
		r.longest = int(min(jumps+40*math.Sqrt(jumps)+200, math.MaxInt32)) // longer paths are rarer than 1e-300
	}
	if options.PathLength != nil {
		r.longest = min(r.longest, *options.PathLength)
	}
	return r
}

func (r *run) addSide(term Term, sign float64) {
	added := side{sign: sign, reward: layOut(term, sign, r.model.Parts)}
	if len(r.sides) > 0 && added.reward.greatest() == 0 {
		return
	}
	for range r.pool.Workers() {
		added.searchers = append(added.searchers, newSearcher(r.model, &r.alphabet, added.reward))
	}
	r.sides = append(r.sides, added)
}

func (r *run) times() []float64 { return slices.Concat(r.query.At, r.query.Over) }

func (r *run) pass(ctx context.Context, length int) pass {
	done := pass{length: length}
	for _, side := range r.sides {
		found := search(ctx, r.pool, side.searchers, length)
		done.tallies, done.work = append(done.tallies, found), done.work+found.work
	}
	return done
}

// deepen chooses the next length, so that the work at least doubles and the earlier passes cost little beside it.
func (r *run) deepen(ctx context.Context, before, now pass) (int, solve.Limit) {
	growth, length := 1.0, now.length+1 // of the work, for each further symbol
	if now.length > 0 {
		growth = max(1, math.Pow(now.work/before.work, 1/float64(now.length-before.length)))
		length = min(r.longest, now.length+int(max(1, min(float64(now.length), math.Log(4)/math.Log(growth)))))
	}
	work := now.work * math.Pow(growth, float64(length-now.length))
	// The estimate is for many workers, so that their number changes no result.
	const workers, frameBytes = 8, 512
	_, timed := ctx.Deadline()
	switch {
	case float64(length)*float64(8*r.states*len(r.sides)+frameBytes)*workers > float64(memory.Budget(r.options.MaxMemory)):
		return 0, solve.LimitMemory
	case r.options.PathLength == nil && (work > chosenWork || r.outOfReach(now, growth)):
		return 0, solve.LimitMethod
	case !timed && work > mostWork:
		return 0, solve.LimitWork
	}
	return length, ""
}

// outOfReach reports whether even the shortest time has far more steps than the longest paths that the chosen work
// might buy, so that those would add next to nothing.
func (r *run) outOfReach(now pass, growth float64) bool {
	reach := float64(now.length) + math.Log(chosenWork/now.work)/math.Log(growth)
	return !slices.ContainsFunc(r.times(), func(time float64) bool { return time > 0 && r.alphabet.rate*time < 4*reach+10 })
}

func (r *run) report(results []solve.Result, length int) {
	if r.options.Progress != nil {
		widest := slices.MaxFunc(results, func(x, y solve.Result) int { return cmp.Compare(x.Upper-x.Lower, y.Upper-y.Lower) })
		r.options.Progress(solve.Progress{Measure: r.query.Name, Activity: "following paths", States: r.states, Steps: int64(length), Best: &widest})
	}
}

// Interruption is the limit for a context that has ended.
func Interruption(ctx context.Context) solve.Limit {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return solve.LimitTimeout
	}
	return solve.LimitInterrupt
}

func limited(results []solve.Result, limit solve.Limit) []solve.Result {
	for i := range results {
		if !results[i].Precise {
			results[i].Limit = limit
		}
	}
	return results
}
