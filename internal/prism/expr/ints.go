package expr

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// safeInt is a magnitude below which a result has certainly not overflowed.
const safeInt = 0x1p62

// Int compiles an int, or a bool as 0 or 1.
func (c *Compiler) Int(e *Expr) func(*Frame) int64 {
	switch e.op {
	case literal:
		value := e.value.Int()
		return func(*Frame) int64 { return value }
	case read:
		v := e.variable
		return func(f *Frame) int64 { return v.Get(f.State) }
	case lookup:
		table, index := e.table, e.variable
		return func(f *Frame) int64 { return int64(table[index.Get(f.State)]) }
	case shared:
		return c.sharedWhole(e)
	case If:
		return choose(c.Bool(e.operands[0]), c.Int(e.operands[1]), c.Int(e.operands[2]))
	case Not, And, Or, Equal, Less, LessOrEqual:
		holds := c.Bool(e)
		return func(f *Frame) int64 { return bit(holds(f)) }
	case Floor, Ceil, Round:
		return c.rounding(e)
	case Negate, Add, Multiply:
		if e.bounds.magnitude() < safeInt {
			return c.uncheckedInt(e)
		}
	case Min:
		a, b := c.Int(e.operands[0]), c.Int(e.operands[1])
		return func(f *Frame) int64 { return min(a(f), b(f)) }
	case Max:
		a, b := c.Int(e.operands[0]), c.Int(e.operands[1])
		return func(f *Frame) int64 { return max(a(f), b(f)) }
	}
	return c.checkedInt(e)
}

func (c *Compiler) uncheckedInt(e *Expr) func(*Frame) int64 {
	if e.op == Add {
		return c.sumOfInts(e)
	}
	a := c.Int(e.operands[0])
	if e.op == Negate {
		return func(f *Frame) int64 { return -a(f) }
	}
	b := c.Int(e.operands[1])
	return func(f *Frame) int64 { return a(f) * b(f) }
}

// sumOfInts adds the variables and constants of a sum in one loop, since models count with such sums.
func (c *Compiler) sumOfInts(e *Expr) func(*Frame) int64 {
	var (
		constant  int64
		variables []*Variable
		others    []func(*Frame) int64
		collect   func(*Expr)
	)
	collect = func(term *Expr) {
		switch {
		case term.op == Add && term.bounds.magnitude() < safeInt:
			collect(term.operands[0])
			collect(term.operands[1])
		case term.op == literal:
			constant += term.value.Int()
		case term.op == read:
			constant += term.variable.Low
			variables = append(variables, term.variable)
		default:
			others = append(others, c.Int(term))
		}
	}
	collect(e)
	return func(f *Frame) int64 {
		sum := constant
		for _, v := range variables {
			sum += int64(v.Field(f.State))
		}
		for _, term := range others {
			sum += term(f)
		}
		return sum
	}
}

// checkedInt compiles an operation that may overflow or fail.
func (c *Compiler) checkedInt(e *Expr) func(*Frame) int64 {
	a, b := c.Int(e.operands[0]), func(*Frame) int64 { return -1 }
	if e.op != Negate {
		b = c.Int(e.operands[1])
	}
	op, exactly := e.op, c.exactly(e)
	return func(f *Frame) int64 {
		if result, ok := tryInt(op, a(f), b(f)); ok {
			return result
		}
		return exactly(f).whole
	}
}

func tryInt(op Op, x, y int64) (result int64, ok bool) {
	switch op {
	case Add:
		return x + y, math.Abs(float64(x)+float64(y)) < safeInt
	case Mod:
		if y <= 0 {
			return 0, false
		}
		remainder := x % y
		return remainder + y*bit(remainder < 0), true
	case Power:
		result, ok = 1, 0 <= y && y < 64
		for ; ok && y > 0; y-- {
			result, ok = tryInt(Multiply, result, x)
		}
		return result, ok
	}
	return x * y, math.Abs(float64(x)*float64(y)) < safeInt
}

// rounding trusts the float64 when both ends of its margin round to the same integer.
func (c *Compiler) rounding(e *Expr) func(*Frame) int64 {
	operand, exactly := c.Double(e.operands[0]), c.exactly(e)
	doubt := enclosure.Roundings(3 * operand.Roundings)
	round := map[Op]func(float64) float64{Floor: math.Floor, Ceil: math.Ceil, Round: roundHalfUp}[e.op]
	return func(f *Frame) int64 {
		x := operand.Value(f)
		margin := doubt * math.Abs(x)
		if whole := round(x - margin); whole == round(x+margin) && math.Abs(whole) < safeInt {
			return int64(whole)
		}
		return exactly(f).whole
	}
}

func roundHalfUp(x float64) float64 {
	nearest := math.Round(x) // ties go away from zero
	if x-nearest == 0.5 {
		return nearest + 1
	}
	return nearest
}
