package lang

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
)

// A mistake is the first token of a head that the grammar cannot take.
type mistake struct {
	head     phrase
	index    int    // len(head) if the head ends too soon
	expected string // in the modeller's words; "" if the head could have ended here
}

// near returns the token that lies offset places after the wrong one.
func (m mistake) near(offset int) token { return m.head.at(m.index + offset) }

// What the grammar may expect, in the modeller's words.
const (
	aName      = "a name"
	aValue     = "a value"
	aTiming    = "`at RATE` or `after TIME`"
	aGroup     = "a part, or a list in brackets,"
	aState     = "a state"
	aQuery     = "a kind of measure, such as `availability`,"
	aFileName  = "a file name in double quotes"
	aSomething = "more"
)

var productionWords = map[string]string{
	"<name>": aName, "NameSyntax": aName, "PathSyntax": aName, "ParameterSyntax": aName,
	"InstanceSyntax":   "the name of a template",
	"ExpressionSyntax": aValue, "TermSyntax": aValue, "ArgumentSyntax": aValue, "ShareSyntax": aValue,
	"RuleSyntax": aTiming, "TimingSyntax": aTiming,
	"GroupSyntax": aGroup, "StateSyntax": aState, "QuerySyntax": aQuery, "<string>": aFileName,
}

// expectation words what the grammar wanted next. Its error tells only in
// text, which ends with the rest of the production: `(expected "=" QuerySyntax)`.
func expectation(err *participle.UnexpectedTokenError) string {
	opening := fmt.Sprintf("unexpected token %q (expected ", err.Unexpected)
	rest, ok := strings.CutPrefix(err.Message(), opening)
	if !ok {
		return ""
	}
	var words []string
	for alternative := range strings.SplitSeq(strings.TrimLeft(rest, "("), " | ") {
		symbol, more, _ := strings.Cut(alternative, " ")
		if literal := strings.Split(symbol, `"`); len(literal) > 1 {
			words = append(words, "`"+literal[1]+"`")
		} else if word, known := productionWords[strings.TrimRight(symbol, ")")]; known {
			words = append(words, word)
		}
		if more != "" {
			break
		}
	}
	if len(words) == 0 {
		return aSomething
	}
	return strings.Join(words, " or ")
}

// explain turns the grammar's error into a message for the modeller.
func (p *parser) explain(head phrase, err error) Diagnostic {
	m := mistake{head: head, index: len(head)}
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		m.expected = expectation(unexpected)
		if !unexpected.Unexpected.EOF() {
			m.index = slices.IndexFunc(head, func(t token) bool { return t.start == unexpected.Unexpected.Pos.Offset })
		}
	}
	span := p.spanOf(m.near(0))
	if m.index == len(head) {
		span = Span{Source: p.source, Start: head.last().end(), End: head.last().end()}
	}
	for _, hint := range hints {
		if message := hint(m); message != "" {
			return Errorf(span, "%s", message)
		}
	}
	if opener, ok := m.openBracket(); ok && (m.expected == "`)`" || m.expected == "`]`") {
		return Errorf(span, "%s", m.describe()).WithNote(p.spanOf(opener), "to close this `%s`", opener.text)
	}
	return p.withUsage(Errorf(span, "%s", m.describe()))
}

func (p *parser) withUsage(d Diagnostic) Diagnostic {
	if p.usage == "" {
		return d
	}
	return d.WithNote(Span{}, "the form is: %s", p.usage)
}

// describe says what was expected and what was found.
func (m mistake) describe() string {
	found, previous := quote(m.near(0)), quote(m.near(-1))
	switch {
	case len(m.head) == 0:
		return "expected a value, but the text is empty"
	case m.index == 0:
		return "this cannot start with " + found
	case m.expected == "":
		return fmt.Sprintf("unexpected %s after %s", found, previous)
	case m.index == len(m.head):
		return fmt.Sprintf("expected %s after %s", m.expected, previous)
	}
	return fmt.Sprintf("expected %s after %s, but found %s", m.expected, previous, found)
}

// openBracket returns the innermost bracket that is open at the mistake.
func (m mistake) openBracket() (token, bool) {
	closed := 0
	for _, t := range slices.Backward(m.head[:m.index]) {
		switch {
		case t.is(")", "]"):
			closed++
		case t.is("(", "[") && closed == 0:
			return t, true
		case t.is("(", "["):
			closed--
		}
	}
	return token{}, false
}

// quote shows a token in a message.
func quote(t token) string {
	const longest = 40
	return "`" + firstCharacters(t.text, longest) + "`"
}
