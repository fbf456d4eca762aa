// Package examples holds the models that are built into relc, which the command calls example:NAME.
//
// The package's tests solve them: against values computed apart from relc, and against the tables of the papers
// that some of them come from.
package examples

import (
	"embed"
	"io/fs"
	"path"
	"strings"
)

const extension = ".rel"

//go:embed *.rel hard/*.rel
var files embed.FS

// FS returns the models' files. The model called "hard/duplex" is the file "hard/duplex.rel".
func FS() fs.FS { return files }

// An Example is one built-in model.
type Example struct {
	Name    string // such as "pumps" or "hard/duplex"
	File    string // its path in FS
	Summary string // one sentence
}

// List returns all the examples in the order of their names, those in a folder last.
func List() []Example {
	var list []Example
	for _, pattern := range []string{"*", "*/*"} {
		paths, _ := fs.Glob(files, pattern+extension) // fails only on a malformed pattern
		for _, file := range paths {
			if example, ok := Find(file); ok {
				list = append(list, example)
			}
		}
	}
	return list
}

// Find returns the example of the given name, which may end in ".rel".
func Find(name string) (Example, bool) {
	name = strings.TrimSuffix(path.Clean(name), extension)
	text, err := files.ReadFile(name + extension)
	if err != nil {
		return Example{}, false
	}
	return Example{Name: name, File: name + extension, Summary: firstSentence(string(text))}, true
}

// firstSentence is the first sentence of the comment that opens a model.
func firstSentence(model string) string {
	var words []string
	for line := range strings.Lines(model) {
		comment, ok := strings.CutPrefix(line, "//")
		if !ok {
			break
		}
		for word := range strings.FieldsSeq(comment) {
			words = append(words, word)
			if strings.HasSuffix(word, ".") {
				return strings.Join(words, " ")
			}
		}
	}
	return strings.Join(words, " ")
}
