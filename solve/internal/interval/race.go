package interval

import (
	"iter"
	"math"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/interval/block"
	"github.com/relc/relc/solve/internal/poisson"
	"github.com/relc/relc/solve/internal/task"
)

const (
	// headroom is Carrasco's 1 + θ, the ratio of a randomization rate to the greatest exit rate that it serves.
	headroom = 1 + 1e-4
	// scale stands for probability 1 in a block of vectors, so that what underflows there is far below task.Floor.
	scale = 0x1p400
	// underflow bounds what is lost all the same, mostly in probabilities of steps that are themselves denormal.
	underflow = 1e-304
)

// A race is a chain whose up states and down states are randomized at rates of their own.
type race struct {
	chain            *ctmc.Chain
	up               []bool
	upRate, downRate float64
}

func newRace(chain *ctmc.Chain, up []bool) race {
	r := race{chain: chain, up: up}
	for state, isUp := range up {
		if rate := headroom * chain.ExitRate(state); isUp {
			r.upRate = max(r.upRate, rate)
		} else {
			r.downRate = max(r.downRate, rate)
		}
	}
	return r
}

// mirror exchanges up and down.
func (r race) mirror() race {
	down := make([]bool, len(r.up))
	for state, isUp := range r.up {
		down[state] = !isUp
	}
	return race{chain: r.chain, up: down, upRate: r.downRate, downRate: r.upRate}
}

func (r race) rate(state int) float64 {
	if r.up[state] {
		return r.upRate
	}
	return r.downRate
}

// leaving is the probability that a step leaves a state.
func (r race) leaving(state int) enclosure.Double {
	var sum enclosure.Double
	for _, entry := range r.chain.Row(state) {
		sum = sum.Plus(r.chain.Rates[entry.Code] / r.rate(state))
	}
	return sum
}

// complement is 1 − x within three roundings, for an x that headroom keeps away from 1.
func complement(x enclosure.Double) float64 { return (1 - x.High) - x.Low }

// moves yields the targets of a step from a state, itself among them, with their probabilities.
func (r race) moves(state int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, entry := range r.chain.Row(state) {
			if !yield(int(entry.Target), r.chain.Rates[entry.Code]/r.rate(state)) {
				return
			}
		}
		yield(state, complement(r.leaving(state)))
	}
}

// stepError bounds the relative error of one sum over the moves of a state, or over as many moves into one.
func stepError(transitions int) float64 { return enclosure.Roundings(transitions + 5) }

// terms is the number of moves of all states together.
func (r race) terms() float64 { return float64(len(r.chain.Entries) + len(r.up)) }

// A layout places each state's run of a block of vectors in a flat array. A visit to a down state raises the count
// of such visits, so a down state's run is written one place further on than it is read.
type layout struct {
	read, write []int
	size        int
}

func (r race) layout(width int) layout {
	l := layout{read: make([]int, len(r.up)), write: make([]int, len(r.up))}
	for state, isUp := range r.up {
		l.read[state], l.write[state] = l.size, l.size
		l.size += width
		if !isUp {
			l.write[state]++
			l.size += block.Line
		}
	}
	return l
}

// blockBytes is the memory for a matrix of the race's moves and two blocks of vectors.
func (r race) blockBytes(width float64) float64 {
	return 32*r.terms() + float64(len(r.up))*(80+16*(width+block.Line))
}

// clocks are the counts of steps that a period allows in up states and in down states.
type clocks struct {
	up, down *poisson.Distribution
}

func (r race) clocks(periods []task.Period) []clocks {
	all := make([]clocks, len(periods))
	for i, period := range periods {
		all[i] = clocks{poisson.New(r.upRate, period.Time*period.Share), poisson.New(r.downRate, period.Time*period.Shortfall)}
	}
	return all
}

// cutoffs are counts of up steps and of down steps that each period exceeds with at most the given probabilities.
func cutoffs(periods []clocks, upTail, downTail float64) (up, down float64) {
	for _, period := range periods {
		up, down = max(up, cutoff(period.up, upTail)), max(down, cutoff(period.down, downTail))
	}
	return up, down
}

// cutoff takes Bernstein's inequality where that is close enough to save making a table.
func cutoff(count *poisson.Distribution, tail float64) float64 {
	const large = 1000
	if rarity := -math.Log(min(tail, 1)); count.Mean > large {
		return math.Ceil(count.Mean + math.Sqrt(2*rarity)*math.Sqrt(count.Mean) + 2*rarity/3)
	}
	return float64(count.Cutoff(tail))
}

// drift is the distance from the nominal chain to the true one over a period. An error in the time that a clock may
// run is one in the rates of its states.
func (r race) drift(period task.Period, roundoff float64) drift {
	var d drift
	relative := enclosure.Compound(roundoff, enclosure.Roundings(8))
	d.add(relative, relative, 1+period.Time*(r.upRate*period.Share+r.downRate*period.Shortfall))
	return d
}

// A drift bounds how far a probability moves when the steps of a Markov process are perturbed.
//
// If each of m steps has probabilities with relative errors e, of mean 0 as both processes are stochastic, then the
// likelihood ratio L of a path has E[Lʳ] ≤ exp(m·r²·E[e²]) while r·max|e| ≤ 1. The same holds in continuous time,
// with errors in the rates and m the greatest integral of the exit rate. By Hölder's inequality with the best such
// r, the logarithm of a probability e^−ℓ moves by at most 4(√(m·E[e²]·(1 + ℓ)) + max|e|·(1 + ℓ)), in either direction.
// So the effect grows with the square root of the number of steps, not with the number.
type drift struct {
	spread, worst float64
}

// add allows for a further perturbation of so many steps, with errors of a root mean square and a maximum.
func (d *drift) add(typical, worst, steps float64) {
	d.spread += typical * math.Sqrt(steps)
	d.worst += worst
}

// widen takes an enclosure of a probability from one of the two processes to the other.
func (d drift) widen(x enclosure.Real) enclosure.Real {
	around := func(end float64) enclosure.Real {
		if end == 0 {
			return enclosure.Exact(0)
		}
		rarity := 1 - math.Log(end)
		margin := 4.01 * (d.spread*math.Sqrt(rarity) + d.worst*rarity)
		if !(margin < 1) {
			return unknown
		}
		return enclosure.Around(end, margin)
	}
	x = x.Clamp(0, 1)
	return enclosure.Real{Lower: around(x.Lower).Lower, Upper: around(x.Upper).Upper}.Clamp(0, 1)
}
