package lang

import (
	"math/big"
	"strings"
)

// An Expr is one of [*Number], [*Unit], [*Bool], [*Path], [*Status], [*Is],
// [*Of], [*Call], [*Unary], [*Binary] and [*Conditional].
type Expr interface {
	Node
	expr()
}

// A Number is a literal, such as `0.5`, `99.9%` or `8 h`.
type Number struct {
	Span
	Value *big.Rat // exactly as written; a percentage is already divided by 100
	Unit  *Unit    // optional
}

// A Bool is `true` or `false`.
type Bool struct {
	Span
	Value bool
}

// A Path is names joined by dots. The first may be "system".
type Path struct {
	Span
	Names []Name
}

// String returns the path as it is written.
func (p *Path) String() string {
	texts := make([]string, len(p.Names))
	for i, name := range p.Names {
		texts[i] = name.Text
	}
	return strings.Join(texts, ".")
}

// A StatusKind is what a part can say of itself. Its value is the keyword.
type StatusKind string

// The kinds of status.
const (
	Up      StatusKind = "up"
	Down    StatusKind = "down"
	Dormant StatusKind = "dormant"
)

// A Status is `up`, `down` or `dormant`, said of the part in whose body it stands.
type Status struct {
	Span
	Kind StatusKind
}

// An Is is `Path is State`. The state may be "up" or "down".
type Is struct {
	Span
	Path  *Path
	State Name
}

// A Quantifier says how many of a list must hold.
type Quantifier string

// The quantifiers.
const (
	All     Quantifier = "all"
	Any     Quantifier = "any"
	None    Quantifier = "none"
	AtLeast Quantifier = "at least"
)

// An Of is `all of Items`, `any of Items`, `none of Items` or `Count of Items`.
type Of struct {
	Span
	Quantifier Quantifier
	Count      Expr // only with AtLeast
	Items      []Expr
}

// A Call is `Function(Arguments)`. Any name parses as a function.
type Call struct {
	Span
	Function  Name
	Arguments []Expr
}

// An Operator is a unary or binary operator. Its value is its spelling.
type Operator string

// The operators, from loosest to tightest.
const (
	Or             Operator = "or"
	And            Operator = "and"
	Not            Operator = "not"
	Equal          Operator = "=="
	NotEqual       Operator = "!="
	Less           Operator = "<"
	LessOrEqual    Operator = "<="
	Greater        Operator = ">"
	GreaterOrEqual Operator = ">="
	Plus           Operator = "+"
	Minus          Operator = "-"
	Times          Operator = "*"
	Divide         Operator = "/"
	Power          Operator = "^"
)

// A Unary is `not Operand` or `-Operand`.
type Unary struct {
	Span
	Op      Operator
	Operand Expr
}

// A Binary is `Left Op Right`.
type Binary struct {
	Span
	Op          Operator
	Left, Right Expr
}

// A Conditional is `if Condition then Then else Else`.
type Conditional struct {
	Span
	Condition, Then, Else Expr
}

func (*Number) expr()      {}
func (*Unit) expr()        {}
func (*Bool) expr()        {}
func (*Path) expr()        {}
func (*Status) expr()      {}
func (*Is) expr()          {}
func (*Of) expr()          {}
func (*Call) expr()        {}
func (*Unary) expr()       {}
func (*Binary) expr()      {}
func (*Conditional) expr() {}
