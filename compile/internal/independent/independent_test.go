package independent_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/solve"
)

const apart solve.Method = "independent"

func results(ctx context.Context, t *testing.T, text string, options solve.Options) []solve.Result {
	t.Helper()
	m, err := compile.Parse("test.rel", text, compile.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	solution, err := m.Solve(ctx, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return solution.Results
}

// A writer makes random models in which any two things are seldom coupled.
type writer struct {
	*rand.Rand
	repairs bool
}

func (w writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

// sometimes returns one of the choices once in so many times, and otherwise nothing.
func (w writer) sometimes(times int, choices ...string) string {
	if w.IntN(times) > 0 {
		return ""
	}
	return w.pick(choices...)
}

func (w writer) component(name, copies string) string {
	text := fmt.Sprintf("component %s%s {\nfails at %s%s\n", name, copies,
		w.pick("0.3", "0.01", "1e-5", "0.1")+w.sometimes(12, " * (1 + count(a))", " * (1 + count("+name+"))"),
		w.sometimes(5, " coverage 0.9", " dormant at 0.002", " common cause 0.2", " when any of b", " { 1 of b: ok -> failed }"))
	if w.repairs {
		text += "repaired at " + w.pick("1", "0.2") + w.sometimes(5, " by k") + "\n"
	}
	return text + w.sometimes(25, "dormant when system is down", "dormant when not all of a") + "}\n"
}

func (w writer) condition(depth int) string {
	if depth == 0 {
		return w.pick("all of a", "any of a", "any of b", "none of b is failed", "any of g", "all of g", "2 of g.c", "any of g.lit",
			"all of g.h", "all of g.h.d is ok", "sum(g.output) >= 1.5", "max(g.output) > count(a)", "count(b, g.c) == 2",
			"mode == 0", "count(a, b) > mode", "any of g.h.idle")
	}
	x, y, z := w.condition(w.IntN(depth)), w.condition(depth-1), w.condition(0)
	return "(" + w.pick(x+" and "+y, x+" and "+y, x+" or "+y, "not "+y, "2 of ("+x+", "+y+", "+z+")", "if "+x+" then "+y+" else "+z,
		"count(a) of ("+x+", "+y+", g)") + ")"
}

func (w writer) model() string {
	start := w.sometimes(2, " from s")
	reward := w.pick("count(a, g) + 2 * count(b)", "sum(g.output) - count(b) / 3", "min(count(a), count(g.c))", "if up then 3 else -count(b)",
		"rate(flip) + count(g.c)", "count(g.h.resting) * count(a)")
	return strings.Join([]string{
		"crew k", "var mode: 0..1 = 0", "event flip at " + w.pick("0", "0", "0.2") + " { mode = 1 - mode }",
		w.component("a", w.pick("", "[2]")),
		w.component("b", w.pick("", "[2]", "[3]", "[2] active 1", "[0]")),
		"block g" + w.pick("", "[2]", "[2]", "[2]"+w.sometimes(3, " active 1")) + " {", w.sometimes(2, "crew k"),
		w.component("c", w.pick("", "[2]")),
		"block h" + w.sometimes(6, "[2]", "[0]", " active 1") + " {", w.component("d", ""), "let idle = not d", "let resting = dormant",
		w.sometimes(8, "replaced at 0.4", "up when d and any of a", "up when d or any of b; replaced at 0.4"), "}",
		"let lit = " + w.pick("all of h", "any of c", "any of h and any of a", "none of h.idle", "mode == 0 or all of g.c", "true"),
		"let output = " + w.pick("count(c)", "if up then 1.25 else 0", "count(c) * count(h.d)"),
		w.pick("", "up when any of c and all of h", "up when any of c or any of h", "up when all of h and any of b"),
		w.sometimes(6, "replaced at 0.5", "dormant when down", "event e at 0.05 { c: ok -> failed }"), "}",
		w.pick("", "up when "+w.condition(0), "up when "+w.condition(1), "up when "+w.condition(2)),
		"start s { " + w.pick("a: ok -> failed", "g.c: ok -> failed", "mode = 1", "1 of g.c: ok -> failed",
			"with probability 0.3 { a: ok -> failed; b: ok -> failed }", "a: ok -> failed; if any of a { g.h.d: ok -> failed }") + " }",
		"measure now = " + w.pick("availability", "unavailability") + " at 0, 2" + start,
		"measure late = " + w.pick("availability", "unavailability", "failure_frequency", "failure_frequency") + start,
		"measure life = " + w.pick("reliability at 1, 300", "unreliability at 3", "reaches("+w.condition(1)+") at 2", "time_to(none of a)") + start,
		"measure gain = " + w.pick("expected("+reward+")", "expected("+reward+") at 1", "accumulated("+reward+") over 2") + start,
		"measure odds = expected(" + w.condition(2) + ") at 1.5" + start,
	}, "\n")
}

func TestRandomModelsAgreeWithTheWholeChain(t *testing.T) {
	const trials = 150
	random, split := rand.New(rand.NewPCG(9, 10)), map[string]int{}
	for trial := range trials {
		text := writer{random, trial%4 > 0}.model()
		want := results(t.Context(), t, text, solve.Options{Exhaustive: true})
		for i, got := range results(t.Context(), t, text, solve.Options{}) {
			if got.Lower > want[i].Upper || got.Upper < want[i].Lower || want[i].Precise && !got.Precise || want[i].Method == apart {
				t.Fatalf("trial %d:\n%s\ngot  %+v\nwant %+v", trial, text, got, want[i])
			}
			if got.Method == apart {
				split[got.Measure]++
			}
		}
	}
	t.Log(split)
	for _, measure := range []string{"now", "late", "life", "gain", "odds"} {
		if split[measure] < trials/8 {
			t.Errorf("%s was split only %d times", measure, split[measure])
		}
	}
}

// unlike declares components x0, x1, … that are each down for the given share of the long run, at their own pace.
func unlike(count int, down float64) (text string, names []string) {
	for i := range count {
		names = append(names, fmt.Sprintf("x%d", i))
		text += fmt.Sprintf("component x%d { fails at %d * %v; repaired at %d * (1 - %v) }\n", i, i+1, down, i+1, down)
	}
	return text, names
}

// atLeast is the probability that k or more of n events happen.
func atLeast(k, n, p float64) float64 { return mathext.RegIncBeta(k, n-k+1, p) }

func TestHugeModelsMeetTheirClosedForms(t *testing.T) {
	many, names := unlike(200, 1e-6)
	var pairs []string
	for i := 1; i < len(names); i++ {
		pairs = append(pairs, "("+names[i-1]+" or "+names[i]+")")
	}
	lastUp, lastDown, consecutive := 1.0, 0.0, 0.0 // of a line in which no two neighbours have been down so far
	for range names {
		lastUp, lastDown, consecutive = (lastUp+lastDown)*(1-1e-6), lastUp*1e-6, consecutive+lastDown*1e-6
	}
	const q = 1e-6
	const rack = "block racks[500] { crew k; component fans[2] { fails at 1e-3; repaired at 1 by k }; up when any of fans }\n"
	rackDown := 2e-6 / (1 + 2e-3 + 2e-6)
	for name, test := range map[string]struct {
		text string
		want float64
	}{
		"k of n": {many + "up when 190 of (" + strings.Join(names, ", ") + "); measure m = unavailability", atLeast(11, 200, q)},
		"bridge": {
			many + "up when x0 and x1 or x2 and x3 or x0 and x4 and x3 or x2 and x4 and x1; measure m = unavailability",
			q * q * (2 + q*(2+q*(-5+2*q))),
		},
		"no two neighbours down": {many + "up when " + strings.Join(pairs, " and ") + "; measure m = unavailability", consecutive},
		"series":                 {many + "measure m = unreliability at 1e-9", -math.Expm1(-1e-9 * q * 200 * 201 / 2)},
		"series, late":           {many + "measure m = reliability at 1e4", math.Exp(-1e4 * q * 200 * 201 / 2)},
		"frequency":              {many + "measure m = mean_uptime", 1 / (q * 200 * 201 / 2)},
		"sum":                    {many + "measure m = expected(200 - count(" + strings.Join(names, ", ") + "))", 200 * q},
		"copies":                 {rack + "up when 490 of racks; measure m = unavailability", atLeast(11, 500, rackDown)},
		"copies read twice":      {rack + "up when 498 of racks or all of racks.fans; measure m = unavailability", atLeast(3, 500, rackDown)},
		"nested copies":          {"block halls[9] {\n" + rack + "up when 499 of racks }\nup when 7 of halls; measure m = unavailability", atLeast(3, 9, atLeast(2, 500, rackDown))},
		"no repair":              {"component x[2000] { fails at 1e-3 }; up when 1900 of x; measure m = unreliability at 10", atLeast(101, 2000, -math.Expm1(-1e-2))},
	} {
		got := results(t.Context(), t, test.text, solve.Options{})[0]
		if got.Method != apart || !got.Precise || got.Lower > test.want*(1+1e-10) || got.Upper < test.want*(1-1e-10) {
			t.Errorf("%s: got %+v, want %v", name, got, test.want)
		}
	}
}

const twoCrews = `
block g[2] { crew k; component x[30] { fails at 0.02; repaired at 1 by k }; up when 25 of x }
component y { fails at 0.01; repaired at 1 }
measure m = unavailability at 5`

func TestOptionsThatNeedTheWholeModel(t *testing.T) {
	for _, options := range []solve.Options{{Exhaustive: true}, {MaxFailed: new(3)}, {Method: solve.StandardRandomization}} {
		if got := results(t.Context(), t, twoCrews, options)[0]; got.Method == apart {
			t.Errorf("with %+v, got %+v", options, got)
		}
	}
}

func TestLimitsLeaveATrueEnclosure(t *testing.T) {
	want := results(t.Context(), t, twoCrews, solve.Options{Exhaustive: true})[0]
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for limit, got := range map[solve.Limit]solve.Result{
		solve.LimitStates:    results(t.Context(), t, twoCrews, solve.Options{MaxStates: 4})[0],
		solve.LimitInterrupt: results(cancelled, t, twoCrews, solve.Options{})[0],
	} {
		if got.Precise || got.Limit != limit || got.Lower > want.Upper || got.Upper < want.Lower {
			t.Errorf("at the limit %s, got %+v, want %+v", limit, got, want)
		}
	}
}

func TestAFaultIsReportedInAPartThatIsNotRead(t *testing.T) {
	m, err := compile.Parse("test.rel", twoCrews+"\nvar n: 0..2 = 0\nevent tick at 1 { n = n + 1 }", compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := m.Solve(t.Context(), solve.Options{}); err == nil || !strings.Contains(err.Error(), "outside its range") {
		t.Errorf("got %v", err)
	}
}
