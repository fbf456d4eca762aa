package machine

import (
	"fmt"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

func (c *compiler) optionalCondition(scope *node, e model.Expr) condition {
	if e == nil {
		return nil
	}
	return c.condition(scope, e)
}

func (c *compiler) optionalNumber(scope *node, e model.Expr) number {
	if e == nil {
		return nil
	}
	return c.number(scope, e)
}

func (c *compiler) condition(scope *node, e model.Expr) condition {
	switch e := e.(type) {
	case model.Truth:
		return func(*world, group) bool { return bool(e) }
	case *model.Fault:
		return func(w *world, _ group) bool { w.fail(e); return false }
	case *model.Ref:
		return c.conditionRef(scope, e)
	case *model.Not:
		operand := c.condition(scope, e.Operand)
		return func(w *world, g group) bool { return !operand(w, g) }
	case *model.Logic:
		return c.logic(scope, e)
	case *model.Compare:
		left, right := c.number(scope, e.Left), c.number(scope, e.Right)
		return func(w *world, g group) bool {
			holds, fault := e.Apply(left(w, g), right(w, g))
			w.fail(fault)
			return holds
		}
	case *model.AtLeast:
		needed, count := c.number(scope, e.Count), c.count(scope, e.Items)
		return func(w *world, g group) bool {
			k, _ := needed(w, g).Int64()
			return count(w, g) >= k
		}
	case *model.If:
		return branch(c.condition(scope, e.Condition), c.condition(scope, e.Then), c.condition(scope, e.Else))
	}
	panic(fmt.Sprintf("machine: a %T is not a condition", e))
}

func (c *compiler) number(scope *node, e model.Expr) number {
	switch e := e.(type) {
	case model.Const:
		return func(*world, group) exact.Number { return e.Value }
	case *model.Fault:
		return func(w *world, _ group) exact.Number { w.fail(e); return exact.Number{} }
	case *model.Ref:
		return c.numberRef(scope, e)
	case *model.If:
		return branch(c.condition(scope, e.Condition), c.number(scope, e.Then), c.number(scope, e.Else))
	case *model.Arithmetic:
		return c.arithmetic(scope, e)
	case *model.Call:
		return c.call(scope, e)
	case *model.Reduce:
		return c.reduce(scope, e)
	case *model.Checked:
		value := c.number(scope, e.Value)
		return func(w *world, g group) exact.Number {
			x := value(w, g)
			if fault := e.Apply(x); fault != nil {
				w.fail(fault)
				return exact.Number{}
			}
			return x
		}
	}
	panic(fmt.Sprintf("machine: a %T is not a number", e))
}

func branch[T bool | exact.Number](holds condition, then, otherwise func(*world, group) T) func(*world, group) T {
	return func(w *world, g group) T {
		if holds(w, g) {
			return then(w, g)
		}
		return otherwise(w, g)
	}
}

// numberOrCount compiles a number, or a condition as 1 or 0.
func (c *compiler) numberOrCount(scope *node, e model.Expr) number {
	if !model.IsCondition(e) {
		return c.number(scope, e)
	}
	holds := c.condition(scope, e)
	return func(w *world, g group) exact.Number { return exact.Int(boolToInt(holds(w, g))) }
}

func (c *compiler) conditionRef(scope *node, e *model.Ref) condition {
	if scope == onPacked {
		count := c.probe(e, model.Count)
		return func(w *world, g group) bool { return !count(w, g).IsZero() }
	}
	r, ok := c.route(scope, e.Reach)
	if !ok {
		return c.condition(scope, leftOut(e))
	}
	return along(r, c.conditionOf(r.to, e))
}

func (c *compiler) numberRef(scope *node, e *model.Ref) number {
	if scope == onPacked {
		return c.probe(e, model.Sum)
	}
	r, ok := c.route(scope, e.Reach)
	if !ok {
		return c.number(scope, leftOut(e))
	}
	return along(r, c.numberOf(r.to, e))
}

// along reads a value at the one group that a route leads to.
func along[T bool | exact.Number](r route, read func(*world, group) T) func(*world, group) T {
	if r.stays() {
		return read
	}
	return func(w *world, g group) T { return read(w, r.follow(w, g)) }
}

func (c *compiler) logic(scope *node, e *model.Logic) condition {
	decisive, terms := e.Op == lang.Or, make([]condition, len(e.Terms))
	for i, term := range e.Terms {
		terms[i] = c.condition(scope, term)
	}
	return func(w *world, g group) bool {
		for _, term := range terms {
			if term(w, g) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

// items compiles each item of a reduction that has copies into one number, to which its own copies are reduced.
func (c *compiler) items(scope *node, exprs []model.Expr, reduction model.Reduction) (items []number) {
	for _, e := range exprs {
		switch ref, isRef := e.(*model.Ref); {
		case !isRef:
			items = append(items, c.numberOrCount(scope, e))
		case ref.Copies() == 0:
		case scope == onPacked || c.nodes[ref.Part] == nil:
			items = append(items, c.probe(ref, reduction))
		default:
			r, _ := c.route(scope, ref.Reach)
			items = append(items, c.reduced(r, ref, reduction))
		}
	}
	return items
}

// reduced compiles the reduction of a Ref over the copies at the end of a route.
func (c *compiler) reduced(r route, ref *model.Ref, reduction model.Reduction) number {
	if reduction == model.Count {
		holds := c.conditionOf(r.to, ref)
		return func(w *world, g group) exact.Number { return exact.Int(w.count(w.climb(g, r.levels), r.path, holds)) }
	}
	value := c.numberOf(r.to, ref)
	return func(w *world, g group) exact.Number {
		result, first := exact.Number{}, true
		w.each(w.climb(g, r.levels), r.path, 1, func(g group, copies int) {
			result, first = reduction.Apply(result, first, value(w, g), copies), false
		})
		return result
	}
}

func (c *compiler) count(scope *node, exprs []model.Expr) func(*world, group) int64 {
	items := c.items(scope, exprs, model.Count)
	return func(w *world, g group) (total int64) {
		for _, item := range items {
			count, _ := item(w, g).Int64()
			total += count
		}
		return total
	}
}

func (c *compiler) reduce(scope *node, e *model.Reduce) number {
	if e.Reduction == model.Count {
		count := c.count(scope, e.Items)
		return func(w *world, g group) exact.Number { return exact.Int(count(w, g)) }
	}
	items := c.items(scope, e.Items, e.Reduction)
	return func(w *world, g group) (result exact.Number) {
		for i, item := range items {
			result = e.Reduction.Apply(result, i == 0, item(w, g), 1)
		}
		return result
	}
}

// An operation is one that needs long arithmetic, with its operands. A world remembers the results of such operations.
// A remembered result is the very same Number each time, so the operations that use it are found again too.
type operation struct {
	expr model.Expr
	x, y exact.Number
}

func (w *world) remember(op operation, compute func() (exact.Number, *model.Fault)) exact.Number {
	const mostOperations = 1 << 14
	result, known := w.operations[op]
	if known {
		return result
	}
	result, fault := compute()
	if w.fail(fault); fault == nil {
		if w.operations == nil || len(w.operations) >= mostOperations {
			w.operations = make(map[operation]exact.Number)
		}
		w.operations[op] = result
	}
	return result
}

func isSmall(x exact.Number) bool {
	_, _, small := x.Small()
	return small
}

func (c *compiler) arithmetic(scope *node, e *model.Arithmetic) number {
	left, right, costly := c.number(scope, e.Left), c.number(scope, e.Right), e.Op == lang.Power
	return func(w *world, g group) exact.Number {
		x, y := left(w, g), right(w, g)
		if costly || !isSmall(x) || !isSmall(y) {
			return w.remember(operation{e, x, y}, func() (exact.Number, *model.Fault) { return e.Apply(x, y) })
		}
		result, fault := e.Apply(x, y)
		w.fail(fault)
		return result
	}
}

func (c *compiler) call(scope *node, e *model.Call) number {
	argument, costly := c.number(scope, e.Argument), e.Function == model.Exp || e.Function == model.Log || e.Function == model.Sqrt
	return func(w *world, g group) exact.Number {
		x := argument(w, g)
		if costly || !isSmall(x) {
			return w.remember(operation{expr: e, x: x}, func() (exact.Number, *model.Fault) { return e.Apply(x) })
		}
		result, fault := e.Apply(x)
		w.fail(fault)
		return result
	}
}
