// Package transient encloses the expected reward of a finite chain at a time, or averaged up to it.
//
// With P = I + Q/Λ and a Poisson count N of mean Λt, the reward at t is E[d(N)] for the terms d(k) = α·Pᵏ·r, and
// its average weighs d(k) by P[N > k]/Λt. A walk produces the terms by stepping backwards, v ← Pv, and now and then
// gives an outlook: bounds on all the terms that it has not yet produced. A series adds the two up for each time.
// The methods differ only in their outlook:
//
//   - Standard randomization knows that later terms lie between 0 and the greatest reward, so it steps until
//     little weight is left.
//   - Later terms are averages of the entries of v, so they lie between its least and greatest, which meet on a
//     chain with one closed class. With several, each class settles apart (settle.go).
//   - On the way to absorbing states, the hazard settles and the rest is geometric (hazard.go).
//
// A chain that does not settle soon is not walked to the end, but left to package implicit or, if it is small, squared.
package transient
