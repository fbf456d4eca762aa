package compile

import (
	"context"

	"github.com/relc/relc/compile/internal/kronecker"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

// withPaths returns the program with the method paths added, which needs the model's parts and so cannot be had from
// package solve.
func (t *translation) withPaths(compiled *program.Program) *program.Program {
	extended := *compiled
	extended.Solver = func(ctx context.Context, queries []solve.Query, options solve.Options) ([]solve.Result, error) {
		if options.Method == solve.Paths {
			return kronecker.Solve(ctx, t.tree, t.options, queries, options)
		}
		return compiled.Solve(ctx, queries, options)
	}
	return &extended
}
