package main

import (
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/sweep"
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

// checkSources refuses a target from which some of the model was read: an import, the properties, a file beside an
// explicit chain, or the file behind standard input.
func (c *console) checkSources(path, model string, sources *sweep.Snapshot) error {
	target, err := os.Stat(path)
	if err == nil && target.Mode().IsRegular() && (sources.Holds(target) || model == "-" && isBehind(c.stdin, path)) {
		return usagef("the model is read from %s; name another file", path)
	}
	return nil
}

// isBehind reports whether a standard stream comes from the file, or goes to it.
func isBehind(stream *os.File, path string) bool {
	file, fileErr := os.Stat(path)
	behind, streamErr := stream.Stat()
	return fileErr == nil && streamErr == nil && os.SameFile(file, behind)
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
