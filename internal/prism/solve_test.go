package prism

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func solveAll(t *testing.T, p *program.Program) []solve.Result {
	t.Helper()
	var queries []solve.Query
	for _, measure := range p.Measures {
		queries = append(queries, measure.Query)
	}
	results, err := p.Solve(context.Background(), queries, solve.Options{Precision: 1e-9})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// expectValues requires both ends of each result to lie within a share of its value.
func expectValues(t *testing.T, results []solve.Result, want []float64, tolerance float64) {
	t.Helper()
	if len(results) != len(want) {
		t.Fatalf("%d results for %d values", len(results), len(want))
	}
	for i, r := range results {
		if !(r.Lower >= want[i]*(1-tolerance) && r.Upper <= want[i]*(1+tolerance)) {
			t.Errorf("%s: [%v, %v], want %v", r.Measure, r.Lower, r.Upper, want[i])
		}
	}
}

func numbersAfter(t *testing.T, pattern, text string) []float64 {
	t.Helper()
	var numbers []float64
	for _, match := range regexp.MustCompile(pattern+`(\S+)`).FindAllStringSubmatch(text, -1) {
		number, err := strconv.ParseFloat(match[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func TestAgreesWithPRISM(t *testing.T) {
	const model, properties, tolerance = "testdata/shop.sm", "testdata/shop.props", 1e-6 // PRISM's values are estimates
	text := readFile(t, properties)
	results := solveAll(t, mustCompile(t, readFile(t, model), Options{Properties: sourceOf(t, properties, text)}))
	t.Run("as recorded", func(t *testing.T) { expectValues(t, results, numbersAfter(t, "; // ", text), tolerance) })
	t.Run("as installed", func(t *testing.T) {
		if _, err := exec.LookPath("prism"); err != nil {
			t.Skip("prism is not on the PATH")
		}
		output, err := exec.CommandContext(t.Context(), "prism", model, properties,
			"-sparse", "-gs", "-nossdetect", "-epsilon", "1e-9", "-maxiters", "10000000").CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		expectValues(t, results, numbersAfter(t, "Result: ", string(output)), tolerance)
	})
}

const unit = `ctmc const double fail=1; const double mend=3;
	module unit down:bool; [] !down -> fail:(down'=true); [] down -> mend:(down'=false); endmodule`

func TestClosedForms(t *testing.T) {
	downAt := func(time float64) float64 { return -math.Expm1(-4*time) / 4 }
	for query, want := range map[string][]float64{
		"mttf":                             {1},
		"unreliability at 1, mend/2":       {-math.Expm1(-1), -math.Expm1(-1.5)},
		"unavailability":                   {0.25},
		"unavailability at 0.1":            {downAt(0.1)},
		"failure_frequency":                {0.75},
		"mean_downtime":                    {1.0 / 3},
		"meets(100%) over 2":               {math.Exp(-2)},
		"expected(down)":                   {0.25},
		"expected(down ? 8 : 4) at 1":      {4 + 4*downAt(1)},
		"accumulated(down) over 2":         {0.5 - downAt(2)/4},
		`reaches(!"init") at 2`:            {-math.Expm1(-2)},
		"time_to(down)":                    {1},
		"P=? [ X[1,2] down ]":              {math.Exp(-1) - math.Exp(-2)},
		"P=? [ X>=1 down ]":                {math.Exp(-1)},
		"P=? [ true U[0.5,0.5] down ];":    {downAt(0.5)},
		`"named": P=? [ G<=fail (!down) ]`: {math.Exp(-1)},
	} {
		expectValues(t, solveAll(t, mustCompile(t, unit, Options{Up: "!down", Queries: []string{query}})), want, 1e-8)
	}
}

func TestAnInfiniteModelIsBounded(t *testing.T) {
	p := mustCompile(t, "ctmc module queue n:int; [] true -> 2:(n'=n+1); [] n>0 -> n:(n'=n-1); endmodule", Options{Queries: []string{"P=? [ F=1 n=0 ]", "expected(n) at 1"}})
	expectValues(t, solveAll(t, p), []float64{math.Exp(2 * math.Expm1(-1)), -2 * math.Expm1(-1)}, 1e-8)
}

func TestObstaclesSpareOtherProperties(t *testing.T) {
	p := mustCompile(t, unit, Options{Properties: sourceOf(t, "p.props", `const double T; const double U2 = 2*T
		; label "late" = U2 > 1;
		"open": P=? [ F<=U2 down ]
		"nested": P=? [ F P>0.5 [ X down ] ]
		"fine": S<0.3 [ down ]
		"reused": P=? [ F "fine" ]
		"labelled": S=? [ "late" ]
		S=? [ !down ]`)})
	if len(p.Warnings) != 2 || len(p.Requirements) != 1 || fmt.Sprint(p.Requirements[0].Relation, p.Requirements[0].Text) != "<0.3" {
		t.Errorf("warnings:\n%v\nrequirements: %v", p.Warnings, p.Requirements)
	}
	for name, want := range map[string]string{
		"open": "`--set T=VALUE`", "labelled": "`--set T=VALUE`", "nested": "nested `P`", "reused": "nested property", "fine": "", "S=? [ !down ]": "",
	} {
		measure, err := p.Measure(name)
		if err != nil {
			t.Fatal(err)
		}
		if _, err = p.Solve(context.Background(), []solve.Query{measure.Query}, solve.Options{}); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestFilesAsSaved(t *testing.T) {
	saved := strings.NewReplacer("->", "→", "'", "’", "fail=1", "fail\u00a0= 2−1×1", "\n", " // ≤\r\n").Replace(unit) + " label “up” = !down;"
	utf16 := []byte{0xff, 0xfe}
	for _, r := range saved {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for _, text := range []string{saved, "\ufeff" + saved, string(utf16)} {
		p := mustCompile(t, text, Options{Queries: []string{"P=? [ F≤1 !“up” ]"}, Set: map[string]string{"mend": "4−1"}})
		expectValues(t, solveAll(t, p), []float64{-math.Expm1(-1)}, 1e-8)
	}
}

func BenchmarkExplore(b *testing.B) {
	for _, name := range []string{"raid", "multiprocessor"} {
		b.Run(name, func(b *testing.B) {
			system := mustCompile(b, readFile(b, "../bench/testdata/"+name+".sm"), Options{}).System
			for b.Loop() {
				if _, err := statespace.Build(context.Background(), system, statespace.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
