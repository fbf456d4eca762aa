package lsp

import (
	"fmt"

	"go.lsp.dev/protocol"

	"github.com/relc/relc/lang"
)

// maxPublished bounds the work for a generated model that has one slip in every part.
const maxPublished = 200

// present turns diagnostics into the editor's.
func (s *server) present(d *document, diagnostics lang.Diagnostics) []protocol.Diagnostic {
	published := []protocol.Diagnostic{}
	for _, diagnostic := range diagnostics[:min(len(diagnostics), maxPublished)] {
		out := protocol.Diagnostic{Severity: protocol.DiagnosticSeverityError, Source: protocol.NewOptional("relc")}
		if diagnostic.Severity == lang.Warning {
			out.Severity = protocol.DiagnosticSeverityWarning
		}
		if diagnostic.Span.Source != nil && !d.owns(diagnostic.Span) {
			diagnostic = d.adopt(diagnostic)
		}
		out.Range = d.text.rangeOf(diagnostic.Span)
		for _, note := range diagnostic.Notes {
			if note.Span.Source == nil {
				diagnostic.Message += "\n" + note.Message
				continue
			}
			out.RelatedInformation = append(out.RelatedInformation,
				protocol.DiagnosticRelatedInformation{Location: s.locate(note.Span), Message: note.Message})
		}
		out.Message = protocol.String(diagnostic.Message)
		published = append(published, out)
	}
	return published
}

func (d *document) owns(span lang.Span) bool {
	return span.Source != nil && span.Source.Name() == d.path
}

// adopt moves a diagnostic about an imported file into the document: to a
// related place there, or else to the import that is likeliest to lead to it.
func (d *document) adopt(foreign lang.Diagnostic) lang.Diagnostic {
	adopted := foreign.WithNote(foreign.Span, "%s", foreign.Message)
	adopted.Message = fmt.Sprintf("%v: %s", foreign.Span.Position(), foreign.Message)
	adopted.Span = lang.Span{}
	for _, note := range foreign.Notes {
		if d.owns(note.Span) {
			adopted.Span = note.Span
			return adopted
		}
	}
	for _, statement := range d.file.Statements {
		imp, ok := statement.(*lang.Import)
		if ok && (adopted.Span.Source == nil || importPath(d.file, imp) == foreign.Span.Source.Name()) {
			adopted.Span = imp.Span
		}
	}
	return adopted
}
