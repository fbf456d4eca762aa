package interval

import (
	"context"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/task"
)

// baseMean is the mean number of up steps in the transfer that squaring begins with: a power of two.
const baseMean = 1.0 / 16

// squaring watches the chain in its up states only. One up step, with the down steps that follow it, is the transfer
//
//	B(z) = P_UU + z·P_UD·(I − z·P_DD)⁻¹·P_DU,
//
// and a Poisson number of them with mean m is exp(m·(B − I)). That is summed as a series for a small m and then
// squared, so the cost is |U|³·C²/2 for each doubling of the period. Every period takes the squares that the binary
// digits of its own mean name.
//
// Each square is normalized. Its rounding errors are then a perturbation of a Markov chain, to which drift applies.
func squaring(r race, q question, mostCounts float64) plan {
	periods := r.clocks(q.periods)
	longest, counts, ups := 0.0, 1.0, 0.0
	for _, period := range periods {
		longest, counts = max(longest, period.up.Mean), max(counts, cutoff(period.down, q.tolerance/2)+1)
	}
	for _, isUp := range r.up {
		if isUp {
			ups++
		}
	}
	counts = min(counts, mostCounts)
	if longest > 1e200 {
		return plan{cost: cost{work: math.Inf(1), memory: math.Inf(1)}}
	}
	terms, _ := seriesTerms(longest, q.tolerance)
	rowProducts := (float64(terms) + math.Log2(1+longest/baseMean)) * (ups + float64(len(periods)))
	c := cost{
		work: rowProducts*ups*counts*(ups*counts/2+block.Stripe+20*scalar) + counts*stepWork(2*r.terms(), ups+block.Line),
		memory: r.blockBytes(ups+block.Line) +
			8*(ups*counts+2*block.Stripe)*(10*ups+2*float64(len(periods))),
	}
	return plan{c, func(ctx context.Context, b *budget) reply {
		s := squarer{multiplier: multiplier{pool: b.pool}, shape: shape{int(ups), int(counts)}, terms: terms}
		reached, squarings, done := s.follow(ctx, b, r, periods)
		if !done {
			return reply{limit: task.Cancelled}
		}
		answer := reply{steps: int64(s.counts), details: map[string]float64{"C": counts - 1, "squarings": float64(squarings)}}
		answer.way = way{"interval", "the chain is small and the period has many steps, so the step is squared"}
		_, cut := seriesTerms(longest, q.tolerance)
		for i, period := range q.periods {
			value := reached[i].widen(weigh(q.side, periods[i].down, reached[i].byCount(q.side)))
			value = r.drift(period, r.chain.Roundoff).widen(value.Add(enclosure.Real{Lower: -cut, Upper: cut}))
			answer.odds = append(answer.odds, oddsOf(q.side, value))
		}
		return answer
	}}
}

// seriesTerms chooses where to cut the exponential series, and bounds the probability that any of its uses in a
// period with the given mean needs more terms. That bound lies far below the tolerance, as terms are cheap.
func seriesTerms(mean, tolerance float64) (terms int, cut float64) {
	const caution = 1e-10
	logCut := math.Log(2 * (mean/baseMean + 1))
	for terms = 0; ; terms++ {
		logCut += math.Log(baseMean / float64(terms+1))
		if cut = math.Exp(logCut); cut <= max(tolerance*caution, leastTolerance) {
			return terms, cut
		}
	}
}

type squarer struct {
	multiplier
	shape
	terms int // of the exponential series
}

// A position is the distribution after some up steps, with all that rounding has done to it.
type position struct {
	*transfer
	drift
}

// follow takes each period through its up steps, unless the context ends.
func (s *squarer) follow(ctx context.Context, b *budget, r race, periods []clocks) (reached []position, squarings int, done bool) {
	step, start := s.oneStep(ctx, r)
	seriesError := enclosure.Compound(
		enclosure.Repeat(enclosure.Compound(s.productError(), stepError(r.chain.LongestRow())), float64(2*s.terms+1)),
		stepError(len(r.chain.Initial)))
	uses, most := make([]float64, len(periods)), 0.0 // how often the current square fits into each period
	for i, period := range periods {
		uses[i] = math.Floor(period.up.Mean / baseMean)
		most = max(most, uses[i])
		at := position{transfer: s.series(ctx, start, step, period.up.Mean-uses[i]*baseMean)}
		at.allow(at.normalize(seriesError), 1)
		reached = append(reached, at)
	}
	square, share := s.series(ctx, s.identity(), step, baseMean), seriesError
	for _, levels := math.Frexp(most); ctx.Err() == nil; squarings++ {
		b.Report(int64(squarings), int64(levels))
		rounding := square.normalize(share)
		for i := range reached {
			at := &reached[i]
			if uses[i] > 0 {
				at.allow(rounding, uses[i])
			}
			if math.Mod(uses[i], 2) == 1 {
				at.transfer = s.product(ctx, at.transfer, square, 1)
				at.allow(at.normalize(s.productError()), 1)
			}
			uses[i] = math.Floor(uses[i] / 2)
		}
		if squarings+1 >= levels {
			return reached, squarings, ctx.Err() == nil
		}
		square, share = s.product(ctx, square, square, 1), s.productError()
	}
	return nil, squarings, false
}

func (p *position) allow(rounding deviation, uses float64) {
	p.add(rounding.typical, rounding.worst, uses)
}

func (s *squarer) identity() *transfer {
	identity := s.transfer(s.ups)
	for row := range s.ups {
		identity.at(row, 0)[row] = scale
	}
	return identity
}

// series is start·exp(mean·step), by Horner's rule.
func (s *squarer) series(ctx context.Context, start, step *transfer, mean float64) *transfer {
	sum := s.transfer(len(start.beyond))
	for k := s.terms + 1; k > 0 && ctx.Err() == nil; k-- {
		sum = s.product(ctx, sum, step, mean/float64(k))
		for i, cell := range start.cells {
			sum.cells[i] += cell
		}
		for row, beyond := range start.beyond {
			sum.beyond[row] += beyond
		}
	}
	return sum
}

// oneStep returns B, and the transfer from the initial distribution to the first up state.
//
// After c steps, the run of a down state holds the probabilities of reaching each up state with exactly c down
// steps, and then that of still being down.
func (s *squarer) oneStep(ctx context.Context, r race) (step, start *transfer) {
	width, states := block.Width(s.ups+1), len(r.up)
	now, next := block.Make((states+1)*width), block.Make((states+1)*width)
	var moves block.Matrix
	var ups []int
	for state, isUp := range r.up {
		for target, probability := range r.moves(state) {
			moves.Add(target*width, probability)
		}
		moves.EndRow(state * width)
		if isUp {
			now[state*width+len(ups)] = scale
			ups = append(ups, state)
		} else {
			now[state*width+s.ups] = scale
		}
	}
	for _, mass := range r.chain.Initial {
		moves.Add(mass.State*width, mass.Probability)
	}
	moves.EndRow(states * width)

	step, start = s.transfer(s.ups), s.transfer(1)
	for count := 0; count < s.counts && ctx.Err() == nil; count++ {
		moves.Apply(s.pool, next, now, width)
		take := func(into *transfer, row, state int) {
			run := next[state*width:][:width]
			copy(into.at(row, count), run)
			into.beyond[row] = run[s.ups]
			clear(run)
		}
		for row, state := range ups {
			take(step, row, state)
		}
		take(start, 0, states)
		now, next = next, now
	}
	return step, start
}
