package check

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

func (c *checker) unary(s *scope, e *lang.Unary) value {
	if e.Op == lang.Not {
		return conditionValue(not(c.condition(s, e.Operand).expr))
	}
	v := c.number(s, e.Operand)
	return v.with(arithmetic(e, lang.Minus, model.Const{}, v.expr))
}

func not(e model.Expr) model.Expr {
	switch e := e.(type) {
	case nil, *model.Fault:
		return e
	case model.Truth:
		return !e
	}
	return &model.Not{Operand: e}
}

func (c *checker) binary(s *scope, e *lang.Binary) value {
	switch e.Op {
	case lang.And, lang.Or:
		return conditionValue(logic(e.Op, c.condition(s, e.Left).expr, c.condition(s, e.Right).expr))
	case lang.Equal, lang.NotEqual, lang.Less, lang.LessOrEqual, lang.Greater, lang.GreaterOrEqual:
		return c.comparison(s, e)
	}
	if of, ok := e.Right.(*lang.Of); ok && of.Count != nil {
		c.errorf(e, "`of` binds tighter than `%[2]s`, so this mixes a number and a condition; write `(%[1]s %[2]s %[3]s) of %[4]s`",
			excerpt(e.Left), e.Op, excerpt(of.Count), excerptOfItems(of.Items))
		return invalid
	}
	left, right := c.number(s, e.Left), c.number(s, e.Right)
	if !left.valid() || !right.valid() {
		return invalid
	}
	result, ok := c.arithmeticType(e, left, right)
	if !ok {
		return invalid
	}
	if max(result.dimension, -result.dimension) > maxDimension {
		c.errorf(e, "the unit of this is a power of time beyond %d", maxDimension)
		return invalid
	}
	return result.with(arithmetic(e, e.Op, left.expr, right.expr))
}

func excerptOfItems(items []lang.Expr) string {
	if len(items) == 1 {
		return excerpt(items[0])
	}
	return "(…)"
}

func (c *checker) arithmeticType(e *lang.Binary, left, right value) (value, bool) {
	switch e.Op {
	case lang.Times:
		return value{dimension: left.dimension + right.dimension, zero: left.zero || right.zero}, true
	case lang.Divide:
		return value{dimension: left.dimension - right.dimension, zero: left.zero}, true
	case lang.Power:
		return c.powerType(e, left, right)
	}
	return c.sameUnit(e, left, right, e.Left, e.Right)
}

func (c *checker) powerType(e *lang.Binary, base, exponent value) (value, bool) {
	if !exponent.hasDimension(0) {
		c.errorf(e.Right, "an exponent is a plain number, but %s is %s", quote(e.Right), exponent.describe())
		return invalid, false
	}
	if base.dimension == 0 {
		return value{}, true
	}
	x, isConstant := exponent.constant()
	dimension, whole := x.Mul(exact.Int(base.dimension)).Int64()
	if !isConstant || !whole {
		c.errorf(e, "%s is %s, so its exponent must be a constant that leaves a whole power of time", quote(e.Left), base.describe())
		return invalid, false
	}
	return value{dimension: int(min(max(dimension, -maxDimension-1), maxDimension+1))}, true
}

// sameUnit returns the type of two numbers that are added, compared or chosen between.
func (c *checker) sameUnit(at lang.Node, a, b value, first, second lang.Expr) (value, bool) {
	shared, ok := unify(a, b)
	if !ok {
		c.errorf(at, "the units differ: %s is %s, but %s is %s", quote(first), a.describe(), quote(second), b.describe())
	}
	return shared, ok
}

func arithmetic(at lang.Node, op lang.Operator, left, right model.Expr) model.Expr {
	if left == nil || right == nil {
		return nil
	}
	if fault := faultIn(left, right); fault != nil {
		return fault
	}
	e := &model.Arithmetic{Span: at.Extent(), Op: op, Left: left, Right: right}
	x, leftKnown := left.(model.Const)
	y, rightKnown := right.(model.Const)
	if rightKnown && (leftKnown || y.Value.IsZero() && (op == lang.Divide || op == model.Modulo)) {
		return folded(e.Apply(x.Value, y.Value))
	}
	return e
}

// logic joins two conditions. It may extend the left one, which nothing else refers to.
func logic(op lang.Operator, left, right model.Expr) model.Expr {
	decisive := model.Truth(op == lang.Or)
	switch {
	case left == nil || right == nil:
		return nil
	case left == decisive || right == !decisive || faultIn(left) != nil:
		return left
	case left == !decisive || right == decisive:
		return right
	}
	if chain, ok := left.(*model.Logic); ok && chain.Op == op {
		chain.Terms = append(chain.Terms, right)
		return chain
	}
	return &model.Logic{Op: op, Terms: []model.Expr{left, right}}
}

func (c *checker) comparison(s *scope, e *lang.Binary) value {
	if state, ok := comparedState(s, e); ok {
		negation := map[lang.Operator]string{lang.NotEqual: "not "}[e.Op]
		c.errorf(e, "`%[1]s` is not a value; to test for a state, write `%[2]s%[3]s is %[1]s`", state, negation, excerpt(e.Left))
		return invalid
	}
	left, right := c.single(s, e.Left), c.single(s, e.Right)
	if !left.valid() || !right.valid() {
		return invalid
	}
	if left.isCondition && right.isCondition && (e.Op == lang.Equal || e.Op == lang.NotEqual) {
		left, right = value{expr: countOf(left.expr)}, value{expr: countOf(right.expr)}
	}
	if left, right = c.asNumber(left, e.Left), c.asNumber(right, e.Right); !left.valid() || !right.valid() {
		return invalid
	}
	if _, ok := c.sameUnit(e, left, right, e.Left, e.Right); !ok {
		return invalid
	}
	return conditionValue(compare(e, e.Op, left.expr, right.expr))
}

// comparedState recognises `pump == failed`.
func comparedState(s *scope, e *lang.Binary) (string, bool) {
	left, isPath := e.Left.(*lang.Path)
	right, isName := e.Right.(*lang.Path)
	if !isPath || !isName || len(right.Names) > 1 || s.lookUp(right.Names[0].Text) != nil {
		return "", false
	}
	found := s.lookUp(left.Names[0].Text)
	for _, name := range left.Names[1:] {
		if found != nil && found.part != nil {
			found = found.part.body.names[name.Text]
		}
	}
	if found == nil || found.part == nil {
		return "", false
	}
	_, isState := found.part.states[right.Names[0].Text]
	return right.Names[0].Text, isState
}

func compare(at lang.Node, op lang.Operator, left, right model.Expr) model.Expr {
	if fault := faultIn(left, right); fault != nil {
		return fault
	}
	e := &model.Compare{Span: at.Extent(), Op: op, Left: left, Right: right}
	x, leftKnown := left.(model.Const)
	y, rightKnown := right.(model.Const)
	if !leftKnown || !rightKnown {
		return e
	}
	holds, fault := e.Apply(x.Value, y.Value)
	if fault != nil {
		return fault
	}
	return model.Truth(holds)
}

func (c *checker) conditional(s *scope, e *lang.Conditional) value {
	condition, then, otherwise := c.condition(s, e.Condition), c.single(s, e.Then), c.single(s, e.Else)
	if !condition.valid() || !then.valid() || !otherwise.valid() {
		return invalid
	}
	if then.isCondition != otherwise.isCondition {
		c.errorf(e, "the branches differ: %s is %s, but %s is %s", quote(e.Then), then.describe(), quote(e.Else), otherwise.describe())
		return invalid
	}
	result, ok := c.sameUnit(e, then, otherwise, e.Then, e.Else)
	switch {
	case !ok:
		return invalid
	case faultIn(condition.expr) != nil:
		return result.with(condition.expr)
	case condition.expr == model.Truth(true):
		return result.with(then.expr)
	case condition.expr == model.Truth(false):
		return result.with(otherwise.expr)
	}
	return result.with(&model.If{Condition: condition.expr, Then: then.expr, Else: otherwise.expr, IsCondition: then.isCondition})
}
