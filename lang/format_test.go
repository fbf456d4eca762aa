package lang

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"
)

var layouts = []struct{ text, want string }{
	{"", ""},
	{"\n\n// alone  ", "// alone\n"},
	{"param  a=1;param b = - a*( 2+3 )/ h\n\n\n\nlet c=a - -b^ - 2", "param a = 1\nparam b = -a * (2 + 3)/h\n\nlet c = a - -b^-2\n"},
	{"let x=.5E-3+30min+5 %+1 / 720 / h+1/8 h+5.+1/min (2,3)", "let x = 0.5e-3 + 30 min + 5% + 1/720/h + 1 / 8 h + 5 + 1 / min(2, 3)\n"},
	{"var n : - 1 .. 3=0", "var n: -1..3 = 0\n"},
	{"let x = a ≤ −1 × 2 // a ≤ b", "let x = a <= -1 * 2 // a ≤ b\n"},
	{"block b [ 2 ]active(1) :T ( 1,x=2 )", "block b[2] active (1): T(1, x = 2)\n"},
	{"event e at(1)when(at-1>when (2)){\n}", "event e at (1) when (at - 1 > when(2)) {}\n"},
	{"event at at-1 {}", "event at at -1 {}\n"},
	{"component c\n{\n\n\tfails at 1;repaired at 2\n\n\n}", "component c {\n  fails at 1\n  repaired at 2\n}\n"},
	{"component c{fails at 1;;repaired at 2{x=1};}", "component c { fails at 1; repaired at 2 { x = 1 } }\n"},
	{"component c // why\n{ fails at 1 }", "component c { // why\n  fails at 1\n}\n"},
	{"start s {\nif a{x=1}\nelse\n{\nx=2}\n// last\n}", "start s {\n  if a { x = 1 } else {\n    x = 2\n  }\n  // last\n}\n"},
	{"start s {\nif a {} // c\nelse {}\n}", "start s {\n  if a {} // c\n  else {}\n}\n"},
	{"up when a\nand 2 of(\nb, // first\nmin(\nc)\n)", "up when a\n  and 2 of (\n    b, // first\n    min(\n      c)\n  )\n"},
	{"param a = 1 // x\nparam bcd = 2   # y\nlet z = /* in */ 3", "param a = 1   // x\nparam bcd = 2 # y\nlet z = /* in */ 3\n"},
}

func TestFormat(t *testing.T) {
	for _, c := range layouts {
		if got := checkedFormat(t, c.text); got != c.want {
			t.Errorf("%q\n got %q\nwant %q", c.text, got, c.want)
		}
	}
}

func TestExamplesAreFormatted(t *testing.T) {
	for path, text := range examples(t) {
		if checkedFormat(t, text) != text {
			t.Errorf("%s is not formatted; run relc fmt -w on it", path)
		}
	}
}

// checkedFormat formats a model, and checks that the tree and the comments
// are kept and that the result is a fixed point.
func checkedFormat(t *testing.T, text string) string {
	t.Helper()
	once, err := Format(source(t, text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	if before, after := shape(mustParse(t, text)), shape(mustParse(t, string(once))); before != after {
		t.Fatalf("%q became %q, which changes\n%s into\n%s", text, once, before, after)
	}
	if before, after := commentsOf(t, text), commentsOf(t, string(once)); !slices.Equal(before, after) {
		t.Fatalf("%q became %q, which changes the comments", text, once)
	}
	if twice, _ := Format(source(t, string(once))); string(twice) != string(once) {
		t.Fatalf("%q became\n%q and then\n%q", text, once, twice)
	}
	return string(once)
}

func commentsOf(t *testing.T, text string) []string {
	t.Helper()
	_, comments, _ := scan(source(t, text))
	var texts []string
	for _, c := range comments {
		texts = append(texts, strings.TrimRightFunc(c.text, unicode.IsSpace))
	}
	return texts
}

// Comments, line ends and semicolons are strewn between the tokens of a model.
// Whatever still parses must format soundly.
func TestFormatWithRandomSpacing(t *testing.T) {
	const model = `block b[2] { var n: 0..2 = 0 ; event e at 1/h when any of (n > 0, c) { if up { n = -1 } else { c: a -> b } } ;
		component c { } } ; measure m = expected(b.n) at 1 h, 2 h from s`
	fillers := []string{"\n", "\n\n\n", " // c\n", "\n# c\n\n", "/* c */", "\n/* c */", "/* c\n c */", ";", "\n;", "\t"}
	tokens, _, _ := scan(source(t, model))
	random := rand.New(rand.NewPCG(1, 2))
	formatted := 0
	for range 3000 {
		var text strings.Builder
		for _, token := range tokens {
			for odds := 30; random.IntN(odds) == 0 || token.is("{", "}", "else") && random.IntN(2) == 0; odds = 2 {
				text.WriteString(fillers[random.IntN(len(fillers))])
			}
			text.WriteString(" " + token.text + " ")
		}
		if _, err := Parse(source(t, text.String())); err == nil {
			checkedFormat(t, text.String())
			formatted++
		}
	}
	if formatted < 200 {
		t.Errorf("only %d of the models parsed", formatted)
	}
}
