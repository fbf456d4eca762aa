package lsp

import (
	"path/filepath"
	"slices"

	"github.com/relc/relc/lang"
)

// Completion works on the syntax tree alone, since the line being typed is
// rarely in a state to be checked.

// A declaration is a name that completion can offer.
type declaration struct {
	name string
	kind string     // the keyword that declares it, or "argument"
	part *lang.Part // for a component or a block
}

// A scope is what can be named at one place of a document.
type scope struct {
	visible   []declaration // innermost first
	file      []lang.Statement
	templates map[string]*lang.Template
	kind      lang.PartKind    // of the innermost body; "" in the file
	body      []lang.Statement // the innermost body
	inActions bool
}

func (s *server) scopeAt(d *document, at lang.Position) scope {
	statements := slices.Concat(d.file.Statements, s.imported(d.file, map[string]bool{d.path: true}))
	sc := scope{
		visible: declaredIn(statements), templates: map[string]*lang.Template{},
		file: d.file.Statements, body: d.file.Statements,
	}
	for _, statement := range statements {
		if template, ok := statement.(*lang.Template); ok {
			sc.templates[template.Name.Text] = template
		}
	}
	for sc.enter(at) {
	}
	return sc
}

// imported returns the params and templates of the files that a file imports.
func (s *server) imported(file *lang.File, seen map[string]bool) []lang.Statement {
	var found []lang.Statement
	for _, statement := range file.Statements {
		imp, ok := statement.(*lang.Import)
		if !ok {
			continue
		}
		path := importPath(file, imp)
		if seen[path] {
			continue
		}
		seen[path] = true
		source, err := s.read(path)
		if err != nil {
			continue // the diagnostics say so
		}
		library, _ := lang.Parse(source)
		for _, declared := range library.Statements {
			switch declared.(type) {
			case *lang.Param, *lang.Template:
				found = append(found, declared)
			}
		}
		found = append(found, s.imported(library, seen)...)
	}
	return found
}

func importPath(from *lang.File, imp *lang.Import) string {
	if filepath.IsAbs(imp.Path) {
		return filepath.Clean(imp.Path)
	}
	return filepath.Join(filepath.Dir(from.Source.Name()), imp.Path)
}

// enter moves into the part or template whose body holds the position, if there is one.
func (sc *scope) enter(at lang.Position) bool {
	for _, statement := range sc.body {
		if !holds(statement.Extent(), at) || at == endOf(statement.Extent()) || at == statement.Extent().Position() {
			continue
		}
		switch s := statement.(type) {
		case *lang.Part:
			if s.Instance != nil {
				return false
			}
			sc.kind, sc.body = s.Kind, s.Body
		case *lang.Template:
			sc.kind, sc.body = s.Kind, s.Body
			for _, parameter := range s.Parameters {
				sc.visible = slices.Insert(sc.visible, 0, declaration{name: parameter.Name.Text, kind: "argument"})
			}
		default:
			span := s.Extent()
			sc.inActions = span.Source.Text()[span.End-1] == '}'
			return false
		}
		sc.visible = append(declaredIn(sc.body), sc.visible...)
		return true
	}
	return false
}

func declaredIn(body []lang.Statement) []declaration {
	var found []declaration
	add := func(name lang.Name, kind string) { found = append(found, declaration{name: name.Text, kind: kind}) }
	for _, statement := range body {
		switch s := statement.(type) {
		case *lang.Part:
			found = append(found, declaration{s.Name.Text, string(s.Kind), s})
		case *lang.Param:
			add(s.Name, "param")
		case *lang.Template:
			add(s.Name, "template")
		case *lang.Crew:
			add(s.Name, "crew")
		case *lang.Var:
			add(s.Name, "var")
		case *lang.Let:
			add(s.Name, "let")
		case *lang.Event:
			add(s.Name, "event")
		case *lang.Start:
			add(s.Name, "start")
		case *lang.Measure:
			add(s.Name, "measure")
		}
	}
	return found
}

// bodyOf returns the statements of the part that a path leads to.
func (sc *scope) bodyOf(path []string) (body []lang.Statement, kind lang.PartKind) {
	candidates := sc.visible
	if path[0] == "system" {
		body, kind, candidates, path = sc.file, lang.Block, declaredIn(sc.file), path[1:]
	}
	for _, name := range path {
		i := slices.IndexFunc(candidates, func(d declaration) bool { return d.name == name && d.part != nil })
		if i < 0 {
			return nil, ""
		}
		part := candidates[i].part
		body, kind = part.Body, part.Kind
		if part.Instance != nil && sc.templates[part.Instance.Template.Text] != nil {
			body = sc.templates[part.Instance.Template.Text].Body
		}
		candidates = declaredIn(body)
	}
	return body, kind
}

// statesIn returns the states that the body of a component declares.
func statesIn(body []lang.Statement) []declaration {
	names := []string{"ok"}
	for _, statement := range body {
		switch s := statement.(type) {
		case *lang.States:
			for _, name := range s.Names {
				names = append(names, name.Text)
			}
		case *lang.Fails:
			if s.Mode == nil {
				names = append(names, "failed")
			} else {
				names = append(names, s.Mode.Text)
			}
			if s.Coverage != nil {
				names = append(names, "uncovered")
			}
		}
	}
	return declareAll("state", names...)
}

func declareAll(kind string, names ...string) []declaration {
	declarations := make([]declaration, len(names))
	for i, name := range names {
		declarations[i] = declaration{name: name, kind: kind}
	}
	return declarations
}
