package model

// MapOperands returns a copy of an expression in which each operand has been replaced. An expression without
// operands is returned as it is.
func MapOperands(e Expr, replace func(Expr) Expr) Expr {
	operands := e.Operands()
	mapped := make([]Expr, len(operands))
	for i, operand := range operands {
		mapped[i] = replace(operand)
	}
	switch e := e.(type) {
	case *Not:
		return &Not{mapped[0]}
	case *Logic:
		return &Logic{e.Op, mapped}
	case *Compare:
		return &Compare{e.Span, e.Op, mapped[0], mapped[1]}
	case *AtLeast:
		return &AtLeast{mapped[0], mapped[1:]}
	case *If:
		return &If{mapped[0], mapped[1], mapped[2], e.IsCondition}
	case *Arithmetic:
		return &Arithmetic{e.Span, e.Op, mapped[0], mapped[1]}
	case *Call:
		return &Call{e.Span, e.Function, mapped[0]}
	case *Reduce:
		return &Reduce{e.Reduction, mapped}
	case *Checked:
		return &Checked{e.Span, e.Role, mapped[0]}
	}
	return e
}
