package model

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
)

// An Expr is a condition or a number, and its operands have the types that it needs.
//
// The conditions are Truth, *Not, *Logic, *Compare and *AtLeast. The numbers are Const, *Arithmetic, *Call, *Reduce
// and *Checked. A *Ref, an *If and a *Fault may be either.
type Expr interface {
	// Operands returns the expressions directly inside this one. It does not follow a Ref to its definition.
	Operands() []Expr
}

// A Const is a constant number.
type Const struct{ Value exact.Number }

// A Truth is a constant condition.
type Truth bool

// A Fault is a constant that has no value, such as 1/0. It is an error only if it is evaluated.
type Fault struct{ Diagnostic lang.Diagnostic }

// A Reach is all the copies of Part in one copy of From: the copy in which, or inside which, an expression is read.
// Part is Within From.
type Reach struct{ From, Part *Part }

// Copies returns how many copies are reached.
func (r Reach) Copies() int { return r.Part.CopiesIn(r.From) }

// An Attribute is what a Ref reads of a part.
type Attribute int

// The attributes.
const (
	IsUp      Attribute = iota
	IsDown              // the opposite of IsUp
	IsDormant           // by its own or an enclosing `dormant when`, or as or in a copy that is not active
	InState             // the component is in Ref.State
	VarValue            // the value of Ref.Var
	LetValue            // the value of Ref.Let
	EventRate           // the current rate of Ref.Event, after its guard and its share of a crew
)

// A Ref is one value for each copy that it reaches. Unless it reaches exactly one, it is an item of an AtLeast or a
// Reduce.
type Ref struct {
	Reach
	Attribute Attribute
	State     int
	Var       *Var
	Let       *Let
	Event     *Line
}

// A Not is the opposite of a condition.
type Not struct{ Operand Expr }

// A Logic joins conditions with lang.And or lang.Or. It evaluates them from the left, and only as far as it must.
type Logic struct {
	Op    lang.Operator
	Terms []Expr
}

// A Compare is a comparison of two numbers.
type Compare struct {
	Span        lang.Span
	Op          lang.Operator
	Left, Right Expr
}

// An AtLeast holds if Count or more of the copies of its items do. It is `k of`, `all of`, `any of` and, under a Not,
// `none of`.
type AtLeast struct {
	Count Expr
	Items []Expr
}

// An If evaluates its condition and one of its branches.
type If struct {
	Condition, Then, Else Expr
	// IsCondition tells that the branches are conditions.
	IsCondition bool
}

// Modulo is the Op of an Arithmetic for the function mod.
const Modulo lang.Operator = "mod"

// An Arithmetic is a sum, a difference, a product, a quotient, a power or a remainder.
type Arithmetic struct {
	Span        lang.Span
	Op          lang.Operator
	Left, Right Expr
}

// A Function is a function of one number. Its value is its name.
type Function string

// The functions.
const (
	Abs   Function = "abs"
	Floor Function = "floor"
	Ceil  Function = "ceil"
	Exp   Function = "exp"
	Log   Function = "log"
	Sqrt  Function = "sqrt"
)

// A Call applies a function.
type Call struct {
	Span     lang.Span
	Function Function
	Argument Expr
}

// A Reduction makes one number of many. Its value is its name.
type Reduction string

// The reductions. Count is of conditions, and the others are of numbers.
const (
	Count Reduction = "count"
	Sum   Reduction = "sum"
	Min   Reduction = "min"
	Max   Reduction = "max"
)

// A Reduce combines all the copies of its items. Min and Max have at least one.
type Reduce struct {
	Reduction Reduction
	Items     []Expr
}

// A Checked is a number that is a fault unless it suits its role.
type Checked struct {
	Span  lang.Span
	Role  Role
	Value Expr
}

// Operands returns nothing.
func (Const) Operands() []Expr { return nil }

// Operands returns nothing.
func (Truth) Operands() []Expr { return nil }

// Operands returns nothing.
func (*Fault) Operands() []Expr { return nil }

// Operands returns nothing.
func (*Ref) Operands() []Expr { return nil }

// Operands returns the operand.
func (e *Not) Operands() []Expr { return []Expr{e.Operand} }

// Operands returns the terms.
func (e *Logic) Operands() []Expr { return e.Terms }

// Operands returns both sides.
func (e *Compare) Operands() []Expr { return []Expr{e.Left, e.Right} }

// Operands returns the count and the items.
func (e *AtLeast) Operands() []Expr { return append([]Expr{e.Count}, e.Items...) }

// Operands returns the condition and the branches.
func (e *If) Operands() []Expr { return []Expr{e.Condition, e.Then, e.Else} }

// Operands returns both sides.
func (e *Arithmetic) Operands() []Expr { return []Expr{e.Left, e.Right} }

// Operands returns the argument.
func (e *Call) Operands() []Expr { return []Expr{e.Argument} }

// Operands returns the items.
func (e *Reduce) Operands() []Expr { return e.Items }

// Operands returns the value.
func (e *Checked) Operands() []Expr { return []Expr{e.Value} }

// CopiesOf returns the number of values that an item of an AtLeast or a Reduce stands for.
func CopiesOf(item Expr) int {
	if ref, ok := item.(*Ref); ok {
		return ref.Copies()
	}
	return 1
}

// IsCondition tells a condition from a number. A Fault, which has no value, passes for a number.
func IsCondition(e Expr) bool {
	switch e := e.(type) {
	case Truth, *Not, *Logic, *Compare, *AtLeast:
		return true
	case *If:
		return e.IsCondition
	case *Ref:
		return e.Attribute <= InState || e.Var != nil && e.Var.IsCondition || e.Let != nil && e.Let.IsCondition
	}
	return false
}

// Definitions returns the expressions that reading the Ref in one copy of its part may evaluate. Each is read in
// that copy or in one that encloses it. For EventRate, they leave out the other jobs of the event's crew.
func (e *Ref) Definitions() []Expr {
	var definitions []Expr
	switch e.Attribute {
	case IsUp, IsDown:
		if e.Part.IsBlock {
			definitions = append(definitions, e.Part.Up)
		}
	case IsDormant:
		for part := e.Part; part != nil; part = part.Parent {
			if part.DormantWhen != nil {
				definitions = append(definitions, part.DormantWhen)
			}
		}
	case LetValue:
		definitions = append(definitions, e.Let.Value)
	case EventRate:
		definitions = e.Event.Exprs()
	}
	return definitions
}

// Refs returns every Ref that the expressions may read, those in the definitions of others too, each once.
func Refs(exprs ...Expr) []*Ref {
	var refs []*Ref
	seen := make(map[Expr]bool)
	var visit func([]Expr)
	visit = func(exprs []Expr) {
		for _, e := range exprs {
			if e == nil || seen[e] {
				continue
			}
			seen[e] = true
			if ref, ok := e.(*Ref); ok {
				refs = append(refs, ref)
				visit(ref.Definitions())
			}
			visit(e.Operands())
		}
	}
	visit(exprs)
	return refs
}
