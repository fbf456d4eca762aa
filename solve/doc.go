// Package solve turns a Markov chain, or the successor function of one, into enclosures of its measures.
package solve
