// Package output words results: as tables for people, and as JSON and CSV for programs.
//
// People see only what is proven. An enclosure becomes the one number to which all of it rounds, or else a range
// rounded outwards. Programs get both ends with enough digits to read back the same float64 values. Text that
// comes from a model stays text: it cannot steer a terminal or become a spreadsheet's formula.
package output

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// A Format is a way to print results.
type Format int

// The formats.
const (
	Text Format = iota
	JSON
	CSV
)

// A Float is a float64 whose JSON is a number, or the string "inf" or "-inf".
type Float float64

// String gives the fewest digits that read back as f.
func (f Float) String() string { return Exact(float64(f)) }

// MarshalJSON implements json.Marshaler.
func (f Float) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(f), 0) || math.IsNaN(float64(f)) {
		return []byte(strconv.Quote(f.String())), nil
	}
	return []byte(f.String()), nil
}

// UnmarshalJSON implements json.Unmarshaler. It also reads a CSV field.
func (f *Float) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64)
	if err != nil {
		return fmt.Errorf("%s is not a number", text)
	}
	*f = Float(value)
	return nil
}

// WriteJSON prints a document, indented.
func WriteJSON[Document any](w io.Writer, document Document) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

// JSONLine encodes a value on one line, without the line end.
func JSONLine[Value any](value Value) ([]byte, error) {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(line.Bytes()), err
}

// formulaStarts are the characters with which a spreadsheet's formula can begin, and the mark that disarms them.
const formulaStarts = "=+-@\t\r'"

// WriteCSV prints records in one write. A field that a spreadsheet would run as a formula gets a leading
// apostrophe, which CSVText removes.
func WriteCSV(w io.Writer, records ...[]string) error {
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	for _, record := range records {
		fields := make([]string, len(record))
		for i, field := range record {
			fields[i] = disarm(field)
		}
		if err := writer.Write(fields); err != nil {
			return err
		}
	}
	writer.Flush()
	_, err := w.Write(text.Bytes())
	return err
}

func disarm(field string) string {
	start := strings.TrimLeft(field, " ")
	if start == "" || !strings.Contains(formulaStarts, start[:1]) {
		return field
	}
	if _, err := strconv.ParseFloat(field, 64); err == nil {
		return field
	}
	return "'" + field
}

// CSVText is the text that WriteCSV was given for a field.
func CSVText(field string) string { return strings.TrimPrefix(field, "'") }
