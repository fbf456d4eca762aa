package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// single checks an expression that must have one value.
func (c *checker) single(s *scope, e lang.Expr) value {
	v := c.item(s, e)
	ref, isRef := v.expr.(*model.Ref)
	if !isRef {
		return v
	}
	switch copies := ref.Copies(); {
	case copies == 1:
		return v
	case ref.Attribute == model.EventRate:
		return v.with(&model.Reduce{Reduction: model.Sum, Items: []model.Expr{ref}})
	case copies == 0:
		return v.with(&model.Fault{Diagnostic: lang.Errorf(e, "%s has no copies, so it has no value; %s", quote(e), howToReduce(v, e))})
	default:
		c.errorf(e, "%s stands for %d copies; %s", quote(e), copies, howToReduce(v, e))
	}
	return invalid
}

func howToReduce(v value, e lang.Expr) string {
	advice := "write `sum(X)`, `min(X)` or `max(X)`"
	if v.isCondition {
		advice = "write `all of X`, `any of X`, `2 of X` or `count(X)`"
	}
	return strings.ReplaceAll(advice, "X", excerpt(e))
}

// item checks an expression that may be a path to any number of copies.
func (c *checker) item(s *scope, e lang.Expr) value {
	c.part = s.part
	c.depth++
	defer func() { c.depth-- }()
	if !c.spend(e, 1) || !c.reachDepth(c.depth, e) {
		return invalid
	}
	v := c.operation(s, e)
	if _, isName := e.(*lang.Path); !isName && v.isLong() {
		c.spend(e, longArithmetic)
	}
	return v
}

// longArithmetic is the number of terms for which a constant counts if machine words do not hold it.
const longArithmetic = 20

func (c *checker) operation(s *scope, e lang.Expr) value {
	switch e := e.(type) {
	case *lang.Number:
		return c.literal(e)
	case *lang.Unit:
		return c.bareUnit(s, e)
	case *lang.Bool:
		return conditionValue(model.Truth(e.Value))
	case *lang.Path:
		return c.path(s, e)
	case *lang.Status:
		return c.status(s.part, s.part, e.Kind, e)
	case *lang.Is:
		return c.stateTest(s, e)
	case *lang.Of:
		return c.quantified(s, e)
	case *lang.Call:
		return c.call(s, e)
	case *lang.Unary:
		return c.unary(s, e)
	case *lang.Binary:
		return c.binary(s, e)
	case *lang.Conditional:
		return c.conditional(s, e)
	}
	return invalid
}

func (c *checker) literal(e *lang.Number) value {
	if e.Value == nil {
		c.errorf(e, "a number must be finite")
		return invalid
	}
	x := exact.FromRat(e.Value)
	if e.Unit == nil {
		return constantValue(x, 0)
	}
	unit := c.unit(e.Unit)
	scale, _ := unit.constant()
	return constantValue(x.Mul(scale), unit.dimension)
}

func (c *checker) unit(e *lang.Unit) value {
	scale, power := e.Size()
	if scale == nil {
		c.errorf(e, "unknown unit `%s`", e.Name)
		return invalid
	}
	c.units.sawLiteral(e.Span, e.Source == c.main)
	return constantValue(exact.FromRat(scale), power)
}

// bareUnit is a unit after a `/`, where a name of the model could stand too.
func (c *checker) bareUnit(s *scope, e *lang.Unit) value {
	declared := s.lookUp(e.Name)
	if declared == nil || e.Source == nil {
		return c.unit(e)
	}
	c.report(lang.Errorf(e, "`%[1]s` is both a unit and %[2]s; write `/(%[1]s)` to divide by the %[3]s, or `/(1 %[1]s)` for the unit",
		e.Name, declared.kind.withArticle(), declared.kind).WithNote(declared.name, "`%s` is declared here", e.Name))
	return invalid
}

func (c *checker) path(s *scope, e *lang.Path) value {
	found := c.resolve(s, e)
	if found == nil {
		return invalid
	}
	switch found.kind {
	case paramKind:
		return c.paramValue(found.symbol, e)
	case argumentKind:
		return c.namedValue(found.symbol, e)
	case letKind:
		return c.letValue(found, e)
	case varKind:
		v := c.ref(found.from, found.scope.part, e, model.Ref{Attribute: model.VarValue, Var: found.variable})
		v.isCondition = found.variable.IsCondition
		return v
	case crewKind:
		c.errorf(e, "%s is a crew, which has no value; it goes after `by`", quote(e))
	case eventKind:
		c.errorf(e, "%s is an event, which has no value; a measure can use `rate(%s)`", quote(e), e)
	default:
		return c.status(found.from, found.part, lang.Up, e)
	}
	return invalid
}

// reach returns all the copies of a part in one copy of a block, once their number is known.
func (c *checker) reach(from, to *instance, use lang.Node) (model.Reach, bool) {
	for part := to; part != from; part = part.parent {
		if !c.needSize(part, use) {
			return model.Reach{}, false
		}
	}
	return model.Reach{From: from.Part, Part: to.Part}, true
}

// ref completes a Ref with its reach, as a plain number.
func (c *checker) ref(from, to *instance, use lang.Node, ref model.Ref) value {
	var ok bool
	if ref.Reach, ok = c.reach(from, to, use); !ok {
		return invalid
	}
	return value{expr: &ref}
}

func (c *checker) status(from, part *instance, status lang.StatusKind, use lang.Node) value {
	attribute, ok := model.IsUp, !part.incomplete
	if status == lang.Down {
		attribute = model.IsDown
	}
	if status == lang.Dormant {
		span := use.Extent()
		attribute, c.current.dormant = model.IsDormant, &span
		ok = ok && c.needDormancy(part, use)
	} else if part.IsBlock {
		ok = ok && c.needUp(part, use)
	}
	if !ok {
		return invalid
	}
	return conditionValue(c.ref(from, part, use, model.Ref{Attribute: attribute}).expr)
}

func (c *checker) stateTest(s *scope, e *lang.Is) value {
	found := c.resolve(s, e.Path)
	if found == nil {
		return invalid
	}
	if found.part == nil {
		c.errorf(e.Path, "%s is %s, and only a part has states; compare it with `==`", quote(e.Path), found.kind.withArticle())
		return invalid
	}
	switch status := lang.StatusKind(e.State.Text); {
	case status == lang.Up || status == lang.Down || status == lang.Dormant:
		return c.status(found.from, found.part, status, e)
	case found.part.IsBlock:
		c.errorf(e.State, "%s is a block, which is `up` or `down` and has no state `%s`", quote(e.Path), e.State.Text)
		return invalid
	}
	state, ok := c.state(found.part, e.State)
	if !ok {
		return invalid
	}
	return conditionValue(c.ref(found.from, found.part, e, model.Ref{Attribute: model.InState, State: state}).expr)
}

// state finds a named state of a component.
func (c *checker) state(part *instance, name lang.Name) (int, bool) {
	index, ok := part.states[name.Text]
	if ok {
		c.observeState(name, part.States[index])
	} else if !part.incomplete {
		const mostListed = 6
		advice := c.hint(name.Text, func() []string { return slices.Collect(maps.Keys(part.states)) })
		if advice == "" && len(part.states) <= mostListed {
			advice = ", only `" + strings.Join(slices.Sorted(maps.Keys(part.states)), "`, `") + "`"
		}
		if !strings.HasSuffix(advice, "?") {
			advice += "; declare it with `state " + name.Text + "`, or test with `is up` or `is down`"
		}
		owner := "`" + part.Name + "`"
		if part.template != nil {
			owner = "`" + part.Template + "`"
		}
		c.errorf(name, "%s has no state `%s`%s", owner, name.Text, advice)
	}
	return index, ok
}

func (c *checker) paramValue(param *symbol, use lang.Node) value {
	if !c.need(&param.definition, use, func() { param.value = c.defineParam(param) }) {
		return invalid
	}
	return param.value
}

func (c *checker) defineParam(param *symbol) value {
	c.dead = param.setting != nil // a default that is replaced gives only its type
	declared := c.single(param.readIn, param.syntax)
	v := c.fixed(declared, param.syntax, "a param")
	if c.dead = false; param.setting != nil && declared.valid() {
		v = c.fixed(c.single(c.system.part.body, param.setting), param.setting, "a param")
		shared, ok := unify(v, declared)
		if v.valid() && (!ok || v.isCondition != declared.isCondition) {
			c.report(lang.Errorf(param.setting, "`%s` is %s, but %s is %s", param.name.Text, declared.describe(), quote(param.setting), v.describe()).
				WithNote(param.syntax, "its value in the model is this"))
			return invalid
		}
		v.dimension, v.zero = shared.dimension, shared.zero
	}
	if x, ok := v.constant(); ok && c.options.Adjust != nil {
		v = constantValue(c.options.Adjust(param.name.Text, x), v.dimension)
	}
	return v
}

// namedValue is the value of a let or an argument in one copy of the part where it is read. Unless it is a
// constant or an argument that is a Ref, it becomes a model.Let, so that it is shared and not copied.
func (c *checker) namedValue(named *symbol, use lang.Node) value {
	ok := c.need(&named.definition, use, func() {
		check := c.single
		if named.kind == argumentKind {
			check = c.item
		}
		v, owner := check(named.readIn, named.syntax), named.readIn.part.Part
		named.value = v
		named.let = &model.Let{Name: named.name.Text, Owner: owner, Value: v.expr, IsCondition: v.isCondition}
		if _, isRef := v.expr.(*model.Ref); v.valid() && !v.isConstant() && (!isRef || named.kind == letKind) {
			named.value.expr = &model.Ref{Reach: model.Reach{From: owner, Part: owner}, Attribute: model.LetValue, Let: named.let}
		}
	})
	if !ok {
		return invalid
	}
	return named.value
}

func (c *checker) letValue(found *target, use lang.Node) value {
	v := c.namedValue(found.symbol, use)
	if !v.valid() || found.from == found.scope.part {
		return v
	}
	ref := c.ref(found.from, found.scope.part, use, model.Ref{Attribute: model.LetValue, Let: found.let})
	if ref.valid() && v.isConstant() && model.CopiesOf(ref.expr) == 1 {
		return v
	}
	return v.with(ref.expr)
}
