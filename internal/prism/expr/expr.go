// Package expr holds the typed expressions of the PRISM language and evaluates them on packed states.
//
// An expression means what it says in real arithmetic: 0.1 is one tenth, and 0.1*3 = 0.3 holds. There are two
// evaluators. The exact one works on the numbers of package exact; it folds constants and defines the meaning. The fast one is a tree
// of closures over float64 that knows how many roundings its result may have suffered. Where that is not enough (a
// difference that cancels, a comparison too close to call, an overflow, a fault) the closure asks the exact
// evaluator, and the answer is remembered for the values of the variables concerned. So every condition and integer
// is exact, and every double has a small, known relative error.
package expr

import "github.com/relc/relc/lang"

// A Type is one of the language's three types.
type Type int

// The types.
const (
	Bool Type = iota
	Int
	Double
)

// String returns the type's keyword.
func (t Type) String() string { return [...]string{"bool", "int", "double"}[t] }

// An Op is what a node computes from its operands.
type Op int

// The operations. Those from Not to LessOrEqual yield a Bool.
const (
	literal Op = iota
	read       // a variable
	lookup     // an entry of a table
	shared     // its operand, evaluated at most once in a state
	widen      // an int as a double
	Not
	And
	Or
	Equal
	Less
	LessOrEqual
	If
	Negate
	Add
	Multiply
	Divide
	Min
	Max
	Floor
	Ceil
	Round
	Power
	Mod
	Log
)

// An Expr is a node of an expression. It never changes, and may be an operand of several others.
type Expr struct {
	op       Op
	typ      Type
	span     lang.Span
	operands []*Expr
	value    Number    // of a literal
	table    []float64 // of a lookup
	variable *Variable // the only variable that the expression reads, if there is just one
	varies   bool      // whether it reads any
	depth    int
	bounds   bounds
}

// Literal is a constant of the given type.
func Literal(t Type, value Number, span lang.Span) *Expr {
	return &Expr{op: literal, typ: t, span: span, value: value, bounds: boundsOfNumber(value)}
}

// Truth is the constant true or false.
func Truth(holds bool) *Expr { return Literal(Bool, truth(holds), lang.Span{}) }

// Integer is a constant int.
func Integer(n int64) *Expr { return Literal(Int, integer(n), lang.Span{}) }

// Read is the value of a variable.
func Read(v *Variable) *Expr {
	return &Expr{op: read, typ: v.Type, variable: v, varies: true, bounds: boundsOfVariable(v)}
}

// Lookup is the entry of a table of finite numbers at a variable whose values are its indices.
func Lookup(t Type, table []float64, index *Variable) *Expr {
	return &Expr{op: lookup, typ: t, table: table, variable: index, varies: true, bounds: boundsOfTable(table)}
}

// Share marks an expression that will be used several times, so that it is evaluated once in a state.
func Share(e *Expr) *Expr {
	if len(e.operands) == 0 || e.op == shared {
		return e
	}
	return node(shared, e.typ, e.span, e)
}

// AsDouble converts an int to a double, and leaves a double as it is.
func AsDouble(e *Expr) *Expr {
	if e.typ != Int {
		return e
	}
	return fold(node(widen, Double, e.span, e))
}

// New applies an operation to operands of the right number and types, and folds what is constant.
func New(op Op, span lang.Span, operands ...*Expr) *Expr {
	t := resultType(op, operands)
	if simpler := simplify(op, operands); simpler != nil {
		if t == Double {
			return AsDouble(simpler)
		}
		return simpler
	}
	return fold(node(op, t, span, operands...))
}

// Join applies an associative operation to one or more operands. The tree is balanced, which keeps both the
// recursion and the count of roundings logarithmic.
func Join(op Op, span lang.Span, operands []*Expr) *Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return New(op, span, Join(op, span, operands[:half]), Join(op, span, operands[half:]))
}

func node(op Op, t Type, span lang.Span, operands ...*Expr) *Expr {
	e := &Expr{op: op, typ: t, span: span, operands: operands}
	for _, operand := range operands {
		e.depth = max(e.depth, operand.depth+1)
		switch {
		case operand.varies && !e.varies:
			e.varies, e.variable = true, operand.variable
		case operand.varies && operand.variable != e.variable:
			e.variable = nil
		}
	}
	e.bounds = boundsOfOperation(e)
	return e
}

func resultType(op Op, operands []*Expr) Type {
	switch op {
	case Not, And, Or, Equal, Less, LessOrEqual:
		return Bool
	case Floor, Ceil, Round, Mod:
		return Int
	case Divide, Log:
		return Double
	}
	widest := Bool
	for _, operand := range operands {
		widest = max(widest, operand.typ)
	}
	return widest
}

// simplify returns the operand to which a constant condition reduces an operation, or nil.
func simplify(op Op, operands []*Expr) *Expr {
	is := func(i int, holds bool) bool { return operands[i].op == literal && operands[i].value.IsTrue() == holds }
	switch op {
	case If:
		if is(0, true) {
			return operands[1]
		} else if is(0, false) {
			return operands[2]
		}
	case And, Or:
		neutral := op == And
		if is(0, neutral) {
			return operands[1]
		} else if is(0, !neutral) || is(1, neutral) {
			return operands[0]
		}
	}
	return nil
}

// fold replaces an operation on literals with its value. One that fails stays, since it may never be evaluated.
func fold(e *Expr) *Expr {
	for _, operand := range e.operands {
		if operand.op != literal {
			return e
		}
	}
	value, err := e.Exact(nil)
	if err != nil {
		return e
	}
	return Literal(e.typ, value, e.span)
}

// Type returns the expression's type.
func (e *Expr) Type() Type { return e.typ }

// Varies reports whether the expression reads the state.
func (e *Expr) Varies() bool { return e.varies }

// Depth is the length of the longest path from the expression to a leaf.
func (e *Expr) Depth() int { return e.depth }

// OnlyVariable returns the variable that the expression reads, or nil if there are none or several.
func (e *Expr) OnlyVariable() *Variable { return e.variable }

// Conjuncts splits a condition at its outermost & signs, in order. A formula is one conjunct.
func (e *Expr) Conjuncts() []*Expr {
	if e.op != And {
		return []*Expr{e}
	}
	return append(e.operands[0].Conjuncts(), e.operands[1].Conjuncts()...)
}

// Constant returns the value of a constant int or bool.
func (e *Expr) Constant() (value int64, ok bool) {
	if e.op != literal || e.typ == Double {
		return 0, false
	}
	return e.value.Int(), true
}

// Step returns c if the expression is v + c for a constant int c.
func (e *Expr) Step(v *Variable) (c int64, ok bool) {
	isV := func(e *Expr) bool { return e.op == read && e.variable == v }
	switch {
	case isV(e):
		return 0, true
	case e.op == Add && isV(e.operands[0]):
		return e.operands[1].Constant()
	}
	return 0, false
}

// Variables lists the variables that the expression reads.
func (e *Expr) Variables() []*Variable {
	var found []*Variable
	seen, listed := map[*Expr]bool{}, map[*Variable]bool{}
	var visit func(*Expr)
	visit = func(e *Expr) {
		switch {
		case !e.varies || seen[e] || listed[e.variable]:
		case e.variable != nil:
			listed[e.variable] = true
			found = append(found, e.variable)
		default:
			seen[e] = true
			for _, operand := range e.operands {
				visit(operand)
			}
		}
	}
	visit(e)
	return found
}
