package main

import (
	"context"
	"encoding/json"
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// inspector frames the report at two widths, and writes down what the browser made of it.
const inspector = `<!DOCTYPE html><link rel="icon" href="data:,">
<iframe src="report.html" width="1200"></iframe><iframe src="report.html" width="375"></iframe><pre></pre>
<script>
onload = () => {
  console.log("inspected");
  document.querySelector("pre").textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument;
    const shown = selector => [...page.querySelectorAll(selector)].filter(e => e.getBoundingClientRect().width > 0);
    const texts = selector => shown(selector).map(e => e.textContent.trim());
    return {
      Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      Foreign: page.querySelectorAll("script, img, iframe, [src], [onerror], [href]:not([rel=icon])").length,
      Text: page.body.innerText, Sections: shown("section").map(e => e.id),
      Values: texts("#results .number"), Parts: texts("#diagram .name b"),
      Curves: shown("#curves svg").length, Bars: shown("#sensitivity .track i:not(.pale)").length,
    };
  }));
};
</script>`

// A rendering is what the inspector found at one width.
type rendering struct {
	Overflow, Foreign, Curves, Bars int
	Text                            string
	Sections, Values, Parts         []string
}

func findChromium(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("Chromium is not on the PATH")
	}
	t.Skip("Chromium is not on the PATH")
	return ""
}

// render opens dir/report.html in Chromium, and fails if the page writes to the console or loads anything.
func render(t *testing.T, chromium, dir string) (renderings []rendering) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			_, _ = w.Write([]byte(inspector))
		case "/report.html":
			http.ServeFile(w, r, filepath.Join(dir, "report.html"))
		default:
			t.Errorf("the page asked for %s", r.URL)
		}
	}))
	defer server.Close()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(), "--enable-logging=stderr", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var log strings.Builder
	browser := exec.CommandContext(ctx, chromium, append(args, server.URL)...)
	browser.Stderr = &log
	dom, err := browser.Output()
	found := regexp.MustCompile(`(?s)<pre>(.*)</pre>`).FindSubmatch(dom)
	if err != nil || found == nil {
		t.Fatalf("Chromium: %v\n%s", err, &log)
	}
	// The inspector's own message shows that the console is being read.
	if console := regexp.MustCompile(`:CONSOLE.*`).FindAllString(log.String(), -1); len(console) != 1 || !strings.Contains(console[0], "inspected") {
		t.Errorf("the console holds %q", console)
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &renderings); err != nil || len(renderings) != 2 {
		t.Fatalf("the inspector wrote %q (%v)", found[1], err)
	}
	return renderings
}

func TestReportInABrowser(t *testing.T) {
	t.Parallel()
	chromium, dir := findChromium(t), t.TempDir()
	const markup, name = `</pre></style><script>console.error("run")</script>`, "<img src=x onerror=alert(1)>"
	_, pumps, err := readExample("pumps")
	if err != nil {
		t.Fatal(err)
	}
	model := filepath.Join(dir, name+".rel")
	if err := os.WriteFile(model, []byte("// "+markup+"\n"+string(pumps)+"require life > 30 yr\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if said, err := exec.Command("relc", "report", model, "-o", filepath.Join(dir, "report.html")).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	sections := strings.Fields("highlights requirements results diagram curves scenarios sensitivity classes methods params source")
	for _, got := range render(t, chromium, dir) {
		if got.Overflow > 0 || got.Foreign > 0 {
			t.Errorf("the page is %d pixels too wide, and has %d foreign elements", got.Overflow, got.Foreign)
		}
		if !slices.Equal(got.Sections, sections) || !slices.Equal(got.Parts, []string{"feeds", "trains", "motor", "valve"}) {
			t.Errorf("the sections are %q and the parts %q", got.Sections, got.Parts)
		}
		if got.Curves != 6 || got.Bars < 8 || len(got.Values) != 14 || !slices.Contains(got.Values, "0.0266178") {
			t.Errorf("there are %d curves, %d bars and the values %q", got.Curves, got.Bars, got.Values)
		}
		for _, text := range []string{markup, name, "Proved", "2 of 3 needed", "360 states"} {
			if !strings.Contains(got.Text, text) {
				t.Errorf("the page does not show %q", text)
			}
		}
	}
}
