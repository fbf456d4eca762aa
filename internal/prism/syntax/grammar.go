package syntax

import (
	"errors"
	"io"
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar reads one statement. It never backtracks, so it takes linear time and stops at the first token that
// cannot be right. Binary operators are read as a flat chain, and get their precedence when it becomes a tree.
var grammar = sync.OnceValue(func() *participle.Parser[entrySyntax] {
	return participle.MustBuild[entrySyntax](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
})

// entrySyntax lists the productions that parsing may start from.
type entrySyntax struct {
	Constant *constantSyntax   `parser:"  @@"`
	Formula  *formulaSyntax    `parser:"| @@"`
	Label    *labelSyntax      `parser:"| @@"`
	Variable *variableSyntax   `parser:"| @@"`
	Module   *moduleSyntax     `parser:"| @@"`
	Command  *commandSyntax    `parser:"| @@"`
	Item     *rewardItemSyntax `parser:"| @@"`
	Initial  *initialSyntax    `parser:"| @@"`
	Property *propertySyntax   `parser:"| @@"`
	Measure  *measureSyntax    `parser:"| @@"`
}

type constantSyntax struct {
	Type  string            `parser:"('const' @('int' | 'double' | 'bool')? | @('rate' | 'prob'))"`
	Name  lexer.Token       `parser:"@Name"`
	Value *expressionSyntax `parser:"('=' @@)? ';'"`
}

type formulaSyntax struct {
	Name  lexer.Token       `parser:"'formula' @Name"`
	Value *expressionSyntax `parser:"'=' @@ ';'"`
}

type labelSyntax struct {
	Name  lexer.Token       `parser:"'label' @String"`
	Value *expressionSyntax `parser:"'=' @@ ';'"`
}

type variableSyntax struct {
	Name    lexer.Token       `parser:"'global'? @Name ':'"`
	Type    string            `parser:"( @('int' | 'bool')"`
	Low     *expressionSyntax `parser:"| '[' @@"`
	High    *expressionSyntax `parser:"  '..' @@ ']' )"`
	Initial *expressionSyntax `parser:"('init' @@)? ';'"`
}

type moduleSyntax struct {
	Name      lexer.Token       `parser:"'module' @Name"`
	Base      lexer.Token       `parser:"('=' @Name"`
	Renamings []*renamingSyntax `parser:"'[' @@ (',' @@)* ']')?"`
}

type renamingSyntax struct {
	Old lexer.Token `parser:"@Name"`
	New lexer.Token `parser:"'=' @Name"`
}

type commandSyntax struct {
	Action   lexer.Token       `parser:"'[' @Name? ']'"`
	Guard    *expressionSyntax `parser:"@@ '->'"`
	Only     *updateSyntax     `parser:"( (?= '(' Primed | 'true' (?! Operator | '?' | ':')) @@"`
	Branches []*branchSyntax   `parser:"| @@ ('+' @@)* ) ';'"`
}

type branchSyntax struct {
	Rate   *expressionSyntax `parser:"@@ ':'"`
	Update *updateSyntax     `parser:"@@"`
}

type updateSyntax struct {
	Tokens      []lexer.Token
	Assignments []*assignmentSyntax `parser:"'true' | @@ ('&' @@)*"`
}

type assignmentSyntax struct {
	Name  lexer.Token       `parser:"'(' @Primed"`
	Value *expressionSyntax `parser:"'=' @@ ')'"`
}

type rewardItemSyntax struct {
	Bracket bool              `parser:"(@'['"`
	Action  lexer.Token       `parser:"@Name? ']')?"`
	Guard   *expressionSyntax `parser:"@@"`
	Value   *expressionSyntax `parser:"':' @@ ';'"`
}

type initialSyntax struct {
	Condition *expressionSyntax `parser:"'init' @@ 'endinit'"`
}

type propertySyntax struct {
	Operator  lexer.Token       `parser:"( @('P' | 'S') | @'R'"`
	Rewards   *expressionSyntax `parser:"  ('{' @@ '}')? )"`
	Relation  string            `parser:"( '=' '?' | @('<' | '<=' | '>' | '>=')"`
	Threshold *expressionSyntax `parser:"  @@ )"`
	Left      *expressionSyntax `parser:"'[' @@?"`
	Temporal  lexer.Token       `parser:"( @('F' | 'G' | 'X' | 'U' | 'I' | 'C' | 'S')"`
	Bound     *boundSyntax      `parser:"  @@?"`
	Right     *expressionSyntax `parser:"  @@? )? ']'"`
}

type boundSyntax struct {
	Relation string            `parser:"  @('<' | '<=' | '>' | '>=' | '=')"`
	Time     *expressionSyntax `parser:"  @@"`
	From     *expressionSyntax `parser:"| '[' @@"`
	To       *expressionSyntax `parser:"  ',' @@ ']'"`
}

type measureSyntax struct {
	Kind     lexer.Token         `parser:"@Name"`
	Argument *expressionSyntax   `parser:"('(' @@"`
	Percent  bool                `parser:"@'%'?"`
	Closer   lexer.Token         `parser:"@')')?"`
	When     lexer.Token         `parser:"(@('at' | 'over')"`
	Times    []*expressionSyntax `parser:"@@ (',' @@)*)?"`
}

type expressionSyntax struct {
	First *chainSyntax  `parser:"@@"`
	Cases []*caseSyntax `parser:"@@*"`
}

type caseSyntax struct {
	Then *chainSyntax `parser:"'?' @@"`
	Else *chainSyntax `parser:"':' @@"`
}

type chainSyntax struct {
	First     *operandSyntax   `parser:"@@"`
	Operators []string         `parser:"(@Operator"`
	Rest      []*operandSyntax `parser:"@@)*"`
}

type operandSyntax struct {
	Tokens    []lexer.Token
	Nots      []string            `parser:"@'!'*"`
	Minuses   []string            `parser:"@'-'*"`
	Atom      lexer.Token         `parser:"( @(Name | Number | String | 'true' | 'false')"`
	Inner     *expressionSyntax   `parser:"| '(' @@ ')'"`
	Function  string              `parser:"| (@Function '(' | 'func' '(' @Name ',')"`
	Arguments []*expressionSyntax `parser:"  @@ (',' @@)* ')' )"`
}

// tokenKinds tells the grammar the names of the kinds of token.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Primed": primedToken, "Function": functionToken,
		"Number": numberToken, "String": stringToken, "Operator": operatorToken,
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }

// Next hands the phrase's tokens to the grammar, one by one.
func (p *phrase) Next() (lexer.Token, error) {
	if len(*p) == 0 {
		return lexer.EOFToken(lexer.Position{}), nil
	}
	t := (*p)[0]
	*p = (*p)[1:]
	return lexer.Token{Type: t.kind, Value: t.text, Pos: lexer.Position{Offset: t.start}}, nil
}
