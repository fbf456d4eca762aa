package recovery_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/statespace"
)

func systemOf(t *testing.T, text string) statespace.System {
	t.Helper()
	m, err := compile.Parse("test.rel", text, compile.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return m.System()
}

// meanTimes solves for the mean time from each state to home.
func meanTimes(t *testing.T, rows *ctmc.Chain, home int) []float64 {
	t.Helper()
	n := rows.States()
	a, ones := mat.NewDense(n, n, nil), mat.NewVecDense(n, slices.Repeat([]float64{1}, n))
	for state := range n {
		if state == home {
			a.Set(home, home, 1)
			ones.SetVec(home, 0)
			continue
		}
		a.Set(state, state, rows.ExitRate(state))
		for _, entry := range rows.Row(state) {
			a.Set(state, int(entry.Target), -rows.Rates[entry.Code])
		}
	}
	var times mat.VecDense
	if err := times.SolveVec(a, ones); err != nil {
		t.Fatalf("some state does not come home: %v", err)
	}
	return times.RawVector().Data
}

// slack checks a proof against the whole chain, and returns the greatest ratio of a bound to the truth, or 0 if the
// chain is too large to solve.
func slack(t *testing.T, system statespace.System, proof statespace.Recovery) (greatest float64) {
	t.Helper()
	chain, err := statespace.Build(t.Context(), system, statespace.Options{MaxStates: 1500})
	if err != nil {
		t.Fatal(err)
	}
	if _, partial := chain.Outside(); partial {
		return 0
	}
	home, found := chain.Index(proof.Home)
	up, err := chain.Holds(t.Context(), system.Up)
	if err != nil || !found {
		t.Fatalf("home is reached: %t, error: %v", found, err)
	}
	rows, bounds := ctmc.Of(chain), make([]float64, chain.States())
	for state := range bounds {
		bounds[state] = proof.MeanTime(chain.State(state))
	}
	for state, bound := range bounds {
		var drift, failing float64
		for _, entry := range rows.Row(state) {
			drift += rows.Rates[entry.Code] * (bounds[entry.Target] - bound)
			if up[state] && !up[entry.Target] {
				failing += rows.Rates[entry.Code]
			}
		}
		if state != home && !(drift <= -1+1e-9) || failing > proof.FailureRate*(1+1e-14) {
			t.Fatalf("in %s, the bound %v drifts at %v, and failures come at %v of at most %v",
				chain.Describe(state), bound, drift, failing, proof.FailureRate)
		}
	}
	if len(bounds) > 250 {
		return 0
	}
	for state, time := range meanTimes(t, rows, home) {
		if state == home {
			continue
		}
		if bounds[state] < time*(1-1e-9) {
			t.Fatalf("from %s, the mean time is %v and its bound %v", chain.Describe(state), time, bounds[state])
		}
		greatest = max(greatest, bounds[state]/time)
	}
	return greatest
}

// A writer makes random models, most of which recover.
type writer struct{ *rand.Rand }

func (w writer) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

// sometimes returns one of the choices once in so many times, and otherwise nothing.
func (w writer) sometimes(times int, choices ...string) string {
	if w.IntN(times) > 0 {
		return ""
	}
	return w.pick(choices...)
}

func (w writer) slow() string {
	return w.pick("0.01", "0.03", "0.001", "(if all of a then 0.01 else 0.04)", "0.01 * (1 + count(g.b is failed))")
}

func (w writer) timing(erlang bool) string {
	if erlang && w.IntN(4) == 0 {
		return "after " + w.pick("erlang(2, 1)", "erlang(3, 0.5)")
	}
	return "at " + w.pick("1", "2", "0.7", "(if up then 3 else 1)", "(if storm then 0.8 else 2)", "1 + count(a)")
}

func (w writer) crew() string {
	return w.pick("", " by k", " by k", " by k priority 1", " by k priority 2", " by other")
}

func (w writer) action() string {
	return w.pick("a: ok -> failed", "1 of g.b: ok -> failed", "with probability 0.1 { g.b: ok -> failed }",
		"if storm { 1 of a: ok -> failed } else { a: failed -> ok }", "g.b: failed -> ok; a: ok -> failed",
		"with probability 0.05 { storm = true }", "a: ok -> failed; a: failed -> ok", "storm = not storm")
}

func (w writer) component(name string) string {
	lines := []string{"fails at " + w.slow() +
		w.sometimes(2, " coverage 0.7", " common cause 0.3", " dormant at 0.05", " { "+w.action()+" }", " by k")}
	switch w.IntN(7) {
	case 0:
		lines = append(lines, "state mending", w.sometimes(3, "failed -> ok after erlang(2, 1) when false"),
			"failed -> mending "+w.timing(true)+w.crew(),
			"mending -> ok "+w.timing(true)+w.crew(), "mending -> failed at "+w.pick("0.05", "0.5")+w.sometimes(3, " by other"))
	case 1:
		lines = append(lines, "up state worn", "ok -> worn at 0.01", "worn -> failed at 0.1", "worn -> ok "+w.timing(false)+w.crew(),
			"repaired "+w.timing(true)+w.crew())
	case 2:
		lines = append(lines, w.sometimes(2, "repaired at 1 when not storm"+w.crew()))
	default:
		lines = append(lines, "repaired "+w.timing(true)+w.sometimes(6, " when down", " when not all of "+name)+w.crew()+
			w.sometimes(5, " { with probability 0.1 { "+w.action()+" } }"))
	}
	return fmt.Sprintf("component %s%s {\n%s\n%s\n}\n", name, w.pick("[1]", "[2]", "[2]", "[2] active 1"),
		strings.Join(lines, "\n"), w.sometimes(6, "dormant when system is down"))
}

func (w writer) model() string {
	return strings.Join([]string{
		"crew k" + w.pick("", "", "[2]"), "crew other", "var storm = false",
		"event calm at 1.5 when storm { storm = false }", w.sometimes(4, "event gust at 0.02 { storm = true }"),
		w.component("a"),
		"block g" + w.pick("", "", "[2]", "[2] active 1") + " {", w.component("b"),
		w.sometimes(4, "block inner { component c { fails at 0.02 }; replaced at 0.9"+w.crew()+" }"),
		w.pick("", "up when any of b", "up when count(b) != 1 or copies(b) == 1"),
		w.sometimes(2, "replaced at "+w.pick("0.5", "4")+w.crew()),
		w.sometimes(3, "event visit at 0.9 { b: failed -> ok }", "event fix at 2 when any of b is failed { 1 of b: failed -> ok }"), "}",
		w.sometimes(3, "event shock at 0.01 { "+w.action()+" }", "event tour at 1 { a: failed -> ok; g.b: failed -> ok }",
			"event rest at 1"+w.pick(" by k", " by k priority 2", " by other priority 1")+" { storm = false }"),
		w.pick("", "up when any of a and any of g", "up when any of a or not all of g.b and not storm"),
	}, "\n")
}

func TestBoundsHoldOnRandomModels(t *testing.T) {
	const trials = 250
	w, proved := writer{rand.New(rand.NewPCG(7, 8))}, 0
	for trial := range trials {
		text := w.model()
		system := systemOf(t, text)
		if proof, err := system.Recovery(); err == nil {
			proved++
			if !t.Run(fmt.Sprint(trial), func(t *testing.T) { slack(t, system, proof) }) {
				t.Fatal(text)
			}
		}
	}
	if proved < trials/4 {
		t.Errorf("only %d of %d models were proved to recover", proved, trials)
	}
}

func TestBoundsAreTight(t *testing.T) {
	for name, text := range map[string]string{
		"one crew":        "crew k; component a[3] { fails at 1e-3; repaired at 1 by k }; component b[2] { fails at 1e-4; repaired after 20 by k }",
		"Erlang":          "crew k; component a[2] { fails at 1e-3; repaired after erlang(4, 2) by k }",
		"relapse":         "component a { state b; fails at 1e-3; failed -> b at 1; b -> failed at 3; b -> ok at 1 }",
		"replacement":     "crew k; block g[3] { component a[2] { fails at 1e-3 }; replaced at 0.5 by k }",
		"inspection":      "crew k; component a { state hidden, found; ok -> hidden at 1e-5; found -> ok at 1 by k }; event look after 100 { a: hidden -> found }",
		"repair by event": "component a[4] { fails at 1e-3 }; event fix at 1 when not all of a { 1 of a: failed -> ok }",
		"queue":           "var n: 0..9 = 0; event in at 0.01 when n < 9 { n = n + 1 }; event out at 1 when n > 0 { n = n - 1 }",
		"minor chore":     "crew k; var x = false; component a[2] { fails at 1e-3; repaired at 1 by k priority 1 }; event tidy at 1 by k { x = false }",
		"never entered":   "component a { fails at 1e-3; fails lost at 0; repaired failed at 1 }",
	} {
		system := systemOf(t, text)
		proof, err := system.Recovery()
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := slack(t, system, proof); got < 1 || got > 1.05 {
			t.Errorf("%s: the bound is up to %v times the mean time", name, got)
		}
	}
}

func TestObstaclesAreNamed(t *testing.T) {
	const repaired = "component a[2] {\nfails at 0.01\nrepaired at 1"
	for text, want := range map[string]string{
		"component a {\nfails at 1 }":                         "nothing brings `a` in the state `failed` back (test.rel:2:",
		repaired + " when system is down }\nup when any of a": "has a condition that may not hold (test.rel:3:",
		repaired + " * count(a) }":                            "has a rate that may be 0 (test.rel:3:",
		repaired + " by k }\ncrew k[0]":                       "`k`, which has no workers (test.rel:4:",
		repaired + " by k }\ncrew k; var x = false\nevent e at 1 by k priority 1 { x = false }": "kept busy with work that is no repair (test.rel:5:",
		repaired + " }\nvar x = false\nevent e at 1 { x = true }":                               "`x = true` back, and they are not sure to come (test.rel:4:",
		repaired + " }\nblock g { up when any of a; replaced at 1 }":                            "depends on `a`, which is not its own part (test.rel:4:",
		repaired + " { a: ok -> failed } }":                                                     "cause more work than it does",
		"block g {\nblock h { component a { fails at 1 }; up when not a; replaced at 1 } }":     "`g.h` is down even when it is new (test.rel:2:",
		"crew k\ncomponent a[200] { fails at 0.01; repaired at 1 by k }":                        "2 times as fast as it is sure to be done, the greatest part of it from `a` (test.rel:2:",
	} {
		if _, err := systemOf(t, text).Recovery(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
