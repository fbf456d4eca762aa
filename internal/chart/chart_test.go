package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/internal/enclosure"
)

// curve makes a panel of exact values at 1, 2, ….
func curve(values ...float64) Panel {
	var series Series
	for i, value := range values {
		series.Points = append(series.Points, Point{X: float64(i + 1), Y: enclosure.Exact(value), Marked: true})
	}
	return Panel{YLabel: "y", Series: []Series{series}}
}

// words draws a panel as SVG, which must be well formed and finite, and returns the text in it.
func words(t *testing.T, panel Panel) []string {
	t.Helper()
	var picture bytes.Buffer
	if err := Write(&picture, SVG, panel); err != nil {
		t.Fatal(err)
	}
	if text := picture.String(); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Fatalf("a coordinate is not finite:\n%s", text)
	}
	var found []string
	for decoder := xml.NewDecoder(&picture); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			found = append(found, string(text))
		}
	}
}

func TestAxes(t *testing.T) {
	nines := curve(1-1e-9, 1-1e-7, 1-1e-5)
	nines.Probability = true
	saturating := curve(1e-9, 1e-6, 0.1, 1-1e-12, 1-0x1p-53, 1-0x1p-53)
	saturating.Probability = true
	unbounded := curve(1, 2)
	unbounded.Series[0].Points[1].Y.Upper = math.Inf(1)
	hostile := curve(1, 2)
	hostile.Title = "<script>&\x00"
	for name, test := range map[string]struct {
		panel Panel
		want  []string
	}{
		"linear":     {curve(0, 10, 50), []string{"0", "10", "50"}},
		"decades":    {curve(0, 1e-9, 1e-6), []string{"1e-9", "1e-8", "1e-6"}},
		"extreme":    {curve(5e-324, 1e-280, 1e280, math.MaxFloat64), []string{"1"}},
		"both signs": {curve(-100, 0.01, 100), []string{"-50", "0", "50"}},
		"near one":   {curve(0.9999991, 0.9999999), []string{"0.9999992", "0.9999998"}},
		"complement": {nines, []string{"1 − y", "1e-8"}},
		"saturating": {saturating, []string{"y", "1e-8"}},
		"flat":       {curve(0.5, 0.5), []string{"0.5"}},
		"zero":       {curve(0), []string{"0", "1"}},
		"infinite":   {curve(math.Inf(1), math.Inf(1)), []string{"y"}},
		"unbounded":  {unbounded, []string{"1", "2"}},
		"empty":      {curve(), []string{"y"}},
		"markup":     {hostile, []string{`<script>&\x00`}},
	} {
		found := words(t, test.panel)
		for _, word := range test.want {
			if !slices.Contains(found, word) {
				t.Errorf("%s: no %q among %q", name, word, found)
			}
		}
	}
}

func TestFormats(t *testing.T) {
	panel := curve(1, 2, 4)
	panel.XLabel = "λ (/h)"
	for path, signature := range map[string]string{"a.svg": "<?xml", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		format, err := FormatOf(path)
		var picture strings.Builder
		if err != nil || Write(&picture, format, panel, panel, panel) != nil || !strings.HasPrefix(picture.String(), signature) {
			t.Errorf("%s does not begin with %q (%v)", path, signature, err)
		}
	}
	if _, err := FormatOf("a.gif"); err == nil {
		t.Error("a.gif was accepted")
	}
}
