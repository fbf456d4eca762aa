package model

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/lang"
)

// Ranges bounds expressions over all reachable states, by interval arithmetic. It remembers the definitions that it
// has seen, and is not safe for concurrent use. The zero value is ready.
type Ranges struct{ known map[Expr]extent }

// An extent holds every value of an expression, and tells whether all of them are whole.
type extent struct {
	enclosure.Real
	whole bool
}

var (
	never      = wholes(0, 0)
	always     = wholes(1, 1)
	sometimes  = wholes(0, 1)
	infinity   = math.Inf(1)
	everything = enclosure.Real{Lower: -infinity, Upper: infinity}
)

func wholes(lower, upper float64) extent {
	return extent{enclosure.Real{Lower: lower, Upper: upper}, true}
}

func (x extent) hull(y extent) extent { return extent{x.Hull(y.Real), x.whole && y.whole} }

func (x extent) not() extent { return wholes(1-x.Upper, 1-x.Lower) }

// Of returns an interval that holds the value of an expression in every reachable state in which it has one. A
// condition counts as 1 or 0, and a Ref to several copies is bounded for each.
func (r *Ranges) Of(e Expr) enclosure.Real { return r.of(e).Real }

// Whole reports whether every value of an expression is sure to be a whole number.
func (r *Ranges) Whole(e Expr) bool { return r.of(e).whole }

func (r *Ranges) of(e Expr) extent {
	switch e := e.(type) {
	case Const:
		_, whole := e.Value.Int64()
		return extent{e.Value.Enclosure(), whole}
	case Truth:
		return decided(bool(e), !bool(e))
	case *Ref:
		return r.ref(e)
	case *Not:
		return r.of(e.Operand).not()
	case *Logic:
		return r.logic(e)
	case *Compare:
		return compare(e.Op, r.of(e.Left), r.of(e.Right))
	case *AtLeast:
		return compare(lang.GreaterOrEqual, r.reduce(Count, e.Items), r.of(e.Count))
	case *If:
		return r.choice(e)
	case *Arithmetic:
		return arithmetic(e.Op, r.of(e.Left), r.of(e.Right))
	case *Call:
		return call(e.Function, r.of(e.Argument))
	case *Reduce:
		return r.reduce(e.Reduction, e.Items)
	case *Checked:
		return checked(e.Role, r.of(e.Value))
	}
	return sometimes // a Fault has no value, so anything holds it
}

func decided(holds, fails bool) extent {
	switch {
	case holds:
		return always
	case fails:
		return never
	}
	return sometimes
}

func (r *Ranges) definition(e Expr) extent {
	x, ok := r.known[e]
	if !ok {
		if r.known == nil {
			r.known = make(map[Expr]extent)
		}
		x = r.of(e)
		r.known[e] = x
	}
	return x
}

func (r *Ranges) ref(e *Ref) extent {
	switch e.Attribute {
	case IsUp:
		return r.up(e.Part)
	case IsDown:
		return r.up(e.Part).not()
	case InState:
		return decided(false, !e.Part.States[e.State].Entered)
	case VarValue:
		return wholes(float64(e.Var.Low), float64(e.Var.High))
	case LetValue:
		return r.definition(e.Let.Value)
	case EventRate:
		rate := r.definition(e.Event.Rate)
		if e.Event.When != nil || e.Event.Crew != nil || e.Part.Stoppable() {
			rate = extent{Real: rate.Hull(enclosure.Exact(0))}
		}
		return rate
	}
	return sometimes
}

func (r *Ranges) up(part *Part) extent {
	up := always
	if part.IsBlock {
		up = r.definition(part.Up)
	}
	for _, state := range part.States {
		if state.Entered && !state.Up {
			return sometimes
		}
	}
	if part.Parent != nil && part.Parent.Stoppable() {
		return up.hull(never)
	}
	return up
}

func (r *Ranges) logic(e *Logic) extent {
	result := r.of(e.Terms[0])
	for _, term := range e.Terms[1:] {
		if x := r.of(term); e.Op == lang.And {
			result = wholes(min(result.Lower, x.Lower), min(result.Upper, x.Upper))
		} else {
			result = wholes(max(result.Lower, x.Lower), max(result.Upper, x.Upper))
		}
	}
	return result
}

func (r *Ranges) choice(e *If) extent {
	switch r.of(e.Condition) {
	case always:
		return r.of(e.Then)
	case never:
		return r.of(e.Else)
	}
	return r.of(e.Then).hull(r.of(e.Else))
}

func (r *Ranges) reduce(reduction Reduction, items []Expr) extent {
	result, first := never, true
	for _, item := range items {
		copies := CopiesOf(item)
		if copies == 0 {
			continue
		}
		x := r.of(item)
		switch {
		case reduction == Count || reduction == Sum:
			result.Real = result.Add(x.Scale(float64(copies)))
		case first:
			result.Real = x.Real
		case reduction == Min:
			result.Real = enclosure.Real{Lower: min(result.Lower, x.Lower), Upper: min(result.Upper, x.Upper)}
		default:
			result.Real = enclosure.Real{Lower: max(result.Lower, x.Lower), Upper: max(result.Upper, x.Upper)}
		}
		result.whole, first = result.whole && x.whole, false
	}
	return result
}

func compare(op lang.Operator, x, y extent) extent {
	switch op {
	case lang.Less:
		return decided(x.Upper < y.Lower, x.Lower >= y.Upper)
	case lang.Greater:
		return compare(lang.Less, y, x)
	case lang.LessOrEqual:
		return compare(lang.Less, y, x).not()
	case lang.GreaterOrEqual:
		return compare(lang.Less, x, y).not()
	case lang.NotEqual:
		return compare(lang.Equal, x, y).not()
	}
	return decided(x.Lower == y.Upper && x.Upper == y.Lower, !x.Overlaps(y.Real))
}

func arithmetic(op lang.Operator, x, y extent) extent {
	whole := x.whole && y.whole
	switch op {
	case lang.Plus:
		return extent{x.Add(y.Real), whole}
	case lang.Minus:
		return extent{x.Sub(y.Real), whole}
	case lang.Times:
		return extent{x.Mul(y.Real), whole}
	case lang.Divide:
		return extent{Real: quotient(x.Real, y)}
	case lang.Power:
		return extent{power(x, y), whole && y.Lower >= 0}
	}
	remainder := y.Hull(enclosure.Exact(0))
	if whole && remainder.Upper >= 1 {
		remainder.Upper = enclosure.AddUp(remainder.Upper, -1)
	}
	return extent{remainder, whole}
}

// quotient leaves out the divisor 0, which has no quotient; a whole divisor is then 1 or more in magnitude.
func quotient(x enclosure.Real, y extent) enclosure.Real {
	least := 0.0
	if y.whole {
		least = 1
	}
	positive := x.Div(y.Clamp(least, infinity))
	negative := x.Neg().Div(y.Neg().Clamp(least, infinity))
	switch {
	case y.Lower >= 0:
		return positive
	case y.Upper <= 0:
		return negative
	}
	return positive.Hull(negative)
}

func power(x, y extent) enclosure.Real {
	const mostFactors = 64
	magnitude := call(Abs, x)
	if y.whole && y.Lower >= -mostFactors && y.Upper <= mostFactors {
		result := wholePower(x, magnitude, int(y.Lower))
		for n := int(y.Lower) + 1; n <= int(y.Upper); n++ {
			result = result.Hull(wholePower(x, magnitude, n))
		}
		return result
	}
	result := magnitude.Log().Mul(y.Real).Exp()
	if x.Lower < 0 {
		return result.Hull(result.Neg())
	}
	return result
}

func wholePower(x, magnitude extent, n int) enclosure.Real {
	if n%2 == 0 {
		x = magnitude
	}
	result := enclosure.Exact(1)
	for range max(n, -n) {
		result = result.Mul(x.Real)
	}
	if n < 0 {
		return quotient(enclosure.Exact(1), extent{result, x.whole})
	}
	return result
}

func call(function Function, x extent) extent {
	switch function {
	case Abs:
		return extent{enclosure.Real{Lower: max(0, x.Lower, -x.Upper), Upper: max(x.Upper, -x.Lower)}, x.whole}
	case Floor:
		return wholes(math.Floor(x.Lower), math.Floor(x.Upper))
	case Ceil:
		return wholes(math.Ceil(x.Lower), math.Ceil(x.Upper))
	case Exp:
		return extent{Real: x.Exp()}
	case Log:
		if x.whole {
			x.Real = x.Clamp(1, infinity)
		}
		if x.Upper <= 0 {
			return extent{Real: everything}
		}
		return extent{Real: x.Clamp(0, infinity).Log()}
	}
	x.Real = x.Clamp(0, infinity)
	return extent{Real: enclosure.Real{Lower: math.Sqrt(x.Lower), Upper: math.Sqrt(x.Upper)}.Widen(enclosure.Unit)}
}

func checked(role Role, x extent) extent {
	switch role {
	case AsProbability:
		x.Real = x.Clamp(0, 1)
	case AsWhole:
	default:
		x.Real = x.Clamp(0, infinity)
	}
	return x
}
