package expr

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// Bool compiles a condition.
func (c *Compiler) Bool(e *Expr) func(*Frame) bool {
	switch e.op {
	case read:
		v := e.variable
		return func(f *Frame) bool { return v.Field(f.State) != 0 }
	case Not:
		a := c.Bool(e.operands[0])
		return func(f *Frame) bool { return !a(f) }
	case And:
		a, b := c.Bool(e.operands[0]), c.Bool(e.operands[1])
		return func(f *Frame) bool { return a(f) && b(f) }
	case Or:
		a, b := c.Bool(e.operands[0]), c.Bool(e.operands[1])
		return func(f *Frame) bool { return a(f) || b(f) }
	case Equal, Less, LessOrEqual:
		if e.operands[0].typ == Double || e.operands[1].typ == Double {
			return c.compareDoubles(e)
		}
		return c.compareInts(e)
	}
	value := c.Int(e)
	return func(f *Frame) bool { return value(f) != 0 }
}

func (c *Compiler) compareInts(e *Expr) func(*Frame) bool {
	if subject, low, high, ok := asRangeTest(e); ok {
		width := uint64(high - low)
		if v := subject.variable; subject.op == read {
			return func(f *Frame) bool { return uint64(v.Get(f.State)-low) <= width }
		}
		value := c.Int(subject)
		return func(f *Frame) bool { return uint64(value(f)-low) <= width }
	}
	a, b := c.Int(e.operands[0]), c.Int(e.operands[1])
	switch e.op {
	case Equal:
		return func(f *Frame) bool { return a(f) == b(f) }
	case Less:
		return func(f *Frame) bool { return a(f) < b(f) }
	}
	return func(f *Frame) bool { return a(f) <= b(f) }
}

// asRangeTest reads a comparison with a constant as low ≤ subject ≤ high, for a range that is not empty.
func asRangeTest(e *Expr) (subject *Expr, low, high int64, ok bool) {
	strict := bit(e.op == Less)
	if limit, ok := e.operands[1].Constant(); ok && limit > math.MinInt64 {
		if e.op == Equal {
			return e.operands[0], limit, limit, true
		}
		return e.operands[0], math.MinInt64, limit - strict, true
	}
	if limit, ok := e.operands[0].Constant(); ok && limit < math.MaxInt64 && e.op != Equal {
		return e.operands[1], limit + strict, math.MaxInt64, true
	}
	return nil, 0, 0, false
}

func (c *Compiler) compareDoubles(e *Expr) func(*Frame) bool {
	a, b, exactly := c.Double(e.operands[0]), c.Double(e.operands[1]), c.exactly(e)
	doubt := enclosure.Roundings(2 * (a.Roundings + b.Roundings))
	ifLess, ifEqual := e.op != Equal, e.op != Less
	return func(f *Frame) bool {
		x, y := a.Value(f), b.Value(f)
		margin := doubt * (math.Abs(x) + math.Abs(y))
		switch {
		case y-x > margin:
			return ifLess
		case x-y > margin:
			return false
		case margin == 0:
			return ifEqual
		}
		return exactly(f).whole != 0
	}
}
