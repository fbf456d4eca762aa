package expr

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

var errOverflow = errors.New("this int does not fit in 64 bits; write one operand as a double, such as `2.0`")

// Exact evaluates the expression without rounding. The state may be nil if the expression does not vary.
// The error is [lang.Diagnostics].
func (e *Expr) Exact(state statespace.State) (Number, error) {
	return (&evaluation{state: state}).value(e)
}

type evaluation struct {
	state statespace.State
	known map[*Expr]Number // the values of shared nodes
}

func (ev *evaluation) value(e *Expr) (Number, error) {
	switch e.op {
	case literal:
		return e.value, nil
	case read:
		return integer(e.variable.Get(ev.state)), nil
	case lookup:
		return fromFloat(e.table[e.variable.Get(ev.state)]), nil
	case shared:
		return ev.once(e)
	}
	first, err := ev.value(e.operands[0])
	switch {
	case err != nil:
		return Number{}, err
	case e.op == And && !first.IsTrue(), e.op == Or && first.IsTrue():
		return first, nil
	case e.op == If && !first.IsTrue():
		return ev.value(e.operands[2])
	case e.op == And, e.op == Or, e.op == If:
		return ev.value(e.operands[1])
	}
	var second Number
	if len(e.operands) > 1 {
		if second, err = ev.value(e.operands[1]); err != nil {
			return Number{}, err
		}
	}
	result, err := apply(e, first, second)
	if err == nil && e.typ == Int && !result.FitsInt() {
		err = errOverflow
	}
	if err != nil {
		return Number{}, lang.Diagnostics{lang.Errorf(e.span, "%v", err)}
	}
	return result, nil
}

func (ev *evaluation) once(e *Expr) (Number, error) {
	if value, ok := ev.known[e]; ok {
		return value, nil
	}
	value, err := ev.value(e.operands[0])
	if ev.known == nil {
		ev.known = map[*Expr]Number{}
	}
	ev.known[e] = value
	return value, err
}

func apply(e *Expr, a, b Number) (Number, error) {
	switch {
	case e.op == Mod && b.Int() <= 0:
		return Number{}, fmt.Errorf("`mod` needs a positive divisor, but this one is %v", b)
	case e.op == Power && e.typ == Int && b.Int() < 0:
		return Number{}, fmt.Errorf("an int cannot be raised to the power %v; write the base as a double, such as `2.0`", b)
	case !a.isReal() && e.typ == Int:
		return Number{}, fmt.Errorf("this rounds a number that is %v", a)
	case !a.isReal() || !b.isReal() || leavesReals(e.op, a, b):
		return applyImproper(e.op, a, b), nil
	case e.op == Equal, e.op == Less, e.op == LessOrEqual:
		sign, err := a.real.Cmp(b.real)
		return truth(sign < 0 && e.op != Equal || sign == 0 && e.op != Less), err
	}
	result, err := applyReal(e.op, a.real, b.real)
	return Real(result), err
}

func applyReal(op Op, x, y exact.Number) (exact.Number, error) {
	switch op {
	case Not:
		return exact.Int(bit(x.IsZero())), nil
	case Negate:
		return x.Neg(), nil
	case Add:
		return x.Add(y), nil
	case Multiply:
		return x.Mul(y), nil
	case Divide:
		return x.Div(y)
	case Min:
		return x.Min(y), nil
	case Max:
		return x.Max(y), nil
	case Floor:
		return x.Floor()
	case Ceil:
		return x.Ceil()
	case Round:
		return x.Add(exact.Ratio(1, 2)).Floor()
	case Mod:
		return x.Mod(y)
	case Power:
		return x.Pow(y)
	case Log:
		return logarithm(x, y)
	}
	return x, nil
}

// logarithm finds a result that is a simple fraction exactly, so that floor(log(8, 2)) can be decided.
func logarithm(x, base exact.Number) (exact.Number, error) {
	const denominator = 60 // whose divisors are those of the fractions found
	top, errTop := x.Log()
	bottom, errBottom := base.Log()
	if err := cmp.Or(errTop, errBottom); err != nil {
		return top, err
	}
	quotient, err := top.Div(bottom)
	if scaled := quotient.Enclosure().Upper * denominator; math.Abs(scaled-math.Round(scaled)) < 1e-6 && math.Abs(scaled) < 1e6 {
		guess := exact.Ratio(int64(math.Round(scaled)), denominator)
		if power, err := base.Pow(guess); err == nil && power.Sub(x).IsZero() {
			return guess, nil
		}
	}
	return quotient, err
}

// leavesReals reports whether an operation on real numbers has no real result, or takes a logarithm of zero.
func leavesReals(op Op, a, b Number) bool {
	switch op {
	case Divide:
		return b.real.IsZero()
	case Power:
		return a.real.IsZero() && b.standIn() < 0 || a.standIn() < 0 && !b.FitsInt()
	case Log:
		return a.standIn() <= 0 || b.standIn() <= 0 || b.real == exact.Int(1)
	}
	return false
}

// applyImproper follows IEEE 754, as PRISM does: min(1, 1/0) is 1, and no comparison with 0/0 holds.
func applyImproper(op Op, a, b Number) Number {
	x, y := a.standIn(), b.standIn()
	switch {
	case op == Min && x < y, op == Max && x > y:
		return a
	case op == Min && y <= x, op == Max && y >= x:
		return b
	}
	return fromFloat(map[Op]float64{
		Equal: float64(bit(x == y)), Less: float64(bit(x < y)), LessOrEqual: float64(bit(x <= y)),
		Negate: -x, Add: x + y, Multiply: x * y, Divide: x / y, Min: math.NaN(), Max: math.NaN(),
		Power: math.Pow(x, y), Log: math.Log(x) / math.Log(y),
	}[op])
}
