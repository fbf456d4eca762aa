package syntax

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"

	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

// foreignSigns says what PRISM has in place of the signs and words of other languages.
var foreignSigns = map[string]string{
	"==":  "PRISM compares with `=`, not `==`",
	":=":  "an update is written `(x'=value)`",
	"<>":  "write `!=` for `<>`",
	"=<":  "write `<=` for `=<`",
	"&&":  "write `&` for `&&`",
	"||":  "write `|` for `||`",
	"and": "write `&` for `and`",
	"or":  "write `|` for `or`",
	"**":  "write `^` for `**`",
	"%":   "PRISM has no `%`; write `mod(i, n)` for a remainder, and a share as a fraction",
	"#":   "a comment starts with `//`",
	"/*":  "a comment starts with `//`, and ends with its line",
	`"`:   "this quotation mark encloses no name; a name in quotes ends on its line",
	"'":   "a prime follows the name of a variable directly, as in `(x'=1)`",
	".":   "a decimal point needs a digit after it",
}

func strayCause(t token) string {
	first, _ := utf8.DecodeRuneInString(t.text)
	return cmp.Or(foreignSigns[t.text], fmt.Sprintf("the character %#U is not part of the PRISM language", first))
}

// explain turns the grammar's error into a message for the modeller.
func (p *parser) explain(statement phrase, err error, form string) lang.Diagnostic {
	index, expected := len(statement), ""
	if mistake, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		expected = expectation(mistake.Message())
		if !mistake.Unexpected.EOF() {
			index = slices.IndexFunc(statement, func(t token) bool { return t.start == mistake.Unexpected.Pos.Offset })
		}
	}
	found, previous := statement.at(index), statement.at(index-1)
	place := p.span(found, found)
	if hint := likelyCause(statement, index, expected); hint != "" {
		return lang.Errorf(place, "%s", hint)
	}
	if index == len(statement) || expected == "`;`" && found.opensLine {
		found, place = token{}, lang.Span{Source: p.source, Start: previous.end(), End: previous.end()}
	}
	problem := lang.Errorf(place, "%s", describe(previous, found, expected))
	if form == "" || expected == "`;`" && found.text == "" {
		return problem
	}
	return problem.WithNote(lang.Span{}, "the form is: %s", form)
}

func likelyCause(statement phrase, index int, expected string) string {
	found, previous := statement.at(index), statement.at(index-1)
	switch {
	case found.kind == strayToken || foreignSigns[found.text] != "":
		return strayCause(found)
	case previous.is("not"):
		return "write `!` for `not`"
	case found.kind == primedToken && previous.is("->"):
		return "an update stands in brackets, as in `(x'=1)`"
	case splitsNumber(statement, index) && expected != "`..`":
		return "a number has no comma; write a decimal point, and nothing between thousands"
	case found.is("(") && previous.kind == nameToken && !found.opensLine && statement.at(index+1).kind != primedToken:
		return fmt.Sprintf("unknown function %s%s", quote(previous), spelling.Hint(previous.text, Functions))
	case found.is("[") && previous.is("->", "+"):
		return "an interval of rates is not supported"
	case found.kind == keywordToken && (expected == aName || statement.at(index+1).is(":") && index == 0):
		return fmt.Sprintf("%s is a keyword of PRISM, and cannot be a name", quote(found))
	case found.kind == nameToken && previous.kind == numberToken && !found.opensLine && isUnit(found.text):
		return "a PRISM model has no units; write a plain number, in the unit of time that its rates use"
	}
	return ""
}

func isUnit(word string) bool {
	return slices.Contains(strings.Fields("ms s sec second min minute h hr hour d day week month yr year"), word) ||
		len(word) > 2 && strings.HasSuffix(word, "s") && isUnit(word[:len(word)-1])
}

// splitsNumber reports whether a token is a comma that touches a number on both sides.
func splitsNumber(tokens phrase, i int) bool {
	before, comma, after := tokens.at(i-1), tokens.at(i), tokens.at(i+1)
	return comma.is(",") && before.kind == numberToken && after.kind == numberToken && after.start == before.end()+1
}

func describe(previous, found token, expected string) string {
	switch {
	case previous.text == "" && found.text == "":
		return "the text is empty"
	case previous.text == "":
		return "this cannot start with " + quote(found)
	case found.text == "" && expected == "":
		return "this ends too soon, after " + quote(previous)
	case found.text == "":
		return fmt.Sprintf("expected %s after %s", expected, quote(previous))
	case expected == "":
		return fmt.Sprintf("unexpected %s after %s", quote(found), quote(previous))
	}
	return fmt.Sprintf("expected %s after %s, but found %s", expected, quote(previous), quote(found))
}

const aName = "a name"

// firstExpected finds, in the grammar's message, the symbol with which the rest of the production starts.
var firstExpected = regexp.MustCompile(`\(expected (?:"([^"]+)"|([<\w]+))`)

var symbolWords = map[string]string{
	"<name": aName, "RenamingSyntax": aName, "<string": "a name in double quotes", "<primed": "a primed variable, such as `x'`,",
	"ExpressionSyntax": "a value", "ChainSyntax": "a value", "OperandSyntax": "a value", "BranchSyntax": "a rate",
	"UpdateSyntax": "an update in brackets", "AssignmentSyntax": "an update in brackets",
}

// expectation words what the grammar wanted next, or returns "" if that is no single thing.
func expectation(message string) string {
	groups := firstExpected.FindStringSubmatch(message)
	switch {
	case groups == nil:
		return ""
	case groups[1] != "":
		return "`" + groups[1] + "`"
	}
	return symbolWords[groups[2]]
}

func quote(t token) string { return fmt.Sprintf("`%.40s`", t.text) }
