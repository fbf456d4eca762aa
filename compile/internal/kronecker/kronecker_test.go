package kronecker_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/solve"
)

const parts = `
component a { state worn; ok -> worn at 1; worn -> ok at 2; fails at 0.5; repaired at 1 }
component b[2] { fails at 0.7; repaired at 0.4 }
component c { fails at 0.3; repaired at 0.9 }
`

func solveText(ctx context.Context, t *testing.T, text string, options solve.Options) ([]solve.Result, error) {
	t.Helper()
	model, err := compile.Parse("model.rel", parts+text, compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	solution, err := model.Solve(ctx, options)
	return solution.Results, err
}

func TestPathsAgreeWithTheWholeChain(t *testing.T) {
	const down = "\nmeasure m = unavailability at 0, 0.03"
	for name, text := range map[string]string{
		"independent":        "up when 2 of (a, b, c)" + down,
		"two movers":         "event shock at 2 { b: ok -> failed; c: ok -> failed }\nup when a or any of b or c" + down,
		"conjunctions":       "let calm = none of (b, c)\nevent e at 3 when not (a is worn or down_c) and all of (a, b) { c: ok -> failed }\nlet down_c = not c\nevent f at 9 when calm { a: ok -> worn }" + down,
		"product rate":       "event e after (1 + count(b)) / (2 + count(a)) { c: ok -> failed }" + down,
		"random action":      "event e at 2 when a { 1 of b: ok -> failed; with probability 0.3 { c: ok -> failed } }" + down,
		"event in copies":    "block u[2] { component p { fails at 0.1 }; event e at 4 when a and p { p: ok -> failed; c: ok -> failed } }" + down,
		"line of components": "component x[3] { fails after erlang(2, 0.5) when c; repaired at 2 * count(b) { a: ok -> worn } }\nup when 3 of x" + down,
		"replacement":        "block u { component p { fails at 3 }; replaced at 5 when a }" + down,
		"var of the system":  "var n: 0..2 = 0\nevent e at 4 when a and n < 2 { n = n + 1 }\nmeasure m = expected(n * count(b)) over 0.03",
		"var of a part":      "var hit = false\ncomponent x { fails at 2 { hit = true } }\ncomponent y { fails at 3 when hit }" + down,
		"crew of one part":   "crew k\ncomponent x[2] { fails at 3; repaired at 1 by k }" + down,
		"start":              "start s { 1 of b: ok -> failed; with probability 0.5 { c: ok -> failed } }\nmeasure m = availability over 0.03 from s",
		"both signs":         "measure m = accumulated(if a then 3 - 2 * count(b, c) else sqrt(count(b) + count(c))) over 0.03",
		"guarded fault":      "measure m = expected(if any of b then count(a, c) / count(b) else max(count(a), 2 * count(c))) at 0.03",
		"exact comparison":   "measure m = expected(0.1 * count(a) + 0.2 * count(c) == 0.3 and any of b) at 0.03",
		"rate of an event":   "event e at 2 when a and c { b: ok -> failed }\nmeasure m = expected(rate(e)) at 0.03",
	} {
		t.Run(name, func(t *testing.T) {
			want, err := solveText(t.Context(), t, text, solve.Options{Precision: 1e-10, Exhaustive: true})
			if err != nil {
				t.Fatal(err)
			}
			got, err := solveText(t.Context(), t, text, solve.Options{Method: solve.Paths, Precision: 1e-3})
			if err != nil {
				t.Fatal(err)
			}
			for i := range want {
				if !got[i].Precise || got[i].Upper < want[i].Lower || want[i].Upper < got[i].Lower {
					t.Errorf("got %+v, want [%v, %v]", got[i], want[i].Lower, want[i].Upper)
				}
			}
		})
	}
}

func TestWhatIsNotOfProductFormIsPointedAt(t *testing.T) {
	const measure = "\nmeasure m = availability at 1"
	for _, test := range []struct{ text, place, cause string }{
		{"crew k\ncomponent x { fails at 1; repaired at 1 by k }\ncomponent y { fails at 1; repaired at 1 by k }" + measure, ":7:27", "share the crew `k`"},
		{"event e at 1 when a or c { b: ok -> failed }" + measure, ":5:1", "not a conjunction"},
		{"event e at count(a) + count(c) { b: ok -> failed }" + measure, ":5:1", "not a product"},
		{"event e at 1 { if a { b: ok -> failed } }" + measure, ":5:1", "one of its actions"},
		{"crew k\ncomponent x { fails at 1; repaired at 1 when a by k }" + measure, ":6:27", "needs a crew"},
		{"component x { fails at 1; dormant when not a }" + measure, ":5:15", "made dormant by the state of `a`"},
		{"component x[2] { fails at 1 when a common cause 0.1 }" + measure, ":5:18", "common cause"},
		{"block u { component p { fails at 1 }; up when p and a; replaced at 1 }" + measure, ":5:7", "stopped or relieved"},
		{"start s { if a { c: ok -> failed } }" + measure + " from s", ":5:", "the start `s`"},
		{"measure m = unreliability at 1", ":5:", "at or over a time"},
		{"measure m = availability", ":5:", "at or over a time"},
		{"measure m = expected(count(a) / count(c)) at 1", ":5:", "every combination"},
		{"var n: 0..1 = 0\nevent e at 1 when a { n = n + 1 }" + measure, ":6:", "runs `n` by itself"},
	} {
		_, err := solveText(t.Context(), t, test.text, solve.Options{Method: solve.Paths})
		if err == nil || !strings.Contains(err.Error(), "model.rel"+test.place) || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("%s\ngot %v\nwant %q at %s", test.text, err, test.cause, test.place)
		}
	}
}

func TestBudgetsLeaveTheRange(t *testing.T) {
	got, err := solveText(t.Context(), t, "measure m = accumulated(count(b)) over 3", solve.Options{Method: solve.Paths, MaxStates: 1})
	if err != nil || got[0].Limit != solve.LimitStates || got[0].Lower != 0 || got[0].Upper < 6 || got[0].Upper > 6.01 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestALongSumIsTakenTermByTerm(t *testing.T) {
	var text, sum strings.Builder
	for i := range 30 {
		fmt.Fprintf(&text, "component x%d { fails at 1 }\n", i)
		fmt.Fprintf(&sum, " + 2^%d * count(x%[1]d)", i)
	}
	length := 1
	got, err := solveText(t.Context(), t, text.String()+"measure m = expected(0"+sum.String()+") at 1e-4", solve.Options{Method: solve.Paths, PathLength: &length})
	if want := (1<<30 - 1) * math.Exp(-1e-4); err != nil || want < got[0].Lower || got[0].Upper < want || got[0].Upper > 1.0001*got[0].Lower {
		t.Errorf("got %+v, %v, want %v", got, err, want)
	}
}
