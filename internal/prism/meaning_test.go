package prism

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

func sourceOf(t testing.TB, name, text string) *lang.Source {
	t.Helper()
	source, err := lang.NewSource(name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func mustCompile(t testing.TB, model string, options Options) *program.Program {
	t.Helper()
	p, err := Compile(sourceOf(t, "m.sm", model), options)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func start(p *program.Program) statespace.State { return p.System.Initial[0].State }

// firstSteps lists the transitions out of the initial state.
func firstSteps(t *testing.T, p *program.Program) []string {
	t.Helper()
	var out statespace.Successors
	if err := p.System.Successors(start(p), &out); err != nil {
		t.Fatal(err)
	}
	var steps []string
	for i := range out.Len() {
		target, rate, _ := out.At(i)
		steps = append(steps, fmt.Sprintf("%.12g: %s", rate, p.System.Describe(target)))
	}
	slices.Sort(steps)
	return steps
}

// Each expression is evaluated with n as a constant, which is folded, and as a variable, which is not.
func TestExpressions(t *testing.T) {
	for text, want := range map[string]float64{
		"22/n": 22.0 / 7, "1-n-2": -8, "n/2/2": 1.75, "2+n*3": 23, "n/2*4": 14, "- -n": 7,
		"-n^2": 49, "2^3^(n-5)": 512, "pow(n,0)": 1, "pow(n+2,0.5)": 3, "pow(2.0,-n)": 1.0 / 128, "pow(2,n/2)": math.Sqrt(128),
		"mod(n,3)": 1, "mod(-n,3)": 2, "min(n,9,3.5)": 3.5, "max(1,n,2)": 7, "func(floor,n/2)": 3, "func(max,n,9)": 9,
		"floor(-n/2)": -4, "ceil(-n/2)": -3, "round(n/2)": 4, "round(-n/2)": -3, "round(-n/4)": -2,
		"log(n+1,2)": 3, "log(n,10)": math.Log10(7), "floor(log(n+993,10))": 3,
		"floor(0.57*(n+93))": 57, "0.1*n=0.7": 1, "0.1*n>0.7": 0, "1-(0.9999999999+n*1e-11)": 3e-11, "1-n/7": 0,
		"min(1,1/(n-7))": 1, "1/(1/(n-7))": 0, "(n-7)/(n-7)>=0": 0, "(n-7)/(n-7)!=0": 1, "n*1e300*1e300/1e300/1e300": 7,
		"!n=7": 0, "!n=6&n=6": 0, "!!(n=7)": 1, "n=7|n=6&n=5": 1, "n=6=>n=6=>n=6": 1, "n=7=>n=6": 0, "n=6<=>n=5": 1,
		"n=7|n=7<=>n=6": 0, "n>1=n>2": 1, "n<=7&n>=7&n!=8&!(n<7)&6<n": 1, "n=1?10:n=7?20:30": 20, "n=7|mod(1,n-7)=0": 1,
		".5e1+1E-1*n": 5.7,
	} {
		for _, declaration := range []string{"const n=7; module m", "module m n:[0..9] init 7;", "module m n:int init 7;"} {
			p := mustCompile(t, "ctmc "+declaration+" endmodule", Options{Queries: []string{"accumulated(" + text + ") over 1"}})
			reward := p.Measures[0].Query.Reward
			got, err := reward.Value(start(p))
			if err != nil || math.Abs(got-want) > (p.System.Roundoff+0x1p-51)*math.Abs(want) {
				t.Errorf("%s, %s: got %v, %v; want %v", declaration, text, got, err, want)
			}
			if got < reward.Range.Min || got > reward.Range.Max {
				t.Errorf("%s, %s: %v lies outside %v", declaration, text, got, *reward.Range)
			}
		}
	}
}

func TestTransitions(t *testing.T) {
	for _, c := range []struct{ name, model, want string }{
		{"commands and branches race",
			"module m x:[0..3]; [] x=0 -> 2:(x'=1) + 3:(x'=2); [] x<2 -> (x'=3); [] x=1 -> 9:(x'=0); endmodule",
			"1: x=3; 2: x=1; 3: x=2"},
		{"updates read the old state",
			"module m x:[-1..3] init 1; y:[0..3] init 2; b:bool; [] true -> (x'=y)&(y'=x)&(b'=x<y); endmodule",
			"1: x=2, y=1, b=true"},
		{"synchronised rates multiply, for every combination",
			`module m x:[0..2]; [a] true -> 2:(x'=1); [a] true -> 3:(x'=2); endmodule
			 module n y:[0..2]; [a] true -> 5:(y'=1) + 7:(y'=2); endmodule module o z:bool; endmodule`,
			"10: x=1, y=1, z=false; 14: x=1, y=2, z=false; 15: x=2, y=1, z=false; 21: x=2, y=2, z=false"},
		{"one module blocks an action, and its partner's faults do not count",
			`module m x:[0..1]; [a] true -> 1/x:(x'=2); [b] true -> 4:(x'=1); endmodule module n y:bool; [a] y -> true; endmodule`,
			"4: x=1, y=false"},
		{"a rate of 0 is no transition, whatever its update",
			"module m x:[0..1]; [] true -> x:(x'=x-1) + 2:(x'=1); endmodule", "2: x=1"},
		{"a deadlock gets a self-loop", "module m x:[3..4]; [] x=4 -> 2:(x'=3); endmodule", "1: x=3"},
		{"a self-loop is kept", "module m x:bool; [] true -> 5:true; endmodule", "5: x=false"},
		{"any module writes a global", "global g:[0..2]; module m [] true -> (g'=1); endmodule module n [] true -> 2:(g'=2); endmodule",
			"1: g=1; 2: g=2"},
		{"a formula is written out before the renaming, which is simultaneous",
			`formula other = 1+10*y; formula twice = 2*other; const a=1; const b=0;
			 module m x:[0..2] init a; [go] x<2 -> twice:(x'=2); endmodule module n = m[x=y, y=x, a=b, go=run] endmodule`,
			"22: x=1, y=2; 2: x=2, y=0"},
		{"a copy of a copy, and a renamed function",
			"module m x:[0..9] init 1; [] true -> (x'=min(x+1,5)); endmodule module o = n[y=z] endmodule module n = m[x=y,min=max] endmodule",
			"1: x=1, z=1, y=5; 1: x=1, z=5, y=1; 1: x=2, z=1, y=1"},
		{"an unbounded int", "module m x:int; [] true -> (x'=x-1000000); endmodule", "1: x=-1000000"},
		{"a test that would fail is protected by the one before",
			"module m x:[0..3] init 2; [] x>0 & mod(4,x)=0 -> (x'=3); endmodule", "1: x=3"},
		{"init … endinit with one state", "module m x:[0..999]; y:[0..9]; b:bool; [] true -> true; endmodule init x+y=1008 & b endinit",
			"1: x=999, y=9, b=true"},
		{"the old forms of constants", "const k=2; rate r=1.5; prob p=0.5; module m x:bool; [] !x -> k*r*p:(x'=true); endmodule", "1.5: x=true"},
	} {
		if got := strings.Join(firstSteps(t, mustCompile(t, "ctmc "+c.model, Options{})), "; "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

// ring has more commands than a block and more variables than a word holds.
func ring(n int) string {
	text := "ctmc module m0 x0:[0..2]; [] x0=0 -> 0.1:(x0'=1); [t0] x0=1 -> 2:(x0'=2); [t1] x0<2 -> 1:true; endmodule\n"
	for i := 1; i < n; i++ {
		text += fmt.Sprintf("module m%d = m0[x0=x%[1]d, t0=t%[1]d, t1=t%d] endmodule\n", i, (i+1)%n)
	}
	return text
}

func TestManyModules(t *testing.T) {
	p := mustCompile(t, ring(100), Options{})
	var first, second statespace.Successors
	if err := p.System.Successors(start(p), &first); err != nil || first.Len() != 100 {
		t.Fatalf("%d transitions, %v", first.Len(), err)
	}
	for i := range first.Len() {
		state, _, cause := first.At(i)
		if got, want := p.System.DescribeCause(cause), fmt.Sprintf("m%d: x%[1]d'=1 (line 1)", i); got != want {
			t.Errorf("cause %q, want %q", got, want)
		}
		second.Reset()
		if err := p.System.Successors(state, &second); err != nil || second.Len() != 100 {
			t.Fatalf("%d transitions, %v", second.Len(), err)
		}
		target, rate, cause := second.At(99)
		got := fmt.Sprint(p.System.DescribeCause(cause), rate, p.System.Describe(target), p.System.Class(target))
		if want := fmt.Sprint(fmt.Sprint("t", i), 2, fmt.Sprintf("x%d=2", i), 2); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRewardRanges(t *testing.T) {
	const model = `ctmc module m x:[0..10]; u:int; [a] x>0 -> 6/x:(x'=x-1); endmodule
		rewards "signed" true: 2*x-5; endrewards  rewards "flow" [a] true: 3; endrewards
		rewards "open" true: max(0,u); endrewards rewards "capped" true: min(1, 5/x); endrewards`
	for name, want := range map[string]statespace.Range{
		"signed": {Min: -5, Max: 15}, "flow": {Max: 18}, "open": {Max: math.MaxInt32}, "capped": {Min: 0.5, Max: 1},
	} {
		got := *mustCompile(t, model, Options{Queries: []string{`R{"` + name + `"}=? [ S ]`}}).Measures[0].Query.Reward.Range
		if got.Min > want.Min || got.Max < want.Max || got.Min < want.Min-1e-12 || got.Max > want.Max+1e-12 {
			t.Errorf("%s: range %v, want %v", name, got, want)
		}
	}
}

func TestSettingsAndLevers(t *testing.T) {
	const model = "ctmc const n; const double r=1; const bool on=false; const double s=r*n; module m x:bool; [] on -> s:(x'=true); endmodule"
	p := mustCompile(t, model, Options{Set: map[string]string{"n": "1e1", "r": "n/4", "on": "true"}})
	if got := fmt.Sprint(p.Params, firstSteps(t, p)); got != "[{n 10 0 10} {r 2.5 0 2.5} {on 1 0 true} {s 25 0 25}] [25: x=true]" {
		t.Error(got)
	}
	var pulled []string
	for _, lever := range p.Levers() {
		changed, err := lever.Pull(big.NewRat(2, 1))
		if err != nil {
			t.Fatal(err)
		}
		pulled = append(pulled, firstSteps(t, changed)...)
	}
	if got := strings.Join(pulled, "; "); got != "30.25: x=true; 50: x=true; 50: x=true" {
		t.Error(got)
	}
}

func TestSuccessorsAllocateNothing(t *testing.T) {
	p := mustCompile(t, `ctmc formula load = x+y; module m x:[0..10] init 9; [a] load<20 -> 1-x/10:(x'=max(x,y)); endmodule
		module n y:[0..10] init 2; [a] y/10>=0.2 -> pow(y,0.5)/load:(y'=y+1); endmodule`, Options{})
	var out statespace.Successors
	least := math.Inf(1) // the race detector makes a pool lose some of what it is given
	for range 20 {
		least = min(least, testing.AllocsPerRun(1, func() {
			out.Reset()
			if err := p.System.Successors(start(p), &out); err != nil || out.Len() != 1 {
				t.Fatal(out.Len(), err)
			}
		}))
	}
	if least > 0 {
		t.Errorf("%v allocations a state", least)
	}
}
