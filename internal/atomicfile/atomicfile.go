// Package atomicfile replaces files whole or not at all. It writes beside the file and renames when all is on disk.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces a file with what fill writes, which is buffered. If anything fails, the file stays as it was.
//
// A file keeps its permissions, and a symbolic link its place. A device or a pipe cannot be replaced, and is written to.
func Write(path string, fill func(io.Writer) error) error {
	var group Group
	defer group.Discard()
	if err := group.Write(path, fill); err != nil {
		return err
	}
	return group.Commit()
}

// A Group is files of which none is replaced until all are written. The zero value is empty.
type Group struct {
	drafts []draft
}

type draft struct {
	name, path string // name is that of the temporary file
}

// Write prepares a file, as the function Write does.
func (g *Group) Write(path string, fill func(io.Writer) error) error {
	file, regular, err := g.open(path)
	if err != nil {
		return failure(path, err)
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	filled := fill(buffer)
	if err = buffer.Flush(); err == nil && filled == nil && regular {
		err = file.Sync()
	}
	if closed := file.Close(); err == nil {
		err = closed
	}
	if err != nil {
		return failure(path, err)
	}
	return filled
}

func (g *Group) open(path string) (file *os.File, regular bool, err error) {
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, false, err
	}
	permissions := fs.FileMode(0o666)
	if old != nil {
		// A rename would get past a file's write protection.
		if file, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil || !old.Mode().IsRegular() {
			return file, false, err
		}
		if err = file.Close(); err == nil {
			path, err = filepath.EvalSymlinks(path)
		}
		if err != nil {
			return nil, false, err
		}
		permissions = old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(path), ".relc-"+rand.Text())
	if file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions); err != nil {
		return nil, false, err
	}
	g.drafts = append(g.drafts, draft{name, path})
	if old != nil {
		_ = file.Chmod(permissions) // undoes the umask, where the file system has permissions at all
	}
	return file, true, nil
}

// Commit puts the written files in place.
func (g *Group) Commit() error {
	for ; len(g.drafts) > 0; g.drafts = g.drafts[1:] {
		if err := os.Rename(g.drafts[0].name, g.drafts[0].path); err != nil {
			return failure(g.drafts[0].path, err)
		}
	}
	return nil
}

// Discard removes what was written but not committed.
func (g *Group) Discard() {
	for _, draft := range g.drafts {
		_ = os.Remove(draft.name) // the failure that led here is the one to report
	}
	g.drafts = nil
}

// failure names the file that was asked for, not the temporary one.
func failure(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
