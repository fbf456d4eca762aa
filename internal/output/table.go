package output

import (
	"io"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Table aligns columns of text for a terminal. A column that is empty below its heading is left out.
type Table struct {
	// Headings may be nil.
	Headings []string
	rows     [][]string
}

// Add appends a row, which may be shorter than the others.
func (t *Table) Add(cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = Printable(cell)
	}
	t.rows = append(t.rows, row)
}

// Write prints the table, or nothing if it has no rows.
func (t *Table) Write(w io.Writer) error {
	var widths []int
	for _, row := range t.rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], columns(cell))
		}
	}
	var text strings.Builder
	if len(t.rows) > 0 && t.Headings != nil {
		for i, heading := range t.Headings[:min(len(t.Headings), len(widths))] {
			if widths[i] > 0 {
				widths[i] = max(widths[i], columns(heading))
			}
		}
		text.WriteString(Align(t.Headings, widths))
	}
	for _, row := range t.rows {
		text.WriteString(Align(row, widths))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// Align lays out one line of a table whose columns have the given widths. It skips those of width 0.
func Align(cells []string, widths []int) string {
	var line strings.Builder
	for i, cell := range cells[:min(len(cells), len(widths))] {
		if widths[i] > 0 {
			line.WriteString(cell + strings.Repeat(" ", max(0, widths[i]-columns(cell))+2))
		}
	}
	return strings.TrimRight(line.String(), " ") + "\n"
}

// columns is the room that text takes on a terminal.
func columns(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// Printable keeps text on one line and escapes the characters that a terminal would obey or XML forbids.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsSpace(r):
			safe.WriteByte(' ')
		case unicode.IsGraphic(r):
			safe.WriteRune(r)
		default:
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}
