package series

import (
	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// An Accuracy turns a computed sum over the paths of n steps into an enclosure of the true one.
//
// Where Λ exceeds the greatest exit rate by a small share θ, the chance of staying put in the fastest states is about
// θ and known only to an absolute error, so its relative error is some 1/θ times that of any other entry. Few paths
// stay put there, though. The absolute error counts once for each way to strike a self-loop from a path, which leaves
// a path of n − 1 steps: it adds at most n times the sum of the step before.
type Accuracy struct {
	Step    float64 // the relative error of a step, but for that absolute error
	Stay    float64 // the absolute error in the chance of staying put
	Strict  float64 // the relative error of a step, all included
	Once    float64 // the relative error that a path meets once: initial probability, reward, a sum over the states
	Flushed float64 // the absolute error that underflow adds at a step
}

// AccuracyOf is the accuracy of a stepper on a chain, for rewards up to 1.
func AccuracyOf(stepper *kernel.Stepper, chain *ctmc.Chain) Accuracy {
	step := stepper.Accuracy()
	return Accuracy{
		Step:    step.OneSided,
		Stay:    step.Rate,
		Strict:  step.Strict,
		Once:    enclosure.Compound(chain.Roundoff, chain.Roundoff, kernel.SumError(chain.States())),
		Flushed: 2 * kernel.Flushed * float64(chain.States()+4),
	}
}

// With allows for a further relative error at each step.
func (a Accuracy) With(step float64) Accuracy {
	a.Step, a.Strict = enclosure.Compound(a.Step, step), enclosure.Compound(a.Strict, step)
	return a
}

// Scaled allows for rewards up to the given one.
func (a Accuracy) Scaled(greatest float64) Accuracy {
	a.Flushed = enclosure.MulUp(a.Flushed, max(1, greatest))
	return a
}

// Enclose is for a set of paths that is closed under striking out self-loops. Before bounds its computed sum for
// n − 1 steps.
func (a Accuracy) Enclose(sum, before float64, n int) enclosure.Real {
	loops := enclosure.MulUp(enclosure.MulUp(a.Stay, float64(n)), a.EncloseAny(before, n).Upper)
	return a.widen(sum, a.Step, n, loops)
}

// EncloseAny is for any set of paths.
func (a Accuracy) EncloseAny(sum float64, n int) enclosure.Real { return a.widen(sum, a.Strict, n, 0) }

func (a Accuracy) widen(sum, step float64, n int, absolute float64) enclosure.Real {
	absolute = enclosure.AddUp(absolute, a.Slack(n))
	shifted := enclosure.Real{Lower: max(0, enclosure.AddDown(sum, -absolute)), Upper: enclosure.AddUp(sum, absolute)}
	return shifted.Widen(enclosure.Compound(enclosure.Repeat(step, float64(n)), a.Once))
}

// Slack is the absolute error from underflow after n steps.
func (a Accuracy) Slack(n int) float64 { return enclosure.MulUp(a.Flushed, float64(n+1)) }

// Margin is about the relative width that Enclose gives to a sum that changes slowly from step to step.
func (a Accuracy) Margin(n int) float64 { return 2 * (a.Once + float64(n)*(a.Step+3*a.Stay)) }
