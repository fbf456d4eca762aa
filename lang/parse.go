package lang

import (
	"errors"
	"io"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// Parse reads a model. It goes on after a mistake, and returns all that it
// finds as [Diagnostics]. The file is never nil: beside an error, it holds the
// statements that were understood, which is of use to an editor.
func Parse(source *Source) (*File, error) {
	file := &File{Source: source}
	tokens, _, err := scan(source)
	if err != nil {
		return file, err
	}
	p := &parser{source: source}
	file.Statements = p.statements(p.outline(tokens), inFile)
	return file, p.diagnostics.Err()
}

// ParseExpr reads a source that holds one expression, such as the new value of
// a param. Its error is [Diagnostics].
func ParseExpr(source *Source) (Expr, error) {
	return parseAlone(source, "", (*parser).expression)
}

// ParseQuery reads a source that holds what follows the `=` of a measure, such
// as "unreliability at 1 yr". Its error is [Diagnostics].
func ParseQuery(source *Source) (*Query, error) {
	return parseAlone(source, queryUsage, (*parser).query)
}

func parseAlone[Syntax, Tree any](source *Source, usage string, lower func(*parser, *Syntax) Tree) (Tree, error) {
	var none Tree
	tokens, _, err := scan(source)
	if err != nil {
		return none, err
	}
	p := &parser{source: source, usage: usage}
	if syntax := match[Syntax](p, tokens); syntax != nil {
		if tree := lower(p, syntax); len(p.diagnostics) == 0 {
			return tree, nil
		}
	}
	return none, p.diagnostics.Err()
}

// A parser gathers the mistakes of one source while its items are matched
// against the grammar and lowered to the tree.
type parser struct {
	source      *Source
	diagnostics Diagnostics
	usage       string // the form of the statement being read, for messages
	unbalanced  bool   // a brace is missing, so statements may only seem misplaced
	gaveUp      bool
}

func (p *parser) report(d Diagnostic) {
	if p.gaveUp {
		return
	}
	if _, before, after := p.source.lineAround(d.Span.Start); p.source.guessed && !isASCII(before+after) {
		d = d.WithNote(Span{}, "the file is not UTF-8, and was read as Windows-1252; if this line looks garbled, save it as UTF-8")
	}
	if p.gaveUp = len(p.diagnostics) == maxErrors; p.gaveUp {
		d = Errorf(d.Span, "too many mistakes; the rest of the file was not read")
	}
	p.diagnostics = append(p.diagnostics, d)
}

func (p *parser) errorf(at Node, format string, args ...any) {
	p.report(Errorf(at, format, args...))
}

func (p *parser) spanOf(t token) Span { return p.source.span(t, t) }

// cover returns the span of tokens that the grammar has matched.
func (p *parser) cover(tokens ...lexer.Token) Span {
	last := tokens[len(tokens)-1]
	return Span{Source: p.source, Start: tokens[0].Pos.Offset, End: last.Pos.Offset + len(last.Value)}
}

func (p *parser) name(t lexer.Token) Name { return Name{Span: p.cover(t), Text: t.Value} }

func (p *parser) optionalName(t *lexer.Token) *Name {
	if t == nil {
		return nil
	}
	return new(p.name(*t))
}

// match reads all of head as one production, or reports why not and returns nil.
func match[Syntax any](p *parser, head phrase) *Syntax {
	if !p.withinLimits(head) {
		return nil
	}
	production, err := participle.ParserForProduction[Syntax](grammar())
	if err != nil {
		panic(err) // entrySyntax does not lead to this production
	}
	tokens, _ := lexer.Upgrade(&phraseLexer{rest: head}) // a phraseLexer never fails
	syntax, err := production.ParseFromLexer(tokens)
	if err != nil {
		p.report(p.explain(head, err))
		return nil
	}
	p.checkCommas(head)
	return syntax
}

// A phraseLexer hands scanned tokens to the grammar. It leaves out a comma that
// ends a list in brackets.
type phraseLexer struct {
	rest     phrase
	previous token
}

func (l *phraseLexer) Next() (lexer.Token, error) {
	if l.rest.at(0).is(",") && l.rest.at(1).is(")") && !l.previous.is("(", ",") {
		l.rest = l.rest[1:]
	}
	if len(l.rest) == 0 {
		return lexer.EOFToken(lexer.Position{Offset: l.previous.end()}), nil
	}
	t := l.rest[0]
	l.previous, l.rest = t, l.rest[1:]
	return lexer.Token{Type: t.kind, Value: t.text, Pos: lexer.Position{Offset: t.start}}, nil
}

// tokenKinds names the kinds of token for the grammar.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Operator": operatorToken,
		"Number": numberToken, "Unit": unitToken, "String": stringToken,
	}
}

// Lex is never called: the grammar is given tokens, not text.
func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) { return nil, errors.ErrUnsupported }
