// Package solve turns a Markov chain, or the successor function of one, into enclosures of its measures.
//
// Every Result holds the true value: truncation is bounded by proof, and rounding by a margin. A run that cannot
// reach its precision, for a budget, a deadline or rounding, returns its wider enclosure and names the limit.
//
// A query is reduced to rewards that are not negative on one finite chain, which is all that the methods in the
// sub-packages know. A signed reward is split by sign. A probability is computed from its smaller side, so that
// nothing is lost by subtracting from 1.
//
// Under the automatic method that chain is a part of the system, with one state for all that is left out. The
// outside counts once at its best and once at its worst, and the part grows towards the most probable states until
// the two are close enough. A measure with no time needs System.Recovery for this, and the whole chain otherwise.
package solve
