package check

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// declareFile declares what a file offers to others: its params and templates, and those that it imports.
func (c *checker) declareFile(file *lang.File, system *instance, depth int) *scope {
	s := &scope{part: system, names: make(map[string]*symbol), templates: make(map[string]*template)}
	directory := "."
	if file.Source != nil {
		directory = filepath.Dir(file.Source.Name())
		c.files[fileIdentity(file.Source.Name())] = nil
		defer func() { c.files[fileIdentity(file.Source.Name())] = s }()
	}
	for _, statement := range file.Statements {
		if line, ok := statement.(*lang.Import); ok {
			c.adopt(s, c.importFile(line, directory, system, depth+1), line)
		}
	}
	for _, statement := range file.Statements {
		switch statement := statement.(type) {
		case *lang.Param:
			param := c.declare(s, paramKind, statement.Name)
			param.syntax, param.readIn = statement.Value, s
			c.params = append(c.params, param)
		case *lang.Template:
			c.declareTemplate(s, statement)
		}
	}
	return s
}

func fileIdentity(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return filepath.Clean(path)
}

// importFile returns the scope of an imported file. Without one, every name might be unknown, so it stops the check.
func (c *checker) importFile(line *lang.Import, directory string, system *instance, depth int) *scope {
	path := filepath.FromSlash(line.Path)
	if !filepath.IsAbs(path) {
		path = filepath.Join(directory, path)
	}
	known, seen := c.files[fileIdentity(path)]
	switch {
	case known != nil || c.stopped:
		return known
	case seen:
		c.stop(line, "a cycle of imports: %s is already being read", path)
	case depth > maxImportDepth:
		c.stop(line, "imports are nested more than %d deep", maxImportDepth)
	case len(c.files) > maxImports:
		c.stop(line, "the model imports more than %d files", maxImports)
	case c.options.Read == nil:
		c.stop(line, "files cannot be imported here")
	default:
		file, err := c.parseImport(line, path)
		if err == nil {
			return c.declareFile(file, system, depth)
		}
		c.reportAll(line, err)
		c.stopped = true
	}
	return nil
}

func (c *checker) parseImport(line *lang.Import, path string) (*lang.File, error) {
	source, err := c.options.Read(path)
	if err != nil {
		return nil, err
	}
	if c.importBytes += len(source.Text()); c.importBytes > maxImportBytes {
		return nil, lang.Diagnostics{lang.Errorf(line, "the imported files hold more than %d MB in all", maxImportBytes>>20)}
	}
	return lang.Parse(source)
}

// adopt makes the names of an imported file visible in the importing one.
func (c *checker) adopt(s, imported *scope, line *lang.Import) {
	if imported == nil || !c.spend(line, len(imported.names)+len(imported.templates)) {
		return
	}
	clash := func(name, earlier lang.Name) {
		c.report(lang.Errorf(line, "two imported files declare `%s`", name.Text).WithNote(earlier, "here").WithNote(name, "and here"))
	}
	for _, name := range slices.Sorted(maps.Keys(imported.names)) {
		if earlier := s.names[name]; earlier != nil && earlier != imported.names[name] {
			clash(imported.names[name].name, earlier.name)
		}
		s.names[name] = imported.names[name]
	}
	for _, name := range slices.Sorted(maps.Keys(imported.templates)) {
		if earlier := s.templates[name]; earlier != nil && earlier != imported.templates[name] {
			clash(imported.templates[name].Name, earlier.Name)
		}
		s.templates[name] = imported.templates[name]
	}
}

// applySettings gives params the expressions of Options.Set.
func (c *checker) applySettings() error {
	for _, name := range slices.Sorted(maps.Keys(c.options.Set)) {
		spelled, err := lang.NewSource("--set", []byte(name))
		if err != nil {
			return err
		}
		param := c.system.part.body.names[spelled.Text()]
		if c.stopped {
			return nil
		}
		if param == nil || param.kind != paramKind {
			unknown := &program.UnknownNameError{Kind: "param", Name: name}
			for _, known := range c.params {
				unknown.Known = append(unknown.Known, known.name.Text)
			}
			return unknown
		}
		source, err := lang.NewSource("--set "+name, []byte(c.options.Set[name]))
		if err != nil {
			return err
		}
		if param.setting, err = lang.ParseExpr(source); err != nil {
			return err
		}
	}
	return nil
}
