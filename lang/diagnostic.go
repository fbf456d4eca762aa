package lang

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Severity tells a mistake from a probable slip.
type Severity int

// The severities.
const (
	Error   Severity = iota // the model cannot be used
	Warning                 // the model can be used, but may not mean what was intended
)

// String returns "error" or "warning".
func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// A Diagnostic tells the modeller about one place in a model.
type Diagnostic struct {
	Severity Severity
	Span     Span
	Message  string // the cause and, where it is known, the fix
	Notes    []Note
}

// A Note adds to a diagnostic: a related place or, with a zero Span, a remark.
type Note struct {
	Span    Span
	Message string
}

// Errorf returns an error at a place. Pass a zero [Span] for no place.
func Errorf(at Node, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Error, Span: at.Extent(), Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning at a place.
func Warningf(at Node, format string, args ...any) Diagnostic {
	return Diagnostic{Severity: Warning, Span: at.Extent(), Message: fmt.Sprintf(format, args...)}
}

// WithNote returns the diagnostic with one more note.
func (d Diagnostic) WithNote(at Node, format string, args ...any) Diagnostic {
	d.Notes = append(slices.Clip(d.Notes), Note{Span: at.Extent(), Message: fmt.Sprintf(format, args...)})
	return d
}

// Error renders the diagnostic, without a final newline:
//
//	pumps.rel:3:15: error: unknown unit `hous`; did you mean `hours`?
//	  3 | fails after 8 hous
//	    |               ^^^^
func (d Diagnostic) Error() string {
	var out strings.Builder
	writeEntry(&out, d.Span, d.Severity.String(), d.Message)
	for _, note := range d.Notes {
		out.WriteByte('\n')
		if note.Span.Source == nil {
			out.WriteString("  ")
		}
		writeEntry(&out, note.Span, "note", note.Message)
	}
	return out.String()
}

// Diagnostics is a list of diagnostics, and the type of every error that
// points into a model.
type Diagnostics []Diagnostic

// maxRendered keeps the first mistake, often the cause of the rest, on the screen.
const maxRendered = 20

// Error renders the first twenty diagnostics, and counts the rest.
func (ds Diagnostics) Error() string {
	var entries []string
	for _, d := range ds[:min(len(ds), maxRendered)] {
		entries = append(entries, d.Error())
	}
	if rest := len(ds) - maxRendered; rest > 0 {
		entries = append(entries, fmt.Sprintf("... and %d more", rest))
	}
	return strings.Join(entries, "\n")
}

// Sorted returns the diagnostics in order of file and position. Of those with
// the same place and message, it keeps the first.
func (ds Diagnostics) Sorted() Diagnostics {
	type identity struct {
		file    string
		start   int
		message string
	}
	seen := make(map[identity]bool, len(ds))
	var sorted Diagnostics
	for _, d := range ds {
		if id := (identity{d.Span.fileName(), d.Span.Start, d.Message}); !seen[id] {
			seen[id] = true
			sorted = append(sorted, d)
		}
	}
	slices.SortStableFunc(sorted, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Span.fileName(), b.Span.fileName()), cmp.Compare(a.Span.Start, b.Span.Start))
	})
	return sorted
}

// Err returns the errors of the list as sorted Diagnostics, without the
// warnings, or nil if there are none.
func (ds Diagnostics) Err() error {
	errs := slices.DeleteFunc(ds.Sorted(), func(d Diagnostic) bool { return d.Severity != Error })
	if len(errs) == 0 {
		return nil
	}
	return errs
}

func (s Span) fileName() string {
	if s.Source == nil {
		return ""
	}
	return s.Source.name
}
