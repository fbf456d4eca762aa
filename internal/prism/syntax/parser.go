package syntax

import (
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/relc/relc/lang"
)

type parser struct {
	source   *lang.Source
	rest     phrase
	file     File
	problems lang.Diagnostics
}

// parse scans a source and runs one way of reading it. Its error is [lang.Diagnostics].
func parse[T any](source *lang.Source, read func(*parser) *T) (*T, error) {
	tokens, err := scan(source)
	if err != nil {
		return nil, err
	}
	p := &parser{source: source, rest: tokens}
	result := read(p)
	if err := p.problems.Err(); err != nil {
		return nil, err
	}
	return result, nil
}

// ParseExpr reads a source that is one expression.
func ParseExpr(source *lang.Source) (*Expr, error) {
	return parse(source, func(p *parser) *Expr { return p.expression(match[expressionSyntax](p, p.rest, "")) })
}

func (p *parser) more() bool { return len(p.rest) > 0 && len(p.problems) < maxErrors }

func (p *parser) take(n int) phrase {
	n = min(n, len(p.rest))
	taken := p.rest[:n]
	p.rest = p.rest[n:]
	return taken
}

// takeUntil takes a token, and then all before the first at which a new statement starts.
func (p *parser) takeUntil(starts func(previous, next token) bool) phrase {
	n := 1
	for n < len(p.rest) && !starts(p.rest[n-1], p.rest[n]) {
		n++
	}
	return p.take(n)
}

func (p *parser) span(first, last token) lang.Span {
	return lang.Span{Source: p.source, Start: first.start, End: last.end()}
}

func (p *parser) errorf(at token, format string, args ...any) {
	p.problems = append(p.problems, lang.Errorf(p.span(at, at), format, args...))
}

func (p *parser) spanOf(first, last lexer.Token) lang.Span {
	return lang.Span{Source: p.source, Start: first.Pos.Offset, End: last.Pos.Offset + len(last.Value)}
}

func (p *parser) name(t lexer.Token) Name {
	return Name{p.spanOf(t, t), strings.Trim(t.Value, `"'`)}
}

func (p *parser) nameOf(t token) Name { return Name{p.span(t, t), strings.Trim(t.text, `"`)} }

// match reads all of a statement as one production. If it cannot, it reports why, with the form that such a
// statement has, and returns nil.
func match[Production any](p *parser, statement phrase, form string) *Production {
	if !p.withinLimits(statement) {
		return nil
	}
	production, err := participle.ParserForProduction[Production](grammar())
	if err != nil {
		panic(err) // entrySyntax does not lead to this production
	}
	unread := statement
	tokens, _ := lexer.Upgrade(&unread) // a phrase never fails
	result, err := production.ParseFromLexer(tokens)
	if err != nil {
		p.problems = append(p.problems, p.explain(statement, err, form))
		return nil
	}
	return result
}

// withinLimits reports a statement that is too long or too deep for the grammar, which has no limits of its own.
func (p *parser) withinLimits(statement phrase) bool {
	if len(statement) > maxStatementTokens {
		p.errorf(statement[0], "this statement is longer than the limit of %d words, numbers and signs; split it into formulas",
			maxStatementTokens)
		return false
	}
	depth := 0
	for _, t := range statement {
		if depth += count(t, "(", ")"); depth > maxNesting {
			p.errorf(t, "brackets are nested deeper than the limit of %d; split the expression into formulas", maxNesting)
			return false
		}
	}
	return true
}
