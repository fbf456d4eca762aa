package sweep

import (
	"slices"
	"strings"

	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
)

// Panels plots outcomes against the param with the most values. With one param, a measure has a panel and each of
// its times a curve; with more, each time has a panel and each setting of the other params a curve.
func (s Sweep) Panels(outcomes []Outcome) []chart.Panel {
	along := 0
	for i, axis := range s.Grid {
		if len(axis.Values) > len(s.Grid[along].Values) {
			along = i
		}
	}
	frame, place := s.Grid[along].frame()
	others := slices.Delete(slices.Clone(s.Grid), along, along+1)
	var panels []chart.Panel
	for _, outcome := range outcomes {
		point := s.Points[outcome.Index]
		for _, result := range outcome.Results {
			title, curve := result.Label(), others.Describe(slices.Delete(slices.Clone(point), along, along+1))
			if len(others) == 0 && result.Timed {
				title, curve = result.Measure, result.When()
			}
			panel := findOrAdd(&panels, func(p chart.Panel) bool { return p.Title == title }, frame)
			panel.Title, panel.YLabel, panel.Probability = title, study.AxisLabel(result.Quantity), result.Kind.IsProbability()
			series := findOrAdd(&panel.Series, func(s chart.Series) bool { return s.Name == curve }, chart.Series{Name: curve})
			series.Points = append(series.Points, chart.Point{X: place(point[along]), Y: result.Enclosure(), Marked: true})
		}
	}
	return panels
}

func findOrAdd[T any](items *[]T, matches func(T) bool, fresh T) *T {
	if i := slices.IndexFunc(*items, matches); i >= 0 {
		return &(*items)[i]
	}
	*items = append(*items, fresh)
	return &(*items)[len(*items)-1]
}

// frame returns an empty panel with the axis as its x axis, and the place of each value on that.
func (a Axis) frame() (chart.Panel, func(Value) float64) {
	panel, first := chart.Panel{XLabel: a.Name}, a.Values[0]
	if slices.ContainsFunc(a.Values, func(v Value) bool { return !v.IsNumber }) {
		for _, value := range a.Values {
			panel.Categories = append(panel.Categories, value.Text)
		}
		return panel, func(v Value) float64 { return float64(slices.Index(a.Values, v)) }
	}
	unit, place := first.unit, func(v Value) float64 { return v.count }
	if slices.ContainsFunc(a.Values, func(v Value) bool { return v.unit != unit }) {
		unit, place = output.Unit(first.TimePower), func(v Value) float64 { return v.Number }
	}
	if unit != "" {
		panel.XLabel += " (" + strings.TrimSpace(unit) + ")"
	}
	var places []float64
	for _, value := range a.Values {
		places = append(places, place(value))
	}
	panel.LogX = slices.Min(places) > 0 && chart.SpansDecades(places) && !evenlySpaced(places)
	return panel, place
}

// evenlySpaced tells a linear range, such as 1..100, which reads best on a linear axis.
func evenlySpaced(places []float64) bool {
	if len(places) < 3 {
		return false
	}
	ratio := (places[len(places)-1] - places[len(places)-2]) / (places[1] - places[0])
	return ratio > 0.99 && ratio < 1.01
}
