package compile_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func parse(t testing.TB, text string, options compile.Options) *compile.Model {
	t.Helper()
	m, err := compile.Parse("model.rel", text, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// checkValue solves the first measure of a program on its whole chain.
func checkValue(t *testing.T, compiled *program.Program, want float64) {
	t.Helper()
	results, err := compiled.Solve(t.Context(), []solve.Query{compiled.Measures[0].Query}, solve.Options{Precision: 1e-9, Exhaustive: true})
	if err != nil {
		t.Fatal(err)
	}
	if r, slack := results[0], 1e-12*math.Abs(want); r.Lower > want+slack || r.Upper < want-slack || !r.Precise {
		t.Errorf("got [%v, %v], want %v", r.Lower, r.Upper, want)
	}
}

func TestClosedForms(t *testing.T) {
	for name, test := range map[string]struct {
		text string
		want float64
	}{
		"constants are exact":     {`var x = false; measure m = expected((1 - 99.9999999999%) * floor(0.57 * 100))`, 57e-12},
		"comparisons are exact":   {`component c[3] { }; measure m = expected(count(0.1 * count(c) <= 0.3, floor(0.1 * count(c) / 0.1) == 3))`, 2},
		"complements are exact":   {`component c { fails at 1 coverage 1 - 1e-30 * count(c) }; measure m = reaches(c is uncovered)`, 1e-30},
		"differences are exact":   {`component c { fails at (1 + 1e-20) * count(c) - 1 }; measure m = mttf`, 1e20},
		"irrational differences":  {`component c { fails at exp(1e-20 * count(c)) - 1 }; measure m = mttf`, 1e20},
		"units":                   {`component c { fails at 2%/yr + 50 FIT + 1/720/h + 1 / 8 h }; measure m = mttf`, 1 / (0.02/8760 + 50e-9 + 1.0/720 + 0.125)},
		"a zero needs no unit":    {`param z = 0; component c { fails at z * count(c); fails hard at if up then 1/h else 0 }; measure m = mttf`, 1},
		"contextual keywords":     {`param rate = 2; param min = 3; component repair { fails at min(rate, min) }; measure measure = mttf`, 0.5},
		"an Erlang delay":         {`component c { fails after erlang(1000, 7) }; measure m = mttf`, 7},
		"cold spares":             {`component c[1000] active 1 { fails at 1 }; up when any of c; measure m = mttf`, 1000},
		"thousands of components": {`component c[5000] { fails at 1; repaired at 3 }; measure m = expected(count(c))`, 3750},
		"hundreds of blocks": {`block b[300] { component c[2] { fails at 1 }; up when any of c }
			up when all of b; measure m = reliability at 0.05`, math.Pow(1-math.Pow(-math.Expm1(-0.05), 2), 300)},
		"hundreds of blocks with long codes": {`block b[200] { var x: 0..1e12 = 0; var y: 0..1e12 = 0; component c { fails at 1; repaired at 3 } }
			measure m = expected(count(b))`, 150},
		"a draw from hundreds of blocks": {`block b[100] { component c[8] { fails at 0 }; let hit = count(c is failed) == 2 }
			start s { 5 of b.c: ok -> failed }; measure m = expected(count(b.hit)) at 0 from s`,
			100 * 28 * (792.0 * 791 * 790 / 6) / (800.0 * 799 * 798 * 797 * 796 / 120)},
		"a draw in each of many blocks at once": {`block b[40] { component c[2] active 1 { fails at 0; let idle = dormant and up } }
			start s { 40 of b.c: ok -> failed }; measure m = expected(count(b.c.idle)) at 0 from s`, 40 * (40.0 / 80) * (39.0 / 79)},
		"a phase survives preemption": {`crew team
			component a { fails at 1; repaired after erlang(2, 1) by team }
			component b { fails at 1; repaired at 1 by team priority 1 }
			start s { a: ok -> failed }; measure m = time_to(a) from s`, 2},
		"a component's lines share a worker": {`crew team
			component c[2] { state x, y; ok -> x at 1 by team priority 1; ok -> y at 3 by team }
			measure m = time_to(not all of c)`, 0.25},
		"an argument is read where it is written": {`template component T(rate) { let k = 100; fails at rate }
			block b { let k = 4; component c: T(k * count(up)) }; measure m = mttf`, 0.25},
		"a path as an argument": {`template block Watch(what, team) { var seen = false; event see at count(what.c) by team when not seen { seen = true } }
			crew team; block b[2] { component c[3] { } }; block w: Watch(b, team); measure m = time_to(w.seen)`, 1.0 / 6},
		"replacements go in rounds": {`block a { component c { fails at 1 }; replaced at 1 }
			block b { component c { }; up when a; replaced at 0 }; measure m = time_to(b.c is down)`, 1},
		"a long chain of lets": {chainOfLets(200), 1},
	} {
		t.Run(name, func(t *testing.T) { checkValue(t, program.Of(parse(t, test.text, compile.Options{})), test.want) })
	}
}

func TestRatesAreWithinRoundoff(t *testing.T) {
	for copies := int64(4); copies < 100; copies++ {
		system := parse(t, fmt.Sprintf("crew team[3]; component a[%d] { fails at 0.1 / 7 by team coverage 1 / 3 }; component c[7] { fails at 1 by team }", copies), compile.Options{}).System()
		var out statespace.Successors
		if err := system.Successors(system.Initial[0].State, &out); err != nil {
			t.Fatal(err)
		}
		_, rate, _ := out.At(0)
		ratio := new(big.Rat).Quo(new(big.Rat).SetFloat64(rate), big.NewRat(copies, 70*(copies+7)))
		if relative, _ := ratio.Sub(ratio, big.NewRat(1, 1)).Float64(); math.Abs(relative) > system.Roundoff {
			t.Errorf("with %d copies, the rate errs by %g", copies, relative)
		}
	}
}

func TestImports(t *testing.T) {
	files := fstest.MapFS{
		"site/plant.rel":    {Data: []byte(`import "lib/pump.rel"; import "lib/base.rel"; component p: Pump(); measure m = mttf`)},
		"site/lib/pump.rel": {Data: []byte(`import "../lib/base.rel"; template component Pump(k = 2) { fails after k * life }; component demo: Pump()`)},
		"site/lib/base.rel": {Data: []byte(`param life = 1 d`)},
	}
	m, err := compile.Load("site/plant.rel", compile.Options{FS: files, Set: map[string]string{"life": "30 min"}})
	if err != nil {
		t.Fatal(err)
	}
	checkValue(t, program.Of(m), 1)
	if want := []compile.Param{{Name: "life", Value: 0.5, Dimension: 1, Text: "0.5 h"}}; !slices.Equal(m.Params(), want) {
		t.Errorf("params %v, want %v", m.Params(), want)
	}
}

func TestMeasures(t *testing.T) {
	const pump = "component c { fails after 1 d }\n"
	for _, test := range []struct {
		text    string
		queries []string
		want    string
	}{
		{text: pump, want: "mttf=mttf·h unreliability=unreliability unavailability=unavailability"},
		{text: "component c { fails at 1 }", want: "mttf=mttf unavailability=unavailability"},
		{text: pump + "measure a = accumulated(2/h) over 1 h; measure b = expected(c); measure f = failure_frequency", want: "a=accumulated b=probability f=failure_frequency/h"},
		{text: pump + "measure a = mttf; require a > 1 h", queries: []string{" time_to(down) ", "time_to(down)"}, want: "time_to(down)=time_to·h"},
	} {
		var got []string
		for _, m := range parse(t, test.text, compile.Options{Queries: test.queries}).Measures() {
			got = append(got, m.Name+"="+string(m.Kind)+map[int]string{1: "·h", -1: "/h"}[m.Dimension])
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("measures %v, want %s", got, test.want)
		}
	}
	if sla := parse(t, pump+"measure m = meets(1 - 1e-20) over 1 h", compile.Options{}).Measures()[0]; sla.Shortfall != 1e-20 {
		t.Errorf("the shortfall is %v", sla.Shortfall)
	}
}

func TestRangesOfRewards(t *testing.T) {
	for reward, want := range map[string]statespace.Range{
		"if up then count(c) else -2":              {Min: -2, Max: 4},
		"2 - min(2, count(c))":                     {Min: 0, Max: 2},
		"if count(c) > 0 then 8 / count(c) else 3": {Min: 2, Max: 8},
		"(x - 1) ^ 2":                              {Min: 0, Max: 9},
		"mod(x, 3) + abs(x)":                       {Min: 0, Max: 5},
		"rate(e)":                                  {Min: 0, Max: 0.5},
		"count(c is lost)":                         {Min: 0, Max: 0},
	} {
		m := parse(t, "component c[4] { state lost; fails at 1 }; var x: -2..3 = 0; event e at 0.5 when up { }\nmeasure m = expected("+reward+")", compile.Options{})
		if got := *m.Measures()[0].Reward.Range; got != want {
			t.Errorf("%s ranges over %v, want %v", reward, got, want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	for requirement, want := range map[string]compile.Verdict{
		"early < 0.7":            compile.Proved,
		"early < 0.5":            compile.Refuted, // at the later time only
		"early >= 0":             compile.Proved,
		"early > 0":              compile.Refuted,
		"early < 0.63212055883":  compile.Proved, // 1 − 1/e = 0.632120558828…, which the default precision does not tell
		"early <= 0.63212055882": compile.Refuted,
		"early < 1 - exp(-1)":    compile.Undecided,
	} {
		m := parse(t, "component c { fails at 1 }; measure early = unreliability at 0, 1; measure life = mttf; require life > 5\nrequire "+requirement, compile.Options{})
		solution, err := m.Solve(t.Context(), solve.Options{}, "early")
		if err != nil {
			t.Fatal(err)
		}
		if len(solution.Requirements) != 1 || solution.Requirements[0].Verdict != want || !solution.Results[1].Precise {
			t.Errorf("%s: want %s, got %+v", requirement, want, solution)
		}
	}
}

func TestDescriptions(t *testing.T) {
	system := parse(t, `
		block racks[3] { component disks[4] { fails after erlang(2, 1) }; replaced at 1 }
		block hall { var open = false; component pumps[2] { fails seized at 1 coverage 0.5 }; event visit at 1 { open = true } }
		component feeds[2] { fails at 1 common cause 0.5 }`, compile.Options{}).System()
	var out statespace.Successors
	if err := system.Successors(system.Initial[0].State, &out); err != nil {
		t.Fatal(err)
	}
	got := []string{system.Describe(system.Initial[0].State)}
	for i := range out.Len() {
		target, _, cause := out.At(i)
		got = append(got, system.DescribeCause(cause)+": "+system.Describe(target))
	}
	want := []string{
		"all ok",
		"feeds fails (common cause): 2 of feeds failed",
		"racks.disks ends a phase on the way from ok to failed: 1 of racks {1 of disks ok (phase 2 of 2)}",
		"event hall.visit: hall.open = true",
		"hall.pumps fails (seized): 1 of hall.pumps seized",
		"hall.pumps fails (seized, uncovered): 1 of hall.pumps uncovered",
		"feeds fails: 1 of feeds failed",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestLevers(t *testing.T) {
	m := parse(t, `
		param n = 2
		param pace = 1
		crew team
		template component Part() { fails at pace; repaired at 1 by team }
		component a[n]: Part()
		component b: Part()
		measure m = availability`, compile.Options{})
	want := map[string]float64{ // one over the sum of the weights of 0, 1, 2, … components down
		"n":                     1.0 / (1 + 4 + 12 + 24 + 24),
		"pace":                  1.0 / (1 + 6 + 24 + 48),
		"fails at pace":         1.0 / (1 + 6 + 24 + 48),
		"repaired at 1 by team": 1.0 / (1 + 1.5 + 1.5 + 0.75),
		"team":                  1.0 / (1 + 3 + 3 + 1.5),
		"a":                     1.0 / 2,
		"b":                     1.0 / (1 + 2 + 2),
	}
	levers := program.Of(m).Levers()
	if len(levers) != len(want) {
		t.Errorf("%d levers, want %d", len(levers), len(want))
	}
	for _, lever := range levers {
		t.Run(lever.Name, func(t *testing.T) {
			changed, err := lever.Pull(big.NewRat(2, 1))
			if err != nil {
				t.Fatal(err)
			}
			checkValue(t, changed, want[lever.Name])
		})
	}
}
