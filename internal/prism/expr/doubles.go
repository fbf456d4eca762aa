package expr

import "math"

// An Approximation computes a number in floating point. Its Value has at most the relative error that so many
// Roundings leave in a product, so zero and the sign are exact. It is NaN where [Number.Float] is.
type Approximation struct {
	Value     func(*Frame) float64
	Roundings int
}

const (
	// maxRoundings is the count beyond which a node is always evaluated exactly.
	maxRoundings = 256
	// maxCancellation is the factor by which a difference may magnify the errors of its terms.
	maxCancellation = 4
)

// Double compiles a double or an int.
func (c *Compiler) Double(e *Expr) Approximation {
	if e.op == literal {
		value := e.value.Float()
		return Approximation{func(*Frame) float64 { return value }, e.value.Roundings()}
	}
	if e.typ != Double {
		value := c.Int(e)
		rounded := e.bounds.magnitude() > 0x1p53
		return Approximation{func(f *Frame) float64 { return float64(value(f)) }, int(bit(rounded))}
	}
	if fast, ok := c.fastDouble(e); ok && fast.Roundings <= maxRoundings {
		return fast
	}
	exactly := c.exactly(e)
	return Approximation{func(f *Frame) float64 { return exactly(f).double }, 1}
}

func (c *Compiler) fastDouble(e *Expr) (fast Approximation, ok bool) {
	switch e.op {
	case lookup:
		return c.entry(e), true
	case shared:
		return c.sharedDouble(e), true
	case widen:
		return c.Double(e.operands[0]), true
	case Negate:
		a := c.Double(e.operands[0])
		return Approximation{func(f *Frame) float64 { return 0 - a.Value(f) }, a.Roundings}, true
	case If:
		a, b := c.Double(e.operands[1]), c.Double(e.operands[2])
		return Approximation{choose(c.Bool(e.operands[0]), a.Value, b.Value), max(a.Roundings, b.Roundings)}, true
	case Add:
		return c.sum(e), true
	case Multiply:
		return c.product(e), true
	case Divide:
		return c.quotient(e), true
	case Min, Max:
		return c.extreme(e), true
	case Power:
		if n, ok := smallExponent(e); ok {
			return c.smallPower(e, n), true
		}
	}
	return Approximation{}, false
}

func (c *Compiler) entry(e *Expr) Approximation {
	return Approximation{Value: func(f *Frame) float64 {
		if x := e.table[e.variable.Get(f.State)]; x == 0 || ordinary(x) {
			return x
		}
		return math.NaN()
	}}
}

func (c *Compiler) sum(e *Expr) Approximation {
	a, b, exactly := c.Double(e.operands[0]), c.Double(e.operands[1]), c.exactly(e)
	inherited, leastShare := max(a.Roundings, b.Roundings), 0.0
	left, right := e.operands[0].bounds, e.operands[1].bounds
	if inherited > 0 && (left.Lower < 0 && right.Upper > 0 || left.Upper > 0 && right.Lower < 0) {
		// One more rounding pays for the test below, and for the errors of second order.
		inherited, leastShare = maxCancellation*inherited+1, 1.0/maxCancellation
	}
	return Approximation{Roundings: inherited + 1, Value: func(f *Frame) float64 {
		x, y := a.Value(f), b.Value(f)
		sum := x + y
		if math.Abs(sum) >= leastShare*(math.Abs(x)+math.Abs(y)) && (sum == 0 || ordinary(sum)) {
			return sum
		}
		return exactly(f).double
	}}
}

func (c *Compiler) product(e *Expr) Approximation {
	a, b, exactly := c.Double(e.operands[0]), c.Double(e.operands[1]), c.exactly(e)
	roundings := a.Roundings + b.Roundings + 1
	if factor, v, ok := asMultiple(e); ok {
		return Approximation{func(f *Frame) float64 { return factor * float64(v.Get(f.State)) }, roundings}
	}
	return Approximation{Roundings: roundings, Value: func(f *Frame) float64 {
		x, y := a.Value(f), b.Value(f)
		if product := x * y; ordinary(product) || product == 0 && (x == 0 || y == 0) {
			return product
		}
		return exactly(f).double
	}}
}

// asMultiple recognises the commonest rate: a variable times a constant, too moderate for the product to overflow.
func asMultiple(e *Expr) (factor float64, v *Variable, ok bool) {
	constant, variable := e.operands[0], e.operands[1]
	if constant.op != literal {
		constant, variable = variable, constant
	}
	if constant.op != literal || variable.op != read {
		return 0, nil, false
	}
	factor = constant.value.Float()
	return factor, variable.variable, ordinary(factor * 0x1p64)
}

func (c *Compiler) quotient(e *Expr) Approximation {
	a, b, exactly := c.Double(e.operands[0]), c.Double(e.operands[1]), c.exactly(e)
	return Approximation{Roundings: a.Roundings + b.Roundings + 1, Value: func(f *Frame) float64 {
		x := a.Value(f)
		if quotient := x / b.Value(f); ordinary(quotient) || quotient == 0 && x == 0 {
			return quotient
		}
		return exactly(f).double
	}}
}

func (c *Compiler) extreme(e *Expr) Approximation {
	a, b, exactly := c.Double(e.operands[0]), c.Double(e.operands[1]), c.exactly(e)
	least := e.op == Min
	return Approximation{Roundings: max(a.Roundings, b.Roundings), Value: func(f *Frame) float64 {
		switch x, y := a.Value(f), b.Value(f); {
		case math.IsNaN(x + y):
			return exactly(f).double
		case (x < y) == least:
			return x
		default:
			return y
		}
	}}
}

func (c *Compiler) smallPower(e *Expr, n int) Approximation {
	base, exactly := c.Double(e.operands[0]), c.exactly(e)
	return Approximation{Roundings: n * (base.Roundings + 1), Value: func(f *Frame) float64 {
		x, product := base.Value(f), 1.0
		for range n {
			product *= x
		}
		if ordinary(product) || x == 0 {
			return product
		}
		return exactly(f).double
	}}
}
