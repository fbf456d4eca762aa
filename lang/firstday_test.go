package lang_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/lang"
)

const firstModel = `param needed = 2
crew fitter
component pumps[3] {
  fails after 1000 h coverage 99%
  repaired after 8 h by fitter
}
block rooms[2] {
  component fan { fails at 1e-4/h }
}
up when needed of pumps and any of rooms
measure loss = unreliability at 1 yr
require loss < 0.5
`

// Each case makes one slip in a good model. The compiler must answer with one
// error, on that line, that says what to write.
func TestFirstDayMistakes(t *testing.T) {
	if _, err := compile.Parse("first.rel", firstModel, compile.Options{}); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct{ right, wrong, fix string }{
		"capital keyword":        {"component pumps", "Component pumps", "write `component`"},
		"misspelt keyword":       {"repaired after", "repared after", "did you mean `repaired`?"},
		"missing keyword":        {"param needed", "needed", "write `param needed = ...`"},
		"missing brace":          {"1e-4/h }", "1e-4/h", "add a `}`"},
		"round brackets":         {"pumps[3]", "pumps(3)", "square brackets"},
		"hyphen in a name":       {"crew fitter", "crew night-shift", "write `night_shift`"},
		"no timing word":         {"fails after 1000", "fails 1000", "`at RATE` or `after TIME`"},
		"time as a rate":         {"fails after 1000 h", "fails at 1000 h", "write `fails after 1000 h`"},
		"rate as a time":         {"fails at 1e-4/h", "fails after 1e-4/h", "write `fails at 1e-4/h`"},
		"forgotten unit":         {"8 h", "8", "as in `8 h`"},
		"unknown unit":           {"1 yr", "1 yrs", "write `yr`"},
		"per":                    {"1e-4/h", "1e-4 per hour", "`1e-4/h`"},
		"inverse unit":           {"1e-4/h", "1e-4 h^-1", "write `1e-4/h`"},
		"decimal comma":          {"< 0.5", "< 0,5", "write `0.5`"},
		"thousands comma":        {"at 1 yr", "at 10,000 h", "write `10_000`"},
		"forgotten percent":      {"99%", "99", "write `99%`"},
		"state compared":         {"needed of pumps", "pumps != failed", "`not pumps is failed`"},
		"C operator":             {" and ", " && ", "write `and`"},
		"= for ==":               {"needed of pumps", "count(pumps) = 3", "write `==`"},
		"k out of n":             {"needed of pumps", "2 out of 3", "as in `2 of disks`"},
		"computed k":             {"needed of", "needed - 1 of", "write `(needed - 1) of pumps`"},
		"copies not reduced":     {"any of rooms", "rooms", "`all of rooms`, `any of rooms`"},
		"one copy by its index":  {"any of rooms", "rooms[1]", "write `any of rooms`"},
		"misspelt name":          {"of pumps", "of pump", "did you mean `pumps`?"},
		"name inside a block":    {"any of rooms", "any of fan", "`rooms.fan`"},
		"state as a member":      {"needed of pumps", "none of pumps.failed", "write `pumps is failed`"},
		"misspelt state":         {"needed of pumps", "none of pumps is faild", "did you mean `failed`?"},
		"number as a condition":  {"needed of pumps", "count(pumps)", "`count(pumps) > 0`"},
		"undeclared crew":        {"by fitter", "by mechanic", "declare it with `crew mechanic`"},
		"undeclared state":       {"fails at 1e-4/h", "ok -> worn at 1e-4/h", "`state worn`"},
		"measure without a time": {"unreliability at 1 yr", "unreliability", "`unreliability at 1 yr`"},
		"over for at":            {"unreliability at", "unreliability over", "write `unreliability at 1 yr`"},
		"misspelt measure":       {"= unreliability", "= unreliabilty", "did you mean `unreliability`?"},
		"unknown requirement":    {"require loss", "require los", "did you mean `loss`?"},
	} {
		t.Run(name, func(t *testing.T) {
			before, after, found := strings.Cut(firstModel, c.right)
			if !found {
				t.Fatalf("the model has no %q", c.right)
			}
			_, err := compile.Parse("first.rel", before+c.wrong+after, compile.Options{})
			got, _ := errors.AsType[lang.Diagnostics](err)
			line := strings.Count(before, "\n") + 1
			if len(got) != 1 || got[0].Span.Position().Line != line || !strings.Contains(got[0].Message, c.fix) {
				t.Errorf("want one error on line %d with %q, got:\n%v", line, c.fix, err)
			}
		})
	}
}
