package analysis_test

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

func compiled(t *testing.T, text string) *program.Program {
	t.Helper()
	model, err := compile.Parse("test.rel", text, compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program.Of(model)
}

func ranked(t *testing.T, text, measure string) analysis.Ranking {
	t.Helper()
	ranking, err := analysis.Sensitivity(t.Context(), compiled(t, text), measure, 0, solve.Options{Precision: 1e-9})
	if err != nil {
		t.Fatal(err)
	}
	return ranking
}

// effectOf finds the one effect whose lever's name begins with the given text.
func effectOf(t *testing.T, ranking analysis.Ranking, name string) analysis.Effect {
	t.Helper()
	var found []analysis.Effect
	for _, effect := range ranking.Effects {
		if strings.HasPrefix(effect.Lever.Name, name) {
			found = append(found, effect)
		}
	}
	if len(found) != 1 {
		t.Fatalf("%d effects are named %q in %+v", len(found), name, ranking.Effects)
	}
	return found[0]
}

// checkClose allows for the rounding of a closed form, and asks for about five digits.
func checkClose(t *testing.T, name string, got enclosure.Real, want float64) {
	t.Helper()
	if !got.Overlaps(enclosure.Around(want, 1e-10)) || got.Width() > 2e-4*math.Abs(want) {
		t.Errorf("%s is %v, want %g", name, got, want)
	}
}

const pair = `
param n = 2
param λ = 0.01
crew fitter
component units[n] {
  fails at λ
  repaired at 2 by fitter
}
up when any of units
measure downtime = unavailability
measure uptime = availability
measure life = mttf
`

// allFailed is the long-run probability that all of n units are failed.
func allFailed(n, workers int, failure, repair float64) float64 {
	weight, total := 1.0, 1.0
	for failed := 1; failed <= n; failed++ {
		weight *= float64(n-failed+1) * failure / (float64(min(failed, workers)) * repair)
		total += weight
	}
	return weight / total
}

func TestEffectsMatchClosedForms(t *testing.T) {
	base := allFailed(2, 1, 0.01, 2)
	down, up := ranked(t, pair, "downtime"), ranked(t, pair, "uptime")
	if down.OfComplement || !up.OfComplement || len(down.Effects) != 6 {
		t.Fatalf("%+v and %+v", down, up)
	}
	for _, want := range []struct {
		name, change string
		value        float64
	}{
		{"units", "never fails", 0},
		{"n", "+1", allFailed(3, 1, 0.01, 2)},
		{"fitter", "one more worker", allFailed(2, 2, 0.01, 2)},
		{"λ", "+10%", allFailed(2, 1, 0.011, 2)},
		{"fails", "rate +10%", allFailed(2, 1, 0.011, 2)},
		{"repaired", "rate +10%", allFailed(2, 1, 0.01, 2.2)},
	} {
		effect := effectOf(t, down, want.name)
		if effect.Change != want.change {
			t.Errorf("%s: the change is %q", want.name, effect.Change)
		}
		checkClose(t, want.name, effect.Difference, want.value-base)
		checkClose(t, want.name, effect.Relative, want.value/base-1)
		checkClose(t, want.name, effectOf(t, up, want.name).Relative, 1-want.value/base)
	}
	for i, name := range map[int]string{0: "units", 1: "n", 2: "fitter", 5: "repaired"} {
		if got := down.Effects[i].Lever.Name; !strings.HasPrefix(got, name) {
			t.Errorf("place %d has %q, want %q", i, got, name)
		}
	}
}

func TestInfiniteEffectComesFirst(t *testing.T) {
	first := ranked(t, pair, "life").Effects[0]
	if first.Lever.Name != "units" || !math.IsInf(first.Difference.Lower, 1) || !math.IsInf(first.Relative.Lower, 1) {
		t.Errorf("%+v", first)
	}
}

func TestWrongChangesStayInTheirRows(t *testing.T) {
	ranking := ranked(t, `
param covered = 0.99
param half = 0.5
param certain = 1
component units[2] {
  fails at 0.001 coverage covered
  fails badly at 1e-9 + sqrt(-abs(half - 0.5)) coverage certain
}
up when any of units
measure loss = unreliability at 1, 100, 10
`, "loss")
	if ranking.Base.Time != 100 {
		t.Errorf("the time is %g", ranking.Base.Time)
	}
	if effect := effectOf(t, ranking, "covered"); effect.Err != nil || effect.Change != "10% closer to 1" || !effect.Relative.Overlaps(enclosure.Real{Lower: -0.1, Upper: -0.01}) {
		t.Errorf("%+v", effect)
	}
	if effect := effectOf(t, ranking, "certain"); effect.Err != nil || effect.Change != "-10%" || effect.Difference.Lower <= 0 {
		t.Errorf("%+v", effect)
	}
	if last := ranking.Effects[len(ranking.Effects)-1]; last.Lever.Name != "half" || last.Err == nil {
		t.Errorf("%+v", last)
	}
}

func TestBadRequests(t *testing.T) {
	model := compiled(t, pair)
	for measure, change := range map[string]float64{"lief": 0, "life": -1, "uptime": math.NaN()} {
		if _, err := analysis.Sensitivity(t.Context(), model, measure, change, solve.Options{}); err == nil {
			t.Errorf("%s changed by %g gives no error", measure, change)
		}
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	differences := func(workers int) (all []enclosure.Real) {
		ranking, err := analysis.Sensitivity(t.Context(), compiled(t, pair), "life", 0.5, solve.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		for _, effect := range ranking.Effects {
			all = append(all, effect.Difference)
		}
		return all
	}
	if one, many := differences(1), differences(5); !reflect.DeepEqual(one, many) {
		t.Errorf("%v with one worker, and %v with five", one, many)
	}
}

func TestCancelledEffectsStillHold(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	ranking, err := analysis.Sensitivity(ctx, compiled(t, pair), "downtime", 0, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got, want := effectOf(t, ranking, "λ").Difference, allFailed(2, 1, 0.011, 2)-allFailed(2, 1, 0.01, 2); !got.Contains(want) {
		t.Errorf("the effect is %v, want %g", got, want)
	}
}
