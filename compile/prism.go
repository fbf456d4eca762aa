package compile

import (
	"slices"
	"strings"

	"github.com/relc/relc/internal/explicit"
	"github.com/relc/relc/internal/prism"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// isPRISM reports whether a source is in the PRISM language: by its extension or, where that says nothing, as on
// standard input, by its text. The extensions of PRISM's other model types count, so that they are refused by name.
func isPRISM(source *lang.Source) bool {
	has := func(extension string) bool { return hasExtension(source.Name(), extension) }
	return slices.ContainsFunc(strings.Fields(".sm .prism .pm .nm"), has) || !has(".rel") && syntax.OpensAsModel(source)
}

// isExplicitChain reports whether a path names a chain in PRISM's explicit files.
func isExplicitChain(path string) bool { return hasExtension(path, ".tra") }

func compilePRISM(source *lang.Source, options Options) (*program.Program, error) {
	settings, err := options.forPRISM()
	if err != nil {
		return nil, err
	}
	return prism.Compile(source, settings)
}

func loadExplicitChain(path string, options Options) (*program.Program, error) {
	settings, err := options.forPRISM()
	if err != nil {
		return nil, err
	}
	chain, err := explicit.Read(options.open, path)
	if err != nil {
		return nil, err
	}
	return prism.CompileChain(chain, settings)
}

func (o Options) forPRISM() (settings prism.Options, err error) {
	settings = prism.Options{Set: o.Set, Queries: o.Queries, Up: o.Up}
	if o.Properties != "" {
		settings.Properties, err = o.readSource(o.Properties)
	}
	return settings, err
}
