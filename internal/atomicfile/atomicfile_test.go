package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, failed := io.WriteString(w, text)
		return errors.Join(failed, err)
	}
}

func TestAFailedGroupChangesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := Write("first", writing("old", nil)); err != nil {
		t.Fatal(err)
	}
	var group Group
	err := errors.Join(group.Write("first", writing("new", nil)), group.Write("second", writing("half", io.EOF)))
	group.Discard()
	text, _ := os.ReadFile("first")
	if files, _ := os.ReadDir("."); !errors.Is(err, io.EOF) || string(text) != "old" || len(files) != 1 {
		t.Errorf("error %v, text %q, files %v", err, text, files)
	}
}

func TestWriteKeepsLinksAndPermissions(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("file", nil, 0o600), os.Chmod("file", 0o662), os.Symlink("file", "link")); err != nil {
		t.Skip(err)
	}
	if err := Write("link", writing("new", nil)); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile("file")
	if info, _ := os.Stat("file"); string(text) != "new" || info.Mode().Perm() != 0o662 {
		t.Errorf("text %q, mode %v", text, info.Mode())
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "file")
	if err := Write(path, writing("", nil)); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("in a missing directory: %v", err)
	}
	if err := Write(t.TempDir(), writing("", nil)); err == nil {
		t.Error("a directory was replaced")
	}
}
