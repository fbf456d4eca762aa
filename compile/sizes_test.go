package compile_test

import (
	"slices"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/statespace"
)

func loadExample(t testing.TB, file string, options compile.Options) *compile.Model {
	t.Helper()
	options.FS = examples.FS()
	m, err := compile.Load(file, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// build makes the chain of a measure, or the whole chain if the name is empty.
func build(t testing.TB, m *compile.Model, measure string) *statespace.Chain {
	t.Helper()
	system, options := m.System(), statespace.Options{}
	if measure != "" {
		var err error
		if system, options.Stop, err = m.SystemOf(measure); err != nil {
			t.Fatal(err)
		}
	}
	chain, err := statespace.Build(t.Context(), system, options)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

func TestExamplesCompileWithoutWarnings(t *testing.T) {
	for _, example := range examples.List() {
		if warnings := loadExample(t, example.File, compile.Options{}).Warnings(); len(warnings) > 0 {
			t.Error(warnings)
		}
	}
}

func TestSizesOfTheExamples(t *testing.T) {
	for _, test := range []struct {
		file, measure       string
		options             compile.Options
		states, transitions int
		classes             []int
	}{
		{file: "multiprocessor.rel", measure: "ur", options: compile.Options{Symmetry: compile.SymmetryComponents}, states: 131_073, transitions: 1_876_132},
		{file: "multiprocessor.rel", measure: "ur", states: 562, transitions: 3228},
		{file: "raid.rel", states: 646_646, transitions: 15_578_290},
		{file: "database.rel", states: 174, transitions: 567, classes: []int{1, 5, 18, 38, 51, 41, 17, 3}},
		{file: "buffers.rel", states: 34, transitions: 82},
		{file: "pumps.rel", states: 360, transitions: 1644},
		{file: "cluster.rel", options: compile.Options{Set: map[string]string{"n": "2"}}, states: 147, transitions: 569},
	} {
		t.Run(test.file, func(t *testing.T) {
			chain := build(t, loadExample(t, test.file, test.options), test.measure)
			if chain.States() != test.states || chain.Transitions() != test.transitions {
				t.Errorf("%d states and %d transitions, want %d and %d", chain.States(), chain.Transitions(), test.states, test.transitions)
			}
			if test.classes != nil && !slices.Equal(chain.Classes(), test.classes) {
				t.Errorf("classes %v, want %v", chain.Classes(), test.classes)
			}
		})
	}
}
