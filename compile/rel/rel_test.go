package rel_test

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/relc/relc/compile"
	. "github.com/relc/relc/compile/rel"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

const plantText = `
import "library.rel"
param life = 2 week
param strict = true
crew fitters[2]
var calls: 0..2 = 0
var alarm = false
template component Pump(team, repair = 90 min) {
  up state worn
  state jammed
  fails seized after life coverage 0.9 within system dormant at 500_000 FIT
  ok -> worn at 1/d when not dormant
  worn -> jammed after 1 d { if calls < 2 { calls = calls + 1 } else { alarm = true } }
  repaired jammed after erlang(2, repair) by team priority 1
  repaired after 1 h by team
}
template block Feed(n) {
  component lines[n] { fails at 20/yr common cause 10%; repaired after 7200 s; dormant when system is down }
  up when any of lines
  replaced after 1 month by fitters
}
component pumps[2] active 1: Pump(team = fitters)
block feed: Feed(n = width)
block yard { component gate[2] { fails at 1e-3/h coverage 1; fails bent at 1e-4/h common cause 0.5 within yard; repaired at 1/h } }
event reset after 3_600_000 ms when alarm or calls != 0 {
  calls = 0; alarm = false
  with probability 0.5 { 1 of pumps: worn -> ok } else { pumps: worn -> ok }
}
let idle = copies(pumps) - count(pumps)
up when (1 of pumps and all of (feed, yard)) or (strict == false and none of pumps)
start rough { 1 of pumps: ok -> worn }
measure a = reliability at 1 h, 1 d from rough
measure b = unreliability at 1 h
measure c = availability over 1 d
measure e = unavailability
measure f = mttf
measure g = failure_frequency
measure i = mean_uptime
measure j = mean_downtime
measure k = expected(sum(abs(-idle), floor(calls / 2), ceil(calls / 2), mod(calls, 2), sqrt(calls) ^ 3, exp(idle), log(1 + idle), min(calls, 1), max(calls, 1)))
measure l = accumulated(if calls > 1 then rate(reset) else 0) over 1 d
measure m = reaches(calls >= 2 and up) at 1 d
measure n = time_to(down and calls <= 1)
measure o = meets(99%) over 1 h
measure p = misses(99%) over 1 h
require f > 1 d
`

func plant() *lang.File {
	calls, idle := Value("calls"), Value("idle")
	return File(
		Import("library.rel"), Param("life", Weeks(2)), Param("strict", true),
		Crew("fitters", 2), Var("calls", 0, 2, 0), Flag("alarm", false),
		ComponentTemplate("Pump", append(Needs("team"), Arg("repair", Minutes(90))),
			UpStates("worn"), States("jammed"),
			FailsTo("seized", After(Value("life")), CoverageWithin(0.9, "system"), WhileDormant(At(FIT(500_000)))),
			Arrow("ok", "worn", At(Div(1, Days(1))), When(Not(Dormant()))),
			Arrow("worn", "jammed", After(Days(1)), Do(If(Less(calls, 2), Set("calls", Add(calls, 1))).Else(Set("alarm", true)))),
			RepairedFrom("jammed", Erlang(2, Value("repair")), ByPriority("team", 1)),
			Repaired(After(Hours(1)), By("team"))),
		BlockTemplate("Feed", Needs("n"),
			Component("lines", Value("n"), Fails(At(PerYear(20)), CommonCause(Percent(10))), Repaired(After(Seconds(7200))), DormantWhen(Is("system", "down"))),
			UpWhen(Any(Holds("lines"))), Replaced(After(Months(1)), By("fitters"))),
		ComponentOf("pumps", 2, "Pump", PathArg("team", "fitters")).Active(Num(1)),
		BlockOf("feed", 1, "Feed", Arg("n", Value("width"))),
		Block("yard", 1, Component("gate", 2,
			Fails(At(PerHour(1e-3)), Coverage(1)), FailsTo("bent", At(PerHour(1e-4)), CommonCauseWithin(0.5, "yard")), Repaired(At(PerHour(1))))),
		Event("reset", After(Milliseconds(3_600_000)), When(Or(Holds("alarm"), NotEqual(calls, 0))), Do(
			Set("calls", 0), Set("alarm", false),
			WithProbability(0.5, MoveSome(1, "pumps", "worn", "ok")).Else(Move("pumps", "worn", "ok")))),
		Let("idle", Sub(Copies("pumps"), Count(Holds("pumps")))),
		UpWhen(Or(And(AtLeast(1, Holds("pumps")), All(Holds("feed"), Holds("yard"))), And(Equal(Holds("strict"), Bool(false)), None(Holds("pumps"))))),
		Start("rough", MoveSome(1, "pumps", "ok", "worn")),
		Measure("a", Reliability().At(Hours(1), Days(1)).From("rough")),
		Measure("b", Unreliability().At(Hours(1))),
		Measure("c", Availability().Over(Days(1))),
		Measure("e", Unavailability()), Measure("f", MTTF()), Measure("g", FailureFrequency()), Measure("i", MeanUptime()), Measure("j", MeanDowntime()),
		Measure("k", Expected(Sum(Abs(Neg(idle)), Floor(Div(calls, 2)), Ceil(Div(calls, 2)), Mod(calls, 2), Pow(Sqrt(calls), 3),
			Exp(idle), Log(Add(1, idle)), Min(calls, Num(1)), Max(calls, Num(1))))),
		Measure("l", Accumulated(Choose(Greater(calls, 1), RateOf("reset"), 0)).Over(Days(1))),
		Measure("m", Reaches(And(GreaterOrEqual(calls, 2), Up())).At(Days(1))),
		Measure("n", TimeTo(And(Down(), LessOrEqual(calls, 1)))),
		Measure("o", Meets(Percent(99)).Over(Hours(1))), Measure("p", Misses(Percent(99)).Over(Hours(1))),
		Require("f", ">", Days(1)),
	)
}

// The model uses every constructor. Its results must be those of its text, to the last bit.
func TestConstructorsBuildTheModelOfTheText(t *testing.T) {
	options := compile.Options{FS: fstest.MapFS{"library.rel": {Data: []byte("param width = 2")}}}
	solved := func(model *compile.Model, err error) compile.Solution {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		solution, err := model.Solve(t.Context(), solve.Options{Precision: 1e-3})
		if err != nil {
			t.Fatal(err)
		}
		return solution
	}
	got, want := solved(compile.Build(plant(), options)), solved(compile.Parse("plant.rel", plantText, options))
	if len(got.Results) != 15 || !reflect.DeepEqual(got.Results, want.Results) || got.Requirements[0].Verdict != want.Requirements[0].Verdict {
		t.Errorf("built:\n%+v\nparsed:\n%+v", got, want)
	}
}

func TestMistakesNameTheirPart(t *testing.T) {
	inPump := func(body ...ComponentStatement) FileStatement { return Block("hall", 1, Component("pump", 1, body...)) }
	for want, statement := range map[string]FileStatement{
		"in `hall.pump`: unknown name `lambda`":       inPump(Fails(At(Value("lambda")))),
		"in `hall.pump`: a number must be finite":     inPump(Fails(At(math.Inf(1)))),
		"in `hall.pump`: a rate cannot be negative":   inPump(Fails(At(-1))),
		"in `hall.pump`: `at` takes a rate":           inPump(Fails(At(Hours(1)))),
		"in `hall`: `replaced` takes no actions":      Block("hall", 1, Replaced(At(1), Do(Move("x", "a", "b")))),
		"`a.b` cannot be a name":                      Let("a.b", 1),
		"`` cannot be a name":                         Part{},
		"unknown kind of measure":                     Measure("m", Query{}),
		"a requirement compares with `<`, `<=`, `>`":  Require("mttf", "==", 1),
		"`sum` takes one argument or more, but has 0": Let("x", Sum()),
		"`T` needs the argument `n`":                  ComponentOf("c", 1, "T", Needs("n")...),
	} {
		file := File(statement, ComponentTemplate("T", Needs("n"), Fails(Timing{}, When(Condition{}))))
		if _, err := compile.Build(file, compile.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
