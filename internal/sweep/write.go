package sweep

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/output"
)

// A row is one line of JSON: a result, or the error of a point.
type row struct {
	Params map[string]json.RawMessage `json:"params"`
	*output.Record
	Error string `json:"error,omitempty"`
	Sweep string `json:"sweep"`
}

type requirement struct {
	Params  map[string]json.RawMessage `json:"params"`
	Measure string                     `json:"measure"`
	Verdict compile.Verdict            `json:"verdict"`
}

// A Writer prints the outcomes of a sweep. CSV and JSON go out point by point; a table waits for the end, to align.
type Writer struct {
	// To may be replaced between two calls.
	To           io.Writer
	sweep        Sweep
	format       output.Format
	digits       int
	table        output.Table
	rows         int
	requirements []requirement
}

// NewWriter prints the opening of a sweep's output. A table shows at most the given digits.
func (s Sweep) NewWriter(to io.Writer, format output.Format, digits int) (*Writer, error) {
	w := &Writer{To: to, sweep: s, format: format, digits: digits}
	w.table.Headings = append(s.Grid.Names(), "measure", "time", "value", "", "verdict")
	switch format {
	case output.CSV:
		return w, output.WriteCSV(to, s.columns())
	case output.JSON:
		_, err := io.WriteString(to, jsonOpening)
		return w, err
	}
	return w, nil
}

const jsonOpening = `{"results": [`

// columns are the CSV headings. A param that shares its name with another column is called "params.NAME".
func (s Sweep) columns() []string {
	names, rest := s.Grid.Names(), slices.Concat(output.RecordColumns, []string{"error", "sweep"})
	for i, name := range names {
		if slices.Contains(rest, name) {
			names[i] = "params." + name
		}
	}
	return append(names, rest...)
}

// Write prints the rows of one point.
func (w *Writer) Write(outcome Outcome) error {
	point := w.sweep.Points[outcome.Index]
	switch w.format {
	case output.CSV:
		return output.WriteCSV(w.To, w.records(point, outcome)...)
	case output.JSON:
		return w.writeJSON(point, outcome)
	}
	var texts []string
	for _, value := range point {
		texts = append(texts, value.Text)
	}
	if outcome.Err != nil {
		w.table.AddRemark(texts, "failed: "+output.Headline(outcome.Err))
	}
	for _, r := range outcome.Results {
		w.table.Add(slices.Concat(texts, []string{r.Measure, r.When(), r.Value(w.digits), r.Gloss(), string(r.Verdict)})...)
	}
	return nil
}

func (p Point) fields() []string {
	fields := make([]string, len(p))
	for i, value := range p {
		fields[i] = value.String()
	}
	return fields
}

func (w *Writer) records(point Point, outcome Outcome) (records [][]string) {
	add := func(fields []string, failure string) {
		records = append(records, slices.Concat(point.fields(), fields, []string{failure, w.sweep.Fingerprint}))
	}
	if outcome.Err != nil {
		add(make([]string, len(output.RecordColumns)), output.Headline(outcome.Err))
	}
	for _, result := range outcome.Results {
		add(result.Record().Fields(), "")
	}
	return records
}

func (w *Writer) writeJSON(point Point, outcome Outcome) error {
	params := make(map[string]json.RawMessage, len(point))
	for i, value := range point {
		params[w.sweep.Grid[i].Name] = value.json()
	}
	var rows []row
	if outcome.Err != nil {
		rows = append(rows, row{params, nil, output.Headline(outcome.Err), w.sweep.Fingerprint})
	}
	for i, result := range outcome.Results {
		rows = append(rows, row{params, new(result.Record()), "", w.sweep.Fingerprint})
		if result.Verdict != "" && (i == 0 || outcome.Results[i-1].Measure != result.Measure) {
			w.requirements = append(w.requirements, requirement{params, result.Measure, result.Verdict})
		}
	}
	err := writeItems(w.To, w.rows, rows)
	w.rows += len(rows)
	return err
}

// json is the value as a number or a truth value if it is one, and otherwise as a string.
func (v Value) json() json.RawMessage {
	if v.IsNumber || v.Text == "true" || v.Text == "false" {
		return json.RawMessage(v.String())
	}
	quoted, _ := json.Marshal(v.Text) // a string cannot fail
	return quoted
}

// writeItems continues a JSON array that has so many items, with one item to a line and in one write.
func writeItems[Item any](w io.Writer, before int, items []Item) error {
	var text []byte
	for i, item := range items {
		line, err := output.JSONLine(item)
		if err != nil {
			return err
		}
		if before+i > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "\n  %s", line)
	}
	_, err := w.Write(text)
	return err
}

// Close prints the end of the output.
func (w *Writer) Close() error {
	if w.format != output.JSON {
		return w.table.Write(w.To)
	}
	var text strings.Builder
	if err := writeItems(&text, 0, w.requirements); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w.To, "\n], \"requirements\": [%s\n]}\n", &text)
	return err
}
