package prism

import (
	"math"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/statespace"
)

// A declaredVariable is a variable's symbol, with its text and the scope in which to read that.
type declaredVariable struct {
	*symbol
	text  *syntax.Variable
	scope *scope
}

func (c *checker) declareVariables(instances []instance) []declaredVariable {
	var declared []declaredVariable
	add := func(text *syntax.Variable, name syntax.Name, module string, in *scope) {
		s := c.declare(c.names, "variable", name, func(*scope) *expr.Expr { return c.defineVariable(text, name.Text, in) })
		s.module = module
		declared = append(declared, declaredVariable{s, text, in})
	}
	for _, global := range c.model.Globals {
		add(global, global.Name, "", c.plain)
	}
	for _, module := range instances {
		for _, v := range module.text.Variables {
			name := v.Name
			if module.scope != c.plain {
				name = syntax.Name{Span: module.name.Span, Text: module.scope.rename(name.Text)}
			}
			if module.scope != c.plain && name.Text == v.Name.Text {
				c.errorf(module.name, "the module `%s` must rename the variable `%s`", module.name.Text, name.Text)
			} else {
				add(v, name, module.name.Text, module.scope)
			}
		}
	}
	return declared
}

func (c *checker) defineVariable(text *syntax.Variable, name string, in *scope) *expr.Expr {
	const widest = 1 << 53 // so that a float64 holds every value
	v := &expr.Variable{Name: name, Type: types[text.Type], High: 1}
	if text.Low != nil {
		low, hasLow := c.constant(text.Low, in, expr.Int, "the end of a range")
		high, hasHigh := c.constant(text.High, in, expr.Int, "the end of a range")
		v.Low, v.High = low.Int(), high.Int()
		switch {
		case !hasLow || !hasHigh:
			return nil
		case v.Low > v.High:
			c.errorf(text.High, "the range %d..%d of `%s` is empty", v.Low, v.High, name)
			return nil
		case v.Low < -widest || v.High > widest:
			c.errorf(text.High, "the range of `%s` goes beyond the limit of ±2^53", name)
			return nil
		}
	} else if v.Type == expr.Int {
		v.Low, v.High, v.Unbounded = math.MinInt32, math.MaxInt32, true
	}
	c.layout.Place(v)
	c.variables = append(c.variables, v)
	return expr.Read(v)
}

// log10States counts the states that the ranges of the variables allow, or returns 0 if one has no range.
func (c *checker) log10States() float64 {
	total := 0.0
	for _, v := range c.variables {
		if v.Unbounded {
			return 0
		}
		total += math.Log10(float64(v.Width() + 1))
	}
	return total
}

func (c *checker) initialState(variables []declaredVariable) statespace.State {
	state := make(statespace.State, c.layout.Words())
	for _, declared := range variables {
		if declared.value != nil {
			v := declared.value.OnlyVariable()
			v.Set(state, c.initialValue(v, declared))
		}
	}
	if c.model.Initial != nil {
		if condition := c.typed(c.model.Initial, c.plain, expr.Bool, "what stands in `init … endinit`"); condition != nil {
			c.findInitialState(condition, state)
		}
	}
	return state
}

func (c *checker) initialValue(v *expr.Variable, declared declaredVariable) int64 {
	text := declared.text.Initial
	switch {
	case text == nil && v.Unbounded:
		return 0
	case text == nil:
		return v.Low
	case c.model.Initial != nil:
		c.errorf(text, "`%s` cannot have an initial value of its own, since the model has `init … endinit`", v.Name)
		return v.Low
	}
	value, ok := c.constant(text, declared.scope, v.Type, "the initial value of `"+v.Name+"`")
	if ok && (value.Int() < v.Low || value.Int() > v.High) {
		c.errorf(text, "the initial value %v of `%s` lies outside its range %d..%d", value, v.Name, v.Low, v.High)
	}
	return min(max(value.Int(), v.Low), v.High)
}

// findInitialState searches for the one state that meets the condition of init … endinit. It gives the variables
// their values in turn, and tries each conjunct as soon as it can be.
func (c *checker) findInitialState(condition *expr.Expr, state statespace.State) {
	search := newInitialSearch(&c.compiler, c.variables, condition, len(state))
	search.extend(0)
	switch place := c.model.Initial; {
	case search.frame.Fault != nil:
		c.problems = append(c.problems, diagnosticsOf(search.frame.Fault)...)
	case len(search.found) > 1:
		c.errorf(place, "several initial states are not supported; make this condition fix every variable")
	case search.budget < 0:
		c.errorf(place, "`init … endinit` is not supported over so many states; give each variable its own `init`")
	case len(search.found) == 0:
		c.errorf(place, "no state meets this condition")
	default:
		copy(state, search.found[0])
	}
}
