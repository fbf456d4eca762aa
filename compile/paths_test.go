package compile_test

import (
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/solve"
)

// TestPathsOnRandomModels checks that the method paths either refuses a random model or agrees with its whole chain.
func TestPathsOnRandomModels(t *testing.T) {
	tight, length := 0, 4
	for seed := range uint64(*randomModels / 2) {
		text := strings.ReplaceAll(randomModel(seed), " at 0.8", " at 0.004") // a time so short that the bounds are tight
		m, err := compile.Parse("random.rel", text, compile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, measure := range m.Measures() {
			got, err := m.Solve(t.Context(), solve.Options{Method: solve.Paths, PathLength: &length, MaxStates: 300}, measure.Name)
			if err != nil {
				if !strings.Contains(err.Error(), "the method auto would do") {
					t.Fatalf("seed %d:\n%s\n%v", seed, text, err)
				}
				continue
			}
			if bounds := got.Results[0]; bounds.Upper-bounds.Lower < 1e-6 {
				tight++
			}
			want, err := m.Solve(t.Context(), solve.Options{Exhaustive: true, MaxStates: 3000}, measure.Name)
			if err != nil {
				t.Fatal(err)
			}
			for i, whole := range want.Results {
				if bounds := got.Results[i]; bounds.Upper < whole.Lower || whole.Upper < bounds.Lower {
					t.Fatalf("seed %d:\n%s\ngot %+v\nwant %+v", seed, text, bounds, whole)
				}
			}
		}
	}
	if tight < *randomModels/4 {
		t.Errorf("only %d measures have tight bounds", tight)
	}
}
