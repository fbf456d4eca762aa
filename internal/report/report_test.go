package report

import (
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/internal/study"
)

// outline words a shape: a series with dashes, parallel branches with bars, and the inside of a block in braces.
func outline(s shape) string {
	join := func(shapes []shape, separator string) string {
		var words []string
		for _, inner := range shapes {
			words = append(words, outline(inner))
		}
		return strings.Join(words, separator)
	}
	text := join(s.Series, " - ")
	if s.Parallel != nil {
		text = "(" + join(s.Parallel, " | ") + ")"
	}
	if b := s.Box; b != nil {
		text = b.Name
		if b.Inside != nil {
			text += "{" + outline(*b.Inside) + "}"
		}
		if b.Condition != "" {
			text += " when " + b.Condition
		}
		if b.Others != nil {
			text += " beside " + join(b.Others, ", ")
		}
	}
	if s.Need != "" {
		text += "[" + strings.TrimSuffix(s.Need, " needed") + "]"
	}
	return text
}

func compileParts(t *testing.T, up string) *compile.Model {
	t.Helper()
	model, err := compile.Parse("parts.rel", `
		component a { fails at 1 }
		component b[3] { fails at 1 coverage 0.9 }
		block c { component d[2] { fails at 1 }; up when any of d }
		`+up, compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestDiagramFollowsTheUpCondition(t *testing.T) {
	for up, want := range map[string]string{
		"":                                 "system{a - b[all 3] - c{d[1 of 2]}}",
		"up when a and 2 of b":             "system{a - b[2 of 3]} beside c{d[1 of 2]}",
		"up when a and c or c and 1 of b":  "system{(a - c{d[1 of 2]} | c - b[1 of 3])[1 of 2]}",
		"up when 3 of (a, b, c)":           "system{(a | b | c{d[1 of 2]})[3 of 5]}",
		"up when a and not c":              "system when a and not c beside a, b, c{d[1 of 2]}",
		"up when count(b) + count(a) >= 2": "system when count(b) + count(a) >= 2 beside a, b, c{d[1 of 2]}",
	} {
		if got := outline(shape{Box: diagram(program.Of(compileParts(t, up)).Tree.Root)}); got != want {
			t.Errorf("%q is drawn as\n%s, want\n%s", up, got, want)
		}
	}
}

func TestAffordableDropsWholeLevelsOfParts(t *testing.T) {
	levers := study.Study{Model: compileParts(t, "")}.Levers() // three lines, three parts and one part inside
	for most, want := range map[int]int{7: 7, 6: 6, 5: 3, 0: 3} {
		if got := len(affordable(levers, most)); got != want {
			t.Errorf("room for %d levers keeps %d, want %d", most, got, want)
		}
	}
}
