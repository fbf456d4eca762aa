package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/relc/relc/internal/check"
	"github.com/relc/relc/lang"
)

// A document is an open file, and what the last analysis found in it.
type document struct {
	uri     uri.URI
	path    string // the name of its source
	version int32
	text    text

	file    *lang.File // nil if the text could not be decoded
	symbols []check.Symbol
	imports []string // the paths that the analysis asked for
}

func newDocument(location uri.URI, version int32, content string) *document {
	return &document{uri: location, path: pathOf(location), version: version, text: newText(content)}
}

func pathOf(location uri.URI) string {
	if location.IsFile() {
		return filepath.Clean(location.FsPath())
	}
	return location.String()
}

// refresh analyses a document, if it is open, and those that import it.
func (s *server) refresh(ctx context.Context, changed uri.URI) error {
	var errs []error
	for _, location := range slices.Sorted(maps.Keys(s.documents)) {
		d := s.documents[location]
		if location != changed && !slices.Contains(d.imports, pathOf(changed)) {
			continue
		}
		errs = append(errs, s.client.PublishDiagnostics(ctx, &protocol.PublishDiagnosticsParams{
			URI: d.uri, Version: protocol.NewOptional(d.version), Diagnostics: s.present(d, s.analyse(d)),
		}))
	}
	return errors.Join(errs...)
}

// analyse parses and checks a document. After a syntax error, what did parse is
// still checked for its symbols, but the checker's complaints are dropped: they
// would mostly be about the statements that are missing.
func (s *server) analyse(d *document) lang.Diagnostics {
	d.file, d.symbols, d.imports = nil, nil, nil
	source, err := s.read(d.path)
	if err != nil {
		return diagnosticsOf(err)
	}
	d.file, err = lang.Parse(source)
	checked := s.check(d)
	if err != nil {
		return diagnosticsOf(err)
	}
	return checked
}

// check runs the checker, and records the symbols and imports that it meets.
func (s *server) check(d *document) lang.Diagnostics {
	_, warnings, err := check.File(d.file, check.Options{
		Read: func(path string) (*lang.Source, error) {
			d.imports = append(d.imports, filepath.Clean(path))
			return s.read(filepath.Clean(path))
		},
		Observe: func(symbol check.Symbol) {
			if d.owns(symbol.Use) {
				d.symbols = append(d.symbols, symbol)
			}
		},
	})
	if err != nil || isLibrary(d.file) {
		return diagnosticsOf(err)
	}
	return warnings
}

// isLibrary reports whether a file holds only what an import takes. It is then
// no slip that its params are unused and its system cannot fail.
func isLibrary(file *lang.File) bool {
	for _, statement := range file.Statements {
		switch statement.(type) {
		case *lang.Import, *lang.Param, *lang.Template:
		default:
			return false
		}
	}
	return true
}

func diagnosticsOf(err error) lang.Diagnostics {
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok || err == nil {
		return diagnostics
	}
	return lang.Diagnostics{lang.Errorf(lang.Span{}, "%v", err)}
}

// open returns the open document with a path, or nil.
func (s *server) open(path string) *document {
	for _, d := range s.documents {
		if d.path == path {
			return d
		}
	}
	return nil
}

// read returns a file as the editor has it or, if it is not open, as the disk does.
func (s *server) read(path string) (*lang.Source, error) {
	if d := s.open(path); d != nil {
		return lang.NewSource(path, []byte(d.text.String()))
	}
	data, err := readFile(path)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return lang.NewSource(path, data)
}

// readFile reads no more than a source may hold, and nothing that could block.
func readFile(path string) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	return io.ReadAll(io.LimitReader(file, lang.MaxSourceSize+1))
}

// locate returns a span of any file in the editor's terms.
func (s *server) locate(span lang.Span) protocol.Location {
	path := span.Source.Name()
	if d := s.open(path); d != nil {
		return protocol.Location{URI: d.uri, Range: d.text.rangeOf(span)}
	}
	// The decoded text stands in for the editor's. A column is off only after a
	// replaced sign and a character beyond 16 bits on the same line.
	return protocol.Location{URI: uri.File(path), Range: newText(span.Source.Text()).rangeOf(span)}
}
