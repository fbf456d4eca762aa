package output

import (
	"math"
	"strings"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/solve"
)

// A Quantity says what a measure's numbers mean.
type Quantity struct {
	Kind solve.Kind
	// Text is the kind as the model has it: "misses(99.9%)".
	Text string
	// Over tells the ends of periods from instants.
	Over bool
	// Hours reports whether the model has units, so that its times are in hours.
	Hours bool
	// TimePower is the dimension of the value: 1 for a time, −1 for a rate.
	TimePower int
}

// Unit is the unit of the value, or "".
func (q Quantity) Unit() string {
	if !q.Hours {
		return ""
	}
	return Unit(q.TimePower)
}

// Style is the style for showing so many digits of the value.
func (q Quantity) Style(digits int) Style { return Style{digits, q.Kind.IsProbability()} }

// When words a time of the measure: "at 1 yr", "over 30 d".
func (q Quantity) When(time float64) string {
	word := "at "
	if q.Over {
		word = "over "
	}
	if !q.Hours {
		return word + Exact(time)
	}
	return word + Time(time)
}

// A Result is a solver's result with its meaning.
type Result struct {
	solve.Result
	Quantity
	// Verdict is the worst verdict of the requirements on the measure, or "" if it has none.
	Verdict compile.Verdict
}

// Enclosure is the result's two ends.
func (r Result) Enclosure() enclosure.Real { return enclosure.Real{Lower: r.Lower, Upper: r.Upper} }

// When words the result's time, or the lack of one.
func (r Result) When() string {
	if r.Timed {
		return r.Quantity.When(r.Time)
	}
	switch r.Kind {
	case solve.MTTF, solve.TimeTo, solve.RewardTo, solve.Next:
		return ""
	case solve.Reaches, solve.Avoids:
		return "ever"
	}
	return "long run"
}

// Label is the measure's name, with the time if it has one.
func (r Result) Label() string {
	if !r.Timed {
		return r.Measure
	}
	return r.Measure + " " + r.When()
}

// Value words the result with its unit and at most the given digits. An imprecise result is always a range.
func (r Result) Value(digits int) string {
	style := r.Style(digits)
	if !r.Precise {
		return WithUnit(style.Range(r.Enclosure()), r.Unit())
	}
	return WithUnit(style.Number(r.Enclosure()), r.Unit())
}

// Gloss restates the value as people think of it: nines and downtime, years for hours, events a year. It is ""
// if there is nothing to add.
func (r Result) Gloss() string {
	x := r.Enclosure()
	switch {
	case r.Kind == solve.Availability:
		return r.glossDowntime(x.Complement())
	case r.Kind == solve.Unavailability:
		return r.glossDowntime(x)
	case !r.Hours || x.Lower <= 0 || !finite(x):
		return ""
	case r.TimePower == 1 && UnitFor(x.Upper).Hours != 1:
		return Span(x)
	case r.TimePower == -1:
		return Brief.Number(x.Scale(HoursPerYear)) + "/yr"
	}
	return ""
}

func (r Result) glossDowntime(down enclosure.Real) string {
	if down.Upper == 0 || down.Upper > 0.5 {
		return ""
	}
	count := down.Log().Neg().Div(enclosure.Around(math.Ln10, enclosure.Unit))
	nines := Brief.Number(count) + " nines"
	if strings.HasPrefix(nines, "[") {
		nines = "at least " + directed(count.Lower, 2, -1).bound() + " nines"
	}
	switch {
	case !r.Timed:
		return nines + ", down " + Span(down.Scale(HoursPerYear)) + " a year"
	case r.Over && r.Hours && r.Time > 0:
		return nines + ", down " + Span(down.Scale(r.Time)) + " in all"
	}
	return nines
}

// Advice says what kept an enclosure wide, and which flag would narrow it.
func Advice(limit solve.Limit, method solve.Method) string {
	switch limit {
	case solve.LimitRounding:
		return "rounding errors allow no narrower enclosure; a coarser --precision is within reach"
	case solve.LimitMaxFailed:
		return "states with more failed components were left out; raise --max-failed"
	case solve.LimitStates:
		return "the budget of states ran out; raise --max-states"
	case solve.LimitMemory:
		return "the budget of memory ran out; raise --max-memory"
	case solve.LimitWork:
		return "the default budget of arithmetic ran out; replace it with a --timeout"
	case solve.LimitTimeout:
		return "the time ran out; raise --timeout"
	case solve.LimitInterrupt:
		return "the run was interrupted; let it finish, or set a --timeout"
	case solve.LimitMethod:
		if method == solve.Paths {
			return "the method paths gives bounds by design; raise --path-length"
		}
		return "the method " + string(method) + " gives bounds by design; raise --spread"
	}
	return "the method could go no further; --verbose tells more"
}
