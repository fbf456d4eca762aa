package examples_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
)

const manualPath = "../docs/papers.md"

var update = flag.Bool("update", false, "with -papers, rewrite the tables of docs/papers.md")

// A manual is the page that sets the papers' figures beside ours. Each table follows a comment that names it.
type manual struct{ lines []string }

// A tableLine has no figures if it was not run.
type tableLine struct {
	label   string
	figures []figure
}

func openManual(t *testing.T) *manual {
	text, err := os.ReadFile(manualPath)
	if err != nil {
		t.Fatal(err)
	}
	return &manual{strings.Split(string(text), "\n")}
}

// check compares the lines that were run with the named table, or rewrites them. Only a run of all methods can.
func (m *manual) check(t *testing.T, name string, columns []figure, lines []tableLine) {
	first := slices.Index(m.lines, "<!-- "+name+" -->") + 1
	if first == 0 {
		t.Fatalf("%s has no table %q", manualPath, name)
	}
	if !*papers {
		return
	}
	end := first
	for end < len(m.lines) && strings.HasPrefix(m.lines[end], "|") {
		end++
	}
	old := m.lines[first:end]
	table := renderTable(columns, lines, old)
	switch {
	case slices.Equal(old, table):
	case *update:
		m.lines = slices.Concat(m.lines[:first], table, m.lines[end:])
		if err := os.WriteFile(manualPath, []byte(strings.Join(m.lines, "\n")), 0o666); err != nil {
			t.Fatal(err)
		}
	default:
		t.Errorf("the table %q in %s is out of date; -update would write\n%s", name, manualPath, strings.Join(table, "\n"))
	}
}

// renderTable keeps the old text of the lines that were not run.
func renderTable(columns []figure, lines []tableLine, old []string) []string {
	row := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }
	groups := groupBy(columns, func(f figure) string { return f.name })
	heading, rule := []string{"Run"}, []string{"---"}
	for _, column := range groups {
		heading, rule = append(heading, "Paper: "+column.key, "relc"), append(rule, "--:", "--:")
	}
	table := []string{row(heading), row(rule)}
	for _, line := range lines {
		if len(line.figures) == 0 {
			if i := slices.IndexFunc(old, func(text string) bool { return strings.HasPrefix(text, row([]string{line.label})) }); i >= 0 {
				table = append(table, old[i])
			}
			continue
		}
		cells := []string{line.label}
		for _, column := range groups {
			var found figure
			if i := slices.IndexFunc(line.figures, func(f figure) bool { return f.name == column.key }); i >= 0 {
				found = line.figures[i]
			}
			cells = append(cells, found.printed, found.found)
		}
		table = append(table, row(cells))
	}
	return table
}
