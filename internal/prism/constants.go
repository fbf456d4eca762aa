package prism

import (
	"math/big"
	"strconv"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// A pull is a change to one constant: a double is multiplied by the factor, and an int is raised by 1.
type pull struct {
	constant string
	factor   *big.Rat
}

func (c *checker) defineConstant(constant *syntax.Constant) *expr.Expr {
	name, t := constant.Name.Text, types[constant.Type]
	role := "the value of the " + constant.Type + " `" + name + "`"
	var value expr.Number
	var ok bool
	switch setting := c.settings[name]; {
	case setting != nil && t == expr.Int:
		value, ok = c.wholeSetting(setting, role)
	case setting != nil:
		value, ok = c.constant(setting, c.plain, t, role)
	case constant.Value != nil:
		value, ok = c.constant(constant.Value, c.plain, t, role)
	default:
		c.obstacles = append(c.obstacles,
			lang.Errorf(constant.Name, "the constant `%s` has no value; give it one with `--set %[1]s=VALUE`", name))
	}
	if !ok {
		return nil
	}
	result := expr.Literal(t, value, constant.Name.Span)
	switch {
	case name != c.pulled.constant:
		return result
	case t == expr.Int:
		return expr.New(expr.Add, constant.Name.Span, result, expr.Integer(1))
	}
	factor := expr.Literal(t, expr.Real(exact.FromRat(c.pulled.factor)), lang.Span{})
	return expr.New(expr.Multiply, constant.Name.Span, result, factor)
}

// wholeSetting accepts any whole number for an int, such as the 1e3 that a sweep may give.
func (c *checker) wholeSetting(setting *syntax.Expr, role string) (expr.Number, bool) {
	value, ok := c.constant(setting, c.plain, expr.Double, role)
	if ok && !value.FitsInt() {
		c.errorf(setting, "%s must be a whole number of at most 64 bits, but this is %v", role, value)
		return value, false
	}
	return value, ok
}

// params lists the constants that have a finite value.
func (c *checker) params() []program.Param {
	var params []program.Param
	for _, constant := range c.constants {
		if constant.value == nil {
			continue
		}
		value, _ := constant.value.Exact(nil) // a failure leaves 0, and only follows a pull past 2⁶³
		real, finite := value.Real()
		nearest, err := real.Float()
		if !finite || err != nil {
			continue
		}
		param := program.Param{Name: constant.name.Text, Value: nearest, Text: value.String()}
		if constant.value.Type() == expr.Bool {
			param.Text = strconv.FormatBool(value.IsTrue())
		}
		params = append(params, param)
	}
	return params
}

// levers lists the numeric constants of the model itself. Those of the properties only say what is asked.
func (c *checker) levers() func() []program.Lever {
	var levers []program.Lever
	in := c.input
	for _, param := range c.params() {
		constant := c.names[param.Name]
		if constant.value.Type() == expr.Bool || constant.name.Source != in.source {
			continue
		}
		levers = append(levers, program.Lever{
			Kind: program.ParamLever, Name: param.Name, Span: constant.name.Span,
			Value: param.Value, Whole: constant.value.Type() == expr.Int,
			Pull: func(factor *big.Rat) (*program.Program, error) {
				changed := in
				changed.pulled = pull{param.Name, factor}
				return changed.compile()
			},
		})
	}
	return func() []program.Lever { return levers }
}
