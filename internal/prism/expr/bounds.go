package expr

import (
	"math"

	"github.com/relc/relc/internal/enclosure"
)

// bounds hold every finite value of an expression, over all values of its variables.
type bounds struct {
	enclosure.Real
	improper bool // it may also be infinite or NaN
}

var everything = between(math.Inf(-1), math.Inf(1))

func between(lower, upper float64) enclosure.Real { return enclosure.Real{Lower: lower, Upper: upper} }

// Range holds every finite value that the expression can take.
func (e *Expr) Range() enclosure.Real { return e.bounds.Real }

func (b bounds) magnitude() float64 { return max(-b.Lower, b.Upper) }

func boundsOfNumber(n Number) bounds { return bounds{n.real.Enclosure(), !n.isReal()} }

func boundsOfVariable(v *Variable) bounds {
	return bounds{Real: boundsOfNumber(integer(v.Low)).Hull(boundsOfNumber(integer(v.High)).Real)}
}

func boundsOfTable(table []float64) bounds {
	hull := enclosure.Exact(table[0])
	for _, entry := range table {
		hull = hull.Hull(enclosure.Exact(entry))
	}
	return bounds{Real: hull}
}

func boundsOfOperation(e *Expr) bounds {
	if e.typ == Bool {
		return bounds{Real: between(0, 1)}
	}
	a, b := e.operands[0].bounds, e.operands[len(e.operands)-1].bounds
	improper := a.improper || b.improper
	switch e.op {
	case If:
		a = e.operands[1].bounds
		return bounds{a.Hull(b.Real), a.improper || b.improper}
	case Negate:
		return bounds{a.Neg(), improper}
	case Add:
		return bounds{a.Add(b.Real), improper}
	case Multiply:
		return bounds{a.Mul(b.Real), improper}
	case Divide:
		return bounds{quotientRange(a.Real, e.operands[1]), improper || b.Contains(0)}
	case Min, Max:
		return bounds{extremeRange(e.op, a, b), improper}
	case Floor, Ceil, Round:
		return bounds{Real: between(math.Floor(a.Lower), math.Ceil(a.Upper))}
	case Mod:
		return bounds{Real: between(0, max(0, enclosure.AddUp(b.Upper, -1)))}
	case Power:
		return powerBounds(e)
	case Log:
		if improper || a.Lower <= 0 || b.Lower <= 1 {
			return bounds{everything, true}
		}
		return bounds{Real: a.Log().Div(b.Log())}
	}
	return a
}

// quotientRange takes the positive and the negative divisors apart. An int that is not zero is at least 1 away.
func quotientRange(dividend enclosure.Real, divisor *Expr) enclosure.Real {
	least := float64(bit(divisor.typ == Int))
	over := func(x, y enclosure.Real) enclosure.Real { return x.Div(between(max(y.Lower, least), y.Upper)) }
	b := divisor.bounds
	var hull enclosure.Real
	switch {
	case b.Upper > 0 && b.Lower < 0:
		hull = over(dividend, b.Real).Hull(over(dividend.Neg(), b.Neg()))
	case b.Upper > 0:
		hull = over(dividend, b.Real)
	case b.Lower < 0:
		hull = over(dividend.Neg(), b.Neg())
	}
	if b.improper {
		return hull.Hull(enclosure.Exact(0))
	}
	return hull
}

func extremeRange(op Op, a, b bounds) enclosure.Real {
	hull := between(min(a.Lower, b.Lower), min(a.Upper, b.Upper))
	if op == Max {
		hull = between(max(a.Lower, b.Lower), max(a.Upper, b.Upper))
	}
	if a.improper {
		hull = hull.Hull(b.Real)
	}
	if b.improper {
		hull = hull.Hull(a.Real)
	}
	return hull
}

func powerBounds(e *Expr) bounds {
	base, exponent := e.operands[0].bounds, e.operands[1].bounds
	if base.improper || exponent.improper {
		return bounds{everything, true}
	}
	if n, ok := smallExponent(e); ok {
		factor, product := base.Real, enclosure.Exact(1)
		if n%2 == 0 {
			factor = between(max(0, base.Lower, -base.Upper), base.magnitude())
		}
		for range n {
			product = product.Mul(factor)
		}
		return bounds{Real: product}
	}
	if base.Lower < 0 {
		return bounds{everything, e.typ == Double}
	}
	hull := base.Log().Mul(exponent.Real).Exp()
	if base.Lower == 0 {
		return bounds{hull.Hull(between(0, 1)), e.typ == Double && exponent.Lower < 0}
	}
	return bounds{Real: hull}
}

// smallExponent returns the exponent of a power, if it is a small natural constant.
func smallExponent(e *Expr) (n int, ok bool) {
	exponent := e.operands[1]
	if exponent.op != literal || !exponent.value.FitsInt() || uint64(exponent.value.Int()) > 16 {
		return 0, false
	}
	return int(exponent.value.Int()), true
}
