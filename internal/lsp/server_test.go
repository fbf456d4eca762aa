package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/uri"
)

// An editor talks to a server over two pipes of the operating system. It reads
// and writes plain JSON, so that the tests see what is on the wire.
type editor struct {
	*testing.T
	ctx       context.Context
	conn      jsonrpc2.Conn
	dir       string
	published chan publication
	served    chan error
	hangUp    func() error
}

type (
	object   = map[string]any
	position struct{ Line, Character int }
	span     struct{ Start, End position }
	location struct {
		URI   uri.URI
		Range span
	}
	publication struct {
		URI         uri.URI
		Diagnostics []struct {
			Range              span
			Severity           int
			Message            string
			RelatedInformation []struct{ Location location }
		}
	}
)

type plainJSON struct{}

func (plainJSON) Marshal(v any) ([]byte, error)      { return json.Marshal(v) }
func (plainJSON) Unmarshal(data []byte, v any) error { return json.Unmarshal(data, v) }

func pipe(t *testing.T) (r, w *os.File) {
	t.Helper()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = w.Close(), r.Close() })
	return r, w
}

func connect(t *testing.T) *editor {
	t.Helper()
	serverIn, editorOut := pipe(t)
	editorIn, serverOut := pipe(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	e := &editor{
		T: t, ctx: ctx, dir: t.TempDir(), published: make(chan publication, 100), served: make(chan error, 1), hangUp: editorOut.Close,
		conn: jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(pipes{editorIn, editorOut}), jsonrpc2.WithCodec(plainJSON{})),
	}
	go func() { e.served <- Serve(ctx, serverIn, serverOut, "test") }()
	e.conn.Go(ctx, func(_ context.Context, request *jsonrpc2.Request) (any, error) {
		var p publication
		err := json.Unmarshal(request.Params(), &p)
		e.published <- p
		return nil, err
	})
	return e
}

func start(t *testing.T) *editor {
	t.Helper()
	e := connect(t)
	var result struct{ Capabilities object }
	e.call("initialize", object{"processId": nil, "rootUri": nil, "capabilities": object{}}, &result)
	for _, capability := range []string{"textDocumentSync", "hoverProvider", "definitionProvider", "completionProvider", "documentFormattingProvider"} {
		if result.Capabilities[capability] == nil {
			t.Errorf("%s is not announced", capability)
		}
	}
	e.notify("initialized", object{})
	return e
}

func (e *editor) call(method string, params, result any) {
	e.Helper()
	if _, err := e.conn.Call(e.ctx, method, params, result); err != nil {
		e.Fatalf("%s: %v", method, err)
	}
}

func (e *editor) notify(method string, params any) {
	e.Helper()
	if err := e.conn.Notify(e.ctx, method, params); err != nil {
		e.Fatalf("%s: %v", method, err)
	}
}

func (e *editor) uri(name string) uri.URI { return uri.File(filepath.Join(e.dir, name)) }

func (e *editor) next() publication {
	e.Helper()
	select {
	case p := <-e.published:
		return p
	case <-e.ctx.Done():
		e.Fatal("no diagnostics were published")
		return publication{}
	}
}

func (e *editor) open(name, text string) publication {
	e.Helper()
	e.notify("textDocument/didOpen", object{"textDocument": object{"uri": e.uri(name), "languageId": "rel", "version": 1, "text": text}})
	return e.next()
}

func (e *editor) change(name string, change object) publication {
	e.Helper()
	e.notify("textDocument/didChange", object{"textDocument": object{"uri": e.uri(name), "version": 2}, "contentChanges": []object{change}})
	return e.next()
}

func (e *editor) at(name string, line, character int) object {
	return object{"textDocument": object{"uri": e.uri(name)}, "position": object{"line": line, "character": character}}
}

func (e *editor) save(name, text string) {
	e.Helper()
	if err := os.WriteFile(filepath.Join(e.dir, name), []byte(text), 0o600); err != nil {
		e.Fatal(err)
	}
}

func (e *editor) expect(p publication, severity int, where span, message string) {
	e.Helper()
	if d := p.Diagnostics; len(d) != 1 || d[0].Severity != severity || d[0].Range != where || !strings.Contains(d[0].Message, message) {
		e.Errorf("got %+v\nwant one of severity %d at %v with %q", d, severity, where, message)
	}
}

func (e *editor) expectClean(p publication) {
	e.Helper()
	if p.Diagnostics == nil || len(p.Diagnostics) > 0 {
		e.Errorf("got %+v, want an empty list", p.Diagnostics)
	}
}

func on(line, from, to int) span { return span{position{line, from}, position{line, to}} }

func TestDiagnosticsWhileTyping(t *testing.T) {
	const isError, isWarning = 1, 2
	e := start(t)
	// 𝜆 takes two UTF-16 code units, and × is longer saved than scanned.
	e.expect(e.open("m.rel", "param 𝜆 = 1/h\r\ncomponent c { fails at 𝜆 × 2 && 3 }"), isError, on(1, 30, 32), "write `and`")
	e.expect(e.change("m.rel", object{"text": "param 𝜆 = 1/h\ncomponent pump { fails at 𝜆 }\nup when pmp"}), isError, on(2, 8, 11), "`pump`")
	edit := object{"start": object{"line": 2, "character": 9}, "end": object{"line": 2, "character": 9}}
	e.expectClean(e.change("m.rel", object{"range": edit, "text": "u"}))
	e.expect(e.change("m.rel", object{"text": "\ufeffparam spare = 1\ncomponent c { fails at 1 }"}), isWarning, on(0, 7, 12), "spare")
	e.expect(e.change("m.rel", object{"text": "\x00"}), isError, span{}, "not a text file")
	e.notify("textDocument/didClose", object{"textDocument": object{"uri": e.uri("m.rel")}})
	e.expectClean(e.next())
}

const (
	library = "param life = 2 * 500 h // from the data sheet\ntemplate component Disk(mean) { fails after mean }\n"
	model   = "import \"parts.rel\"\ncomponent a: Disk(life)\ncomponent b: Disk(life / 2)\nup when a or b\n"
)

func TestImports(t *testing.T) {
	e := start(t)
	e.expect(e.open("m.rel", "import \"parts.rel\"\ncomponent a { fails at 1 }"), 1, on(0, 0, 18), "parts.rel")
	e.save("parts.rel", library)
	e.expectClean(e.change("m.rel", object{"text": model}))

	e.expectClean(e.open("parts.rel", library)) // the model that imports it
	e.expectClean(e.next())
	importer := e.change("parts.rel", object{"text": library + "param x = $"})
	e.expect(importer, 1, on(0, 0, 18), "parts.rel:3:11")
	if related := importer.Diagnostics[0].RelatedInformation; len(related) == 0 || related[len(related)-1].Location != (location{e.uri("parts.rel"), on(2, 10, 11)}) {
		t.Errorf("related places: %+v", related)
	}
}

func TestHoverAndDefinition(t *testing.T) {
	e := start(t)
	e.save("parts.rel", library)
	e.open("m.rel", model+"let broken = (")
	var hover *struct {
		Contents struct{ Value string }
		Range    span
	}
	e.call("textDocument/hover", e.at("m.rel", 1, 20), &hover)
	if hover == nil || hover.Range != on(1, 18, 22) || !strings.Contains(hover.Contents.Value, "param `life` = 1000 h") ||
		!strings.Contains(hover.Contents.Value, "from the data sheet") {
		t.Errorf("hover: %+v", hover)
	}
	hover = nil
	if e.call("textDocument/hover", e.at("m.rel", 99, 99), &hover); hover != nil {
		t.Errorf("hover on nothing: %+v", hover)
	}
	for from, want := range map[position]location{
		{1, 18}: {e.uri("parts.rel"), on(0, 6, 10)},
		{2, 14}: {e.uri("parts.rel"), on(1, 19, 23)},
		{3, 14}: {e.uri("m.rel"), on(2, 10, 11)},
		{0, 10}: {e.uri("parts.rel"), span{}},
	} {
		var got []location
		if e.call("textDocument/definition", e.at("m.rel", from.Line, from.Character), &got); !slices.Equal(got, []location{want}) {
			t.Errorf("definition from %v: got %v, want %v", from, got, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	const text = `import "parts.rel"
crew fitters
block rack {
  component disks[2]: Disk(life)
  component fan { state worn; fails seized at 1/h coverage 0.9
    COMPONENT
  }
  var n: 0..1 = 0
  event e at 1/h {
    ACTION
  }
  BLOCK
}
start cold {}
measure m = mttf
FILE
`
	e := start(t)
	e.save("parts.rel", library)
	for i, c := range []struct{ hole, typed, want, unwanted string }{
		{"FILE", "mea", "measure component", "fails rack"},
		{"BLOCK", "", "event replaced", "measure"},
		{"COMPONENT", "", "fails worn", "block"},
		{"ACTION", "", "if n disks", "fails"},
		{"FILE", "up when ra", "rack life count any", "disks measure"},
		{"BLOCK", "up when any of ", "disks fan rack", "cold"},
		{"FILE", "up when rack.", "disks fan n", "rack"},
		{"FILE", "up when system.rack.fan is ", "ok worn seized uncovered down", "failed"},
		{"ACTION", "1 of disks: ok -> f", "failed", "worn"},
		{"COMPONENT", "repaired after 8 ", "h yr by", "fitters"},
		{"COMPONENT", "repaired after 8 h by ", "fitters", "disks"},
		{"BLOCK", "component spare: ", "Disk", "life"},
		{"FILE", "measure x = un", "unreliability", "rack"},
		{"FILE", "measure x = mttf from ", "cold", "m"},
		{"FILE", "require ", "m", "cold"},
		{"FILE", "// the ra", "", "rack measure"},
	} {
		name := fmt.Sprint(i, ".rel")
		before, _, _ := strings.Cut(text, c.hole)
		e.open(name, strings.NewReplacer(c.hole, c.typed, "FILE", "", "BLOCK", "", "COMPONENT", "", "ACTION", "").Replace(text))
		lines := strings.Split(before+c.typed, "\n")
		var items []struct{ Label string }
		e.call("textDocument/completion", e.at(name, len(lines)-1, len(lines[len(lines)-1])), &items)
		offered := func(label string) bool { return slices.Contains(items, struct{ Label string }{label}) }
		missing := slices.DeleteFunc(strings.Fields(c.want), offered)
		if len(missing) > 0 || slices.ContainsFunc(strings.Fields(c.unwanted), offered) {
			t.Errorf("after %q: got %v, want %s and not %s", c.typed, items, c.want, c.unwanted)
		}
	}
}

func TestFormatting(t *testing.T) {
	type edit struct {
		Range   span
		NewText string
	}
	e := start(t)
	for text, want := range map[string][]edit{
		"param  a=1\r\nlet 𝜆=a": {{span{End: position{1, 8}}, "param a = 1\nlet 𝜆 = a\n"}},
		"param a = 1\n":         {},
		"param  a=":             {},
	} {
		e.open("m.rel", text)
		var got []edit
		e.call("textDocument/formatting", object{"textDocument": object{"uri": e.uri("m.rel")}, "options": object{"tabSize": 4}}, &got)
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestLifeCycle(t *testing.T) {
	refused := func(e *editor, method string) bool {
		_, err := e.conn.Call(e.ctx, method, e.at("m.rel", 0, 0), nil)
		return err != nil
	}
	e := connect(t)
	if !refused(e, "textDocument/hover") {
		t.Error("a request before initialize was answered")
	}
	if e.notify("exit", nil); <-e.served == nil {
		t.Error("exit without shutdown is no error")
	}

	e = start(t)
	e.notify("textDocument/didOpen", object{"textDocument": 7})
	e.notify("$/unheardOf", object{})
	e.notify("$/cancelRequest", object{"id": 1})
	if !refused(e, "textDocument/rename") || refused(e, "textDocument/hover") {
		t.Error("the server did not carry on after what it does not understand")
	}
	if e.call("shutdown", nil, nil); !refused(e, "textDocument/hover") {
		t.Error("a request after shutdown was answered")
	}
	e.notify("exit", nil)
	if err := <-e.served; err != nil {
		t.Errorf("exit after shutdown: %v", err)
	}

	e = start(t)
	if err := e.hangUp(); err != nil {
		t.Fatal(err)
	}
	if err := <-e.served; err != nil {
		t.Errorf("end of input: %v", err)
	}
}
