package lang

import (
	"bytes"
	"slices"
	"strings"
)

// A page gathers formatted lines, so that the comments at their ends can be aligned.
type page struct {
	lines  []line
	closed bool // the last line ends in a comment and can take no more
}

type line struct {
	level   int
	code    []byte
	comment string
}

const indentWidth = 2

// newLine starts a line, after a blank one if that is asked for and would not open a body.
func (p *page) newLine(level int, blank bool) {
	if blank && len(p.lines) > 0 && p.lines[len(p.lines)-1].level >= level {
		p.lines = append(p.lines, line{})
	}
	p.lines, p.closed = append(p.lines, line{level: level}), false
}

func (p *page) write(text string) {
	last := &p.lines[len(p.lines)-1]
	last.code = append(last.code, text...)
}

func (p *page) writeBlockComment(text string) {
	if len(p.lines[len(p.lines)-1].code) > 0 {
		p.write(" ")
	}
	p.write(text)
}

func (p *page) endWithComment(text string) {
	p.lines[len(p.lines)-1].comment, p.closed = text, true
}

func (l line) isAnnotated() bool {
	return len(l.code) > 0 && l.comment != "" && !slices.Contains(l.code, '\n')
}

// bytes joins the lines. The comments of neighbouring lines of one level start in one column.
func (p *page) bytes() []byte {
	var out bytes.Buffer
	for rest := p.lines; len(rest) > 0; {
		length, widest := 1, columns(string(rest[0].code))
		for ; rest[0].isAnnotated() && length < len(rest); length++ {
			next := rest[length]
			width := columns(string(next.code))
			if !next.isAnnotated() || next.level != rest[0].level || max(width, widest) > widestAligned {
				break
			}
			widest = max(widest, width)
		}
		for _, l := range rest[:length] {
			l.writeTo(&out, widest)
		}
		rest = rest[length:]
	}
	return out.Bytes()
}

// widestAligned keeps one long line from pushing its neighbours' comments away.
const widestAligned = 80

func (l line) writeTo(out *bytes.Buffer, codeWidth int) {
	out.WriteString(strings.Repeat(" ", l.level*indentWidth))
	out.Write(l.code)
	if l.comment != "" && len(l.code) > 0 {
		out.WriteString(strings.Repeat(" ", codeWidth-columns(string(l.code))+1))
	}
	out.WriteString(l.comment)
	out.WriteByte('\n')
}
