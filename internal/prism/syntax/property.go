package syntax

import (
	"fmt"
	"slices"

	"github.com/relc/relc/lang"
)

const (
	propertyForm = `P=? [ F<=time condition ], S=? [ condition ] or R{"name"}=? [ C<=time ]`
	measureForm  = "unreliability at 10, 100  or  meets(0.999) over 720"
)

// ParseProperties reads a properties file. Its error is [lang.Diagnostics].
func ParseProperties(source *lang.Source) (*File, error) {
	return parse(source, func(p *parser) *File {
		for p.more() {
			switch first := p.rest[0]; {
			case first.is(";"):
				p.take(1)
			case first.is("const", "rate", "prob"):
				p.constant(p.statement())
			case first.is("label"):
				p.label(p.statement())
			case first.is(openers...):
				p.errorf(p.statement()[0], "`%s` belongs in the model; a properties file has constants, labels and properties", first.text)
			default:
				p.file.Properties = append(p.file.Properties, p.property(p.takeProperty()))
			}
		}
		return &p.file
	})
}

// A Query is a Property or a Measure.
type Query struct {
	Property *Property
	Measure  *Measure
}

// ParseQuery reads a source that is one query. Its error is [lang.Diagnostics].
func ParseQuery(source *lang.Source) (*Query, error) {
	return parse(source, func(p *parser) *Query {
		if p.rest.last().is(";") {
			p.rest = p.rest[:len(p.rest)-1]
		}
		if p.rest.at(0).kind == nameToken && p.rest.index("[") < 0 {
			return &Query{Measure: p.measure(p.rest)}
		}
		return &Query{Property: p.property(p.rest)}
	})
}

// takeProperty takes one property. Its semicolon is optional: it also ends where no operator joins two operands.
func (p *parser) takeProperty() phrase {
	depth := 0
	return p.takeUntil(func(previous, next token) bool {
		if previous.is("(", "[") {
			depth++
		} else if previous.is(")", "]") {
			depth--
		}
		ended := previous.is("]", ")") || next.opensLine && previous.kind != operatorToken && previous.kind != signToken
		begins := next.kind != operatorToken && next.kind != signToken
		return next.is(";", "const", "label") || depth <= 0 && ended && begins
	})
}

func (p *parser) property(statement phrase) *Property {
	property := &Property{}
	if statement.at(0).kind == stringToken && statement.at(1).is(":") && len(statement) > 2 {
		property.Name, statement = p.nameOf(statement[0]), statement[2:]
	}
	property.Span = p.span(statement.at(0), statement.last())
	if stray := slices.IndexFunc(statement, func(t token) bool { return t.kind == strayToken }); stray >= 0 {
		p.errorf(statement[stray], "%s", strayCause(statement[stray]))
		return nil
	}
	if culprit, reason := unsupported(statement); reason != "" {
		property.Refusal = new(lang.Errorf(p.span(culprit, culprit), "%s", reason))
		return property
	}
	s := match[propertySyntax](p, statement, propertyForm)
	if s == nil {
		return nil
	}
	property.Operator, property.Rewards = p.name(s.Operator), p.expression(s.Rewards)
	property.Relation, property.Threshold = s.Relation, p.expression(s.Threshold)
	property.Left, property.Temporal, property.Right = p.expression(s.Left), p.name(s.Temporal), p.expression(s.Right)
	if s.Bound != nil {
		property.From, property.To = p.times(s.Bound)
		property.Strict = s.Bound.Relation == "<" || s.Bound.Relation == ">"
	}
	return property
}

// times reads a bound as the ends of an interval.
func (p *parser) times(s *boundSyntax) (from, to *Expr) {
	time := p.expression(s.Time)
	switch s.Relation {
	case "<", "<=":
		return nil, time
	case ">", ">=":
		return time, nil
	case "=":
		return time, time
	}
	return p.expression(s.From), p.expression(s.To)
}

// unsupported names the first thing in a property that PRISM has and relc does not.
func unsupported(property phrase) (culprit token, reason string) {
	operators, temporal, brackets, rounds := 0, 0, 0, 0
	for i, t := range property {
		next := property.at(i + 1)
		if reason := foreignOperator(t, next); reason != "" {
			return t, reason
		}
		switch {
		case t.is("P", "S", "R") && brackets == 0:
			operators++
		case t.is("P") || t.is("S", "R") && next.is("=", "{", "<", "<=", ">", ">=") && !isRelease(property, i):
			return t, fmt.Sprintf("a nested `%s` operator is not supported", t.text)
		case t.is("R"):
			return t, "the release operator `R` is not supported; `a R b` is the complement of `!a U !b`"
		case t.is("{") && brackets > 0:
			return t, "a filter is not supported; every value is that of the initial state"
		case t.is("F", "G", "X", "U"):
			if temporal++; temporal > 1 || rounds > 0 || property.at(i-1).kind == operatorToken || property.at(i-1).is("!") {
				return t, fmt.Sprintf("this `%s` makes an LTL formula, which is not supported; a path has one of `F`, `G`, `U` and `X`", t.text)
			}
		}
		brackets += count(t, "[", "]")
		if brackets > 0 {
			rounds += count(t, "(", ")")
		}
	}
	return outsideOperator(property, operators)
}

// isRelease tells the binary operator R, which follows an operand, from the reward operator.
func isRelease(property phrase, i int) bool {
	before, twoBefore := property.at(i-1), property.at(i-2)
	follows := before.kind == nameToken || before.kind == stringToken || before.is(")", "true", "false")
	return property[i].is("R") && follows && twoBefore.kind != operatorToken
}

func count(t token, opener, closer string) int {
	switch t.text {
	case opener:
		return 1
	case closer:
		return -1
	}
	return 0
}

func foreignOperator(t, next token) string {
	switch {
	case t.is("filter"):
		return "`filter` is not supported; every value is that of the initial state"
	case t.is("multi") && next.is("("):
		return "`multi` is not supported; a CTMC has no choices to optimise"
	case t.is("Pmin", "Pmax", "Rmin", "Rmax"), t.is("min", "max") && next.is("="):
		return fmt.Sprintf("`%s` is not supported; a CTMC has no choices, so leave out `%s`", t.text, t.text[len(t.text)-len("min"):])
	case t.is("<<"):
		return "the strategy operator `<<…>>` is not supported; a CTMC has no choices"
	case t.is("A", "E") && next.is("["):
		return fmt.Sprintf("the path quantifier `%s` is not supported; ask for a probability with `P=?`", t.text)
	case t.is("W"):
		return "the weak until `W` is not supported; `a W b` is the complement of `!b U !a & !b`"
	}
	return ""
}

// outsideOperator refuses a property that is more, or less, than one operator.
func outsideOperator(property phrase, operators int) (culprit token, reason string) {
	const combined = "an expression around `P`, `S` or `R` is not supported; ask for each operator's value by itself"
	last := len(property) - 1
	for last >= 0 && !property[last].is("]") {
		last--
	}
	switch {
	case len(property) > 0 && operators == 0 && last < 0:
		return property[0], "a property without `P`, `S` or `R` is not supported"
	case operators > 1, operators == 1 && !property[0].is("P", "S", "R"):
		return property[0], combined
	case operators == 1 && last >= 0 && (property.at(last+1).kind == operatorToken || property.at(last+1).is("?")):
		return property[last+1], combined
	}
	return token{}, ""
}

func (p *parser) measure(statement phrase) *Measure {
	s := match[measureSyntax](p, statement, measureForm)
	if s == nil {
		return nil
	}
	measure := &Measure{
		Span: p.spanOf(s.Kind, s.Kind), Kind: p.name(s.Kind),
		Argument: p.expression(s.Argument), Percent: s.Percent, When: p.name(s.When),
	}
	if s.Argument != nil {
		measure.Span = p.spanOf(s.Kind, s.Closer)
	}
	for _, time := range s.Times {
		measure.Times = append(measure.Times, p.expression(time))
	}
	p.checkCommas(statement[max(0, statement.index("at", "over")):])
	return measure
}

// checkCommas refuses 10,000 and 1,5 in a list of times, either of which could be meant as one number.
func (p *parser) checkCommas(times phrase) {
	depth := 0
	for i, t := range times {
		if depth += count(t, "(", ")"); depth == 0 && splitsNumber(times, i) {
			p.errorf(t, "this comma may be read as part of a number; put a space after it, or write a decimal point")
		}
	}
}
