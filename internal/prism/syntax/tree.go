// Package syntax reads the PRISM language: models, properties files, and the pieces that a command line gives.
//
// The text is scanned once and cut into statements, and a participle grammar reads each statement apart, so that
// one run reports several mistakes. What the language has but relc does not solve is recognised here, by its
// tokens, and refused by name.
package syntax

import "github.com/relc/relc/lang"

// A Name is an identifier, or the inside of a quoted one. Its Text is empty where an optional name is left out.
type Name struct {
	lang.Span
	Text string
}

// A Kind is a form of expression.
type Kind int

// The kinds, and what an Expr of each holds.
const (
	Number     Kind = iota // Text
	Truth                  // Text is true or false
	Identifier             // Text
	LabelName              // Text, without the quotes
	Prefix                 // Text is ! or -; one operand
	Chain                  // Operators of one precedence, with Operands around and between them
	Cases                  // Operands: pairs of a condition and a value, then the value otherwise
	Call                   // Text is the function
)

// An Expr is an expression.
type Expr struct {
	lang.Span
	Kind      Kind
	Text      string
	Operands  []*Expr
	Operators []string
}

// A File is a model or a properties file.
type File struct {
	Constants  []*Constant
	Formulas   []*Definition
	Labels     []*Definition
	Globals    []*Variable
	Modules    []*Module
	Rewards    []*Rewards
	Initial    *Expr // the condition of init … endinit
	Properties []*Property
}

// A Definition names an expression.
type Definition struct {
	Name  Name
	Value *Expr
}

// A Constant has the Type int, double or bool. Its Value is nil if the file leaves it open.
type Constant struct {
	Definition
	Type string
}

// A Variable has the Type int or bool. Low and High are nil unless it has a range, and Initial may be nil.
type Variable struct {
	Name               Name
	Type               string
	Low, High, Initial *Expr
}

// A Module has variables and commands, or else is a copy of Base with some names replaced.
type Module struct {
	Name      Name
	Variables []*Variable
	Commands  []*Command
	Base      Name
	Renamings []Renaming
}

// A Renaming replaces one name in the copy of a module.
type Renaming struct {
	Old, New Name
}

// A Command is a guard and the branches that race while it holds.
type Command struct {
	Action   Name
	Guard    *Expr
	Branches []*Branch
}

// A Branch is an update and its rate. A nil Rate is 1.
type Branch struct {
	lang.Span
	Rate        *Expr
	Assignments []*Definition
}

// Rewards are one reward structure.
type Rewards struct {
	Name  Name
	Items []*RewardItem
}

// A RewardItem is earned in states or, if Action is not nil, on transitions.
type RewardItem struct {
	Action       *Name
	Guard, Value *Expr
}

// A Property is a query of CSL. If it is one that relc does not solve, it has only a Span, a Name and a Refusal.
type Property struct {
	lang.Span
	Name    Name
	Refusal *lang.Diagnostic
	// Operator is P, S or R. Rewards is the label or the number after R, or nil.
	Operator Name
	Rewards  *Expr
	// Relation compares the value with the Threshold. It is empty for =?.
	Relation  string
	Threshold *Expr
	// Temporal is one of F, G, X, U, I, C and S, or empty.
	Temporal Name
	// Left stands before U, and Right after the operator. From and To are its time bounds. Any may be nil.
	Left, Right, From, To *Expr
	// Strict tells that the time bound is < or >.
	Strict bool
}

// A Measure is a query in the words of the .rel language, with expressions in those of PRISM.
type Measure struct {
	// Span is the kind with its argument.
	lang.Span
	Kind Name
	// Argument may be nil. Percent tells that a percent sign follows it.
	Argument *Expr
	Percent  bool
	// When is at, over or empty.
	When  Name
	Times []*Expr
}
