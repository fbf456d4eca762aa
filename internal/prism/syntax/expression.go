package syntax

import (
	"slices"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/relc/relc/lang"
)

// precedence lists the binary operators, loosest first. The sign ! binds just looser than those at equalityLevel.
var precedence = [][]string{
	{"=>"}, {"<=>"}, {"|"}, {"&"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/"}, {"^"},
}

const equalityLevel = 4

func (p *parser) expression(s *expressionSyntax) *Expr {
	if s == nil {
		return nil
	}
	whole := func(c *chainSyntax) *Expr {
		return p.chain(0, append([]*operandSyntax{c.First}, c.Rest...), c.Operators)
	}
	operands := []*Expr{whole(s.First)}
	for _, next := range s.Cases {
		operands = append(operands, whole(next.Then), whole(next.Else))
	}
	return group(Cases, operands, nil)
}

func group(kind Kind, operands []*Expr, operators []string) *Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	span := lang.Span{Source: operands[0].Source, Start: operands[0].Start, End: operands[len(operands)-1].End}
	return &Expr{Span: span, Kind: kind, Operands: operands, Operators: operators}
}

// chain cuts a flat chain at the operators of one level, and hands the pieces to the next.
func (p *parser) chain(level int, operands []*operandSyntax, operators []string) *Expr {
	if len(operands) == 1 {
		return prefixed(operands[0].Nots, p.operand(operands[0]))
	}
	var nots, cuts []string
	if level == equalityLevel {
		nots, operands[0].Nots = operands[0].Nots, nil
	}
	var pieces []*Expr
	start := 0
	for end := range operands {
		if end < len(operators) && !slices.Contains(precedence[level], operators[end]) {
			continue
		}
		pieces = append(pieces, p.chain(level+1, operands[start:end+1], operators[start:end]))
		if start = end + 1; end < len(operators) {
			cuts = append(cuts, operators[end])
		}
	}
	return prefixed(nots, group(Chain, pieces, cuts))
}

// prefixed applies a run of equal signs. One or two of them stand for all, so that the tree stays shallow.
func prefixed(signs []string, e *Expr) *Expr {
	for range min(len(signs), 2-len(signs)%2) {
		e = &Expr{Span: e.Span, Kind: Prefix, Text: signs[0], Operands: []*Expr{e}}
	}
	return e
}

var atomKinds = map[lexer.TokenType]Kind{
	nameToken: Identifier, numberToken: Number, stringToken: LabelName, keywordToken: Truth,
}

func (p *parser) operand(s *operandSyntax) *Expr {
	var e *Expr
	switch {
	case s.Inner != nil:
		e = p.expression(s.Inner)
	case s.Function != "":
		e = &Expr{Kind: Call, Text: s.Function}
		for _, argument := range s.Arguments {
			e.Operands = append(e.Operands, p.expression(argument))
		}
	default:
		e = &Expr{Kind: atomKinds[s.Atom.Type], Text: p.name(s.Atom).Text}
	}
	e.Span = p.spanOf(s.Tokens[0], s.Tokens[len(s.Tokens)-1])
	return prefixed(s.Minuses, e)
}
