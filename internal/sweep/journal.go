package sweep

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/output"
)

// A Journal is the file that a sweep resumes. New rows are appended as they come, and the file is otherwise only
// ever replaced whole, so that a kill at any moment loses no finished row.
type Journal struct {
	// Finished are the outcomes that the file held, by their index.
	Finished map[int]Outcome
	sweep    Sweep
	path     string
	format   output.Format
	outcomes map[int]Outcome
	file     *os.File
	writer   *Writer
}

// Resume opens the CSV or JSON of an earlier run of the sweep, or starts such a file. If the format is output.Text,
// the file's content or else its name decides. A file that holds anything else is refused and left as it is.
func (s Sweep) Resume(path string, format output.Format) (*Journal, error) {
	j := &Journal{sweep: s, path: path, format: format}
	if err := j.read(); err != nil {
		return nil, fmt.Errorf("cannot resume %s: %w", path, err)
	}
	j.outcomes = maps.Clone(j.Finished)
	if err := j.replace(false); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return nil, err
	}
	j.file, j.writer.To = file, file
	return j, nil
}

func (j *Journal) read() error {
	if info, err := os.Stat(j.path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	text, err := os.ReadFile(j.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return errors.Unwrap(err)
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	found, read := output.CSV, j.sweep.readCSV
	if bytes.HasPrefix(text, []byte("{")) || len(text) == 0 && strings.EqualFold(filepath.Ext(j.path), ".json") {
		found, read = output.JSON, j.sweep.readJSON
	}
	rows, err := read(text)
	switch {
	case err != nil:
		return err
	case j.format == output.Text:
		j.format = found
	case j.format != found && len(text) > 0:
		return errors.New("it was written with the other of --csv and --json")
	}
	j.Finished, err = j.sweep.restore(rows)
	return err
}

// replace writes the file anew, with its outcomes in order.
func (j *Journal) replace(final bool) error {
	return atomicfile.Write(j.path, func(to io.Writer) (err error) {
		j.writer, err = j.sweep.NewWriter(to, j.format, 0)
		for _, index := range slices.Sorted(maps.Keys(j.outcomes)) {
			if err == nil {
				err = j.writer.Write(j.outcomes[index])
			}
		}
		if err == nil && final {
			err = j.writer.Close()
		}
		return err
	})
}

// Write appends an outcome, unless the file has it.
func (j *Journal) Write(outcome Outcome) error {
	if _, ok := j.outcomes[outcome.Index]; ok {
		return nil
	}
	j.outcomes[outcome.Index] = outcome
	return j.writer.Write(outcome)
}

// Close leaves the file as one run without a break would have printed it.
func (j *Journal) Close() error {
	if err := j.file.Close(); err != nil {
		return err
	}
	return j.replace(true)
}
