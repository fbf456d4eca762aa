package main

import (
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/chart"
)

// checkTarget refuses, before any work is done, a file that could not be written or that is the model itself.
func checkTarget(path, model string) error {
	target, err := os.Stat(path)
	if err != nil {
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return plainError("write", path, err)
		}
		return nil
	}
	if target.IsDir() {
		return usagef("%s is a folder; name a file in it", path)
	}
	if source, err := os.Stat(model); err == nil && os.SameFile(source, target) {
		return usagef("%s is the model itself; name another file", path)
	}
	return nil
}

// isStdout reports whether standard output goes to the file.
func (c *console) isStdout(path string) bool {
	file, fileErr := os.Stat(path)
	stream, streamErr := c.stdout.Stat()
	return fileErr == nil && streamErr == nil && os.SameFile(file, stream)
}

// plotFlag asks for a picture.
type plotFlag struct {
	path   string
	format chart.Format
}

func (p *plotFlag) declare(flags *pflag.FlagSet, usage string) {
	flags.Var(&value{name: "FILE", isFile: true, set: func(path string) (err error) {
		p.path = path
		p.format, err = chart.FormatOf(path)
		return err
	}}, "plot", usage+" into an .svg, .png or .pdf file")
}

func (p *plotFlag) wanted() bool { return p.path != "" }

func (p *plotFlag) write(panels []chart.Panel) error {
	return atomicfile.Write(p.path, func(w io.Writer) error { return chart.Write(w, p.format, panels...) })
}
