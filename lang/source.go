package lang

import (
	"fmt"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

// MaxSourceSize is the size in bytes of the largest file that [NewSource] accepts.
const MaxSourceSize = 16 << 20

// A Source is a named text, ready to be scanned.
type Source struct {
	name    string
	saved   string  // the characters as the modeller sees them, with \n for line ends
	text    string  // saved, with typography made plain
	shifts  []shift // where the offsets of text and saved part ways
	lines   []int32 // the offset in saved of each line
	guessed bool    // some line was not UTF-8
}

// NewSource decodes a file, or a piece of a command line, as people save and
// paste it. The data may be UTF-8 or UTF-16, with or without a byte-order mark,
// or Windows-1252, with any kind of line end. The name is used in diagnostics.
//
// It returns [Diagnostics] if the data is too large or is not text.
func NewSource(name string, data []byte) (*Source, error) {
	saved, guessed, err := decode(data)
	if err != nil {
		return nil, Diagnostics{Errorf(Span{}, "%s: %v", name, err)}
	}
	s := &Source{name: name, saved: saved, lines: make([]int32, 1, 1+strings.Count(saved, "\n")), guessed: guessed}
	s.text, s.shifts = makePlain(saved)
	for i := range len(saved) {
		if saved[i] == '\n' {
			s.lines = append(s.lines, int32(i+1))
		}
	}
	return s, nil
}

// Name returns the name given to [NewSource].
func (s *Source) Name() string { return s.name }

// Text returns the text to scan, to which the offsets of spans refer. It is
// UTF-8 and its lines end in \n. Outside comments and quoted strings, letters
// are in Unicode normal form C, and typographic spaces, signs and quotes are
// replaced by ASCII: "a ≤ −1" reads "a <= -1".
func (s *Source) Text() string { return s.text }

// savedOffset maps an offset in the plain text to one in the saved text.
func (s *Source) savedOffset(offset int) int {
	offset = min(max(offset, 0), len(s.text))
	if i := sort.Search(len(s.shifts), func(i int) bool { return int(s.shifts[i].plain) > offset }); i > 0 {
		offset += int(s.shifts[i-1].saved - s.shifts[i-1].plain)
	}
	offset = min(offset, len(s.saved))
	for offset < len(s.saved) && !utf8.RuneStart(s.saved[offset]) {
		offset++
	}
	return offset
}

// lineAround splits the saved line that holds an offset of the plain text.
func (s *Source) lineAround(offset int) (number int, before, after string) {
	at := s.savedOffset(offset)
	number, _ = slices.BinarySearch(s.lines, int32(at+1))
	end := len(s.saved)
	if number < len(s.lines) {
		end = int(s.lines[number]) - 1
	}
	return number, s.saved[s.lines[number-1]:at], s.saved[at:end]
}

// A Span is the bytes from Start up to End of a source's [Source.Text]. The
// zero Span stands for no place.
type Span struct {
	Source     *Source
	Start, End int
}

// Extent returns the span itself, so that whatever embeds a Span is a [Node].
func (s Span) Extent() Span { return s }

// Excerpt returns the text of the span, on one line.
func (s Span) Excerpt() string {
	if s.Source == nil {
		return ""
	}
	return strings.Join(strings.Fields(s.Source.text[s.Start:s.End]), " ")
}

// Position returns where the span starts.
func (s Span) Position() Position {
	if s.Source == nil {
		return Position{}
	}
	line, before, _ := s.Source.lineAround(s.Start)
	return Position{File: s.Source.name, Line: line, Column: utf8.RuneCountInString(before) + 1}
}

// A Position is a place in a file as it was saved. Lines and columns count
// from 1, columns in Unicode code points. The zero Position stands for no place.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", or "" for no place.
func (p Position) String() string {
	if p.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}
