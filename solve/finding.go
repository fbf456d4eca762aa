package solve

import (
	"cmp"
	"maps"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve/internal/task"
)

// A finding is what one chain tells of one value.
type finding struct {
	task.Answer
	// gap is the part of the width that the states left out account for.
	gap float64
	// magnitude is a lower bound on the expected magnitude of a signed reward.
	magnitude float64
}

// bounded is a finding whose answer on the kept states alone widens to the given value.
func bounded(inside task.Answer, value enclosure.Real) finding {
	found := finding{Answer: inside, gap: math.Inf(1)}
	found.Value = value
	if !math.IsInf(inside.Value.Width(), 1) {
		found.gap = max(0, value.Width()-inside.Value.Width())
	}
	return found
}

// with returns a finding of the given value that has cost, and is limited by, both f and other.
func (f finding) with(other finding, value enclosure.Real) finding {
	f.Value = value
	f.Steps += other.Steps
	f.Limit = max(f.Limit, other.Limit)
	f.Method, f.Reason = cmp.Or(f.Method, other.Method), cmp.Or(f.Reason, other.Reason)
	f.gap += other.gap
	return f
}

// The details of stationarity detection that bound a value, and so must follow it through a complement.
const longRunLower, longRunUpper = "long_run_lower", "long_run_upper"

// complement is the finding of 1 minus a probability.
func (f finding) complement() finding {
	f.Value = f.Value.Complement()
	if lower, ok := f.Details[longRunLower]; ok {
		other := enclosure.Real{Lower: lower, Upper: f.Details[longRunUpper]}.Complement()
		f.Details = maps.Clone(f.Details)
		f.Details[longRunLower], f.Details[longRunUpper] = other.Lower, other.Upper
	}
	return f
}

// times is the finding of a multiple of the value.
func (f finding) times(factor enclosure.Real) finding {
	f.Value = f.Value.Mul(factor)
	f.gap = enclosure.MulUp(f.gap, factor.Upper)
	f.magnitude = enclosure.MulDown(f.magnitude, factor.Lower)
	return f
}

// over is the finding of a quotient of two values that are not negative.
func (f finding) over(divisor finding) finding {
	quotient := f.with(divisor, f.Value.Div(divisor.Value))
	if share := quotient.gap; share > 0 {
		share = f.relativeGap() + divisor.relativeGap()
		quotient.gap = min(quotient.Value.Width(), enclosure.MulUp(share, quotient.Value.Upper))
	}
	return quotient
}

func (f finding) relativeGap() float64 { return enclosure.DivUp(f.gap, f.Value.Lower) }

// allowedWidth is the promise: the width at which an enclosure of the kind is precise.
func (f finding) allowedWidth(kind Kind, goal task.Goal) float64 {
	size := max(f.Value.Lower, -f.Value.Upper, 0)
	switch {
	case goal.Absolute > 0:
		return goal.Absolute
	case kind.IsProbability():
		return max(goal.Allowed(min(size, 1-f.Value.Upper)), MinPrecision*size)
	}
	return goal.Allowed(max(size, f.magnitude))
}

// precise reports whether the finding keeps the promise. An absolute goal does not count rounding.
func (f finding) precise(kind Kind, goal task.Goal) bool {
	if f.Value.Width() <= f.allowedWidth(kind, goal) {
		return true
	}
	return goal.Absolute > 0 && f.Limit == task.None && f.gap <= goal.Absolute/2
}

// each applies a function to every finding.
func each(found []finding, change func(finding) finding) []finding {
	for i := range found {
		found[i] = change(found[i])
	}
	return found
}

// withoutLongRun drops the details that no longer bound a value which was scaled or combined.
func withoutLongRun(details map[string]float64) map[string]float64 {
	details = maps.Clone(details)
	delete(details, longRunLower)
	delete(details, longRunUpper)
	return details
}
