package explicit

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const longestLine = 16 << 20

// A scanner reads a file line by line and word by word. It keeps the first fault, after which it finds no more lines.
type scanner struct {
	name     string
	lines    *bufio.Scanner
	number   int
	line     []byte
	from, to int      // the last word
	comments []string // those before the first line of data
	started  bool
	err      error
}

func newScanner(name string, file io.Reader) *scanner {
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(make([]byte, 1<<16), longestLine)
	lines.Split(splitLines)
	return &scanner{name: name, lines: lines}
}

// splitLines ends a line at LF, CRLF or CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		if c == '\r' && i+1 < len(data) && data[i+1] != '\n' {
			return i + 1, data[:i], nil
		} else if c == '\n' {
			break
		}
	}
	return bufio.ScanLines(data, atEOF)
}

// next moves to the next line of data.
func (s *scanner) next() bool {
	for s.err == nil && s.lines.Scan() {
		s.number, s.line, s.from, s.to = s.number+1, s.lines.Bytes(), 0, 0
		switch text := bytes.TrimSpace(s.line); {
		case len(text) > 0 && text[0] != '#':
			s.started = true
			return true
		case len(text) > 0 && !s.started:
			s.comments = append(s.comments, string(bytes.TrimSpace(text[1:])))
		}
	}
	s.line, s.from, s.to = nil, 0, 0
	return false
}

// first moves to the line that opens the file.
func (s *scanner) first(content string) {
	if !s.next() {
		s.fail("the file is empty, but must open with %s", content)
	}
}

// fail reports a fault at the last word.
func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		column := 1 + utf8.RuneCount(s.line[:s.from])
		s.err = fmt.Errorf("%s:%d:%d: error: %s", s.name, max(1, s.number), column, fmt.Sprintf(format, args...))
	}
}

func (s *scanner) expected(what string) {
	if word := s.line[s.from:s.to]; len(word) > 0 {
		s.fail("expected %s, found %.40q", what, word)
	} else {
		s.fail("expected %s before the end of the line", what)
	}
}

// word returns the next word, which is empty at the end of the line. Spaces and the given marks part words.
func (s *scanner) word(marks string) []byte {
	parts := func(c byte) bool { return c == ' ' || c == '\t' || marks != "" && strings.IndexByte(marks, c) >= 0 }
	for s.from = s.to; s.from < len(s.line) && parts(s.line[s.from]); {
		s.from++
	}
	for s.to = s.from; s.to < len(s.line) && !parts(s.line[s.to]); {
		s.to++
	}
	return s.line[s.from:s.to]
}

// more reports whether the line has another word.
func (s *scanner) more() bool { return s.err == nil && len(bytes.Trim(s.line[s.to:], " \t")) > 0 }

func (s *scanner) end(marks string) {
	if len(s.word(marks)) > 0 {
		s.expected("the end of the line")
	}
}

func (s *scanner) count(what, marks string) int {
	n, err := strconv.Atoi(string(s.word(marks)))
	if err != nil || n < 0 {
		s.expected(what)
		return 0
	}
	return n
}

// state reads the number of one of the given states. After a fault, it is 0.
func (s *scanner) state(states int, marks string) int {
	state := s.count("the number of a state", marks)
	if state >= states {
		s.fail("there is no state %d: the states are 0 to %d", state, states-1)
		return 0
	}
	return state
}

// real reads a finite number that float64 holds to one rounding.
func (s *scanner) real(what string) float64 {
	word := s.word("")
	x, err := strconv.ParseFloat(string(word), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		s.expected(what)
		return 0
	}
	if math.Abs(x) < 0x1p-1022 {
		if digits, _, _ := bytes.Cut(bytes.ToLower(word), []byte("e")); bytes.ContainsAny(digits, "123456789") {
			s.fail("%.40s is too close to zero", word)
		}
	}
	return x
}

func (s *scanner) nonNegative(what string) float64 {
	x := s.real(what)
	if x < 0 {
		s.fail("%s cannot be negative", what)
	}
	return x
}

// entries reads the lines that the first line promised.
func (s *scanner) entries(promised int, kind string, read func()) error {
	found := 0
	for ; s.next(); found++ {
		if found == promised {
			s.fail("more %s follow than the %d that are declared", kind, promised)
		}
		read()
	}
	if found < promised {
		s.fail("the file ends after %d of %d %s", found, promised, kind)
	}
	return s.err
}
