// Package implicit encloses transient rewards of stiff chains in some hundreds of sparse solves, whatever the ratio
// of their rates, and whether or not they settle.
//
// # The steps
//
// Over a step that starts from the distribution π, and with a shift λ, it takes
//
//	V(s) = Σ_{n<p} Lₙ(λs)·wₙ,    wₙ(λ − Q) = λyₙ,    y₀ = π,    yₙ₊₁ = yₙ − wₙ,
//
// where Lₙ is Laguerre's polynomial. All terms share one factorization. The remainder yₚ shrinks quickly in every
// mode that is slower than λ, and the faster ones have died out by then; so λ falls, and the steps double, as time
// goes on.
//
// # The proof
//
// Nothing rests on that, or on how well the systems are solved. For any vectors wₙ, with σₙ = λyₙ − wₙ(λ − Q),
//
//	V(0) = π − yₚ,    V′ − VQ = −Σ Lₙ(λs)·σₙ − λ·Lₚ′(λs)·yₚ.
//
// Each of these defects is mass that is wrongly put into a state at some time, and it changes the result by the reward
// that is still to come from there. A weight w ≥ r with Qw ≤ μw bounds that reward by e^(μt)·w, and is checked
// directly. The defects include rounding and the error of the rates, which grow with the flow through a state. So the
// margin grows with the jumps that the chain really makes, and not with Λt.
//
// It applies to any finite chain. It is slow on one that oscillates for long. It keeps six digits for up to some
// 1e7 real jumps, and for ever if the chain has come to rest by then.
package implicit
