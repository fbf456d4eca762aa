package paths

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

const (
	// The paths are dealt out to the workers by their first symbols: enough of them to make this many tasks, or so.
	wantedTasks   = 200
	longestPrefix = 4
	// pathOverhead is the work that a path is charged beside its multiply-adds.
	pathOverhead = 20
)

// A tally is what the canonical paths up to some length have earned.
type tally struct {
	rewards []enclosure.Double // the expected reward after each number of steps
	paths   int64
	work    float64
}

func (t *tally) add(other tally) {
	for length, reward := range other.rewards {
		t.rewards[length] = t.rewards[length].Add(reward)
	}
	t.paths += other.paths
	t.work += other.work
}

// A position is the end of a canonical path.
type position struct {
	length int
	weight float64 // the probability of its symbols, in any of the orders that it stands for
	// The run of local symbols with which it ends: their number, the last one, and how often that is repeated.
	run, last, repeats int
}

// then returns the position after one more symbol, unless that path is not canonical.
func (p position) then(a *alphabet, next int) (position, bool) {
	symbol := a.symbols[next]
	after := position{length: p.length + 1, weight: p.weight * (symbol.rate / a.rate)}
	if !symbol.local {
		return after, true
	}
	after.run, after.last, after.repeats = p.run+1, next, 1
	if next == p.last {
		after.repeats = p.repeats + 1
	}
	after.weight *= float64(after.run) / float64(after.repeats) // the multinomial coefficient grows so
	return after, next >= p.last
}

// A view is the vector of one part after a path, and its mass in each class that the reward tells apart.
type view struct{ vector, masses []float64 }

// A searcher follows paths depth first. It serves one goroutine.
type searcher struct {
	*alphabet
	reward  *layers
	views   [][]view // for each part, a stack whose top is current; what lies beyond its length is reused
	scratch [2][]float64
	tally   tally
}

func newSearcher(model Model, a *alphabet, reward *layers) *searcher {
	s := &searcher{alphabet: a, reward: reward, scratch: reward.scratch()}
	for i, part := range model.Parts {
		first := view{part.Initial, reward.newMasses(i)}
		reward.classify(i, first)
		s.views = append(s.views, []view{first})
	}
	return s
}

// push applies a symbol, unless that leaves no probability.
func (s *searcher) push(symbol *symbol) bool {
	s.tally.work += symbol.work
	for i, factor := range symbol.factors {
		stack := slices.Grow(s.views[factor.Part], 1)
		top, stack := stack[len(stack)-1], stack[:len(stack)+1]
		next := &stack[len(stack)-1]
		if next.vector == nil {
			*next = view{make([]float64, len(top.vector)), s.reward.newMasses(factor.Part)}
		}
		s.views[factor.Part] = stack
		if !factor.Weights.apply(next.vector, top.vector) {
			s.pop(symbol.factors[:i+1])
			return false
		}
		s.reward.classify(factor.Part, *next)
	}
	return true
}

func (s *searcher) pop(factors []Factor) {
	for _, factor := range factors {
		s.views[factor.Part] = s.views[factor.Part][:len(s.views[factor.Part])-1]
	}
}

// count adds the current path to the tally.
func (s *searcher) count(at position) {
	reward := &s.tally.rewards[at.length]
	*reward = reward.Plus(at.weight * s.reward.expectation(s.views, s.scratch))
	s.tally.paths++
	s.tally.work += s.reward.work + pathOverhead
}

// branch visits each canonical and possible path that is one symbol longer than the current one.
func (s *searcher) branch(at position, visit func(next int, after position)) {
	for next := range s.symbols {
		if after, canonical := at.then(s.alphabet, next); canonical && s.push(&s.symbols[next]) {
			visit(next, after)
			s.pop(s.symbols[next].factors)
		}
	}
}

// descend counts all continuations of the current path, up to the length of the tally.
func (s *searcher) descend(ctx context.Context, at position) {
	if at.length+1 == len(s.tally.rewards) || ctx.Err() != nil {
		return
	}
	s.branch(at, func(_ int, after position) {
		s.count(after)
		s.descend(ctx, after)
	})
}

// A prefix is the first symbols of the paths of one task.
type prefix struct {
	symbols []int
	end     position
}

// resume starts a new tally, and calls do at the end of the prefix.
func (s *searcher) resume(from prefix, length int, do func()) tally {
	s.tally = tally{rewards: make([]enclosure.Double, length+1)}
	for _, next := range from.symbols {
		s.push(&s.symbols[next])
	}
	do()
	for _, next := range slices.Backward(from.symbols) {
		s.pop(s.symbols[next].factors)
	}
	return s.tally
}

// search tallies the canonical paths up to a length, with one searcher for each worker. The tasks and the order of
// their sums depend on the model alone. If the context ends, the tally is incomplete.
func search(ctx context.Context, pool *kernel.Pool, searchers []*searcher, length int) tally {
	first, empty := searchers[0], prefix{end: position{weight: 1}}
	total := first.resume(empty, length, func() { first.count(empty.end) })
	prefixes := []prefix{empty}
	for depth := 0; depth < min(length, longestPrefix) && len(prefixes) < wantedTasks; depth++ {
		var longer []prefix
		for _, from := range prefixes {
			total.add(first.resume(from, depth+1, func() {
				first.branch(from.end, func(next int, after position) {
					first.count(after)
					longer = append(longer, prefix{append(slices.Clone(from.symbols), next), after})
				})
			}))
		}
		prefixes = longer
	}
	if len(prefixes) == 0 || prefixes[0].end.length == length {
		return total
	}
	tallies := make([]tally, len(prefixes))
	pool.Run(len(prefixes), func(worker, task int) {
		s := searchers[worker]
		tallies[task] = s.resume(prefixes[task], length, func() { s.descend(ctx, prefixes[task].end) })
	})
	for _, part := range tallies {
		total.add(part)
	}
	return total
}
