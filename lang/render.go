package lang

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A long line is shown as a window around the start of the span, in characters.
const (
	shownBefore = 80
	shownAfter  = 80
	ellipsis    = "..."
	tabAsSpaces = "    "
)

// writeEntry writes a message and, if it has a place, that line with the span marked.
func writeEntry(out *strings.Builder, span Span, label, message string) {
	if span.Source == nil {
		fmt.Fprintf(out, "%s: %s", label, printable(message))
		return
	}
	source := span.Source
	line, before, rest := source.lineAround(span.Start)
	length := min(max(source.savedOffset(span.End)-source.savedOffset(span.Start), 0), len(rest))
	before, rest = printable(lastCharacters(before, shownBefore)), firstCharacters(rest, shownAfter)
	marked := printable(rest[:min(length, len(rest))])

	number := strconv.Itoa(line)
	fmt.Fprintf(out, "%s: %s: %s\n", printable(span.Position().String()), label, printable(message))
	fmt.Fprintf(out, "%s\n", strings.TrimRight("  "+number+" | "+before+printable(rest), " "))
	fmt.Fprintf(out, "  %*s | %*s%s", len(number), "", columns(before), "", strings.Repeat("^", max(columns(marked), 1)))
}

func firstCharacters(text string, count int) string {
	for i := range text {
		if count == 0 {
			return text[:i] + ellipsis
		}
		count--
	}
	return text
}

func lastCharacters(text string, count int) string {
	start := len(text)
	for ; start > 0 && count > 0; count-- {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	if start == 0 {
		return text
	}
	return ellipsis + text[start:]
}

// printable expands tabs, so that marks line up, and replaces the characters
// that a terminal would obey instead of showing.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\t", tabAsSpaces))
}

// columns returns the width of text in a terminal.
func columns(text string) int {
	total := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			total += 2
		default:
			total++
		}
	}
	return total
}
