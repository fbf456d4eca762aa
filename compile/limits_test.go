package compile_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/statespace"
)

// lines repeats a format for i from 1 to n. In it, %[1]d is i and %[2]d is i − 1.
func lines(n int, format string) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&text, format+"\n", i, i-1)
	}
	return text.String()
}

// chainOfLets is a model whose mean time to failure is 1, by way of lets that each use the one before twice.
func chainOfLets(n int) string {
	return "let x0 = count(c)\n" + lines(n, "let x%d = (x%[2]d + x%[2]d) / 2") + fmt.Sprintf("component c { fails at x%d }; measure m = mttf", n)
}

func TestLimits(t *testing.T) {
	files := fstest.MapFS{"0.rel": {}}
	for i := 1; i <= 200; i++ {
		files[fmt.Sprint(i, ".rel")] = &fstest.MapFile{Data: fmt.Appendf(nil, `import "%d.rel"`, i-1)}
	}
	const leaf = "template block T0() { component c { fails at 1 } }\n"
	for want, text := range map[string]string{
		"imports are nested more than 100 deep": `import "200.rel"`,
		"parts are nested more than 200 deep":   leaf + lines(300, "template block T%d() { block a: T%d() }") + "block top: T300()",
		"more than 50000 parts":                 leaf + lines(60, "template block T%d() { block a: T%[2]d(); block b: T%[2]d() }") + "block top: T60()",
		"more than 2000000 statements and terms": "template block T0() { var x: 0..1 = 0; let y = x" + strings.Repeat(" + x", 2000) + " }\n" +
			lines(12, "template block T%d() { block a: T%[2]d(); block b: T%[2]d() }") + "block top: T12()",
		"more than 50000 levels deep": "let x0 = count(up)\n" + lines(10, "let x%d = x%d"+strings.Repeat(" + 1", 6000)),
		"too large or too small":      "param x0 = 10\n" + lines(100, "param x%d = x%[2]d * x%[2]d") + "component c { fails at x100 }",
		"too many random outcomes":    "var x = false\nstart s {" + strings.Repeat("with probability 0.5 { x = not x }\n", 40) + "}\nmeasure m = expected(x) from s",
		"would take more than 128 kB": lines(1000, "component c%d[1e6] { fails after erlang(10_000, 1 + %d) }"),
		"one step here has too many":  "component c[1e6] active 500_000 { fails at 1 }\nstart s { 500_000 of c: ok -> failed }\nmeasure m = mttf from s",
		"a power of time beyond":      "param x0 = 1 h\n" + lines(100, "param x%d = x%[2]d * x%[2]d"),
		"and 980 more":                lines(5000, "let x%d = y%d"),
	} {
		t.Run(want, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := compile.Parse("model.rel", text, compile.Options{FS: files})
			runtime.ReadMemStats(&after)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %.500v", err)
			}
			if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; allocated > 600 {
				t.Errorf("the refusal allocated %d MB", allocated)
			}
		})
	}
}

func TestTooManySuccessorsAreRefused(t *testing.T) {
	system := parse(t, "component c[50_000] { fails at 1 }", compile.Options{Symmetry: compile.SymmetryNone}).System()
	err := system.Successors(system.Initial[0].State, new(statespace.Successors))
	if err == nil || !strings.Contains(err.Error(), "more than 256 MB") {
		t.Errorf("got %v", err)
	}
}

// Allocation stands in for time, which a test cannot measure.
func TestWorkGrowsInStepWithTheModel(t *testing.T) {
	allocated := func(parts int) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		parse(t, manyParts(parts), compile.Options{})
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if small, large := allocated(1000), allocated(10_000); large > 13*small {
		t.Errorf("ten times the parts allocate %.1f times as much", large/small)
	}
}
