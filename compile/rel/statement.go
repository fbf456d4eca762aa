package rel

import "github.com/relc/relc/lang"

// A FileStatement may stand in a [File].
type FileStatement interface {
	statement
	inFile()
}

// A BlockStatement may stand in a block, and so in a file, which is the block "system".
type BlockStatement interface {
	FileStatement
	inBlock()
}

// A ComponentStatement may stand in a component.
type ComponentStatement interface {
	statement
	inComponent()
}

// A Statement may stand anywhere.
type Statement interface {
	BlockStatement
	ComponentStatement
}

type statement interface{ tree() lang.Statement }

// placed is any statement. Its place is fixed by the interface as which a constructor returns it.
type placed struct{ syntax lang.Statement }

func (p placed) tree() lang.Statement { return p.syntax }
func (placed) inFile()                {}
func (placed) inBlock()               {}
func (placed) inComponent()           {}

func trees[S statement](statements []S) []lang.Statement {
	list := make([]lang.Statement, len(statements))
	for i, s := range statements {
		list[i] = s.tree()
	}
	return list
}

// File is a whole model, for compile.Build.
func File(statements ...FileStatement) *lang.File { return &lang.File{Statements: trees(statements)} }

// Import brings in the params and templates of a .rel file.
func Import(path string) FileStatement { return placed{&lang.Import{Path: path}} }

// Param declares a constant that a run can replace.
func Param[T Term](name string, value T) FileStatement {
	return placed{&lang.Param{Name: named(name), Value: syntax(value)}}
}

// Let names an expression.
func Let[T Term](name string, value T) Statement {
	return placed{&lang.Let{Name: named(name), Value: syntax(value)}}
}

// Var declares a whole number that is part of the state, with its range and its initial value.
func Var[L, H, I Numeric](name string, low L, high H, initial I) BlockStatement {
	return placed{&lang.Var{Name: named(name), Low: syntax(low), High: syntax(high), Initial: syntax(initial)}}
}

// Flag declares a var that is a condition.
func Flag[T bool | Condition](name string, initial T) BlockStatement {
	return placed{&lang.Var{Name: named(name), Initial: syntax(initial)}}
}

// Crew declares a number of workers for each copy of the block.
func Crew[N Numeric](name string, workers N) BlockStatement {
	return placed{&lang.Crew{Name: named(name), Workers: syntax(workers)}}
}

// UpWhen says when the block is up. Without it, that is when all its parts are.
func UpWhen(condition Condition) BlockStatement {
	return placed{&lang.UpWhen{Condition: syntax(condition)}}
}

// DormantWhen says when the part is dormant.
func DormantWhen(condition Condition) Statement {
	return placed{&lang.DormantWhen{Condition: syntax(condition)}}
}

// A Part is a [BlockStatement] that declares some copies of a component or a block.
type Part struct{ syntax lang.Part }

func (p Part) tree() lang.Statement { return &p.syntax }
func (Part) inFile()                {}
func (Part) inBlock()               {}

// Component declares so many copies of a component.
func Component[N Numeric](name string, copies N, body ...ComponentStatement) Part {
	return Part{lang.Part{Kind: lang.Component, Name: named(name), Copies: syntax(copies), Body: trees(body)}}
}

// Block declares so many copies of a group of parts.
func Block[N Numeric](name string, copies N, body ...BlockStatement) Part {
	return Part{lang.Part{Kind: lang.Block, Name: named(name), Copies: syntax(copies), Body: trees(body)}}
}

// ComponentOf declares so many copies of a component whose body is a template's.
func ComponentOf[N Numeric](name string, copies N, template string, arguments ...Argument) Part {
	return Component(name, copies).of(template, arguments)
}

// BlockOf declares so many copies of a block whose body is a template's.
func BlockOf[N Numeric](name string, copies N, template string, arguments ...Argument) Part {
	return Block(name, copies).of(template, arguments)
}

func (p Part) of(template string, arguments []Argument) Part {
	p.syntax.Instance = &lang.Instance{Template: named(template)}
	for _, argument := range arguments {
		p.syntax.Instance.Arguments = append(p.syntax.Instance.Arguments, lang.Argument{Name: new(named(argument.name)), Value: argument.value})
	}
	return p
}

// Active returns the part with k of its copies active, and the others standing by.
func (p Part) Active(k Number) Part {
	p.syntax.Active = syntax(k)
	return p
}

// An Argument is a name and, unless it comes from [Needs], a value. Where a template is declared, the value is the default.
type Argument struct {
	name  string
	value lang.Expr
}

// Arg is an argument whose value is an expression.
func Arg[T Term](name string, value T) Argument { return Argument{name, syntax(value)} }

// PathArg is an argument that stands for a path: to a part, a crew, a var or anything else.
func PathArg(name, path string) Argument { return Argument{name, pathOf(path)} }

// Needs lists arguments of a template that have no default. Append any that have one.
func Needs(names ...string) []Argument {
	arguments := make([]Argument, len(names))
	for i, name := range names {
		arguments[i].name = name
	}
	return arguments
}

// ComponentTemplate declares a reusable body for components.
func ComponentTemplate(name string, arguments []Argument, body ...ComponentStatement) FileStatement {
	return template(lang.Component, name, arguments, trees(body))
}

// BlockTemplate declares a reusable body for blocks.
func BlockTemplate(name string, arguments []Argument, body ...BlockStatement) FileStatement {
	return template(lang.Block, name, arguments, trees(body))
}

func template(kind lang.PartKind, name string, arguments []Argument, body []lang.Statement) placed {
	declared := &lang.Template{Kind: kind, Name: named(name), Body: body}
	for _, argument := range arguments {
		declared.Parameters = append(declared.Parameters, lang.Parameter{Name: named(argument.name), Default: argument.value})
	}
	return placed{declared}
}
