package prism

import (
	"slices"
	"strings"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

var (
	types = map[string]expr.Type{"bool": expr.Bool, "int": expr.Int, "double": expr.Double}
	// wanted and found word a type as a requirement, which an int meets for a double, and as a fact.
	wanted = map[expr.Type]string{expr.Bool: "a condition", expr.Int: "an int", expr.Double: "a number"}
	found  = map[expr.Type]string{expr.Bool: "a condition", expr.Int: "an int", expr.Double: "a double"}
)

// typed checks an expression that must have a type. The role says what it stands for.
func (c *checker) typed(e *syntax.Expr, in *scope, want expr.Type, role string) *expr.Expr {
	return c.expect(c.expression(e, in), e, want, role)
}

func (c *checker) expect(value *expr.Expr, at lang.Node, want expr.Type, role string) *expr.Expr {
	if value == nil || value.Type() == want || value.Type() == expr.Int && want == expr.Double {
		return value
	}
	advice := ""
	switch {
	case value.Type() == expr.Double && want == expr.Int:
		advice = "; `/` always gives a double, which `floor`, `ceil` or `round` turns into an int"
	case value.Type() == expr.Bool:
		advice = "; write `(condition ? 1 : 0)` to count it"
	}
	c.errorf(at, "%s must be %s, but this is %s%s", role, wanted[want], found[value.Type()], advice)
	return nil
}

// constant evaluates an expression that must not depend on the state.
func (c *checker) constant(e *syntax.Expr, in *scope, want expr.Type, role string) (expr.Number, bool) {
	value := c.typed(e, in, want, role)
	if value == nil {
		return expr.Number{}, false
	}
	if value.Varies() {
		c.errorf(e, "%s must be constant, but this depends on a variable", role)
		return expr.Number{}, false
	}
	number, err := value.Exact(nil)
	c.problems = append(c.problems, diagnosticsOf(err)...)
	return number, err == nil
}

func (c *checker) expression(e *syntax.Expr, in *scope) *expr.Expr {
	if c.nodes++; c.nodes > maxNodes {
		c.tooLarge(e)
		return nil
	}
	var value *expr.Expr
	if c.depth++; c.depth <= maxDepth {
		value = c.lower(e, in)
	}
	tooDeep := c.depth > maxDepth || value != nil && value.Depth() > maxDepth
	if c.depth--; tooDeep {
		c.errorf(e, "with its formulas written out, this expression is nested deeper than the limit of %d levels", maxDepth)
		return nil
	}
	return value
}

// tooLarge reports, once, that the model has passed maxNodes.
func (c *checker) tooLarge(at lang.Node) {
	if !c.overflowed {
		c.errorf(at, "with its renamed modules written out, the model is larger than the limit of %d operands", maxNodes)
	}
	c.overflowed = true
}

func (c *checker) lower(e *syntax.Expr, in *scope) *expr.Expr {
	switch e.Kind {
	case syntax.Number:
		return c.number(e)
	case syntax.Truth:
		return expr.Truth(e.Text == "true")
	case syntax.Identifier:
		return c.identifier(e, in)
	case syntax.LabelName:
		return c.label(e, in)
	case syntax.Prefix:
		if e.Text == "!" {
			return apply(expr.Not, e.Span, c.typed(e.Operands[0], in, expr.Bool, "the operand of `!`"))
		}
		return apply(expr.Negate, e.Span, c.typed(e.Operands[0], in, expr.Double, "the operand of `-`"))
	case syntax.Cases:
		return c.cases(e, in)
	case syntax.Call:
		return c.call(e, in)
	}
	return c.operators(e, in)
}

// apply is expr.New for operands that may be nil.
func apply(op expr.Op, span lang.Span, operands ...*expr.Expr) *expr.Expr {
	if slices.Contains(operands, nil) {
		return nil
	}
	return expr.New(op, span, operands...)
}

// join is expr.Join for operands that may be nil.
func join(op expr.Op, span lang.Span, operands []*expr.Expr) *expr.Expr {
	if slices.Contains(operands, nil) {
		return nil
	}
	return expr.Join(op, span, operands)
}

func (c *checker) number(e *syntax.Expr) *expr.Expr {
	value, err := expr.ParseNumber(e.Text)
	switch {
	case err != nil:
		c.errorf(e, "%v", err)
		return nil
	case strings.ContainsAny(e.Text, ".eE") || !value.FitsInt():
		return expr.Literal(expr.Double, value, e.Span)
	}
	return expr.Literal(expr.Int, value, e.Span)
}

func (c *checker) all(operands []*syntax.Expr, in *scope, want expr.Type, role string) []*expr.Expr {
	values := make([]*expr.Expr, len(operands))
	for i, operand := range operands {
		values[i] = c.typed(operand, in, want, role)
	}
	return values
}

// operators checks a chain of operators of one precedence.
func (c *checker) operators(e *syntax.Expr, in *scope) *expr.Expr {
	operator := e.Operators[0]
	role := "an operand of `" + operator + "`"
	switch operator {
	case "&":
		return join(expr.And, e.Span, c.all(e.Operands, in, expr.Bool, role))
	case "|":
		return join(expr.Or, e.Span, c.all(e.Operands, in, expr.Bool, role))
	case "<=>":
		return join(expr.Equal, e.Span, c.all(e.Operands, in, expr.Bool, role))
	case "=>":
		values := c.all(e.Operands, in, expr.Bool, role)
		for i := range len(values) - 1 {
			values[i] = apply(expr.Not, e.Span, values[i])
		}
		return join(expr.Or, e.Span, values)
	case "+", "-":
		values := c.all(e.Operands, in, expr.Double, role)
		for i, operator := range e.Operators {
			if operator == "-" {
				values[i+1] = apply(expr.Negate, e.Span, values[i+1])
			}
		}
		return join(expr.Add, e.Span, values)
	case "*", "/":
		return product(e, c.all(e.Operands, in, expr.Double, role))
	case "^":
		values := c.all(e.Operands, in, expr.Double, role)
		for i := len(values) - 2; i >= 0; i-- {
			values[i] = apply(expr.Power, e.Span, values[i], values[i+1])
		}
		return values[0]
	}
	return c.comparisons(e, in)
}

func product(e *syntax.Expr, factors []*expr.Expr) *expr.Expr {
	result := factors[0]
	for i, operator := range e.Operators {
		op := expr.Multiply
		if operator == "/" {
			op = expr.Divide
		}
		result = apply(op, e.Span, result, factors[i+1])
	}
	return result
}

func (c *checker) comparisons(e *syntax.Expr, in *scope) *expr.Expr {
	left := c.expression(e.Operands[0], in)
	for i, operator := range e.Operators {
		operand := e.Operands[i+1]
		right := c.expression(operand, in)
		switch {
		case operator == "=" || operator == "!=":
			right = c.alike(left, right, operand, "the two sides of `"+operator+"`")
		case i > 0:
			c.errorf(e, "comparisons do not chain; join them with `&`")
			return nil
		default:
			role := "an operand of `" + operator + "`"
			left, right = c.expect(left, e.Operands[0], expr.Double, role), c.expect(right, operand, expr.Double, role)
		}
		if operator[0] == '>' {
			left, right = right, left
		}
		left = apply(relations[operator], e.Span, left, right)
		if operator == "!=" {
			left = apply(expr.Not, e.Span, left)
		}
	}
	return left
}

var relations = map[string]expr.Op{
	"=": expr.Equal, "!=": expr.Equal, "<": expr.Less, ">": expr.Less, "<=": expr.LessOrEqual, ">=": expr.LessOrEqual,
}

// alike returns the second of two values, unless one is a condition and the other a number.
func (c *checker) alike(first, second *expr.Expr, at lang.Node, role string) *expr.Expr {
	if first == nil || second == nil || (first.Type() == expr.Bool) == (second.Type() == expr.Bool) {
		return second
	}
	c.errorf(at, "%s must be alike, but this is %s and the other %s", role, found[second.Type()], found[first.Type()])
	return nil
}

func (c *checker) cases(e *syntax.Expr, in *scope) *expr.Expr {
	last := len(e.Operands) - 1
	result := c.expression(e.Operands[last], in)
	for i := last - 2; i >= 0; i -= 2 {
		condition := c.typed(e.Operands[i], in, expr.Bool, "what stands before `?`")
		value := c.alike(result, c.expression(e.Operands[i+1], in), e.Operands[i+1], "the two values after `?`")
		result = apply(expr.If, e.Span, condition, value, result)
	}
	return result
}

// A function takes so many arguments of one type. An arity of 0 is any number from 2.
type function struct {
	op        expr.Op
	arity     int
	arguments expr.Type
	form      string
}

var functions = map[string]function{
	"min":   {expr.Min, 0, expr.Double, "min(a, b, …)"},
	"max":   {expr.Max, 0, expr.Double, "max(a, b, …)"},
	"floor": {expr.Floor, 1, expr.Double, "floor(x)"},
	"ceil":  {expr.Ceil, 1, expr.Double, "ceil(x)"},
	"round": {expr.Round, 1, expr.Double, "round(x)"},
	"pow":   {expr.Power, 2, expr.Double, "pow(base, exponent)"},
	"mod":   {expr.Mod, 2, expr.Int, "mod(i, n)"},
	"log":   {expr.Log, 2, expr.Double, "log(x, base)"},
}

func (c *checker) call(e *syntax.Expr, in *scope) *expr.Expr {
	name := in.rename(e.Text)
	f, known := functions[name]
	if !known {
		c.errorf(e, "unknown function `%s`%s", name, spelling.Hint(name, syntax.Functions))
		return nil
	}
	arguments := c.all(e.Operands, in, f.arguments, "an argument of `"+name+"`")
	switch {
	case f.arity == 0 && len(arguments) >= 2:
		return join(f.op, e.Span, arguments)
	case f.arity == len(arguments):
		return apply(f.op, e.Span, arguments...)
	}
	c.errorf(e, "`%s` has the wrong number of arguments; write `%s`", name, f.form)
	return nil
}
