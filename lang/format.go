package lang

import (
	"strings"
	"unicode"
)

// Format returns a model in the canonical layout, in UTF-8: a statement a line,
// two spaces a level, one rule for the spaces between tokens, at most one blank
// line in a row. It keeps every comment, the places where the author broke a
// long statement, and a body that was written on one line.
//
// The result parses to the same tree, and formatting it again changes nothing.
// A model that does not parse gets the error of [Parse].
func Format(source *Source) ([]byte, error) {
	tokens, comments, err := scan(source)
	if err != nil {
		return nil, err
	}
	p := &parser{source: source}
	items := p.outline(tokens)
	p.statements(items, inFile)
	if err := p.diagnostics.Err(); err != nil {
		return nil, err
	}
	f := formatter{text: source.text, comments: comments}
	f.items(items, 0)
	f.commentsBefore(len(source.text), 0)
	return f.page.bytes(), nil
}

// A formatter lays out items, and each comment ahead of the token that follows it.
type formatter struct {
	text     string
	comments []token // still to be written
	page     page
}

func (f *formatter) items(items []item, level int) {
	for i, it := range items {
		first := it.head[0]
		if first.is("else") && i > 0 && !f.hasCommentBefore(first.start) && !f.page.closed {
			f.page.write(" ")
		} else {
			f.commentsBefore(first.start, level)
			f.page.newLine(level, first.breaks > 1)
		}
		f.item(it, level)
	}
}

func (f *formatter) item(it item, level int) {
	f.head(it.head, level)
	if it.body == nil {
		return
	}
	b := it.body
	oneLine := !f.hasCommentBefore(b.close.start) &&
		(len(b.items) == 0 || !strings.Contains(f.text[b.open.start:b.close.start], "\n"))
	f.page.write(" {")
	if !oneLine {
		f.items(b.items, level+1)
		f.commentsBefore(b.close.start, level+1)
		f.page.newLine(level, false)
		f.page.write("}")
		return
	}
	for i, inner := range b.items {
		if i > 0 && !inner.head[0].is("else") {
			f.page.write(";")
		}
		f.page.write(" ")
		f.item(inner, level)
	}
	if len(b.items) > 0 {
		f.page.write(" ")
	}
	f.page.write("}")
}

// head writes a statement up to its body. Lines after the first are indented
// by one level, and by one more for each bracket that such a line leaves open.
func (f *formatter) head(head phrase, level int) {
	var openedAt []int // the level of the line that holds each open bracket
	lineLevel := level
	for i, t := range head {
		next := level + 1
		if len(openedAt) > 0 {
			next = openedAt[len(openedAt)-1] + 1
		}
		commented := i > 0 && f.hasCommentBefore(t.start)
		if commented {
			f.commentsBefore(t.start, next)
		}
		if t.is(")", "]") {
			next, openedAt = next-1, openedAt[:len(openedAt)-1]
		}
		switch {
		case i == 0:
		case t.breaks > 0:
			lineLevel = next
			f.page.newLine(lineLevel, false)
		case commented || spaceBefore(head, i):
			f.page.write(" ")
		}
		if t.is("(", "[") {
			openedAt = append(openedAt, min(lineLevel, level+maxHangingLevels))
		}
		f.page.write(spelt(t))
	}
}

// maxHangingLevels keeps deeply nested brackets from marching off the page.
const maxHangingLevels = 8

func (f *formatter) hasCommentBefore(offset int) bool {
	return len(f.comments) > 0 && f.comments[0].start < offset
}

// commentsBefore writes comments where they stood: after code, or on a line of their own.
func (f *formatter) commentsBefore(offset, level int) {
	for ; f.hasCommentBefore(offset); f.comments = f.comments[1:] {
		comment := f.comments[0]
		if comment.breaks > 0 || f.page.closed || len(f.page.lines) == 0 {
			f.page.newLine(level, comment.breaks > 1)
		}
		if strings.HasPrefix(comment.text, "/*") {
			f.page.writeBlockComment(comment.text)
		} else {
			f.page.endWithComment(strings.TrimRightFunc(comment.text, unicode.IsSpace))
		}
	}
}

// spaceBefore reports whether a space separates token i from the one before.
func spaceBefore(head phrase, i int) bool {
	previous, t := head[i-1], head[i]
	switch {
	case t.is(")", "]", "[", ",", ":", ".", "..", "%", "^"), previous.is("(", "[", ".", "..", "^"):
		return false
	case t.is("("):
		return !endsOperand(head, i-1)
	case previous.is("-"):
		return endsOperand(head, i-2)
	case t.is("/"):
		return !dividesByUnit(head, i)
	case previous.is("/"):
		return !dividesByUnit(head, i-1)
	}
	return true
}

// endsOperand reports whether token i ends a value, so that a `(` after it
// makes a call and a `-` a subtraction. A word such as `at` may be a name or a
// keyword. In a run of words the two alternate, so the start of the run decides.
func endsOperand(head phrase, i int) bool {
	isKeyword := func(i int) bool { return head.at(i).is(operandKeywords...) }
	start := i
	for isKeyword(start) {
		start--
	}
	before := head.at(start)
	ends := before.kind == nameToken || before.kind == numberToken || before.kind == unitToken ||
		before.is(")", "]", "%", "true", "false", "up", "down", "dormant", "system")
	if start == 0 && before.is("event", "component", "block") && isKeyword(1) {
		ends = false // the first word of the run is the name being declared
	}
	return ends != ((i-start)%2 == 1)
}

// operandKeywords are the contextual keywords that an expression follows.
var operandKeywords = []string{"at", "after", "over", "when", "priority", "coverage", "cause", "active", "probability"}

// dividesByUnit reports whether the `/` at i is one of those in `2/h` or `1/720/h`.
func dividesByUnit(head phrase, i int) bool {
	if head.at(i-1).kind == numberToken && head.at(i+1).kind == numberToken && head.at(i+2).is("/") {
		i += 2
	}
	_, isUnit := units[head.at(i+1).text]
	return isUnit && !head.at(i+2).is("(", ".", "is", "of")
}

// spelt returns the canonical spelling of a token: `0.5e-3` for `.5E-3`, `5` for `5.`.
func spelt(t token) string {
	if t.kind != numberToken {
		return t.text
	}
	text := strings.Replace(strings.TrimSuffix(strings.ToLower(t.text), "."), ".e", "e", 1)
	if text[0] == '.' && len(text) < maxNumberLength {
		return "0" + text
	}
	return text
}
