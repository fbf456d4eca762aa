package check

import (
	"strings"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// Functions returns the names of the language's functions.
func Functions() []string {
	return []string{"abs", "ceil", "copies", "count", "exp", "floor", "log", "max", "min", "mod", "rate", "sqrt", "sum"}
}

const delays = "a delay is exponential, as in `after 8 h`, or less spread out, as in `after erlang(3, 8 h)`"

// otherNames are what other languages call a function, and what to write here.
var otherNames = map[string]string{
	"ln": "write `log`", "pow": "write `x ^ y`", "len": "write `copies`", "size": "write `copies`",
	"round": "write `floor(x + 0.5)`", "erlang": "it is a whole delay: `after erlang(3, 8 h)`",
	"exponential": delays, "weibull": delays, "lognormal": delays, "normal": delays, "uniform": delays, "gamma": delays, "deterministic": delays,
}

func (c *checker) call(s *scope, e *lang.Call) value {
	switch name := e.Function.Text; name {
	case "count", "sum", "min", "max":
		return c.reduction(s, e, model.Reduction(name))
	case "copies":
		return c.copies(s, e)
	case "rate":
		return c.eventRate(s, e)
	case "mod":
		return c.modulo(s, e)
	case "abs", "floor", "ceil", "exp", "log", "sqrt":
		return c.function(s, e, model.Function(name))
	default:
		advice := c.hint(name, Functions)
		if other, ok := otherNames[strings.ToLower(name)]; ok {
			advice = "; " + other
		}
		c.errorf(e.Function, "unknown function `%s`%s", name, advice)
		return invalid
	}
}

// takes checks the number of a function's arguments, which must be exactly that or, if it is 0, one or more.
func (c *checker) takes(e *lang.Call, arguments int) bool {
	given := len(e.Arguments)
	if given == arguments && given > 0 || arguments == 0 && given > 0 {
		return true
	}
	c.errorf(e, "`%s` takes %s, but has %d", e.Function.Text, []string{"one argument or more", "one argument", "two arguments"}[arguments], given)
	return false
}

func (c *checker) function(s *scope, e *lang.Call, function model.Function) value {
	if !c.takes(e, 1) {
		return invalid
	}
	var v value
	if function == model.Abs || function == model.Sqrt {
		v = c.number(s, e.Arguments[0])
	} else {
		v = value{expr: c.plain(s, e.Arguments[0], "the argument of `"+string(function)+"`").expr}
	}
	if function == model.Sqrt {
		if v.dimension%2 != 0 && !v.zero {
			c.errorf(e, "%s is %s, whose square root has no unit", quote(e.Arguments[0]), v.describe())
			return invalid
		}
		v.dimension /= 2
	}
	if !v.valid() || faultIn(v.expr) != nil {
		return v
	}
	call := &model.Call{Span: e.Span, Function: function, Argument: v.expr}
	if x, ok := v.constant(); ok {
		return v.with(folded(call.Apply(x)))
	}
	return v.with(call)
}

func (c *checker) modulo(s *scope, e *lang.Call) value {
	if !c.takes(e, 2) {
		return invalid
	}
	x, y := c.number(s, e.Arguments[0]), c.number(s, e.Arguments[1])
	if !x.valid() || !y.valid() {
		return invalid
	}
	result, ok := c.sameUnit(e, x, y, e.Arguments[0], e.Arguments[1])
	if !ok {
		return invalid
	}
	return result.with(arithmetic(e, model.Modulo, x.expr, y.expr))
}

// conditions checks the items of `of` or `count`, and returns nil after a mistake.
func (c *checker) conditions(s *scope, syntax []lang.Expr) []model.Expr {
	items, ok := make([]model.Expr, len(syntax)), true
	for i, e := range syntax {
		v := c.item(s, e)
		if v.valid() && !v.isCondition {
			c.errorf(e, "only conditions are counted, but %s is a number; add numbers with `sum`, or compare them in a `let`", quote(e))
		}
		items[i], ok = v.expr, ok && v.valid() && v.isCondition
	}
	if !ok {
		return nil
	}
	return items
}

func copiesOf(items []model.Expr) (copies int) {
	for _, item := range items {
		copies += model.CopiesOf(item)
	}
	return copies
}

func countOf(items ...model.Expr) model.Expr { return reduce(model.Count, items) }

// reduce folds a reduction whose items are constants or have no copies.
func reduce(reduction model.Reduction, items []model.Expr) model.Expr {
	if fault := faultIn(items...); fault != nil {
		return fault
	}
	result, first := exact.Number{}, true
	for _, item := range items {
		copies := model.CopiesOf(item)
		if ref, ok := item.(*model.Ref); ok && ref.Attribute == model.LetValue {
			item = ref.Let.Value
		}
		constant, known := item.(model.Const)
		if truth, ok := item.(model.Truth); ok {
			if known = true; truth {
				constant.Value = exact.Int(1)
			}
		}
		if copies > 0 && !known {
			return &model.Reduce{Reduction: reduction, Items: items}
		} else if copies > 0 {
			result, first = reduction.Apply(result, first, constant.Value, copies), false
		}
	}
	return model.Const{Value: result}
}

func (c *checker) reduction(s *scope, e *lang.Call, reduction model.Reduction) value {
	if !c.takes(e, 0) {
		return invalid
	}
	if reduction == model.Count {
		if items := c.conditions(s, e.Arguments); items != nil {
			return value{expr: countOf(items...)}
		}
		return invalid
	}
	var items []model.Expr
	result, typedBy := value{zero: true}, e.Arguments[0]
	for _, argument := range e.Arguments {
		v := c.asNumber(c.item(s, argument), argument)
		if result.zero && !v.zero {
			typedBy = argument
		}
		if v.valid() {
			if shared, ok := c.sameUnit(argument, result, v, typedBy, argument); ok {
				result, items = shared, append(items, v.expr)
			}
		}
	}
	switch {
	case len(items) < len(e.Arguments):
		return invalid
	case reduction != model.Sum && copiesOf(items) == 0:
		return result.with(&model.Fault{Diagnostic: lang.Errorf(e, "`%s` of no copies has no value", reduction)})
	}
	return result.with(reduce(reduction, items))
}

func (c *checker) quantified(s *scope, e *lang.Of) value {
	var count value
	if e.Count != nil {
		c.aside(func() { count = inRole(c.plain(s, e.Count, "the number before `of`"), model.AsWhole, e.Count) }).markWhole()
	}
	items := c.conditions(s, e.Items)
	if items == nil || e.Count != nil && !count.valid() {
		return invalid
	}
	switch e.Quantifier {
	case lang.All:
		return conditionValue(allOf(items))
	case lang.Any:
		return conditionValue(anyOf(items))
	case lang.None:
		return conditionValue(not(anyOf(items)))
	}
	if k, ok := count.constant(); ok && copiesOf(items) > 0 {
		if n, _ := k.Int64(); n > int64(copiesOf(items)) {
			c.report(lang.Warningf(e, "this never holds: it asks for %d out of %d", n, copiesOf(items)))
		}
	}
	return conditionValue(atLeast(count.expr, items))
}

func allOf(items []model.Expr) model.Expr {
	return atLeast(model.Const{Value: exact.Int(copiesOf(items))}, items)
}

func anyOf(items []model.Expr) model.Expr { return atLeast(model.Const{Value: exact.Int(1)}, items) }

func atLeast(count model.Expr, items []model.Expr) model.Expr {
	if decided := (value{expr: compare(lang.Span{}, lang.GreaterOrEqual, countOf(items...), count)}); decided.isConstant() {
		return decided.expr
	}
	return &model.AtLeast{Count: count, Items: items}
}

// copies counts what its arguments reach. It reads none of it, so that `[copies(disks)]` depends on nothing else.
func (c *checker) copies(s *scope, e *lang.Call) value {
	total, ok := 0, c.takes(e, 0)
	for _, argument := range e.Arguments {
		n, counted := c.copiesOfArgument(s, argument)
		total, ok = total+n, ok && counted
	}
	if !ok {
		return invalid
	}
	return constantValue(exact.Int(total), 0)
}

func (c *checker) copiesOfArgument(s *scope, argument lang.Expr) (int, bool) {
	path, isPath := argument.(*lang.Path)
	if test, isTest := argument.(*lang.Is); isTest {
		c.errorf(argument, "`copies` takes a path; to count those in a state, write `count(%s)`", excerpt(test))
		return 0, false
	} else if !isPath {
		c.errorf(argument, "`copies` takes a path, such as the name of a part")
		return 0, false
	}
	found := c.resolve(s, path)
	if found == nil {
		return 0, false
	}
	part := found.scope.part
	switch {
	case found.kind == argumentKind:
		v := c.namedValue(found.symbol, path)
		return model.CopiesOf(v.expr), v.valid()
	case found.part != nil:
		part = found.part
	}
	reach, ok := c.reach(found.from, part, path)
	if !ok {
		return 0, false
	}
	return reach.Copies(), true
}

func (c *checker) eventRate(s *scope, e *lang.Call) value {
	if !c.takes(e, 1) {
		return invalid
	}
	path, isPath := e.Arguments[0].(*lang.Path)
	if !isPath {
		c.errorf(e.Arguments[0], "`rate` takes the name of an event")
		return invalid
	}
	found := c.resolve(s, path)
	if found == nil {
		return invalid
	}
	if found.kind != eventKind {
		c.errorf(path, "`rate` takes an event, but %s is %s", quote(path), found.kind.withArticle())
		return invalid
	}
	c.current.rate = &e.Span
	rate := c.eventTiming(found.symbol, path)
	if !rate.valid() {
		return invalid
	}
	return rate.with(c.ref(found.from, found.scope.part, path, model.Ref{Attribute: model.EventRate, Event: found.event}).expr)
}
