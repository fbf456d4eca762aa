// Package oracle gives tests the true values of small chains, and random chains to ask about.
//
// It shares no arithmetic with the solvers: it sums the exponential series over a short time and doubles that time,
// in floats of several hundred bits. Each value is the float64 nearest to the truth, so a true enclosure contains it.
// The cost is cubic in the states; keep to about a dozen.
package oracle

import (
	"math"
	"math/big"

	"github.com/relc/relc/internal/ctmc"
)

// Instant is the expected reward at a time.
func Instant(chain *ctmc.Chain, reward []float64, time float64) float64 {
	run := evolve(chain, reward, time)
	return run.fromInitial(run.transition.times(run.reward))
}

// Average is the expected reward, averaged over [0, time].
func Average(chain *ctmc.Chain, reward []float64, time float64) float64 {
	run := evolve(chain, reward, time)
	return run.fromInitial(run.average)
}

// forever is a time by which chains of sane rates have settled to far more digits than a float64 has.
const forever = 0x1p400

// LongRun is the limit of the expected reward. A limit of 0 comes out as exactly 0.
func LongRun(chain *ctmc.Chain, reward []float64) float64 { return Instant(chain, reward, forever) }

// Total is the expected reward that accumulates before a stop state is entered, which may be infinite.
func Total(chain *ctmc.Chain, stop []bool, reward []float64) float64 {
	earned := make([]float64, len(reward))
	for state := range earned {
		if !stop[state] {
			earned[state] = reward[state]
		}
	}
	run := evolve(chain.Stopped(stop), earned, forever)
	if run.fromInitial(run.transition.times(run.reward)) != 0 {
		return math.Inf(1)
	}
	return run.fromInitial(run.average.scaled(run.number(forever)))
}

// An evolution is a chain's behaviour over one time.
type evolution struct {
	chain      *ctmc.Chain
	bits       uint
	reward     matrix // a column
	transition matrix
	average    matrix // a column: the mean reward from each state
}

func evolve(chain *ctmc.Chain, reward []float64, time float64) *evolution {
	const shortness, terms = 12, 40 // Λh ≤ 2⁻¹², so the series' remainder is below 2⁻⁶⁰⁰
	doublings := 0
	if jumps := chain.MaxExitRate() * time; jumps > 0 {
		doublings = max(0, math.Ilogb(jumps)+1+shortness)
	}
	run := &evolution{chain: chain, bits: uint(320 + doublings)}
	run.reward = run.zeros(1)
	for state, value := range reward {
		run.reward[state][0].SetFloat64(value)
	}
	generator := run.generator().scaled(run.number(math.Ldexp(time, -doublings)))
	term := run.zeros(chain.States())
	for state := range term {
		term[state][state].SetInt64(1)
	}
	run.transition, run.average = term, run.reward
	for k := 1; k <= terms; k++ {
		term = generator.times(term).scaled(run.reciprocal(k))
		run.transition = run.transition.plus(term)
		run.average = run.average.plus(term.times(run.reward).scaled(run.reciprocal(k + 1)))
	}
	for range doublings {
		run.average = run.average.plus(run.transition.times(run.average)).scaled(run.reciprocal(2))
		run.transition = run.transition.times(run.transition)
	}
	return run
}

func (e *evolution) number(x float64) *big.Float { return new(big.Float).SetPrec(e.bits).SetFloat64(x) }

func (e *evolution) reciprocal(n int) *big.Float {
	return e.number(0).Quo(e.number(1), e.number(float64(n)))
}

func (e *evolution) zeros(columns int) matrix { return newMatrix(e.chain.States(), columns, e.bits) }

func (e *evolution) generator() matrix {
	generator := e.zeros(e.chain.States())
	for state, row := range generator {
		for _, entry := range e.chain.Row(state) {
			rate := row[entry.Target].SetFloat64(e.chain.Rates[entry.Code])
			row[state].Sub(&row[state], rate)
		}
	}
	return generator
}

func (e *evolution) fromInitial(column matrix) float64 {
	initial := newMatrix(1, e.chain.States(), e.bits)
	for _, mass := range e.chain.Initial {
		initial[0][mass.State].SetFloat64(mass.Probability)
	}
	value, _ := initial.times(column)[0][0].Float64()
	return value
}
