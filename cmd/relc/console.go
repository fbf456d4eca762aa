package main

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/relc/relc/internal/output"
)

// A console is the command's three streams. Writing to it buffers for standard output and remembers the first
// failure, which run reports, so that printing needs no check at every line.
type console struct {
	*bufio.Writer
	stdin, stdout, stderr *os.File
}

func newConsole(stdin, stdout, stderr *os.File) *console {
	return &console{bufio.NewWriterSize(stdout, 64<<10), stdin, stdout, stderr}
}

func (c *console) printf(format string, args ...any) { _, _ = fmt.Fprintf(c, format, args...) }

func (c *console) table(t *output.Table) { _ = t.Write(c) }

// remark writes a line to standard error, after all that was printed so far. There is nowhere to report its failure.
func (c *console) remark(format string, args ...any) {
	_ = c.Flush()
	_, _ = fmt.Fprintf(c.stderr, format+"\n", args...)
}

// plainError words a failure of the file system without the name of the system call.
func plainError(verb, name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, output.Printable(name), err)
}
