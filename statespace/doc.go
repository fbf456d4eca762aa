// Package statespace turns any successor function into a sparse Markov chain, or a bounding part of one.
package statespace
