package regenerative

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/solve/internal/series"
	"github.com/relc/relc/solve/internal/task"
)

// A renewal steps the short chain for one of its two kinds of reward, earned or banked.
type renewal struct {
	pool     *kernel.Pool
	accuracy series.Accuracy
	greatest float64        // no term exceeds it
	decay    enclosure.Real // γ
	// The probabilities of a return at the steps K down to 1 of a cycle, and of an arrival at L down to 0.
	returns, arrivals []float64
	// The rewards of each step of a cycle and of the approach.
	perCycle, direct []float64
	// The terms so far, without the rewards of the approach.
	terms []float64
}

func column(stages []stage, figure func(stage) float64) []float64 {
	figures := make([]float64, len(stages))
	for k, stage := range stages {
		figures[k] = figure(stage)
	}
	return figures
}

func returnsBackwards(stages []stage) []float64 {
	returns := column(stages, func(s stage) float64 { return s.returned })
	slices.Reverse(returns)
	return returns
}

func (s *shortChain) renewal(reward func(stage) float64, greatest float64, decay enclosure.Real, pool *kernel.Pool) *renewal {
	accuracy := s.source.accuracy.With(enclosure.Compound(kernel.SumError(s.cycle.steps()), enclosure.Unit))
	accuracy.Once = enclosure.Compound(accuracy.Once, kernel.SumError(len(s.approach.stages)), enclosure.Roundings(2))
	return &renewal{
		pool: pool, accuracy: accuracy.Scaled(greatest), greatest: greatest, decay: decay,
		returns: returnsBackwards(s.cycle.stages[1:]), arrivals: returnsBackwards(s.approach.stages),
		perCycle: column(s.cycle.stages, reward), direct: column(s.approach.stages, reward),
	}
}

// forced is K + L, the last step that the first cycle can reach.
func (r *renewal) forced() int { return len(r.returns) + len(r.arrivals) - 1 }

// step appends a term, and returns the work that it took.
func (r *renewal) step() float64 {
	n, k, l := len(r.terms), len(r.returns), len(r.arrivals)-1
	back := min(n, k)
	term := r.pool.Dot(r.returns[k-back:], r.terms[n-back:])
	first, last := max(0, n-l), min(n, k) // the steps of the first cycle that can be step n of the chain
	if first <= last {
		term += r.pool.Dot(r.arrivals[l-n+first:l-n+last+1], r.perCycle[first:last+1])
	}
	r.terms = append(r.terms, term)
	return float64(back + max(0, last-first) + overhead)
}

// run steps until the last given step, or until the later terms are known to the given share.
func (r *renewal) run(last int64, tolerance float64, budget *budget) task.Limit {
	granted := budget.work + grace
	check := r.forced() + len(r.returns)
	for n := 0; int64(n) <= last; n++ {
		budget.work += r.step()
		if n == check {
			if r.settled(tolerance) {
				break
			}
			check += 1 + n/8
		}
		if n%64 == 63 {
			limit := budget.halt(0, int64(n)*series.TermBytes)
			if limit == task.Memory || limit != task.None && budget.work > granted {
				return limit
			}
		}
	}
	return task.None
}

func (r *renewal) settled(tolerance float64) bool {
	n, level := len(r.terms)-1, r.level()
	if level.Upper <= 4*r.accuracy.Slack(n) {
		return true
	}
	unavoidable := 4 * (r.accuracy.Margin(n) + float64(len(r.returns))*r.decay.Width())
	return !math.IsInf(unavoidable, 1) && level.Width() <= max(tolerance, unavoidable)*level.Lower
}

// term encloses the reward of a step that has been taken.
func (r *renewal) term(n int) enclosure.Real {
	computed := func(n int) float64 {
		switch {
		case n < 0:
			return 0
		case n < len(r.direct):
			return r.terms[n] + r.direct[n]
		}
		return r.terms[n]
	}
	return r.accuracy.Enclose(computed(n), computed(n-1), n).Clamp(0, r.greatest)
}

// level returns the least and greatest of the last K terms, each carried forward to the last step at the rate γ.
func (r *renewal) level() enclosure.Real {
	n := len(r.terms) - 1
	ratio := r.decay.Neg().Exp()
	level, carry := r.term(n), ratio
	for back := 1; back < len(r.returns); back++ {
		level, carry = level.Hull(r.term(n-back).Mul(carry)), carry.Mul(ratio)
	}
	return level
}

// sequence returns all that is known of the terms, taken or not.
func (r *renewal) sequence(banked bool) series.Sequence {
	known := series.Sequence{Terms: make([]enclosure.Real, len(r.terms)), Banked: banked, Greatest: r.greatest}
	for n := range known.Terms {
		known.Terms[n] = r.term(n)
	}
	switch {
	case len(r.terms) <= r.forced():
		known.Level = enclosure.Real{Upper: r.greatest}
	case math.IsInf(r.decay.Upper, 1):
		known.Level, known.Decay = enclosure.Real{Upper: r.level().Upper}, enclosure.Exact(r.decay.Lower)
	default:
		known.Level, known.Decay = r.level(), r.decay
	}
	return known
}

// decay encloses the root γ of Σ f_j·(e^(γj) − 1) = P[a cycle does not return]. A root so large that the terms
// underflow within a few cycles is only bounded from below. If the context ends, a long search is cut short.
func (s *shortChain) decay(ctx context.Context) enclosure.Real {
	stages, k, accuracy := s.cycle.stages, s.cycle.steps(), s.source.accuracy
	returns := make([]enclosure.Real, k+1)
	defect := accuracy.EncloseAny(s.cycle.beyond(), k)
	for j, before := 1, (stage{returned: 1}); j <= k; j, before = j+1, stages[j] {
		returns[j] = accuracy.Enclose(stages[j].returned, before.returned, j)
		defect = defect.Add(accuracy.Enclose(stages[j].absorbed, before.absorbed, j))
	}
	limit := min(1, 600/float64(k))
	gain := func(decay float64) enclosure.Real {
		if k > graceSteps && ctx.Err() != nil {
			return enclosure.Real{Upper: math.Inf(1)}
		}
		var sum enclosure.Real
		for j, chance := range returns {
			growth := math.Expm1(decay * float64(j))
			sum.Lower += chance.Lower * growth
			sum.Upper += chance.Upper * growth
		}
		underflow := enclosure.Real{Lower: -kernel.Flushed, Upper: kernel.Flushed}
		return sum.Add(underflow).Widen(enclosure.Roundings(float64(k) + 16 + decay*float64(k)))
	}
	lower, _ := bisect(limit, func(decay float64) bool { return gain(decay).Upper > defect.Lower })
	_, upper := bisect(limit, func(decay float64) bool { return gain(decay).Lower >= defect.Upper })
	return enclosure.Real{Lower: lower, Upper: upper}
}

// bisect returns neighbouring floats up to the limit, of which the condition fails at the first and holds at the
// second. Where there is no such float, the first is 0 or the second infinite.
func bisect(limit float64, holds func(float64) bool) (fails, first float64) {
	floats := int(math.Float64bits(limit))
	at := func(index int) float64 { return math.Float64frombits(uint64(index)) }
	index := sort.Search(floats, func(index int) bool { return holds(at(index + 1)) })
	if index == floats {
		return limit, math.Inf(1)
	}
	return at(index), at(index + 1)
}
