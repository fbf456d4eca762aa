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
	rows     []tableRow
}

type tableRow struct {
	cells  []string
	remark string
}

// Add appends a row, which may be shorter than the others.
func (t *Table) Add(cells ...string) { t.AddRemark(cells, "") }

// AddRemark appends a row that ends in a remark, which runs across the remaining columns.
func (t *Table) AddRemark(cells []string, remark string) {
	row := tableRow{make([]string, len(cells)), Printable(remark)}
	for i, cell := range cells {
		row.cells[i] = Printable(cell)
	}
	t.rows = append(t.rows, row)
}

// Write prints the table, or nothing if it has no rows.
func (t *Table) Write(w io.Writer) error {
	var widths []int
	for _, row := range t.rows {
		for i, cell := range row.cells {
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
		text.WriteString(tableRow{cells: t.Headings}.align(widths))
	}
	for _, row := range t.rows {
		text.WriteString(row.align(widths))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// align lays out one line of a table whose columns have the given widths. It skips those of width 0.
func (r tableRow) align(widths []int) string {
	var line strings.Builder
	for i, cell := range r.cells[:min(len(r.cells), len(widths))] {
		if widths[i] > 0 {
			line.WriteString(cell + strings.Repeat(" ", max(0, widths[i]-columns(cell))+2))
		}
	}
	return strings.TrimRight(line.String()+r.remark, " ") + "\n"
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
