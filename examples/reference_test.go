package examples_test

import (
	"encoding/csv"
	"flag"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/solve"
)

var papers = flag.Bool("papers", false, "run the slow rows of the reference tables too, and check docs/papers.md")

// A record is one row of a reference table, by the names of its columns.
type record map[string]string

func readTable(t *testing.T, name string) []record {
	t.Helper()
	file, err := os.Open(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var records []record
	for _, line := range lines[1:] {
		row := record{}
		for i, column := range lines[0] {
			row[column] = line[i]
		}
		records = append(records, row)
	}
	return records
}

// number reads a column, in which a blank is 0.
func (r record) number(t *testing.T, column string) float64 {
	t.Helper()
	if r[column] == "" {
		return 0
	}
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// solve runs the row's model with its params: the row's query if it has one, and otherwise the given measures.
func (r record) solve(t *testing.T, options solve.Options, measures ...string) []solve.Result {
	t.Helper()
	compilation := compile.Options{FS: examples.FS(), Set: map[string]string{}}
	for assignment := range strings.FieldsSeq(r["set"]) {
		name, value, _ := strings.Cut(assignment, "=")
		compilation.Set[name] = value
	}
	if r["query"] != "" {
		compilation.Queries = []string{r["query"]}
	}
	model, err := compile.Load(r["model"], compilation)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := model.Solve(t.Context(), options, measures...)
	if err != nil {
		t.Fatal(err)
	}
	return solution.Results
}

// A group is the items that share a key.
type group[T any] struct {
	key   string
	items []T
}

// groupBy keeps the order in which the keys first appear.
func groupBy[T any](items []T, key func(T) string) []group[T] {
	var groups []group[T]
	index := map[string]int{}
	for _, item := range items {
		name := key(item)
		if _, seen := index[name]; !seen {
			index[name], groups = len(groups), append(groups, group[T]{key: name})
		}
		groups[index[name]].items = append(groups[index[name]].items, item)
	}
	return groups
}

func words(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}
