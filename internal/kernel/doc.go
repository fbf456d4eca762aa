// Package kernel holds the inner loops of the solvers: the randomized step of a chain, sums and dot products, and
// the workers that run them. Work is cut into pieces that depend on the data alone, so every result is the same to
// the last bit for any number of workers.
//
// # Layout
//
// A Stepper keeps its own copy of the matrix, made for streaming. Rows of about equal length are interleaved four at a
// time. A term takes five bytes: its source, and half of an index into a table of pairs of chances. Where the four
// sources are consecutive, it takes two. The forward step works on the transpose, so that both directions only gather,
// and no two workers write one entry.
//
// # The step
//
// A Stepper multiplies a vector that is not negative by P = I + Q/Λ. It rounds each q/Λ once, and takes for the
// diagonal exactly what those rounded numbers leave of 1. So it works with the exact randomization P̃ of a nominal
// chain, whose rates are within one rounding of the stored ones and within a share ρ of the true ones. A step has no
// subtraction, and errs against P̃ by one rounding for each term of a row. Long rows are summed pairwise.
//
// Off the diagonal, the true P is within the share ρ of P̃. On it, the two differ by up to ρ·exit/Λ, which for the
// fastest states is far more than the share ρ of 1 − exit/Λ. Accuracy offers two ways to account for that. The strict
// one pays the factor exit/(Λ − exit). The one-sided one moves Λ instead: since every true exit rate e lies within
// ρΛ of the nominal ẽ,
//
//	Λ(1 − ρ) − e  ≤  Λ − ẽ  ≤  Λ(1 + ρ) − e,
//
// so P̃ is, up to a share 2ρ, above the true randomization at the rate Λ(1 − ρ), and below that at Λ(1 + ρ).
package kernel
