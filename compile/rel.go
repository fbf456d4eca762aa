package compile

import (
	"errors"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
)

func compileRel(*lang.Source, Options) (*program.Program, error) { return nil, errors.ErrUnsupported }
