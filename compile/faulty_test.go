package compile_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// faultyModels returns the models of testdata/faulty, each under the file and line at which it starts.
func faultyModels(t testing.TB) map[lang.Position]string {
	t.Helper()
	paths, err := filepath.Glob("testdata/faulty/*.rel")
	if err != nil || len(paths) == 0 {
		t.Fatal("no faulty models", err)
	}
	models := make(map[lang.Position]string)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		start := lang.Position{File: filepath.Base(path), Line: 1}
		for model := range strings.SplitSeq(strings.ReplaceAll(string(text), "\r\n", "\n"), "---\n") {
			models[start] = model
			start.Line += strings.Count(model, "\n") + 1
		}
	}
	return models
}

var expectation = regexp.MustCompile(`// (error|warning): (.*)$`)

// TestFaultyModels fails on a diagnostic that is missing, and on one that no comment names.
func TestFaultyModels(t *testing.T) {
	for start, text := range faultyModels(t) {
		t.Run(start.String(), func(t *testing.T) {
			lines := strings.Split(text, "\n")
			for _, d := range diagnose(t, text) {
				line := &lines[d.Span.Position().Line-1]
				want := expectation.FindStringSubmatch(*line)
				if want == nil || want[1] != d.Severity.String() || !strings.Contains(d.Message, want[2]) {
					t.Errorf("unexpected %v", d)
					continue
				}
				*line = ""
			}
			for _, line := range lines {
				if expectation.MatchString(line) {
					t.Errorf("nothing was said of: %s", line)
				}
			}
		})
	}
}

func diagnose(t *testing.T, text string) lang.Diagnostics {
	files := fstest.MapFS{"library.rel": {Data: []byte("param shared = 1")}}
	m, err := compile.Parse("model.rel", text, compile.Options{FS: files})
	if err == nil {
		_, err = m.Solve(t.Context(), solve.Options{Exhaustive: true})
	}
	if err == nil {
		return m.Warnings()
	}
	diagnostics, ok := errors.AsType[lang.Diagnostics](err)
	if !ok {
		t.Fatalf("an error without a place: %v", err)
	}
	return diagnostics
}

func TestFaultShowsTheStepsThatLeadToIt(t *testing.T) {
	m := parse(t, `
		var losses: 0..1 = 0
		block halls[2] { component pump { fails at 1 { losses = losses + 1 } } }
		measure m = expected(losses)`, compile.Options{})
	_, err := m.Solve(t.Context(), solve.Options{})
	for _, want := range []string{"model.rel:3:", "halls.pump fails", "1 of halls {pump failed}, losses = 1"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q in: %v", want, err)
		}
	}
}

func TestFaultyOptions(t *testing.T) {
	const text = "param life = 1000 h\ncomponent pump { fails after life }"
	for want, options := range map[string]compile.Options{
		"no param `lief`; did you mean `life`?":       {Set: map[string]string{"lief": "1 h"}},
		"`life` is a time, but `5` is a plain number": {Set: map[string]string{"life": "5"}},
		"`life` is a time, but `true` is a condition": {Set: map[string]string{"life": "true"}},
		"--set life:1:":                                    {Set: map[string]string{"life": "5 +"}},
		"`life` depends on itself":                         {Set: map[string]string{"life": "2 * life"}},
		"--query:1:18: error: `100` has no unit":           {Queries: []string{"unreliability at 100"}},
		"unknown symmetry `all`":                           {Symmetry: "all"},
		"an up condition is given only for a PRISM model":  {Up: "true"},
		"a properties file is given only for a PRISM mode": {Properties: "a.csl"},
	} {
		if _, err := compile.Parse("model.rel", text, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	if _, err := compile.Parse("model.rel", "// nothing yet", compile.Options{}); err == nil || !strings.Contains(err.Error(), "the model is empty") {
		t.Errorf("an empty model gives %v", err)
	}
}
