package model

import (
	"fmt"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
)

// This file gives each operation its meaning, once, for folding constants and for running a model alike.

// NewFault returns the fault of an operation that has no value.
func NewFault(at lang.Span, err error) *Fault {
	if err == nil {
		return nil
	}
	return &Fault{lang.Errorf(at, "%v", err)}
}

// Apply computes the operation from the values of its operands.
func (e *Arithmetic) Apply(x, y exact.Number) (result exact.Number, fault *Fault) {
	var err error
	switch e.Op {
	case lang.Plus:
		return x.Add(y), nil
	case lang.Minus:
		return x.Sub(y), nil
	case lang.Times:
		return x.Mul(y), nil
	case lang.Divide:
		result, err = x.Div(y)
	case lang.Power:
		result, err = x.Pow(y)
	default:
		result, err = x.Mod(y)
	}
	return result, NewFault(e.Span, err)
}

// Apply decides the comparison from the values of its operands.
func (e *Compare) Apply(x, y exact.Number) (bool, *Fault) {
	order, err := x.Cmp(y)
	if err != nil {
		return false, NewFault(e.Span, err)
	}
	switch e.Op {
	case lang.Equal:
		return order == 0, nil
	case lang.NotEqual:
		return order != 0, nil
	case lang.Less:
		return order < 0, nil
	case lang.LessOrEqual:
		return order <= 0, nil
	case lang.Greater:
		return order > 0, nil
	}
	return order >= 0, nil
}

// Apply computes the function from the value of its argument.
func (e *Call) Apply(x exact.Number) (result exact.Number, fault *Fault) {
	var err error
	switch e.Function {
	case Abs:
		result = x.Abs()
	case Floor:
		result, err = x.Floor()
	case Ceil:
		result, err = x.Ceil()
	case Exp:
		result, err = x.Exp()
	case Log:
		result, err = x.Log()
	case Sqrt:
		result, err = x.Sqrt()
	}
	return result, NewFault(e.Span, err)
}

// Apply takes some copies of a value into the result so far, of which there is none if this is the first.
func (r Reduction) Apply(result exact.Number, first bool, value exact.Number, copies int) exact.Number {
	switch {
	case r == Sum || r == Count:
		return result.Add(value.Mul(exact.Int(copies)))
	case first:
		return value
	case r == Min:
		return result.Min(value)
	}
	return result.Max(value)
}

// A Role is what a number is for, which limits its values.
type Role int

// The roles.
const (
	AsRate        Role = iota // 0 or more
	AsMeanTime                // more than 0
	AsProbability             // from 0 to 1
	AsPriority                // a whole number from 1
	AsMoveCount               // a whole number from 0
	AsWhole                   // a whole number
)

// Apply returns the fault, if the value does not suit the role.
func (e *Checked) Apply(x exact.Number) *Fault {
	sign, err := x.Sign()
	if err != nil {
		return NewFault(e.Span, err)
	}
	_, whole := x.Int64()
	var complaint string
	switch {
	case e.Role == AsRate && sign < 0:
		complaint = "a rate cannot be negative, but this one is %v"
	case e.Role == AsMeanTime && sign < 0:
		complaint = "a mean time cannot be negative, but this one is %v"
	case e.Role == AsMeanTime && sign == 0:
		complaint = "a mean time of %v would be an infinite rate; make it positive"
	case e.Role == AsProbability:
		if order, err := x.Cmp(exact.Int(1)); err != nil {
			return NewFault(e.Span, err)
		} else if sign < 0 || order > 0 {
			complaint = "a probability lies between 0 and 1, but this one is %v"
		}
	case e.Role == AsPriority && (!whole || sign <= 0):
		complaint = "a priority is a whole number from 1 up, but this one is %v"
	case e.Role == AsMoveCount && (!whole || sign < 0):
		complaint = "the number of components to move is a whole number from 0 up, but this one is %v"
	case e.Role == AsWhole && !whole:
		complaint = "a whole number is needed here, but this is %v; round it with `floor` or `ceil`"
	}
	if complaint == "" {
		return nil
	}
	return NewFault(e.Span, fmt.Errorf(complaint, x))
}

// Apply returns the value to store, or the fault if it is outside the var's range.
func (s *Set) Apply(x exact.Number) (int64, *Fault) {
	value, whole := x.Int64()
	if whole && s.Var.Low <= value && value <= s.Var.High {
		return value, nil
	}
	return 0, &Fault{lang.Errorf(s.Span, "`%s` would be %v, which is outside its range %d..%d", s.Var.Name, x, s.Var.Low, s.Var.High).
		WithNote(s.Var.Span, "the range is declared here")}
}

// Quantity writes a number with the unit of its dimension: "8 h", "0.5/h".
func Quantity(x exact.Number, dimension int) string {
	switch {
	case dimension == 0:
		return x.String()
	case dimension == 1:
		return x.String() + " h"
	case dimension == -1:
		return x.String() + "/h"
	case dimension > 0:
		return fmt.Sprintf("%v h^%d", x, dimension)
	}
	return fmt.Sprintf("%v/h^%d", x, -dimension)
}
