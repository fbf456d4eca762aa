// Package chart draws enclosures with gonum/plot.
//
// A curve is drawn as its two ends with a band between them, so that a narrow enclosure looks like a line and a
// wide one looks as uncertain as it is. An axis turns logarithmic where its values span decades.
package chart

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/relc/relc/internal/enclosure"
)

// A Panel is one pair of axes with its curves.
type Panel struct {
	Title, XLabel, YLabel string
	Series                []Series
	// LogX asks for a logarithmic x axis. Points whose X is not positive are then left out.
	LogX bool
	// Categories, if there are any, name the places 0, 1, … of the x axis.
	Categories []string
	// Probability lets the panel show 1 − y where that spans more decades than y.
	Probability bool
	// Thresholds are drawn as dashed lines.
	Thresholds []Threshold
}

// A Series is one curve. Its points may come in any order.
type Series struct {
	Name   string
	Points []Point
}

// A Point is an enclosure of a curve's value at X. A marked one gets a dot.
type Point struct {
	X      float64
	Y      enclosure.Real
	Marked bool
}

// A Threshold is a level that a requirement sets.
type Threshold struct {
	Label string
	Y     float64
}

// A Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
	PDF Format = ".pdf"
)

// FormatOf tells a picture's format from its file name.
func FormatOf(path string) (Format, error) {
	switch format := Format(strings.ToLower(filepath.Ext(path))); format {
	case SVG, PNG, PDF:
		return format, nil
	}
	return "", fmt.Errorf("the file's name must end in %s, %s or %s", SVG, PNG, PDF)
}

const (
	panelWidth, panelHeight = 340, 230 // points
	panelMargin             = 8
	dotsPerInch             = 192
)

// Write draws one or more panels as one picture, in a grid.
func Write(w io.Writer, format Format, panels ...Panel) error {
	columns := 1
	for columns*(columns+1) <= len(panels) {
		columns++
	}
	rows := (len(panels) + columns - 1) / columns
	width, height := vg.Length(columns*panelWidth), vg.Length(rows*panelHeight)
	if len(panels) == 1 {
		width, height = 1.4*width, 1.25*height
	}
	return render(w, newCanvas(format, width, height), draw.Tiles{Rows: rows, Cols: columns}, panels)
}

// Inline draws a panel as an svg element for an HTML page.
func Inline(panel Panel) (string, error) {
	var picture strings.Builder
	err := render(&picture, newCanvas(SVG, panelWidth, panelHeight), draw.Tiles{Rows: 1, Cols: 1}, []Panel{panel})
	_, element, _ := strings.Cut(picture.String(), "<svg")
	return "<svg" + element, err
}

func newCanvas(format Format, width, height vg.Length) vg.CanvasWriterTo {
	switch format {
	case PNG:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	case PDF:
		return pdfCanvas{vgpdf.New(width, height)}
	}
	return svgCanvas{vgsvg.New(width, height)}
}

func render(w io.Writer, canvas vg.CanvasWriterTo, grid draw.Tiles, panels []Panel) error {
	whole := draw.New(canvas)
	whole.SetColor(paper)
	whole.Fill(whole.Path())
	for i, panel := range panels {
		tile := grid.At(whole, i%grid.Cols, i/grid.Cols)
		panel.draw(draw.Crop(tile, panelMargin, -panelMargin, panelMargin, -panelMargin))
	}
	_, err := canvas.WriteTo(w)
	return err
}

// An svgCanvas names fonts of the same metrics for viewers that lack gonum/plot's own.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var picture bytes.Buffer
	if _, err := c.Canvas.WriteTo(&picture); err != nil {
		return 0, err
	}
	const own = `style="font-family:Liberation Sans`
	n, err := w.Write(bytes.ReplaceAll(picture.Bytes(), []byte(own), []byte(own+",Arial,Helvetica,sans-serif")))
	return int64(n), err
}
