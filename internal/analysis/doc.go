// Package analysis answers the questions that follow a number: what moves it (Sensitivity), and how the system
// fails (Explain).
//
// Both keep the promise of the solvers. An effect is the difference between two enclosures, for a finite change that
// is stated, and never a derivative. A share is the probability of a sequence of events over that of any failure.
package analysis
