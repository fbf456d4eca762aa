package lsp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/relc/relc/internal/check"
	"github.com/relc/relc/lang"
)

// symbolsAt returns the meanings of the name at a position. A name in a
// template has one for each use of the template.
func (d *document) symbolsAt(position protocol.Position) []check.Symbol {
	at := d.text.fromEditor(position)
	var found []check.Symbol
	for _, symbol := range d.symbols {
		if holds(symbol.Use, at) {
			found = append(found, symbol)
		}
	}
	return found
}

// maxValuesShown limits the values listed for a name in a template that is used many times.
const maxValuesShown = 8

// Hover shows what a name is, its value if it is a constant, and the line that declares it.
func (s *server) Hover(_ context.Context, params *protocol.HoverParams) (*protocol.Hover, error) {
	d, open := s.documents[params.TextDocument.URI]
	if !open {
		return nil, nil
	}
	symbols := d.symbolsAt(params.Position)
	if len(symbols) == 0 {
		return nil, nil
	}
	first := symbols[0]
	content := fmt.Sprintf("%s `%s`", first.Kind, first.Use.Excerpt())
	if values := valuesOf(symbols); len(values) > 0 {
		content += " = " + strings.Join(values, ", ")
	}
	if first.Type != "" {
		content += " (" + first.Type + ")"
	}
	if first.Declaration.Source != nil {
		content += "\n\n```rel\n" + lineOf(first.Declaration) + "\n```"
	}
	return &protocol.Hover{
		Contents: &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: content},
		Range:    new(d.text.rangeOf(first.Use)),
	}, nil
}

func valuesOf(symbols []check.Symbol) []string {
	var values []string
	for _, symbol := range symbols {
		if symbol.Value == "" || slices.Contains(values, symbol.Value) {
			continue
		}
		if len(values) == maxValuesShown {
			return append(values, "...")
		}
		values = append(values, symbol.Value)
	}
	return values
}

// lineOf returns the line on which a span starts, with its comment.
func lineOf(span lang.Span) string {
	text := span.Source.Text()
	line, _, _ := strings.Cut(text[strings.LastIndexByte(text[:span.Start], '\n')+1:], "\n")
	return strings.TrimSuffix(strings.TrimSpace(line), " {")
}

// Definition finds the declarations of a name, or the file of an import.
func (s *server) Definition(_ context.Context, params *protocol.DefinitionParams) (protocol.DefinitionResult, error) {
	locations := protocol.LocationSlice{}
	d, open := s.documents[params.TextDocument.URI]
	if !open || d.file == nil {
		return locations, nil
	}
	seen := map[lang.Span]bool{}
	for _, symbol := range d.symbolsAt(params.Position) {
		if symbol.Declaration.Source != nil && !seen[symbol.Declaration] {
			seen[symbol.Declaration] = true
			locations = append(locations, s.locate(symbol.Declaration))
		}
	}
	for _, statement := range d.file.Statements {
		if imp, ok := statement.(*lang.Import); ok && holds(imp.Span, d.text.fromEditor(params.Position)) {
			locations = append(locations, protocol.Location{URI: uri.File(importPath(d.file, imp))})
		}
	}
	return locations, nil
}
