// Package interval encloses the distribution of interval availability: the probability that a chain is up for at
// least the share p of a period [0, t], and the probability that it is not.
//
// # The race
//
// Let one clock run while the chain is up, and another while it is down. The target is met when the up clock
// reaches pt before the down clock reaches (1 − p)t. Randomize the up states at a rate Λ_U and the down states at
// a rate Λ_D. Then the clocks allow N_U and N_D steps, two Poisson counts with means Λ_U·pt and Λ_D·(1 − p)t that
// are independent of each other and of the discrete chain, and
//
//	misses = Σ P[N_U = n]·P[N_D = c]·M(n, c),
//
// where M(n, c) is the probability that the chain makes visit c + 1 to a down state before visit n + 1 to an up
// state. M rises with n and falls with c, which bounds the terms that are left out. The same sum over 1 − M, which
// has a recurrence of its own, gives meets; so whichever is small is computed without subtraction. Exchanging up and
// down exchanges the two, and every method but the published ones may run on that mirror image.
//
// The methods differ in how they find M: by stepping the chain (step.go), by squaring its step (square.go), or from
// one cycle between visits to a regenerative state (cycle.go, renewal.go). All of them work on a block of vectors,
// one for each count c up to a last one, C.
//
// # Rounding
//
// Each probability of a step is rounded once, and the chance of staying is whatever the others leave. That is the
// exact randomization of a nominal chain. Arithmetic on numbers of one sign errs against the nominal chain by a
// share that is counted. The true chain, with its true time and share, has rates within a few roundings of the
// nominal ones, and the type drift bounds what that does to any probability.
package interval
