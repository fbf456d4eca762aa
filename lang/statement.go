package lang

// A Node is any element of the syntax tree. In every node, an optional element
// that was not written is nil.
type Node interface {
	Extent() Span
}

// A File is a parsed model. Its statements are the body of the block "system".
type File struct {
	Source     *Source // nil for a tree that was built without text
	Statements []Statement
}

// A Name is one occurrence of an identifier, in Unicode normal form C.
type Name struct {
	Span
	Text string
}

// A Statement is a line of a file, a block or a component: one of [*Import],
// [*Param], [*Template], [*Part], [*UpWhen], [*DormantWhen], [*Replaced],
// [*Crew], [*Var], [*Let], [*Event], [*Start], [*Measure], [*Require],
// [*States], [*Fails], [*Repaired] and [*Arrow].
type Statement interface {
	Node
	statement()
}

// An Import is `import "Path"`.
type Import struct {
	Span
	Path string
}

// A Param is `param Name = Value`.
type Param struct {
	Span
	Name  Name
	Value Expr
}

// A PartKind tells components from blocks. Its value is the keyword.
type PartKind string

// The kinds of part.
const (
	Component PartKind = "component"
	Block     PartKind = "block"
)

// A Template is `template Kind Name(Parameters) { Body }`.
type Template struct {
	Span
	Kind       PartKind
	Name       Name
	Parameters []Parameter
	Body       []Statement
}

// A Parameter of a template is `Name` or `Name = Default`.
type Parameter struct {
	Name    Name
	Default Expr // optional
}

// A Part is `Kind Name[Copies] active Active`, then `{ Body }` or `: Instance`.
type Part struct {
	Span
	Kind     PartKind
	Name     Name
	Copies   Expr // optional
	Active   Expr // optional
	Body     []Statement
	Instance *Instance // in place of a body
}

// An Instance is the use of a template: `Template(Arguments)`.
type Instance struct {
	Span
	Template  Name
	Arguments []Argument
}

// An Argument of an instance is `Value` or `Name = Value`.
type Argument struct {
	Name  *Name // nil for an argument given by position
	Value Expr
}

// An UpWhen is `up when Condition`.
type UpWhen struct {
	Span
	Condition Expr
}

// A DormantWhen is `dormant when Condition`.
type DormantWhen struct {
	Span
	Condition Expr
}

// A Crew is `crew Name[Workers]`.
type Crew struct {
	Span
	Name    Name
	Workers Expr // optional
}

// A Var is `var Name: Low..High = Initial`, or `var Name = Initial` for a condition.
type Var struct {
	Span
	Name      Name
	Low, High Expr // both or neither
	Initial   Expr
}

// A Let is `let Name = Value`.
type Let struct {
	Span
	Name  Name
	Value Expr
}

// A Start is `start Name { Actions }`.
type Start struct {
	Span
	Name    Name
	Actions []Action
}

// A Measure is `measure Name = Query`.
type Measure struct {
	Span
	Name  Name
	Query *Query
}

// A Query is `Kind(Argument) at Times from Start`, or the same with `over`.
// Any name parses as a kind.
type Query struct {
	Span
	Kind     Name
	Argument Expr   // optional
	Times    []Expr // optional
	Over     bool   // the times follow `over`, not `at`
	Start    *Name  // optional
}

// A Require is `require Measure Op Bound`, where Op is <, <=, > or >=.
type Require struct {
	Span
	Measure Name
	Op      Operator
	Bound   Expr
}

// A States is `state Names` or `up state Names`.
type States struct {
	Span
	Up    bool
	Names []Name
}

func (*Import) statement()      {}
func (*Param) statement()       {}
func (*Template) statement()    {}
func (*Part) statement()        {}
func (*UpWhen) statement()      {}
func (*DormantWhen) statement() {}
func (*Crew) statement()        {}
func (*Var) statement()         {}
func (*Let) statement()         {}
func (*Start) statement()       {}
func (*Measure) statement()     {}
func (*Require) statement()     {}
func (*States) statement()      {}
