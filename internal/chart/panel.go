package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/output"
)

var (
	paper = color.White
	ink   = color.NRGBA{0x1c, 0x27, 0x33, 0xff}
	muted = color.NRGBA{0x5b, 0x68, 0x77, 0xff}
	rule  = color.NRGBA{0xe3, 0xe7, 0xec, 0xff}
	alarm = color.NRGBA{0xb4, 0x23, 0x18, 0xff}

	// palette stays distinct under the common kinds of colour blindness.
	palette = []color.NRGBA{
		{0x00, 0x62, 0xa8, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x33, 0x22, 0x88, 0xff}, {0x66, 0x66, 0x66, 0xff},
	}
)

// draw puts the legend beside the axes, where it covers no curve.
func (p Panel) draw(c draw.Canvas) {
	if complement := p.complement(); p.Probability && complement.logY() && complement.smallValues() > p.smallValues() {
		p = complement
	}
	figure := p.plot()
	legend := figure.Legend
	figure.Legend = plot.NewLegend()
	figure.Legend.TextStyle = legend.TextStyle
	if len(p.Series) == 0 || p.Series[0].Name == "" {
		figure.Draw(c)
		return
	}
	room := min(legend.Rectangle(c).Size().X, c.Size().X/2)
	axes := draw.Crop(c, 0, -room-panelMargin, 0, 0)
	figure.Draw(axes)
	legend.Top, legend.Left = true, true
	legend.Draw(draw.Crop(c, c.Size().X-room, 0, 0, figure.DataCanvas(axes).Max.Y-c.Max.Y))
}

func (p Panel) plot() *plot.Plot {
	figure := plot.New()
	p.dress(figure)
	logY := p.logY()
	levels := p.ys(false)
	for _, threshold := range p.Thresholds {
		levels = append(levels, threshold.Y)
	}
	fit(&figure.X, p.xs(), p.LogX, 0.02)
	fit(&figure.Y, levels, logY, 0.05)
	if len(p.Categories) > 0 {
		figure.X.Min, figure.X.Max = -0.5, float64(len(p.Categories))-0.5
		figure.X.Tick.Marker = p.categoryTicks()
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = rule, rule
	figure.Add(grid)
	stride := (len(p.Series)-1)/len(palette) + 1 // a longer legend would not fit
	for i, series := range p.Series {
		curve := newBand(series, i, p.LogX, logY)
		figure.Add(curve)
		if series.Name != "" && i%stride == 0 {
			figure.Legend.Add(output.Printable(series.Name), curve)
		}
	}
	for _, threshold := range p.Thresholds {
		figure.Add(threshold)
	}
	return figure
}

// dress sets the panel's words, fonts and colours.
func (p Panel) dress(figure *plot.Plot) {
	style := func(s *text.Style, size vg.Length, shade color.Color) {
		s.Font, s.Color = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, shade
	}
	figure.Title.Text, figure.Title.Padding = output.Printable(p.Title), 6
	figure.X.Label.Text, figure.Y.Label.Text = output.Printable(p.XLabel), output.Printable(p.YLabel)
	style(&figure.Title.TextStyle, 12, ink)
	style(&figure.Legend.TextStyle, 9, ink)
	figure.Legend.ThumbnailWidth, figure.Legend.Padding = 14, 1
	for _, axis := range []*plot.Axis{&figure.X, &figure.Y} {
		style(&axis.Label.TextStyle, 10, muted)
		style(&axis.Tick.Label, 9, muted)
		axis.Color, axis.Tick.Color = muted, muted
		axis.Padding, axis.Label.Padding, axis.Tick.Length = 0, 4, 4
	}
}

func (p Panel) categoryTicks() plot.ConstantTicks {
	ticks := make(plot.ConstantTicks, len(p.Categories))
	for i, name := range p.Categories {
		ticks[i] = plot.Tick{Value: float64(i), Label: output.Printable(name)}
	}
	return ticks
}

func (p Panel) xs() (values []float64) {
	for _, series := range p.Series {
		for _, point := range series.Points {
			values = append(values, point.X)
		}
	}
	return values
}

// logY goes by the marked points, since any curve that starts from 0 spans decades on its way.
func (p Panel) logY() bool {
	least, _ := extent(p.ys(false), false)
	return least >= 0 && SpansDecades(p.ys(true))
}

// smallValues counts the marked probabilities that only a logarithmic axis would show. It leaves out those within
// rounding of 0, so that a curve is not turned over just because it saturates.
func (p Panel) smallValues() (count int) {
	const rounding, small = 1e-14, 0.01
	for _, y := range p.ys(true) {
		if y > rounding && y < small {
			count++
		}
	}
	return count
}

// ys lists the ends of the enclosures that the x axis has a place for.
func (p Panel) ys(markedOnly bool) (values []float64) {
	for _, series := range p.Series {
		for _, point := range series.Points {
			if (!p.LogX || point.X > 0) && (point.Marked || !markedOnly) {
				values = append(values, point.Y.Lower, point.Y.Upper)
			}
		}
	}
	return values
}

func byX(a, b Point) int { return cmp.Compare(a.X, b.X) }

// complement is the panel of 1 − y.
func (p Panel) complement() Panel {
	p.Title, p.YLabel = "1 − "+p.Title, "1 − "+p.YLabel
	p.Series, p.Thresholds = slices.Clone(p.Series), slices.Clone(p.Thresholds)
	for i, series := range p.Series {
		p.Series[i].Points = make([]Point, len(series.Points))
		for j, point := range series.Points {
			point.Y = point.Y.Complement()
			p.Series[i].Points[j] = point
		}
	}
	for i := range p.Thresholds {
		p.Thresholds[i].Y = 1 - p.Thresholds[i].Y
	}
	return p
}

// Plot implements plot.Plotter.
func (t Threshold) Plot(c draw.Canvas, figure *plot.Plot) {
	if t.Y < figure.Y.Min || t.Y > figure.Y.Max {
		return
	}
	y := c.Y(figure.Y.Norm(t.Y))
	c.StrokeLine2(draw.LineStyle{Color: alarm, Width: 0.8, Dashes: []vg.Length{4, 3}}, c.Min.X, y, c.Max.X, y)
	label := figure.Legend.TextStyle
	label.Color, label.XAlign, label.YAlign = alarm, text.XCenter, text.YTop
	if y < c.Center().Y {
		label.YAlign = text.YBottom
	}
	c.FillText(label, vg.Point{X: c.Center().X, Y: y}, output.Printable(t.Label))
}

// A band draws a series.
type band struct {
	points []Point
	line   draw.LineStyle
	fill   color.NRGBA
}

// newBand styles the index-th series of a panel, and drops the points that its axes cannot place.
func newBand(series Series, index int, logX, logY bool) band {
	b := band{fill: palette[index%len(palette)]}
	b.line = draw.LineStyle{Color: b.fill, Width: 1.3}
	if round := vg.Length(index / len(palette)); round > 0 {
		b.line.Dashes = []vg.Length{6 / round, 2}
	}
	b.fill.A = 0x38
	b.points = slices.DeleteFunc(slices.SortedFunc(slices.Values(series.Points), byX), func(p Point) bool {
		return logX && p.X <= 0 || logY && p.Y.Upper <= 0 || p.Y.Lower > farthest || p.Y.Upper < -farthest
	})
	return b
}

// Plot implements plot.Plotter. An end beyond the axis, such as infinity, has no line: its band runs to the edge.
func (b band) Plot(c draw.Canvas, figure *plot.Plot) {
	toX, toY := figure.Transforms(&c)
	visible := enclosure.Real{Lower: figure.Y.Min, Upper: figure.Y.Max}
	var lower, upper []vg.Point
	for _, point := range b.points {
		y := point.Y.Clamp(visible.Lower, visible.Upper)
		lower = append(lower, vg.Point{X: toX(point.X), Y: toY(y.Lower)})
		upper = append(upper, vg.Point{X: toX(point.X), Y: toY(y.Upper)})
	}
	around := slices.Clone(upper)
	slices.Reverse(around)
	c.FillPolygon(b.fill, append(around, lower...))
	b.stroke(c, lower, func(p Point) bool { return visible.Contains(p.Y.Lower) })
	b.stroke(c, upper, func(p Point) bool { return visible.Contains(p.Y.Upper) })
	dot := draw.GlyphStyle{Color: b.line.Color, Radius: 2.3, Shape: draw.CircleGlyph{}}
	for i, point := range b.points {
		switch {
		case !point.Marked:
		case upper[i].Y-lower[i].Y < dot.Radius:
			c.DrawGlyphNoClip(dot, lower[i].Add(upper[i]).Scale(0.5))
		default:
			c.StrokeLines(b.line, []vg.Point{lower[i], upper[i]})
		}
	}
}

// stroke draws the runs of an edge whose points are shown.
func (b band) stroke(c draw.Canvas, edge []vg.Point, shown func(Point) bool) {
	start := 0
	for i := 0; i <= len(edge); i++ {
		if i == len(edge) || !shown(b.points[i]) {
			if i-start > 1 {
				c.StrokeLines(b.line, edge[start:i])
			}
			start = i + 1
		}
	}
}

// Thumbnail implements plot.Thumbnailer.
func (b band) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(b.line, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}
