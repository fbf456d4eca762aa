package sweep

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/solve"
)

// A savedRow is a row that was read back. One that reports an error has no record.
type savedRow struct {
	params      []string
	record      *output.Record
	fingerprint string
}

var errOtherColumns = errors.New("it is not the CSV or JSON of a sweep over these params")

// readCSV reads all but a last row that was cut short. It skips repeated headings, so that shards can be joined.
func (s Sweep) readCSV(text []byte) ([]savedRow, error) {
	columns := s.columns()
	var heading bytes.Buffer
	if err := output.WriteCSV(&heading, columns); err != nil || bytes.HasPrefix(heading.Bytes(), text) {
		return nil, err
	}
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	reader := csv.NewReader(bytes.NewReader(text))
	if first, err := reader.Read(); err != nil || !slices.Equal(first, columns) {
		return nil, errOtherColumns
	}
	var rows []savedRow
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) || errors.Is(err, csv.ErrQuote) && reader.InputOffset() == int64(len(text)) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		if slices.Equal(fields, columns) {
			continue
		}
		row, err := s.parseFields(fields)
		if err != nil {
			line, _ := reader.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		rows = append(rows, row)
	}
}

func (s Sweep) parseFields(fields []string) (savedRow, error) {
	for i, field := range fields {
		fields[i] = output.CSVText(field)
	}
	params, last := len(s.Grid), len(fields)-1
	row := savedRow{params: fields[:params], fingerprint: fields[last]}
	if failure := fields[last-1]; failure != "" {
		return row, nil
	}
	record, err := output.ParseRecord(fields[params : last-1])
	row.record = &record
	return row, err
}

// readJSON reads the rows of one or more documents, of which the last may be cut short anywhere.
func (s Sweep) readJSON(text []byte) (rows []savedRow, err error) {
	if strings.HasPrefix(jsonOpening, string(text)) {
		return nil, nil
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if err := expect(decoder, json.Delim('{'), "results", json.Delim('[')); err != nil {
		return nil, errOtherColumns
	}
	for err == nil {
		var saved row
		if !decoder.More() {
			err = skipToNextResults(decoder)
		} else if err = decoder.Decode(&saved); err == nil {
			rows = append(rows, s.parseRow(saved))
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return rows, nil
	}
	return nil, err
}

func skipToNextResults(decoder *json.Decoder) error {
	if err := expect(decoder, json.Delim(']'), "requirements"); err != nil {
		return err
	}
	if err := decoder.Decode(new([]requirement)); err != nil {
		return err
	}
	return expect(decoder, json.Delim('}'), json.Delim('{'), "results", json.Delim('['))
}

func expect(decoder *json.Decoder, tokens ...json.Token) error {
	for _, want := range tokens {
		if got, err := decoder.Token(); err != nil {
			return err
		} else if got != want {
			return errOtherColumns
		}
	}
	return nil
}

func (s Sweep) parseRow(saved row) savedRow {
	parsed := savedRow{record: saved.Record, fingerprint: saved.Sweep}
	for _, axis := range s.Grid {
		text := string(saved.Params[axis.Name])
		_ = json.Unmarshal(saved.Params[axis.Name], &text) // only a string has quotes to lose
		parsed.params = append(parsed.params, newValue(text).String())
	}
	return parsed
}

// restore finds the points that the rows finish. It refuses rows that this sweep would not write, since they would
// otherwise be lost or be mixed with its own.
func (s Sweep) restore(rows []savedRow) (map[int]Outcome, error) {
	key := func(params []string) string { return strings.Join(params, "\x00") }
	indices := make(map[string]int, len(s.Points))
	for index, point := range s.Points {
		indices[key(point.fields())] = index
	}
	records := map[int][]output.Record{}
	for _, row := range rows {
		index, ok := indices[key(row.params)]
		switch {
		case row.fingerprint != s.Fingerprint:
			return nil, errors.New("it comes from a different sweep: the model or the flags have changed")
		case !ok:
			return nil, fmt.Errorf("it has a row for %s = %s, which is not a point of this sweep or shard",
				strings.Join(s.Grid.Names(), ", "), strings.Join(row.params, ", "))
		case row.record != nil && !slices.Contains(passingLimits, row.record.Limit):
			records[index] = append(records[index], *row.record)
		}
	}
	finished := make(map[int]Outcome, len(records))
	for index := range records {
		if results, ok := s.answer(s.Points[index], records[index]); ok {
			finished[index] = Outcome{Index: index, Results: results}
		}
	}
	return finished, nil
}

// passingLimits are those that another run may not meet. A row that names one is not finished.
var passingLimits = []solve.Limit{solve.LimitInterrupt, solve.LimitTimeout, solve.LimitWork, solve.LimitMemory}

// answer returns a point's results if the records hold every one.
func (s Sweep) answer(point Point, records []output.Record) ([]output.Result, bool) {
	subject, err := s.Compile(s.Grid.Settings(point))
	if err != nil {
		return nil, false
	}
	results, err := subject.Questions()
	for i, question := range results {
		found := slices.IndexFunc(records, func(record output.Record) bool {
			saved := record.Result(question.Quantity)
			return saved.Measure == question.Measure && saved.Timed == question.Timed && saved.Time == question.Time
		})
		if found < 0 {
			return nil, false
		}
		results[i] = records[found].Result(question.Quantity)
	}
	return results, err == nil
}
