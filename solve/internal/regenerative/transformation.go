package regenerative

import (
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/series"
	"github.com/relc/relc/solve/internal/task"
)

// A transformation is a chain's two walks, from which short chains of any length can be cut.
type transformation struct {
	rate     float64 // Λ
	accuracy series.Accuracy
	// Each gives a stage of its walk, stepping the chain if it has to. They are asked in order.
	cycle, approach func(step int, budget *budget) stage
}

func (w *walker) transformation() transformation {
	return transformation{rate: w.stepper.Rate(), accuracy: series.AccuracyOf(w.stepper, w.chain), cycle: w.cycle().at, approach: w.approach().at}
}

// A shortChain is the papers' V_(K,L): the stages 0 to K of the cycle, and 0 to L of the approach.
type shortChain struct {
	source          transformation
	cycle, approach cutWalk
}

// A cutWalk is the first stages of a walk.
type cutWalk struct {
	stages []stage
	total  stage
	// The probability of ending in the regenerative state, over spans of steps that grow geometrically.
	arrivals []arrival
}

type arrival struct {
	firstStep   int
	probability float64
}

func (c *cutWalk) add(next stage) {
	c.stages, c.total = append(c.stages, next), c.total.plus(next)
	if last := len(c.arrivals) - 1; last >= 0 && c.steps() <= c.arrivals[last].firstStep*5/4 {
		c.arrivals[last].probability += next.returned
	} else {
		c.arrivals = append(c.arrivals, arrival{c.steps(), next.returned})
	}
}

func (c *cutWalk) steps() int { return len(c.stages) - 1 }

// beyond is the probability that the walk lasts beyond its cut.
func (c *cutWalk) beyond() float64 { return c.stages[c.steps()].mass }

// shortest returns the short chain with K = 1 and L = 0.
func (t transformation) shortest(budget *budget) *shortChain {
	short := &shortChain{source: t}
	short.cycle.add(t.cycle(0, budget))
	short.cycle.add(t.cycle(1, budget))
	short.approach.add(t.approach(0, budget))
	return short
}

// losses encloses the probabilities that the short chain has met the cut of its cycle, and of its approach, by a
// time. They are the two terms of the 2002 paper's (4), but no cycle is counted before the approach has ended, which
// makes them all but equal to the 1995 paper's (10).
func (s *shortChain) losses(at series.Horizon, cycleBeyond, approachBeyond enclosure.Real) (cycle, approach enclosure.Real) {
	k, l := s.cycle.steps(), s.approach.steps()
	sums := s.source.accuracy.With(enclosure.Unit)
	var cycles enclosure.Real // the expected number that begin early enough to meet the cut
	for _, arrived := range s.approach.arrivals {
		cycles = cycles.Add(at.Jumps.Excess(int64(k + arrived.firstStep)).Scale(arrived.probability))
	}
	cycles = cycles.Widen(enclosure.Compound(enclosure.Repeat(sums.Strict, float64(l)), sums.Once))
	cycles.Upper = enclosure.AddUp(cycles.Upper, enclosure.MulUp(sums.Slack(l), at.Jumps.Excess(0).Upper))
	if at.Average { // the excess is convex in the time, and 0 at 0
		cycles = cycles.Scale(0.5)
	}
	// Cycles also stop at absorption, so their expected number is at most 1 over its probability.
	absorbed := sums.EncloseAny(s.cycle.total.absorbed, k)
	cycles = cycles.Clamp(0, enclosure.DivUp(1, absorbed.Lower))
	return cycleBeyond.Mul(cycles), approachBeyond.Mul(at.Jumps.Above(int64(l)))
}

// loss bounds the probability that the short chain has met either cut.
func (s *shortChain) loss(at series.Horizon) float64 {
	accuracy := s.source.accuracy
	cycle, approach := s.losses(at,
		accuracy.EncloseAny(s.cycle.beyond(), s.cycle.steps()), accuracy.EncloseAny(s.approach.beyond(), s.approach.steps()))
	return min(1, cycle.Add(approach).Upper)
}

// avoidableLosses are the losses without their rounding margins, which no further step would reduce.
func (s *shortChain) avoidableLosses(at series.Horizon) (cycle, approach float64) {
	cycleLoss, approachLoss := s.losses(at, enclosure.Exact(s.cycle.beyond()), enclosure.Exact(s.approach.beyond()))
	return cycleLoss.Lower, approachLoss.Lower
}

// lengthen raises K or L, whichever cut loses more, until the loss is one that enough accepts. This is the 1995
// paper's balancing. It stops early where the budget would no longer pay for solving the short chain.
func (s *shortChain) lengthen(at series.Horizon, enough func(loss float64) bool, budget *budget) task.Limit {
	for {
		cycle, approach := s.avoidableLosses(at)
		if enough(cycle + approach) {
			return task.None
		}
		k, l := s.cycle.steps(), s.approach.steps()
		if limit := budget.halt(2*float64(k)*float64(k+l), int64(2*k+l)*series.TermBytes); limit != task.None {
			return limit
		}
		if cycle > approach {
			s.cycle.add(s.source.cycle(k+1, budget))
		} else {
			s.approach.add(s.source.approach(l+1, budget))
		}
	}
}

// trimmed returns the short chain without the last stages of its cycle that gain little at any of the times. A
// cycle that a budget has ended may have lingered on a plateau, and the cost of solving it grows as its square.
// Neither walk keeps more than the given steps.
func (s *shortChain) trimmed(targets []*target, longest int) *shortChain {
	const tolerance = 1.1
	short := &shortChain{source: s.source}
	for _, kept := range s.approach.stages[:min(longest, s.approach.steps())+1] {
		short.approach.add(kept)
	}
	short.cycle.add(s.cycle.stages[0])
	short.cycle.add(s.cycle.stages[1])
	for _, t := range targets {
		wanted := max(t.allowed, tolerance*s.loss(t.Horizon))
		for short.loss(t.Horizon) > wanted && short.cycle.steps() < min(longest, s.cycle.steps()) {
			short.cycle.add(s.cycle.stages[short.cycle.steps()+1])
		}
	}
	return short
}

// ceiling is a cheap figure that the short chain's reward cannot much exceed: it counts a new cycle at every step.
func (s *shortChain) ceiling(at series.Horizon) float64 {
	cycle, approach := s.cycle.total, s.approach.total
	return approach.earned + approach.banked + cycle.earned + cycle.banked*at.Jumps.Mean
}
