// Package statespace turns any successor function into a sparse Markov chain, or a bounding part of one.
//
// A System describes a chain by what can happen in one state. Build enumerates it breadth first. An Explorer keeps
// only the states that carry the most probability, and so also works on chains that are vast or infinite.
//
// # Bounding chains
//
// Every transition to a state that was left out leads to one absorbing state, Chain.Outside. Until it gets there, the
// chain moves exactly as the system does. To count that state once as the best case and once as the worst therefore
// encloses a measure of the whole system.
//
// # Numbering
//
// The kept states come first, in the order in which they were found, the initial ones at the front. The merged states
// follow: one for each condition of Options.Stop that was met, then the outside.
//
// States are a few words each, stored end to end and found through an open-addressing table. They are expanded in
// batches. While the table stands still, the workers generate successors and look them up; the few that are new are
// then numbered by one goroutine, in order. So no lock is taken, and the chain is the same for any number of workers.
package statespace
