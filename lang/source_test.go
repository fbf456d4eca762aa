package lang

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"
)

func TestFilesAsSavedAndPasted(t *testing.T) {
	const clean = "import \"pièces.rel\" // “déjà”\nparam durée = 2 * 1e-5/h\ncomponent c {\n  a -> b at durée when n <= 0.5\n}\n"
	encode := func(e encoding.Encoding) string {
		data, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	want := shape(mustParse(t, clean))
	for name, text := range map[string]string{
		"byte-order mark":    "\ufeff" + clean,
		"UTF-16LE":           encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":           encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, unmarked": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, unmarked": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":       encode(charmap.Windows1252),
		"mixed encodings":    replace("param durée", "param dur\xe9e"),
		"CRLF":               replace("\n", "\r\n"),
		"CR":                 replace("\n", "\r"),
		"line separators":    replace("\n", "\u2028"),
		"tabs":               replace(" ", "\t"),
		"no-break spaces":    replace(" ", "\u00a0"),
		"zero-width spaces":  replace("param", "\u200bparam"),
		"no final newline":   strings.TrimSpace(clean),
		"signs":              replace("e-5", "E−5", "*", "×", "->", "→", "<=", "≤", "0.5", ".5"),
		"full width":         replace("{", "｛", "= 2", "＝\u3000２"),
		"curly quotes":       replace(`"p`, "“p", `l"`, "l”"),
		"decomposed":         replace("param durée", norm.NFD.String("param durée")),
	} {
		if got := shape(mustParse(t, text)); got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestWhatIsNotText(t *testing.T) {
	for want, data := range map[string][]byte{
		"not a text file": []byte("PK\x03\x04\x00\x00\x00\x00\x08\x00"),
		"limit of 16 MiB": make([]byte, MaxSourceSize+1),
	} {
		if _, err := NewSource("m.rel", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want a message with %q, got %v", want, err)
		}
	}
}

func TestGarbledTextNamesItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"param \xa6\xcb = 1":        "read as Windows-1252", // λ in GBK
		"\x1b[1mparam\x1b[0m a = 1": "colour code",
	} {
		if _, err := Parse(source(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want a message with %q, got %v", text, want, err)
		}
	}
}

func TestRendering(t *testing.T) {
	long := strings.Repeat("x", 500)
	for text, want := range map[string]string{
		"a\n\tb HERE c":  "m.rel:2:4: error: wrong\n  2 |     b HERE c\n    |       ^^^^",
		"泵 e\u0301 HERE": "m.rel:1:6: error: wrong\n  1 | 泵 e\u0301 HERE\n    |      ^^^^",
		"a ≤ −1 → HERE":  "m.rel:1:10: error: wrong\n  1 | a ≤ −1 → HERE\n    |          ^^^^",
		"\x1b[2J HERE":   "m.rel:1:6: error: wrong\n  1 | \ufffd[2J HERE\n    |      ^^^^",
		long + "HERE" + long: "m.rel:1:501: error: wrong\n  1 | ..." + long[:80] + "HERE" + long[:76] + "...\n    | " +
			strings.Repeat(" ", 83) + "^^^^",
	} {
		s := source(t, text)
		start := strings.Index(s.Text(), "HERE")
		if got := Errorf(Span{s, start, start + 4}, "wrong").Error(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestDiagnosticsAreSortedAndSaidOnce(t *testing.T) {
	s := source(t, "a\nb")
	a, b := Span{s, 0, 1}, Span{s, 2, 3}
	slip := Warningf(a, "slip")
	list := Diagnostics{Errorf(b, "twice").WithNote(a, "see").WithNote(Span{}, "remark"), slip, Errorf(b, "twice"), Errorf(Span{}, "built")}
	const want = `error: built
m.rel:2:1: error: twice
  2 | b
    | ^
m.rel:1:1: note: see
  1 | a
    | ^
  note: remark`
	if got := list.Err().Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if sorted := list.Sorted(); len(sorted) != 3 || sorted[1].Message != "slip" {
		t.Errorf("sorted: %v", sorted)
	}
	if err := (Diagnostics{slip}).Err(); err != nil {
		t.Errorf("a warning alone is an error: %v", err)
	}
}
