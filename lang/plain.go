package lang

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A shift pairs an offset of the plain text with the same place in the saved text.
type shift struct {
	plain, saved int32
}

const doubleQuotes = "\"“”„‟«»"

// makePlain replaces typography by ASCII and composes letters, leaving the
// inside of comments and quoted strings alone.
func makePlain(saved string) (string, []shift) {
	if isASCII(saved) {
		return saved, nil
	}
	var text strings.Builder
	var shifts []shift
	at := 0
	emit := func(size int, plain string) {
		text.WriteString(plain)
		at += size
		if size != len(plain) {
			shifts = append(shifts, shift{int32(text.Len()), int32(at)})
		}
	}
	for at < len(saved) {
		rest := saved[at:]
		r, size := utf8.DecodeRuneInString(rest)
		if n := commentLength(rest); n > 0 {
			emit(n, rest[:n])
		} else if strings.ContainsRune(doubleQuotes, r) {
			emit(size, `"`)
			n, closer := quotedLength(saved[at:], r)
			emit(n, saved[at:at+n])
			if closer > 0 {
				emit(closer, `"`)
			}
		} else if plain, ok := plainSign(r); ok {
			emit(size, plain)
		} else if unicode.IsLetter(r) {
			n := size + lengthWhile(rest[size:], continuesLetter)
			emit(n, norm.NFC.String(rest[:n]))
		} else {
			emit(size, rest[:size])
		}
	}
	return text.String(), shifts
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// continuesLetter reports whether r may compose with the letter before it.
func continuesLetter(r rune) bool {
	const firstHangulVowel, lastHangulFinal = 0x1161, 0x11c2
	return unicode.IsMark(r) || firstHangulVowel <= r && r <= lastHangulFinal
}

// plainSign returns what a typographic character stands for. Dashes that word
// processors put in place of a hyphen count as a minus; the em dash does not.
func plainSign(r rune) (string, bool) {
	if r < utf8.RuneSelf {
		return "", false
	}
	if '！' <= r && r <= '～' { // the full-width forms of an East Asian keyboard
		return string(r - '！' + '!'), true
	}
	switch r {
	case '−', '‐', '‑', '‒', '–':
		return "-", true
	case '×', '⋅', '∗':
		return "*", true
	case '÷', '∕', '⁄':
		return "/", true
	case '→', '⟶', '➔':
		return "->", true
	case '⇒':
		return "=>", true
	case '≤', '⩽':
		return "<=", true
	case '≥', '⩾':
		return ">=", true
	case '≠':
		return "!=", true
	case '‘', '’', '′':
		return "'", true
	case '\u00b5': // the micro sign looks the same as mu
		return "μ", true
	case '\u200b', '\u2060', '\ufeff', '\u00ad', '\u200e', '\u200f': // invisible
		return "", true
	case '\u2028', '\u2029', '\u0085':
		return "\n", true
	}
	return " ", unicode.Is(unicode.Zs, r)
}

// commentLength returns the length of the comment that opens text, or 0. A
// block comment that is never closed runs to the end.
func commentLength(text string) int {
	switch {
	case strings.HasPrefix(text, "//"), strings.HasPrefix(text, "#"):
		if end := strings.IndexAny(text, "\n\u2028\u2029\u0085"); end >= 0 {
			return end
		}
		return len(text)
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + 4
		}
		return len(text)
	}
	return 0
}

// quotedLength measures the inside of a string and its closing quote, which
// has size 0 if the line ends first.
func quotedLength(text string, opener rune) (inside, closer int) {
	closers := doubleQuotes
	if opener == '"' {
		closers = `"”`
	}
	end := strings.IndexAny(text, closers+"\n")
	if end < 0 {
		return len(text), 0
	}
	if text[end] == '\n' {
		return end, 0
	}
	_, closer = utf8.DecodeRuneInString(text[end:])
	return end, closer
}

// lengthWhile returns the length of the longest prefix whose characters all pass the test.
func lengthWhile(text string, test func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, test))
}
