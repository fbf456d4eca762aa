package examples_test

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relc/relc/examples"
)

func ExampleFind() {
	example, _ := examples.Find("hard/duplex")
	fmt.Println(example.File)
	fmt.Println(example.Summary)
	// Output:
	// hard/duplex.rel
	// Twelve orders of magnitude between failure and repair.
}

func TestEveryModelIsListedWithOneSentence(t *testing.T) {
	listed := map[string]bool{}
	for _, example := range examples.List() {
		listed[example.File] = true
		if _, err := fs.Stat(examples.FS(), example.File); err != nil {
			t.Error(err)
		}
		if !strings.HasSuffix(example.Summary, ".") || strings.Contains(example.Summary, ". ") {
			t.Errorf("%s has the summary %q", example.Name, example.Summary)
		}
	}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".rel" && !listed[filepath.ToSlash(path)] {
			t.Errorf("%s is not listed", path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestFindRejectsWhatIsNoModel(t *testing.T) {
	for _, name := range []string{"", "hard", "pump", "../examples/pumps", "examples.go"} {
		if example, ok := examples.Find(name); ok {
			t.Errorf("Find(%q) = %v", name, example)
		}
	}
}
