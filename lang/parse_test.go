package lang

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func source(t testing.TB, text string) *Source {
	t.Helper()
	s, err := NewSource("m.rel", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustParse(t testing.TB, text string) *File {
	t.Helper()
	file, err := Parse(source(t, text))
	if err != nil {
		t.Fatalf("%s\n%v", text, err)
	}
	return file
}

// examples returns the text of each example model, by path.
func examples(t testing.TB) map[string]string {
	t.Helper()
	top, _ := filepath.Glob("../examples/*.rel")
	hard, _ := filepath.Glob("../examples/*/*.rel")
	texts := map[string]string{}
	for _, path := range append(top, hard...) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(data)
	}
	if len(texts) == 0 {
		t.Fatal("no examples found")
	}
	return texts
}

// shape writes a tree without its positions and empty fields.
func shape(node any) string {
	switch n := node.(type) {
	case Name:
		return n.Text
	case *Path:
		return n.String()
	case *Unit:
		return "<" + n.Name + ">"
	case *Number:
		if n.Unit != nil {
			return n.Value.RatString() + shape(n.Unit)
		}
		return n.Value.RatString()
	case *Binary:
		return fmt.Sprintf("(%s %s %s)", shape(n.Left), n.Op, shape(n.Right))
	case *Unary:
		return fmt.Sprintf("(%s %s)", n.Op, shape(n.Operand))
	}
	v := reflect.Indirect(reflect.ValueOf(node))
	var parts []string
	switch v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, shape(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case reflect.Struct:
		if name, ok := v.Interface().(Name); ok {
			return name.Text
		}
		for field, value := range v.Fields() {
			if !value.IsZero() && !isPosition(value) {
				parts = append(parts, field.Name+":"+shape(value.Interface()))
			}
		}
		return v.Type().Name() + "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(node)
}

func isPosition(v reflect.Value) bool {
	return v.Type() == reflect.TypeFor[Span]() || v.Type() == reflect.TypeFor[*Source]()
}

func TestExamplesParse(t *testing.T) {
	for path, text := range examples(t) {
		if len(mustParse(t, text).Statements) == 0 {
			t.Errorf("%s has no statements", path)
		}
	}
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"1 - 2 - 3":                     "((1 - 2) - 3)",
		"1 + 2 * 3 ^ 4 ^ 5":             "(1 + (2 * (3 ^ (4 ^ 5))))",
		"-a ^ 2 * b":                    "((- (a ^ 2)) * b)",
		"10^-5 * 2":                     "((10 ^ (- 5)) * 2)",
		"2^-a^b":                        "(2 ^ (- (a ^ b)))",
		"a - -b":                        "(a - (- b))",
		"not a == b and c or d":         "(((not (a == b)) and c) or d)",
		"a or not not b and c":          "(a or ((not (not b)) and c))",
		"(a < b) == (c < d)":            "((a < b) == (c < d))",
		"1 / 8 h":                       "(1 / 8<h>)",
		"1/720/h":                       "((1 / 720) / <h>)",
		"(a + b)/h":                     "((a + b) / <h>)",
		"2%/yr":                         "(1/50 / <yr>)",
		"x / (d) * d":                   "((x / d) * d)",
		"x / d.n":                       "(x / d.n)",
		"1/min(a, b,)":                  "(1 / Call{Function:min Arguments:[a, b]})",
		"30min + 50 FIT":                "(30<min> + 50<FIT>)",
		"10_000 + .5 + 1E-2 + 010 + 5.": "((((10000 + 1/2) + 1/100) + 10) + 5)",
		"99.9999999999 %":               "999999999999/1000000000000",
		"system is down":                "Is{Path:system State:down}",
		"up and true":                   "(Status{Kind:up} and Bool{Value:true})",
		"n - 1 of a.b is worn":          "(n - Of{Quantifier:at least Count:1 Items:[Is{Path:a.b State:worn}]})",
		"(n - 1) of (a, not b)":         "Of{Quantifier:at least Count:(n - 1) Items:[a, (not b)]}",
		"not none of a and b":           "((not Of{Quantifier:none Items:[a]}) and b)",
		"if a then 1 else 2 + 3":        "Conditional{Condition:a Then:1 Else:(2 + 3)}",
		"rate * when + λ₁":              "((rate * when) + λ₁)",
	} {
		expr, err := ParseExpr(source(t, text))
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := shape(expr); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestStatements(t *testing.T) {
	for text, want := range map[string]string{
		`import "a b.rel"`:                 "Import{Path:a b.rel}",
		"param param = 1":                  "Param{Name:param Value:1}",
		"crew c[2]":                        "Crew{Name:c Workers:2}",
		"var n: -1..k+1 = 0":               "Var{Name:n Low:(- 1) High:(k + 1) Initial:0}",
		"var b = false":                    "Var{Name:b Initial:Bool{}}",
		"measure m = k at 1,10,100, 0.5,2": "Measure{Name:m Query:Query{Kind:k Times:[1, 10, 100, 1/2, 2]}}",
		"require m >= 1":                   "Require{Measure:m Op:>= Bound:1}",
		"template block T(a, b = 1) {}":    "Template{Kind:block Name:T Parameters:[Parameter{Name:a}, Parameter{Name:b Default:1}]}",
		"block b[3] active 2: T(x == 1, y = 2)": "Part{Kind:block Name:b Copies:3 Active:2 " +
			"Instance:Instance{Template:T Arguments:[Argument{Value:(x == 1)}, Argument{Name:y Value:2}]}}",
		"measure m = meets(1) over 1 h,2 h from s": "Measure{Name:m Query:Query{Kind:meets Argument:1 Times:[1<h>, 2<h>] Over:true Start:s}}",
		"replaced after 1 by c priority 2 when x": "Replaced{Rule:Rule{Timing:Timing{After:true Value:1} When:x " +
			"By:Assignment{Crew:c Priority:2}}}",
		"component c { up state a, b; state -> fails after erlang(2, 3) }": "Part{Kind:component Name:c Body:[States{Up:true Names:[a, b]}, " +
			"Arrow{From:state To:fails Rule:Rule{Timing:Timing{After:true Value:3 Phases:2}}}]}",
		"component c { fails hard at 1 dormant after 2 coverage 3 within system common cause 4 }": "Part{Kind:component Name:c " +
			"Body:[Fails{Mode:hard Rule:Rule{Timing:Timing{Value:1}} Coverage:Share{Value:3 Within:system} " +
			"CommonCause:Share{Value:4} Dormant:Timing{After:true Value:2}}]}",
		"start s { a.b: x -> y; (k) of a: x -> y; k of a: x -> y; with = 1 }": "Start{Name:s Actions:[Move{Path:a.b From:x To:y}, " +
			"Move{Count:k Path:a From:x To:y}, Move{Count:k Path:a From:x To:y}, Set{Var:with Value:1}]}",
		"start s { if a { x = 1 } else with probability p {} else { x = 2 } }": "Start{Name:s Actions:[If{Condition:a " +
			"Then:[Set{Var:x Value:1}] Else:[Chance{Probability:p Else:[Set{Var:x Value:2}]}]}]}",
	} {
		if got := shape(mustParse(t, text).Statements); got != "["+want+"]" {
			t.Errorf("%s\n got %s\nwant [%s]", text, got, want)
		}
	}
}

// In each case ¶ marks a line end that must read as a space, and ; one that must end the statement.
func TestLineEnds(t *testing.T) {
	for _, text := range []string{
		"let x =¶a +¶b¶* (¶c¶- d¶)¶/ 2;let y = f(a,¶b)",
		"up¶when a¶and not¶b¶or 2¶of¶c¶is¶worn;dormant when down",
		"let x = if¶a¶then¶b¶else¶c",
		"component c[¶2¶]¶{¶fails at 1¶when a¶coverage 1¶common cause 2¶dormant at 3¶by b¶{¶x = 1¶};dormant when a¶}",
		"component c { fails at 1;from -> by at 1;when -> ok at 2;coverage -> ok at 3;common -> ok at 4 }",
		"start s { x = 1;by = 2;from: a -> b;when.x = 3;s = 4;coverage of d: a -> b }",
		"start s { if a {}¶else¶if b {}¶else¶{} }",
		"measure m = reliability at 1,¶2¶from s",
		"event e at 2 *¶start when x {};let y = 1 +¶param¶* 2",
		"block b:¶T(1);var n:¶0..¶1 =¶0",
	} {
		want := shape(mustParse(t, strings.ReplaceAll(text, "¶", " ")))
		for _, end := range []string{"\n", "\r\n\r\n", " // note\n  ", " # note\r", " /* a\nb */ "} {
			broken := strings.NewReplacer("¶", end, ";", end).Replace(text)
			if got := shape(mustParse(t, broken)); got != want {
				t.Errorf("%q\n got %s\nwant %s", broken, got, want)
			}
		}
	}
}

func TestSpans(t *testing.T) {
	file := mustParse(t, "let x = (a + b) * -(c)\nblock b {\n  crew c\n}")
	product := file.Statements[0].(*Let).Value.(*Binary)
	for node, want := range map[Node]string{
		product: "(a + b) * -(c)", product.Left: "a + b", product.Right: "-(c)", file.Statements[1]: "block b { crew c }",
	} {
		if got := node.Extent().Excerpt(); got != want {
			t.Errorf("span is %q, want %q", got, want)
		}
	}
}

func manyParts(n int) string {
	var text strings.Builder
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("c", i)
		fmt.Fprintf(&text, "component %s[2] {\n  fails at %d * 1e-6/h\n  repaired after 8 h by fitter\n}\n", names[i], i+1)
	}
	return text.String() + "up when any of " + strings.Join(names, " and any of ")
}

func BenchmarkParse(b *testing.B) {
	for _, parts := range []int{1, 1000, 10_000} {
		s := source(b, manyParts(parts))
		b.Run(fmt.Sprint(parts, "parts"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse(s); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
