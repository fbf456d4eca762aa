package compile

import (
	"errors"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

// isPRISM reports whether a source is in the PRISM language.
func isPRISM(source *lang.Source) bool {
	return hasExtension(source.Name(), ".sm") || hasExtension(source.Name(), ".prism")
}

// isExplicitChain reports whether a path names a chain in PRISM's explicit files.
func isExplicitChain(path string) bool { return hasExtension(path, ".tra") }

func compilePRISM(*lang.Source, Options) (*program.Program, error) { return nil, errors.ErrUnsupported }

func loadExplicitChain(string, Options) (*program.Program, error) { return nil, errors.ErrUnsupported }
