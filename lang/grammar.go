package lang

import (
	"sync"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar covers the head of one item; bodies belong to the outline. It
// never backtracks, so parsing is linear and an error lies at the first token
// that cannot be right. Operators are read as a flat chain and given their
// precedence when the chain is lowered to a tree.

// grammar is built on first use, and lists the productions that parsing starts from.
var grammar = sync.OnceValue(func() *participle.Parser[entrySyntax] {
	return participle.MustBuild[entrySyntax](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
})

type entrySyntax struct {
	Import    *importSyntax     `parser:"  @@"`
	Binding   *bindingSyntax    `parser:"| @@"`
	Template  *templateSyntax   `parser:"| @@"`
	Part      *partSyntax       `parser:"| @@"`
	Condition *conditionSyntax  `parser:"| @@"`
	Crew      *crewSyntax       `parser:"| @@"`
	Var       *varSyntax        `parser:"| @@"`
	Start     *startSyntax      `parser:"| @@"`
	Measure   *measureSyntax    `parser:"| @@"`
	Require   *requireSyntax    `parser:"| @@"`
	States    *statesSyntax     `parser:"| @@"`
	Change    *changeSyntax     `parser:"| @@"`
	Arrow     *arrowSyntax      `parser:"| @@"`
	Event     *eventSyntax      `parser:"| @@"`
	Replaced  *replacedSyntax   `parser:"| @@"`
	Branch    *branchSyntax     `parser:"| @@"`
	Move      *moveSyntax       `parser:"| @@"`
	Set       *setSyntax        `parser:"| @@"`
	Value     *expressionSyntax `parser:"| @@"`
}

// covered is embedded where the tokens of a production are needed for its span.
type covered struct {
	Tokens []lexer.Token
}

// Declarations.

type importSyntax struct {
	Path lexer.Token `parser:"'import' @String"`
}

type bindingSyntax struct {
	Name  lexer.Token       `parser:"('param' | 'let') @Name"`
	Value *expressionSyntax `parser:"'=' @@"`
}

type templateSyntax struct {
	Kind       string             `parser:"'template' @('component' | 'block')"`
	Name       lexer.Token        `parser:"@Name"`
	Parameters []*parameterSyntax `parser:"('(' (@@ (',' @@)*)? ')')?"`
}

type parameterSyntax struct {
	Name    lexer.Token       `parser:"@Name"`
	Default *expressionSyntax `parser:"('=' @@)?"`
}

type partSyntax struct {
	Kind     string            `parser:"@('component' | 'block')"`
	Name     lexer.Token       `parser:"@Name"`
	Copies   *expressionSyntax `parser:"('[' @@ ']')?"`
	Active   *expressionSyntax `parser:"('active' @@)?"`
	Instance *instanceSyntax   `parser:"(':' @@)?"`
}

type instanceSyntax struct {
	covered
	Template  lexer.Token       `parser:"@Name"`
	Arguments []*argumentSyntax `parser:"('(' (@@ (',' @@)*)? ')')?"`
}

type argumentSyntax struct {
	Name  *lexer.Token      `parser:"((?= Name '=') @Name '=')?"`
	Value *expressionSyntax `parser:"@@"`
}

type conditionSyntax struct {
	Condition *expressionSyntax `parser:"('up' | 'dormant') 'when' @@"`
}

type crewSyntax struct {
	Name    lexer.Token       `parser:"'crew' @Name"`
	Workers *expressionSyntax `parser:"('[' @@ ']')?"`
}

type varSyntax struct {
	Name    lexer.Token       `parser:"'var' @Name"`
	Low     *expressionSyntax `parser:"(':' @@"`
	High    *expressionSyntax `parser:" '..' @@)?"`
	Initial *expressionSyntax `parser:"'=' @@"`
}

type startSyntax struct {
	Name lexer.Token `parser:"'start' @Name"`
}

type statesSyntax struct {
	Names []*nameSyntax `parser:"('up' 'state' | 'state') @@ (',' @@)*"`
}

type nameSyntax struct {
	Name lexer.Token `parser:"@Name"`
}

// Measures.

type measureSyntax struct {
	Name  lexer.Token  `parser:"'measure' @Name"`
	Query *querySyntax `parser:"'=' @@"`
}

type querySyntax struct {
	covered
	Kind     lexer.Token         `parser:"@Name"`
	Argument *expressionSyntax   `parser:"('(' @@ ')')?"`
	Over     bool                `parser:"(('at' | @'over')"`
	Times    []*expressionSyntax `parser:" @@ (',' @@)*)?"`
	Start    *lexer.Token        `parser:"('from' @Name)?"`
}

type requireSyntax struct {
	Measure lexer.Token       `parser:"'require' @Name"`
	Op      string            `parser:"@('<' | '<=' | '>' | '>=')"`
	Bound   *expressionSyntax `parser:"@@"`
}

// Timed lines.

type changeSyntax struct {
	Mode *lexer.Token `parser:"('fails' | 'repaired') ((?! 'at' | 'after') @Name)?"`
	Rule *ruleSyntax  `parser:"@@"`
}

type arrowSyntax struct {
	From lexer.Token `parser:"@Name"`
	To   lexer.Token `parser:"'->' @Name"`
	Rule *ruleSyntax `parser:"@@"`
}

type eventSyntax struct {
	Name lexer.Token `parser:"'event' @Name"`
	Rule *ruleSyntax `parser:"@@"`
}

type replacedSyntax struct {
	Rule *ruleSyntax `parser:"'replaced' @@"`
}

type ruleSyntax struct {
	Timing  *timingSyntax   `parser:"@@"`
	Clauses []*clauseSyntax `parser:"@@*"`
}

type timingSyntax struct {
	covered
	After bool              `parser:"('at' | @'after')"`
	Value *expressionSyntax `parser:"@@"`
}

type clauseSyntax struct {
	covered
	When        *expressionSyntax `parser:"  'when' @@"`
	Crew        *pathSyntax       `parser:"| 'by' @@"`
	Priority    *expressionSyntax `parser:"  ('priority' @@)?"`
	Coverage    *shareSyntax      `parser:"| 'coverage' @@"`
	CommonCause *shareSyntax      `parser:"| 'common' 'cause' @@"`
	Dormant     *timingSyntax     `parser:"| 'dormant' @@"`
}

type shareSyntax struct {
	Value  *expressionSyntax `parser:"@@"`
	Within *lexer.Token      `parser:"('within' @(Name | 'system'))?"`
}

// Actions.

type branchSyntax struct {
	Condition   *expressionSyntax `parser:"  'if' @@"`
	Probability *expressionSyntax `parser:"| 'with' 'probability' @@"`
}

type moveSyntax struct {
	Count *primarySyntax `parser:"((?! (Name | 'system') ('.' Name)* ':') @@ 'of')?"`
	Path  *pathSyntax    `parser:"@@"`
	From  lexer.Token    `parser:"':' @Name"`
	To    lexer.Token    `parser:"'->' @Name"`
}

type setSyntax struct {
	Var   *pathSyntax       `parser:"@@"`
	Value *expressionSyntax `parser:"'=' @@"`
}

// Expressions.

type expressionSyntax struct {
	First *termSyntax   `parser:"@@"`
	Rest  []*linkSyntax `parser:"@@*"`
}

type linkSyntax struct {
	Op   lexer.Token `parser:"@Operator"`
	Term *termSyntax `parser:"@@"`
}

type termSyntax struct {
	covered
	Primary     *primarySyntax     `parser:"  @@"`
	Group       *groupSyntax       `parser:"  ('of' @@)?"`
	Quantifier  string             `parser:"| @('all' | 'any' | 'none')"`
	Quantified  *groupSyntax       `parser:"  'of' @@"`
	Prefix      string             `parser:"| @('-' | 'not')"`
	Operand     *termSyntax        `parser:"  @@"`
	Conditional *conditionalSyntax `parser:"| @@"`
}

type conditionalSyntax struct {
	Condition *expressionSyntax `parser:"'if' @@"`
	Then      *expressionSyntax `parser:"'then' @@"`
	Else      *expressionSyntax `parser:"'else' @@"`
}

type groupSyntax struct {
	Path  *pathSyntax         `parser:"  @@"`
	State *stateSyntax        `parser:"  ('is' @@)?"`
	List  []*expressionSyntax `parser:"| '(' @@ (',' @@)* ')'"`
}

type primarySyntax struct {
	covered
	Number    bool                `parser:"  @Number (Unit | '%')?"`
	Path      *pathSyntax         `parser:"| @@"`
	State     *stateSyntax        `parser:"  ('is' @@"`
	Call      bool                `parser:"   | @'('"`
	Arguments []*expressionSyntax `parser:"     (@@ (',' @@)*)? ')')?"`
	Bracketed *expressionSyntax   `parser:"| '(' @@ ')'"`
	Word      string              `parser:"| @('true' | 'false' | 'up' | 'down' | 'dormant')"`
}

type pathSyntax struct {
	Tokens []lexer.Token `parser:"@((Name | 'system') ('.' Name)*)"`
}

type stateSyntax struct {
	Name lexer.Token `parser:"@(Name | 'up' | 'down')"`
}
