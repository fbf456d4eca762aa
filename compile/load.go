package compile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// A Symmetry says which copies are counted instead of told apart. It changes the size of the chain, and no measure.
type Symmetry string

// The symmetries.
const (
	SymmetryFull       Symmetry = "full"       // count all copies; the default
	SymmetryComponents Symmetry = "components" // tell the copies of a block apart
	SymmetryNone       Symmetry = "none"       // tell all copies apart
)

// Options steer compilation. The zero value compiles a model as it is written.
type Options struct {
	// Set replaces params, or the constants of a PRISM model: it maps a name to an expression, such as "0.5/h".
	Set map[string]string
	// Queries replace the model's measures and requirements. Each is named by its text: "unreliability at 1 yr".
	Queries  []string
	Symmetry Symmetry
	// FS holds the model's files. If it is nil, they are read from the operating system.
	FS fs.FS
	// Up is the condition under which a PRISM model is up.
	Up string
	// Properties is the path of a PRISM model's properties file.
	Properties string
}

// Load compiles the model in a file. A path that ends in .sm or .prism is in the PRISM language, one that ends in
// .tra is a chain in PRISM's explicit files, and any other is in the .rel language.
func Load(path string, options Options) (*Model, error) {
	if isExplicitChain(path) {
		return options.compile(func() (*program.Program, error) { return loadExplicitChain(path, options) })
	}
	source, err := options.readSource(path)
	if err != nil {
		return nil, err
	}
	return compileSource(source, options)
}

// Parse compiles a model from its text. The name stands in diagnostics, selects the language as the path of [Load]
// does, and is the path to which imports are relative.
func Parse(name, text string, options Options) (*Model, error) {
	source, err := lang.NewSource(name, []byte(text))
	if err != nil {
		return nil, err
	}
	return compileSource(source, options)
}

// Build compiles a model from its syntax tree, which package [github.com/relc/relc/compile/rel] makes
// without text.
func Build(file *lang.File, options Options) (*Model, error) {
	return options.compile(func() (*program.Program, error) { return compileTree(file, options) })
}

func compileSource(source *lang.Source, options Options) (*Model, error) {
	return options.compile(func() (*program.Program, error) {
		if isPRISM(source) {
			return compilePRISM(source, options)
		}
		return compileRel(source, options)
	})
}

// compile runs a front end, if the options make sense.
func (o Options) compile(frontEnd func() (*program.Program, error)) (*Model, error) {
	switch o.Symmetry {
	case "", SymmetryFull, SymmetryComponents, SymmetryNone:
	default:
		return nil, fmt.Errorf("unknown symmetry `%s`; it is one of `full`, `components` and `none`", o.Symmetry)
	}
	compiled, err := frontEnd()
	if err != nil {
		return nil, err
	}
	return &Model{program.Hold(compiled)}, nil
}

// open opens one of the model's files.
func (o Options) open(path string) (io.ReadCloser, error) {
	if o.FS != nil {
		return o.FS.Open(filepath.ToSlash(filepath.Clean(path)))
	}
	return os.Open(path)
}

// readSource reads one of the model's files, but no more of it than a source may hold.
func (o Options) readSource(path string) (*lang.Source, error) {
	file, err := o.open(path)
	if err != nil {
		return nil, readError(path, err)
	}
	defer func() { _ = file.Close() }() // nothing was written
	data, err := io.ReadAll(io.LimitReader(file, lang.MaxSourceSize+1))
	if err != nil {
		return nil, readError(path, err)
	}
	return lang.NewSource(path, data)
}

func readError(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}
