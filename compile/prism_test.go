package compile_test

import (
	"path/filepath"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

const (
	prismTwins = "../internal/bench/testdata/"
	prismShop  = "../internal/prism/testdata/shop.sm"
)

func resultsOfFile(t *testing.T, path string, options compile.Options) []solve.Result {
	t.Helper()
	model, err := compile.Load(path, options)
	if err != nil {
		t.Fatal(err)
	}
	solution, err := model.Solve(t.Context(), solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return solution.Results
}

func expectSameResults(t *testing.T, got, want []solve.Result) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%d results, and %d to compare them with", len(got), len(want))
	}
	for i, a := range got {
		if b := want[i]; !a.Precise || !b.Precise || a.Lower > b.Upper || b.Lower > a.Upper {
			t.Errorf("%s is [%v, %v], but %s is [%v, %v]", a.Measure, a.Lower, a.Upper, b.Measure, b.Lower, b.Upper)
		}
	}
}

func TestPRISMTwinsOfTheExamples(t *testing.T) {
	t.Run("raid", func(t *testing.T) {
		queries := []string{"availability", "mttf", "unavailability at 1000", "misses(0.9995) over 100"}
		inHours := []string{"availability", "mttf", "unavailability at 1000 h", "misses(0.9995) over 100 h"}
		expectSameResults(t,
			resultsOfFile(t, prismTwins+"raid.sm", compile.Options{Set: map[string]string{"N": "3"}, Queries: queries}),
			resultsOfFile(t, "../examples/raid.rel", compile.Options{Set: map[string]string{"subsystems": "3"}, Queries: inHours}))
	})
	t.Run("multiprocessor", func(t *testing.T) {
		set := map[string]string{"slowdown": "5"}
		expectSameResults(t,
			resultsOfFile(t, prismTwins+"multiprocessor.sm", compile.Options{Set: set, Queries: []string{"P=? [ F<=100 failed ]"}}),
			resultsOfFile(t, "../examples/multiprocessor.rel", compile.Options{Set: set, Queries: []string{"unreliability at 100 h"}}))
	})
}

func TestAnExportedPRISMModelIsReadBack(t *testing.T) {
	queries := []string{"mttf", `P=? [ !busy U<=2 "empty" ]`, `R{"made"}=? [ C<=3 ]`, "expected(stock) at 1", `P=? [ F<=9 "deadlock" ]`}
	model, err := compile.Load(prismShop, compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	chain, err := statespace.Build(t.Context(), model.System(), statespace.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "shop.tra")
	if _, err := chain.Export(t.Context(), path, statespace.PRISM, program.Of(model).Annotations); err != nil {
		t.Fatal(err)
	}
	expectSameResults(t,
		resultsOfFile(t, path, compile.Options{Queries: queries}),
		resultsOfFile(t, prismShop, compile.Options{Queries: queries}))
}

func TestPRISMIsRecognisedWithoutAnExtension(t *testing.T) {
	model, err := compile.Parse("-", "// a clock\nctmc\nmodule m x : bool; [] !x -> 2 : (x'=true); endmodule",
		compile.Options{Queries: []string{`"soon": P>0.8 [ F<=1 x ]`, `"sure": P>0.9 [ F<=1 x ]`}})
	if err != nil {
		t.Fatal(err)
	}
	solution, err := model.Solve(t.Context(), solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if r := solution.Requirements; len(r) != 2 || r[0].Verdict != compile.Proved || r[1].Verdict != compile.Refuted {
		t.Errorf("%+v", r)
	}
}
