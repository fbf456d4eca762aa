package prism

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// marked cuts the sign @, which shows where the one error must point, out of a text.
func marked(text string) (clean string, offset int) {
	return strings.Replace(text, "@", "", 1), strings.Index(text, "@")
}

func expectError(t *testing.T, err error, text string, offset int, want string) {
	t.Helper()
	problems, ok := errors.AsType[lang.Diagnostics](err)
	if !ok || len(problems) != 1 || !strings.Contains(problems[0].Message, want) || problems[0].Span.Start != offset {
		t.Errorf("%.200s\nwant one error at column %d with %q, got:\n%.600v", text, offset+1, want, err)
	}
}

func inModule(text string) string { return "ctmc module m x:[0..3]; b:bool; " + text + " endmodule" }

func besideModule(text string) string { return inModule("[go] x<3 -> (x'=x+1);") + " " + text }

func TestMistakesInModels(t *testing.T) {
	for text, want := range map[string]string{
		"@":                                      "no module",
		"@dtmc module m x:bool; endmodule":       "`dtmc` is not supported",
		"@module m x:bool; endmodule":            "without a type is an `mdp`",
		"@CTMC module m x:bool; endmodule":       "did you mean `ctmc`",
		"ctmc @module m x:bool;":                 "never closed",
		"ctmc module m x:bool; @const n=1;":      "put `endmodule` before it",
		"ctmc const n=1@\nmodule m endmodule":    "expected `;` after `1`",
		inModule("[] b -> true@\n[] b -> true;"): "expected `;` after `true`",
		inModule("y:bool@"):                      "expected `;`",
		inModule("t:@clock;"):                    "`clock` is not supported",
		inModule("@invariant b endinvariant"):    "`invariant` is not supported",
		inModule("@F:bool;"):                     "`F` is a keyword",
		inModule("y:[0@,3];"):                    "`..`",
		inModule("y:[3..@2];"):                   "range 3..2 of `y` is empty",
		inModule("y:[0..@x];"):                   "must be constant",
		inModule("@y:[0..y];"):                   "depends on itself",
		inModule("y:[0..1] init @2;"):            "outside its range 0..1",
		inModule("@x:bool;"):                     "already a variable called `x`",
		inModule("[] x@==1 -> true;"):            "compares with `=`",
		inModule("[] b @&& b -> true;"):          "write `&` for `&&`",
		inModule("[] b @or b -> true;"):          "write `|` for `or`",
		inModule("[] b -> 0@,5:true;"):           "decimal point",
		inModule("[] b -> @[1,2]:true;"):         "interval of rates",
		inModule("[] b -> 2 @(x'=1);"):           "expected `:` after `2`",
		inModule("[] b -> 2:(@x=1);"):            "primed variable",
		inModule("[] b -> 2:@x'=1;"):             "an update in brackets",
		inModule("[] b -> @x'=1;"):               "update stands in brackets",
		inModule("@b -> true;"):                  "cannot start with `b`",
		inModule("[] b -> flor@(x):true;"):       "unknown function `flor`; did you mean `floor`",
		inModule("[] b -> @log(x):true;"):        "write `log(x, base)`",
		inModule("[] b -> mod(@x/2,2):true;"):    "must be an int, but this is a double",
		inModule("[] b -> @1e9999:true;"):        "too large",
		inModule("[] b -> @b:true;"):             "a rate must be a number",
		inModule("[] @x -> true;"):               "a guard must be a condition",
		inModule("[] x=@b -> true;"):             "must be alike",
		inModule("[] @0<x<2 -> true;"):           "do not chain",
		inModule(`[] @"init" -> true;`):          "only in a property",
		inModule("[] b -> (x'=@x/1);"):           "`/` always gives a double",
		inModule("[] b -> (x'=1)&(@x'=2);"):      "twice in one update",
		inModule("[] b -> (@xx'=1);"):            "unknown variable `xx`; did you mean `x`",
		besideModule("@\x1b[0m"):                 "the character U+001B is not part",
		besideModule("@# note"):                  "a comment starts with `//`",
		besideModule("@system m endsystem"):      "`system` is not supported",
		besideModule("init @x<2 & b endinit"):    "several initial states",
		besideModule("init @x>3 endinit"):        "no state meets",
		besideModule("const @n=n+1;"):            "the constant `n` depends on itself",
		besideModule("const n=@1/2;"):            "must be an int",
		besideModule("const n=@mod(1,0);"):       "positive divisor",
		besideModule("const n=@pow(2,-1);"):      "cannot be raised",
		besideModule("const n=@pow(2,64);"):      "does not fit in 64 bits",
		besideModule("const double @rate=1;"):    "`rate` is a keyword",
		besideModule("label @up = b;"):           "a name in double quotes",
		besideModule(`label @"init" = b;`):       "already a label",

		besideModule("formula @f=g; formula g=f;"):                          "the formula `f` depends on itself",
		besideModule("const speed=1; formula f=@sped;"):                     "did you mean `speed`",
		besideModule("const @n; global g:[0..n];"):                          "`--set n=VALUE`",
		besideModule("module n [] b -> (@x'=1); endmodule"):                 "belongs to the module `m`",
		besideModule("global g:bool; module n [a] b -> (@g'=b); endmodule"): "cannot update the global",
		besideModule("module @n = m[x=y] endmodule"):                        "must rename the variable `b`",
		besideModule("module n = m[x=y,b=c,@x=z] endmodule"):                "renamed twice",
		besideModule("module n = @mm[x=y] endmodule"):                       "unknown module `mm`",
		besideModule("module n = @n[x=y] endmodule"):                        "a copy of itself",
		besideModule("rewards [@goo] true:1; endrewards"):                   "no command has the action `goo`; did you mean `go`",
		besideModule(`rewards "r" endrewards rewards @"r" endrewards`):      "already a reward structure",
		inModule("@[] " + strings.Repeat("b|", 100_000) + "b -> true;"):     "limit of 200000",
		inModule("[] " + strings.Repeat("(", 500) + "@(b -> true;"):         "limit of 500",
	} {
		clean, offset := marked(text)
		_, err := Compile(sourceOf(t, "m.sm", clean), Options{})
		expectError(t, err, clean, offset, want)
	}
}

func TestMistakesInQueries(t *testing.T) {
	model := sourceOf(t, "m.sm", besideModule(`label "full" = x=3; rewards "cost" true:x; endrewards`))
	for text, want := range map[string]string{
		"@":                         "empty",
		"P=? [ F @P>0.5 [ F b ] ]":  "nested `P`",
		"P=? [ F @S>0.5 [ b ] ]":    "nested `S`",
		"P=? [ F<=T @R<1 [ S ] ]":   "nested `R`",
		"P=? [ F @G b ]":            "LTL",
		"P=? [ (@F b) & (F b) ]":    "LTL",
		"P=? [ b @W x=1 ]":          "weak until",
		"P=? [ b @R x=1 ]":          "release",
		"P=? [ b @R<=2 x=1 ]":       "release",
		"P=? [ F b @{x=1} ]":        "filter",
		"@filter(max, P=? [ F b ])": "`filter`",
		"@Pmax=? [ F b ]":           "leave out `max`",
		`R{"cost"}@min=? [ F b ]`:   "leave out `min`",
		"@E [ F b ]":                "path quantifier `E`",
		"@multi(P=? [ F b ])":       "`multi`",
		"@1 - P=? [ F b ]":          "an expression around",
		"P=? [ F b ] @* 2":          "an expression around",
		`@"full"`:                   "without `P`, `S` or `R`",
		"P=? [ @b ]":                "a path without",
		"R=? [ @C ]":                "total reward",
		"@R=? [ F<=1 b ]":           "`R` takes",
		"@R=? [ I<=1 ]":             "`R` takes",
		"P=? [ @F>0 b ]":            "strict time bound",
		"@S=? [ F b ]":              "a condition on states",
		"@P=? [ U b ]":              "a path is",
		"@P=? [ F<=1 ]":             "a path is",
		"P=? [ @C<=1 ]":             "belongs to the operator `R`",
		"P=? [ F x@==1 ]":           "compares with `=`",
		"P=? [ F b@":                "expected `]`",
		"P=? [ F<=@-1 b ]":          "not negative",
		"P=? [ F<=@x b ]":           "must be constant",
		"P=? [ F[2,@1] b ]":         "before it starts",
		"P>@2 [ F b ]":              "between 0 and 1",
		"P=? [ F @full ]":           "written in quotes",
		`P=? [ F @"ful" ]`:          "did you mean `full`",
		`R{@"cots"}=? [ S ]`:        "did you mean `cost`",
		"R{@2}=? [ S ]":             "numbered from 1 to 1",
		"@mttf":                     "`--up CONDITION`",
		"@unreliabilty at 1":        "did you mean `unreliability`",
		"@reaches(b) over 1":        "`reaches(CONDITION) at TIMES` or `reaches(CONDITION)`",
		"reaches(b) at 100 @h":      "no units",
		"reaches(b) at 10@,000":     "part of a number",
		"reaches(@x)":               "must be a condition",
	} {
		clean, offset := marked(text)
		_, err := Compile(model, Options{Queries: []string{clean}})
		expectError(t, err, clean, offset, want)
	}
}

func TestFaultsInStates(t *testing.T) {
	for text, want := range map[string]string{
		"[] true -> (@x'=x+1);":                  "`x` would become 4, outside its range 0..3",
		"[] true -> (@x'=2*x-1);":                "`x` would become -1",
		"[] true -> (@x'=7);":                    "`x` would become 7",
		"u:int init 1; [] true -> (@u'=u*1000);": "32 bits",
		"[] x<3 -> @1.5-x:(x'=x+1);":             "this rate is -0.5",
		"[] true -> @1/x:true;":                  "this rate is infinite",
		"[] true -> @x/x:true;":                  "this rate is undefined",
		"[] true -> @1e-200*(x+1)*1e-200:true;":  "no floating-point number",
		"[] @mod(1,x)=0 -> true;":                "positive divisor",
		"[] true -> (x'=@floor(1/x));":           "rounds a number that is infinite",
		"[] @pow(x+2,70)>0 -> true;":             "does not fit in 64 bits",
	} {
		clean, offset := marked(inModule(text))
		_, err := statespace.Build(context.Background(), mustCompile(t, clean, Options{}).System, statespace.Options{})
		expectError(t, err, clean, offset, want)
	}
}

func TestSeveralMistakesInOneRun(t *testing.T) {
	for model, want := range map[string]int{
		"ctmc const a=; module m x:[0..; [] x==1 -> true; [] -> true; endmodule formula =1;":        5,
		"ctmc const a=no; module m x:bool; [] x+1>0 -> a:(y'=1); endmodule rewards 1:1; endrewards": 4,
	} {
		_, err := Compile(sourceOf(t, "m.sm", model), Options{})
		if problems, _ := errors.AsType[lang.Diagnostics](err); len(problems) != want {
			t.Errorf("want %d errors, got:\n%v", want, err)
		}
	}
}

func TestUnknownSetting(t *testing.T) {
	_, err := Compile(sourceOf(t, "m.sm", besideModule("const size;")), Options{Set: map[string]string{"sise": "1"}})
	if _, ok := errors.AsType[*program.UnknownNameError](err); !ok || !strings.Contains(err.Error(), "`size`") {
		t.Error(err)
	}
}

func TestIdleRenamingsAreWarnedOf(t *testing.T) {
	warnings := mustCompile(t, besideModule("formula f=x; formula g=y; module n = m[x=y, b=c, goo=run, f=g] endmodule"), Options{}).Warnings
	if len(warnings) != 2 || !strings.Contains(warnings[0].Message, "`goo` has no effect") || !strings.Contains(warnings[1].Message, "formula `f`") {
		t.Error(warnings)
	}
}

func formulaChain(length int, step string) string {
	var text strings.Builder
	text.WriteString("formula f0 = x;")
	for i := range length {
		fmt.Fprintf(&text, "formula f%d = %s;\n", i+1, strings.ReplaceAll(step, "$", fmt.Sprint("f", i)))
	}
	return text.String() + fmt.Sprintf("module n y:bool; [] f%d>=0 -> f%[1]d+1:true; endmodule module o = n[y=z, x=w] endmodule global w:[0..1];", length)
}

func TestLargeExpressions(t *testing.T) {
	for _, model := range []string{
		besideModule(formulaChain(300, "max($,$)")), // 2³⁰⁰ operands, if written out
		besideModule(formulaChain(300, "$*0.3-$*0.2")),
		inModule("[] " + strings.Repeat("x+", 20_000) + "x=0 -> true;"),
		inModule("[] " + strings.Repeat("!", 20_001) + "b -> true;"),
	} {
		if steps := firstSteps(t, mustCompile(t, model, Options{})); len(steps) == 0 {
			t.Error("no transitions")
		}
	}
	_, err := Compile(sourceOf(t, "m.sm", besideModule(formulaChain(maxDepth, "$+1"))), Options{})
	if err == nil || !strings.Contains(err.Error(), "nested deeper than the limit") {
		t.Errorf("%.300v", err)
	}
}
