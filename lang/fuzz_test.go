package lang

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func addSeeds(f *testing.F) {
	for _, text := range examples(f) {
		f.Add(text[:min(len(text), 1200)])
	}
	for _, c := range layouts {
		f.Add(strings.ReplaceAll(c.text, "‸", ""))
	}
	for _, c := range mistakes {
		f.Add(strings.ReplaceAll(c.text, "‸", ""))
	}
	f.Add("\xff\xfeu\x00p\x00")
	f.Add("param e\u0301 = 1\u00a0h \x96 2\r")
}

// Any text is either parsed or refused with diagnostics that point into it, in the modeller's words.
func FuzzParse(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := NewSource("m.rel", []byte(text))
		if err != nil {
			return
		}
		_, fileErr := Parse(s)
		_, exprErr := ParseExpr(s)
		_, queryErr := ParseQuery(s)
		for _, err := range []error{fileErr, exprErr, queryErr} {
			if err != nil {
				checkDiagnostics(t, s, err)
			}
		}
	})
}

func checkDiagnostics(t *testing.T, s *Source, err error) {
	t.Helper()
	diagnostics, ok := errors.AsType[Diagnostics](err)
	if !ok || len(diagnostics) == 0 {
		t.Fatalf("error %v holds no diagnostics", err)
	}
	for _, d := range diagnostics {
		if span := d.Span; span.Source != s || span.Start < 0 || span.Start > span.End || span.End > len(s.Text()) {
			t.Fatalf("%q lies outside the text, at %d..%d", d.Message, span.Start, span.End)
		}
		for _, leak := range []string{"Syntax", "EOF", "%!", "token"} {
			if strings.Contains(d.Error(), leak) && !strings.Contains(s.saved+s.text, leak) {
				t.Fatalf("not in the modeller's words: %v", d)
			}
		}
		if d.Message == "" {
			t.Fatalf("no message: %v", d)
		}
	}
}

func FuzzFormat(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := NewSource("m.rel", []byte(text))
		if err != nil {
			return
		}
		if _, err := Parse(s); err == nil {
			checkedFormat(t, text)
		} else if out, err := Format(s); err == nil {
			t.Fatalf("%q does not parse, but formats as %q", text, out)
		}
	})
}

// Changing whole tokens reaches deeper into the grammar than changing bytes does.
func TestMutatedExamples(t *testing.T) {
	var statements []string
	var vocabulary []token
	for _, text := range slices.Sorted(maps.Values(examples(t))) {
		file := mustParse(t, text)
		for _, statement := range file.Statements {
			statements = append(statements, file.Source.Text()[statement.Extent().Start:statement.Extent().End])
		}
		tokens, _, _ := scan(file.Source)
		vocabulary = append(vocabulary, tokens...)
	}
	for _, text := range slices.Sorted(maps.Keys(fixedTokens)) {
		vocabulary = append(vocabulary, slices.Repeat([]token{{text: text}}, 20)...)
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 4000 {
		tokens, _, _ := scan(source(t, statements[random.IntN(len(statements))]))
		at := random.IntN(len(tokens))
		tokens = slices.Replace(tokens, at, at+random.IntN(2), vocabulary[random.IntN(len(vocabulary)):][:random.IntN(2)]...)
		var text strings.Builder
		for _, token := range tokens {
			text.WriteString(strings.Repeat("\n", token.breaks) + " " + token.text)
		}
		s := source(t, text.String())
		if _, err := Parse(s); err != nil {
			checkDiagnostics(t, s, err)
		} else {
			checkedFormat(t, text.String())
		}
	}
}
