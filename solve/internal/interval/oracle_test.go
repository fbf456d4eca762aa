package interval

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/relc/relc/solve/internal/task"
)

// oracleError is the relative error allowed to the two oracles, which compute in plain floating point.
const oracleError = 1e-10

// twoStates is the closed form for a chain that starts up, fails at one rate and is repaired at another: with k
// failures in the up time pt, the target is met if k repairs fit into the down time (1 − p)t.
func twoStates(failure, repair float64, period task.Period) (missed, met float64) {
	failures := distuv.Poisson{Lambda: failure * period.Time * period.Share}
	repairs := repair * period.Time * period.Shortfall
	met = failures.Prob(0)
	for k := 1.0; k < failures.Lambda+40*failures.StdDev()+200; k++ {
		missed += failures.Prob(k) * mathext.GammaIncRegComp(k, repairs)
		met += failures.Prob(k) * mathext.GammaIncReg(k, repairs)
	}
	return missed, met
}

// oneClock is de Souza e Silva and Gail's formula, with a single randomization rate: n jumps cut the period into
// n + 1 exchangeable pieces, so the share of k of them has a beta distribution.
func oneClock(problem task.Interval, period task.Period) (missed, met float64) {
	chain := problem.Chain
	rate := 1.1*chain.MaxExitRate() + 1e-9
	jumps := distuv.Poisson{Lambda: rate * period.Time}
	last := int(jumps.Lambda + 12*jumps.StdDev() + 40)
	fresh := func() [][]float64 {
		byUpVisits := make([][]float64, chain.States())
		for state := range byUpVisits {
			byUpVisits[state] = make([]float64, last+3)
		}
		return byUpVisits
	}
	visit := func(into [][]float64, state, upVisits int, probability float64) {
		if problem.Up[state] {
			upVisits++
		}
		into[state][upVisits] += probability
	}
	now := fresh()
	for _, mass := range chain.Initial {
		visit(now, mass.State, 0, mass.Probability)
	}
	for n := range last + 1 {
		next := fresh()
		for k := range n + 2 {
			total := 0.0
			for state := range now {
				total += now[state][k]
				visit(next, state, k, now[state][k]*(1-chain.ExitRate(state)/rate))
				for _, entry := range chain.Row(state) {
					visit(next, int(entry.Target), k, now[state][k]*chain.Rates[entry.Code]/rate)
				}
			}
			switch total *= jumps.Prob(float64(n)); k {
			case 0:
				missed += total
			case n + 1:
				met += total
			default:
				missed += total * mathext.RegIncBeta(float64(k), float64(n+1-k), period.Share)
				met += total * mathext.RegIncBeta(float64(n+1-k), float64(k), period.Shortfall)
			}
		}
		now = next
	}
	return math.Min(missed, 1), math.Min(met, 1)
}
