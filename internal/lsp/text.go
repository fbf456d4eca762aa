package lsp

import (
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"go.lsp.dev/protocol"

	"github.com/relc/relc/lang"
)

// A text is the lines of a file. It converts between the protocol's columns,
// which count UTF-16 code units from 0, and the compiler's, which count
// characters from 1.
type text []string

func newText(content string) text {
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content), "\n")
}

func (t text) String() string { return strings.Join(t, "\n") }

func (t text) end() protocol.Position {
	return protocol.Position{Line: uint32(len(t) - 1), Character: codeUnits(t[len(t)-1])}
}

func codeUnits(s string) uint32 { return uint32(len(utf16.Encode([]rune(s)))) }

// split cuts the line at a position. One beyond its line or the text lies at the end.
func (t text) split(at protocol.Position) (line int, before, after string) {
	if int64(at.Line) >= int64(len(t)) {
		at = t.end()
	}
	line = int(at.Line)
	var units uint32
	for i, r := range t[line] {
		if units >= at.Character {
			return line, t[line][:i], t[line][i:]
		}
		units += uint32(utf16.RuneLen(r))
	}
	return line, t[line], ""
}

func (t text) replace(where protocol.Range, with string) text {
	first, before, _ := t.split(where.Start)
	last, _, after := t.split(where.End)
	return slices.Concat(t[:first], newText(before+with+after), t[last+1:])
}

// hidden counts the characters of a line that the editor holds and the compiler
// does not: a byte-order mark.
func (t text) hidden(line int) int {
	if line == 0 && strings.HasPrefix(t[0], "\ufeff") {
		return 1
	}
	return 0
}

func (t text) fromEditor(at protocol.Position) lang.Position {
	line, before, _ := t.split(at)
	return lang.Position{Line: line + 1, Column: utf8.RuneCountInString(before) + 1 - t.hidden(line)}
}

func (t text) toEditor(at lang.Position) protocol.Position {
	line := min(max(at.Line-1, 0), len(t)-1)
	characters := []rune(t[line])
	before := characters[:min(max(at.Column-1+t.hidden(line), 0), len(characters))]
	return protocol.Position{Line: uint32(line), Character: codeUnits(string(before))}
}

func (t text) rangeOf(span lang.Span) protocol.Range {
	return protocol.Range{Start: t.toEditor(span.Position()), End: t.toEditor(endOf(span))}
}

func endOf(span lang.Span) lang.Position {
	span.Start = span.End
	return span.Position()
}

// holds reports whether a position lies in a span or at one of its ends.
func holds(span lang.Span, at lang.Position) bool {
	notAfter := func(a, b lang.Position) bool { return a.Line < b.Line || a.Line == b.Line && a.Column <= b.Column }
	return notAfter(span.Position(), at) && notAfter(at, endOf(span))
}
