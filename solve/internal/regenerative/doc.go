// Package regenerative implements regenerative randomization and its bounds, whose steps on the chain grow with
// the logarithm of the time.
//
// Randomize the chain at a rate Λ and pick a state r to which it keeps coming back. All that follows a visit to r
// is alike, so two walks describe the whole process: the cycle, from r until the return, and the approach, from the
// initial distribution until the first visit. Cut after K and L steps, they define a short chain whose states count
// the steps since the last visit. Its reward is a lower bound, and the probability that it ever meets a cut, times
// the greatest reward, bounds the rest.
//
// The papers solve the short chain by randomization, at a cost of K·Λt, or by inverting a Laplace transform, which
// proves nothing. Here it is solved as a renewal equation. If f_j is the probability that a cycle returns at step
// j, the reward y_n of step n obeys
//
//	y_n = Σ f_j·y_(n−j)   for n > K + L.
//
// Let γ be the root of Σ f_j·e^(γj) = 1. Then each y_n·e^(γn) is a convex combination of the K before it, so the
// least and greatest of any K in a row enclose all later ones. They meet after about 2K steps, and the rest is
// geometric and summed in closed form. The root comes from Σ f_j·(e^(γj) − 1) = P[no return], which has no
// subtraction, so the rounding margin grows with K and not with Λt.
//
// # Sources
//
// J. A. Carrasco and A. Calderón, "Regenerative randomization: theory and application examples", SIGMETRICS 1995.
// J. A. Carrasco, "Computationally efficient and numerically stable reliability bounds for repairable
// fault-tolerant systems", IEEE Transactions on Computers 51(3), 2002.
package regenerative
