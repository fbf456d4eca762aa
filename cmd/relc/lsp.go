package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/lsp"
)

func lspCommand() command {
	return command{
		name: "lsp", summary: "Serve an editor over the Language Server Protocol",
		details:  "It speaks on standard input and output. docs/editors.md has the set-up for VS Code and Neovim.",
		examples: "relc lsp",
		declare: func(flags *pflag.FlagSet) action {
			stdio := flags.Bool("stdio", true, "speak on standard input and output, as editors ask")
			return func(c *console, _ []string) (status, error) {
				if !*stdio {
					return statusUsage, usagef("the server speaks only on standard input and output")
				}
				return statusDone, lsp.Serve(context.Background(), c.stdin, c.stdout, currentVersion())
			}
		},
	}
}
