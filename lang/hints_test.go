package lang

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// Each text has one mistake, at the ‸, and must get one message.
var mistakes = []struct{ text, want string }{
	{"‸Component a { fails at 1 }", "write `component`, not `Component`"},
	{"‸compnent a { fails at 1 }", "did you mean `component`?"},
	{"component a { ‸fail at 1 }", "did you mean `fails`?"},
	{"‸pump { fails at 1 }", "write `component pump`"},
	{"‸lambda = 1e-3", "write `param lambda = ...`"},
	{"block b { ‸x = 1 }", "write `let x = ...`"},
	{"component a { ‸mttf = 5 h }", "write `fails after MEAN_TIME`"},
	{"‸const n = 2", "write `param NAME = VALUE`"},
	{"‸system { component a {} }", "the file itself is the system"},
	{"‸down when a", "say when the block is up"},
	{"‸unreliability at 1 yr", "write `measure NAME = KIND`"},
	{"‸ctmc", "PRISM"},
	{"‸-- note", "a comment starts with `//`"},
	{"let x = 1\n ‸- 2", "move the `-` to the end"},
	{"‸a: ok -> failed", "this is an action"},
	{"component a { fails at 1 {} ‸by c }", "comes before its actions"},
	{"up when a ‸&& b", "write `and`"},
	{"up when a ‸||\n b", "write `or`"},
	{"up when ‸!a", "write `not`"},
	{"up when a ‸AND b", "write `and`, not `AND`"},
	{"up when NOT ‸a", "write `not`, not `NOT`"},
	{"up ‸When a", "write `when`, not `When`"},
	{"up when count(a) ‸= 2", "write `==` to compare"},
	{"up when (a ‸= 2)", "write `==` to compare"},
	{"start s { if a ‸= 2 {} }", "write `==` to compare"},
	{"param a ‸== 2", "write `=` to give a value"},
	{"up when a ‸=> 2", "write `>=`"},
	{"up when 1 < a ‸< 3", "comparisons do not chain"},
	{"let x = 2 ‸** 3", "write `^`"},
	{"let x = a ‸% 3", "`mod(a, b)`"},
	{"let x = a ‸? 1 : 2", "`if CONDITION then A else B`"},
	{"let x = if a then 1‸", "needs an `else`"},
	{"let x = 2 ‸x 10", "write `*`"},
	{"let x = 10‸⁻⁵", "`10^-5`"},
	{"let x = ‸1e-5 h^-1", "write `1e-5/h`"},
	{"let x = 0‸·5", "write `*` or `.`"},
	{"let x = ‸@", "U+0040 '@' is not part of the language"},
	{"param r = 0‸,5/h", "write `0.5`"},
	{"param r = 10‸,000 h", "write `10_000` for thousands"},
	{"param r = 10 ‸000 h", "write `10_000`"},
	{"param r = ‸1.000.000", "is not a number"},
	{"param r = ‸1__0", "is not a number"},
	{"param r = max(‸1,000, 2)", "write `1_000`"},
	{"measure m = reliability at ‸10,000 h", "write `10_000`"},
	{"measure m = reliability at ‸1,5 h", "write `1.5`; if these are two numbers, put a space"},
	{"measure m = reliability at 1 h, ‸1,500.5 h", "a number cannot hold a comma"},
	{"measure m = reliability at ‸1,250,500", "write `1_250`"},
	{"param t = 8 ‸hous", "did you mean `hour`?"},
	{"param t = 8 ‸H", "did you mean `h`?"},
	{"param t = 8 ‸fit", "did you mean `FIT`?"},
	{"param t = 8 ‸m", "write `min` or `month`"},
	{"param t = 8 ‸fortnights", "the units are"},
	{"param t = n ‸h", "write `* 1 h`"},
	{"param t = 1 h ‸30 min", "put `+`"},
	{"param r = 2 ‸per year", "write a rate with `/`"},
	{"param r‸: 2", "expected `=` after `r`, but found `:`"},
	{"param r =‸\nparam s = 2", "expected a value after `=`"},
	{"param r = (1 + 2‸\nparam s = 2", "expected `)` after `2`"},
	{"param r = 1 + 2‸)", "closes nothing"},
	{"param a = 1 ‸param b = 2", "starts a new statement"},
	{"param failure ‸rate = 1", "write `failure_rate`"},
	{"component power‸-supply {}", "write `power_supply`"},
	{"component ‸\"pump\" {}", "without quotes"},
	{"component ‸2 disks {}", "as in `disks[2]`"},
	{"component disks‸(2) {}", "square brackets"},
	{"component d ‸= Disk(1)", "a template follows a colon"},
	{"component ‸disks", "expected `{` after `disks`"},
	{"component d: Disk(1) ‸{}", "a template or a body, not both"},
	{"component ‸system {}", "`system` is a reserved word"},
	{"template ‸Disk(a) {}", "expected `component` or `block` after `template`"},
	{"component a { ok -> ‸down at 1 }", "not a state"},
	{"component a { ‸up -> failed at 1 }", "not a state"},
	{"component a { ok ‸=> failed at 1 }", "write `->`"},
	{"component a { fails ‸1e-3/h }", "expected `at RATE` or `after TIME` after `fails`"},
	{"component a { fails every ‸5 h }", "`fails after MEAN_TIME`, not `fails every`"},
	{"component a { fails at rate ‸1e-3 }", "remove `rate`"},
	{"component a { fails at 1 ‸with coverage 1 }", "remove `with`"},
	{"component a { fails at 1 ‸covrage 1 }", "did you mean `coverage`?"},
	{"component a { fails at 1 ‸if b }", "write `when`"},
	{"component a { fails at 1‸, repaired at 2 }", "remove this comma"},
	{"component a { fails at 1 ‸repaired at 2 }", "starts a new statement"},
	{"component a { fails at 1 when a ‸when b }", "join the conditions with `and`"},
	{"component a { fails at ‸erlang(2, 1) }", "`after erlang(PHASES, MEAN_TIME)`"},
	{"component a { repaired by ‸c after 2 }", "the timing comes first"},
	{"component a { repaired at 2 ‸priority 1 }", "`by CREW priority N`"},
	{"component a { repaired at 2 ‸coverage 1 }", "move it to the `fails` line"},
	{"‸fails at 1", "belongs inside a component"},
	{"block b { ‸param p = 1 }", "belongs at the top level"},
	{"component a { ‸up when b }", "move it below"},
	{"component a { ‸component b {} }", "declare the outer one as a `block`"},
	{"component a { fails at 1 { ‸repaired at 2 } }", "these braces hold actions"},
	{"component a ‸{\n  fails at 1\n\ncomponent b {\n  fails at 1\n}\nup when a", "this `{` is never closed"},
	{"block b {\n  component a ‸{\n    fails at 1\n}\nup when b", "this `{` is never closed"},
	{"component a {}\n‸}", "this `}` closes nothing"},
	{"‸{ }", "belongs to no statement"},
	{"up when a ‸{ }", "takes no body"},
	{"‸/* note", "end it with `*/`"},
	{"import ‸parts.rel", "double quotes"},
	{"import ‸\"parts.rel", "this quote is never closed"},
	{"up ‸if a", "write `when`"},
	{"up when‸", "expected a condition"},
	{"up when all ‸disks", "`all` needs `of`"},
	{"up when 2 ‸disks", "write `2 of disks`"},
	{"up when 2 ‸out of 3", "as in `2 of disks`"},
	{"up when 2 of ‸3 disks", "as in `2 of disks`"},
	{"up when at ‸least 2 of d", "remove `at least`"},
	{"up when count ‸d > 1", "`count(d)`"},
	{"up when d‸[1]", "copies cannot be told apart"},
	{"up when d is ‸not failed", "`not d is failed`"},
	{"up when d.‸up", "write `d is up`"},
	{"up when all of d ‸are up", "write `is`"},
	{"var n: 0 ‸= 1", "expected `..`"},
	{"start s { n ‸+= 1 }", "write `n = n + ...`"},
	{"start s { ‸all of d: ok -> failed }", "remove `all of`"},
	{"start s { n ‸- 1 of d: ok -> failed }", "`(n - 1) of disks"},
	{"start s { ok ‸-> failed }", "as in `pump: ok -> failed`"},
	{"start s { if a ‸then n = 1 }", "without `then`"},
	{"start s { ‸else {} }", "follows no `if"},
	{"event e at ‸1", "expected `{`"},
	{"measure mttf‸", "`measure NAME = mttf`"},
	{"measure m = reliability ‸in 1 yr", "the form is: measure NAME = KIND [at TIMES"},
	{"require reliability ‸at 1 yr > 0.9", "takes the name of a measure"},
	{"require m ‸= 1", "expected `<` or `<=` or `>` or `>=`"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		before, after, _ := strings.Cut(c.text, "‸")
		s := source(t, before+after)
		_, err := Parse(s)
		diagnostics, _ := errors.AsType[Diagnostics](err)
		if len(diagnostics) != 1 || diagnostics[0].Span.Start != len(before) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\nwant one message with %q, got:\n%v", c.text, c.want, err)
		}
	}
}

func TestSeveralMistakesInOneRun(t *testing.T) {
	file, err := Parse(source(t, "param a = *;\nComponent b {\n  fails 1\n}\nlet ok = 1\nblock c[ {\n  crew\n}\nup when b && c"))
	diagnostics, _ := errors.AsType[Diagnostics](err)
	var lines []int
	for _, d := range diagnostics {
		lines = append(lines, d.Span.Position().Line)
	}
	if got := fmt.Sprint(lines); got != "[1 2 3 6 7 9]" {
		t.Errorf("mistakes on lines %s:\n%v", got, err)
	}
	if got := shape(file.Statements); got != "[Let{Name:ok Value:1}]" {
		t.Errorf("the statements understood are %s", got)
	}
}

func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	for want, text := range map[string]string{
		"limit of 1000 levels; split": "let x = " + repeat("(", 1001) + "1" + repeat(")", 1001),
		"deeper than the limit":       "let x = " + repeat("if a then 1 else ", 1001) + "1",
		"expression is nested":        "let x = " + repeat("- not ", 50_000) + "1",
		"limit of 200 levels":         repeat("block b {", 100_000),
		"limit of 1000 branches":      "start s { if a {}" + repeat(" else if a {}", 1000) + "}",
		"limit of 200000 words":       "let x = 1" + repeat("+1", 100_000),
		"limit of 2000000 words":      repeat(";", 2_000_001),
		"limit of 1000 characters":    "let x = " + repeat("1", 1001),
		"limit of ±1000":              "let x = 1e99999999999999999999",
		"too many mistakes":           repeat("?\n", 10_000),
	} {
		_, err := Parse(source(t, text))
		if all, _ := errors.AsType[Diagnostics](err); len(all) == 0 || !strings.Contains(all[len(all)-1].Message, want) {
			t.Errorf("want a message with %q, got %v", want, err)
		}
	}
	mustParse(t, "let x = "+repeat("(", 1000)+"1"+repeat(")", 1000))
	mustParse(t, "let x = 1"+repeat(" + (if a then -1 else 2)", 2000))
	mustParse(t, repeat("block b {", 200)+repeat("}", 200))
}

func TestExprAndQueryAlone(t *testing.T) {
	query, err := ParseQuery(source(t, "unreliability at 1\u00a0yr,\n2 yr\n"))
	if got := shape(query); err != nil || got != "Query{Kind:unreliability Times:[1<yr>, 2<yr>]}" {
		t.Errorf("got %s, %v", got, err)
	}
	for text, want := range map[string]string{
		"": "the text is empty", "0,5": "write `0.5`", "1; 2": "unexpected `;`", "8 hourz": "did you mean `hour`?", "1e9999": "limit",
	} {
		if expr, err := ParseExpr(source(t, text)); expr != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want a message with %q, got %v", text, want, err)
		}
	}
}
