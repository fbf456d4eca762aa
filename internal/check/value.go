package check

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A value is a checked expression and its type. The zero value is invalid: its mistake has been reported.
type value struct {
	expr        model.Expr
	isCondition bool
	// dimension is the power of hours in a number.
	dimension int
	// zero tells a number that is 0 whatever the state and was written without a unit. It suits every dimension.
	zero bool
}

var invalid value

func (v value) valid() bool { return v.expr != nil }

func conditionValue(e model.Expr) value { return value{expr: e, isCondition: true} }

func constantValue(x exact.Number, dimension int) value {
	return value{expr: model.Const{Value: x}, dimension: dimension, zero: x.IsZero() && dimension == 0}
}

func zeroLiteral(at lang.Span) lang.Expr { return &lang.Number{Span: at, Value: new(big.Rat)} }

// with returns a value of the same type.
func (v value) with(e model.Expr) value {
	if constant, ok := e.(model.Const); ok && constant.Value.IsZero() && v.dimension == 0 {
		v.zero = true
	}
	v.expr = e
	return v
}

func (v value) constant() (exact.Number, bool) {
	constant, ok := v.expr.(model.Const)
	return constant.Value, ok
}

// isLong reports whether the value is a constant that is irrational, or a fraction of long terms.
func (v value) isLong() bool {
	x, _ := v.constant()
	_, _, small := x.Small()
	return !small
}

// isConstant reports whether the value is the same in every state.
func (v value) isConstant() bool {
	switch v.expr.(type) {
	case model.Const, model.Truth, *model.Fault:
		return true
	}
	return false
}

func (v value) hasDimension(dimension int) bool { return v.zero || v.dimension == dimension }

// describe words the type of a value.
func (v value) describe() string {
	if v.isCondition {
		return "a condition"
	}
	return describeDimension(v.dimension)
}

func describeDimension(dimension int) string {
	switch dimension {
	case 0:
		return "a plain number"
	case 1:
		return "a time"
	case -1:
		return "a rate"
	}
	return fmt.Sprintf("a quantity in h^%d", dimension)
}

// String writes a constant with its unit, and is empty for anything else.
func (v value) String() string {
	switch e := v.expr.(type) {
	case model.Const:
		return model.Quantity(e.Value, v.dimension)
	case model.Truth:
		return fmt.Sprint(bool(e))
	}
	return ""
}

// unify returns the type that two numbers share, if they do.
func unify(a, b value) (value, bool) {
	switch {
	case a.zero && (!b.zero || a.dimension == 0):
		return b, true
	case b.zero:
		return a, true
	}
	return a, a.dimension == b.dimension
}

// faultIn returns the first of the expressions that is a constant without a value.
func faultIn(exprs ...model.Expr) *model.Fault {
	for _, e := range exprs {
		if fault, ok := e.(*model.Fault); ok {
			return fault
		}
	}
	return nil
}

// folded is the outcome of an operation on constants.
func folded(x exact.Number, fault *model.Fault) model.Expr {
	if fault != nil {
		return fault
	}
	return model.Const{Value: x}
}

// condition checks an expression that must be a condition.
func (c *checker) condition(s *scope, e lang.Expr) value { return c.asCondition(c.single(s, e), e) }

func (c *checker) asCondition(v value, e lang.Expr) value {
	if v.valid() && !v.isCondition {
		c.errorf(e, "a condition is needed here, but %s is a number; compare it, as in `%s > 0`", quote(e), excerpt(e))
		return invalid
	}
	return v
}

// number checks an expression that must be a number.
func (c *checker) number(s *scope, e lang.Expr) value { return c.asNumber(c.single(s, e), e) }

func (c *checker) asNumber(v value, e lang.Expr) value {
	if v.valid() && v.isCondition {
		c.errorf(e, "a number is needed here, but %s is a condition; to count it as 1 or 0, write `count(%s)`", quote(e), excerpt(e))
		return invalid
	}
	return v
}

// plain checks an expression that must be a number without a unit. What names it in a message.
func (c *checker) plain(s *scope, e lang.Expr, what string) value {
	v := c.number(s, e)
	if v.valid() && !v.hasDimension(0) {
		c.errorf(e, "%s is a plain number, but %s is %s", what, quote(e), v.describe())
		return invalid
	}
	v.dimension = 0
	return v
}

// inRole limits a number to the values that suit a role.
func inRole(v value, role model.Role, at lang.Node) value {
	if !v.valid() || faultIn(v.expr) != nil {
		return v
	}
	checked := &model.Checked{Span: at.Extent(), Role: role, Value: v.expr}
	if x, ok := v.constant(); ok {
		fault := checked.Apply(x)
		if literal, ok := at.(*lang.Number); ok && fault != nil && role == model.AsProbability && isPercentage(literal) {
			fault.Diagnostic.Message += "; for a percentage, write `" + x.String() + "%`"
		}
		return v.with(folded(x, fault))
	}
	return v.with(checked)
}

// isPercentage reports whether a literal would be a probability if a % followed it.
func isPercentage(literal *lang.Number) bool {
	return literal.Value.Sign() > 0 && literal.Value.Cmp(big.NewRat(100, 1)) <= 0 && !strings.HasSuffix(literal.Excerpt(), "%")
}

// evaluated returns the expression of a value that is sure to be evaluated, so that a fault in it is a mistake.
func (c *checker) evaluated(v value) model.Expr {
	if fault := faultIn(v.expr); fault != nil && !c.dead {
		c.report(fault.Diagnostic)
	}
	return v.expr
}

// fixed returns a value that must not depend on the state. It is invalid if it has no value, even where that is no mistake.
func (c *checker) fixed(v value, e lang.Expr, what string) value {
	if v.valid() && !v.isConstant() {
		c.errorf(e, "%s must be a constant, but %s depends on the state", what, quote(e))
		return invalid
	}
	if faultIn(c.evaluated(v)) != nil {
		return invalid
	}
	return v
}

// wholeConstant checks an expression that must be a constant whole number in a range.
func (c *checker) wholeConstant(s *scope, e lang.Expr, what string, least, most int64) (n int64, ok bool) {
	var x exact.Number
	c.aside(func() { x, ok = c.fixed(c.plain(s, e, what), e, what).constant() }).markWhole()
	if !ok {
		return 0, false
	}
	n, whole := x.Int64()
	switch order, _ := x.Cmp(exact.Int(most)); {
	case whole && least <= n && n <= most:
		return n, true
	case c.dead:
	case order > 0:
		c.errorf(e, "%s is at most %d, but this is %v", what, most, x)
	case whole:
		c.errorf(e, "%s is at least %d, but this is %v", what, least, x)
	default:
		c.errorf(e, "%s is a whole number, but this is %v", what, x)
	}
	return 0, false
}

// float rounds a constant that a solver will read.
func (c *checker) float(x exact.Number, at lang.Node) float64 {
	rounded, err := x.Float()
	if err != nil && !c.dead {
		c.errorf(at, "%v", err)
	}
	return rounded
}
