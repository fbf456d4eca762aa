package main

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/lang"
)

func fmtCommand() command {
	return command{
		name: "fmt", operands: "[FILE...]", summary: "Lay out .rel files in the one canonical way",
		details: "It keeps comments and never changes the model. Without a FILE, or for -, it reads standard input.",
		examples: `
relc fmt station.rel
relc fmt -w *.rel
relc fmt --check *.rel`,
		declare: func(flags *pflag.FlagSet) action {
			var f fmtRun
			flags.BoolVarP(&f.write, "write", "w", false, "replace each file instead of printing it")
			flags.BoolVar(&f.check, "check", false, "list the files that would change, and exit 1 if there are any")
			return f.run
		},
	}
}

var prismExtensions = []string{".sm", ".prism", ".pm", ".nm", ".props", ".csl", ".tra"}

type fmtRun struct{ write, check bool }

func (f *fmtRun) run(c *console, operands []string) (status, error) {
	if len(operands) == 0 {
		operands = []string{"-"}
	}
	switch {
	case f.write && f.check:
		return statusUsage, usagef("--write and --check exclude each other")
	case f.write && slices.ContainsFunc(operands, func(operand string) bool { return operand == "-" || isExample(operand) }):
		return statusUsage, usagef("--write needs a file to replace")
	}
	return eachOperand(c, operands, func(operand string) (status, error) { return f.format(c, operand) })
}

func (f *fmtRun) format(c *console, operand string) (status, error) {
	if slices.Contains(prismExtensions, strings.ToLower(filepath.Ext(operand))) {
		return statusFailed, fmt.Errorf("%s is a PRISM file, and fmt is for .rel files only", output.Printable(operand))
	}
	name, saved, err := c.read(operand)
	if err != nil {
		return statusFailed, err
	}
	source, err := lang.NewSource(name, saved)
	if err != nil {
		return statusFailed, err
	}
	formatted, err := lang.Format(source)
	switch {
	case err != nil:
		return statusFailed, err
	case !f.write && !f.check:
		c.printf("%s", formatted)
	case bytes.Equal(formatted, saved):
	case f.check:
		c.printf("%s\n", output.Printable(name))
		return statusFailed, nil
	default:
		err = atomicfile.Write(name, func(w io.Writer) error {
			_, err := w.Write(formatted)
			return err
		})
	}
	return statusDone, err
}
