package study

import (
	"context"
	"math"
	"slices"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

const (
	curvePoints = 40
	// curvePrecision is finer than a picture can show.
	curvePrecision = 1e-3
)

// Plottable lists the measures of interest that have a time after 0, and so a curve.
func (s Study) Plottable() ([]compile.Measure, error) {
	measures, err := s.Selected()
	return slices.DeleteFunc(measures, func(measure compile.Measure) bool {
		return slices.Max(append(times(measure), 0)) == 0
	}), err
}

// Curves draws each timed measure up to its last time, through the results of the solution, which are marked. Once
// the context has ended, a curve has only those.
func (s Study) Curves(ctx context.Context, solution output.Solution) ([]chart.Panel, error) {
	measures, err := s.Plottable()
	if err != nil || len(measures) == 0 {
		return nil, err
	}
	queries := make([]solve.Query, len(measures))
	for i, measure := range measures {
		queries[i] = measure.Query
		if len(measure.At) > 0 {
			queries[i].At = curveTimes(measure)
		} else {
			queries[i].Over = curveTimes(measure)
		}
	}
	options := s.Options
	if options.Epsilon == 0 {
		options.Precision = max(options.Precision, curvePrecision)
	}
	between, err := program.Of(s.Model).Solve(ctx, queries, options)
	if err != nil {
		return nil, err
	}
	between = slices.DeleteFunc(between, func(r solve.Result) bool {
		return r.Limit == solve.LimitInterrupt || r.Limit == solve.LimitTimeout
	})
	panels := make([]chart.Panel, len(measures))
	for i, measure := range measures {
		panels[i] = s.panel(measure, solution, between)
	}
	return panels, nil
}

// spansDecades reports whether a measure's times call for a logarithmic axis, which has no place for 0.
func spansDecades(measure compile.Measure) bool {
	return chart.SpansDecades(times(measure)) && !slices.Contains(times(measure), 0)
}

// curveTimes lists the times that a curve needs besides the measure's own.
func curveTimes(measure compile.Measure) []float64 {
	own := times(measure)
	first, last := slices.Min(own), slices.Max(own)
	var grid []float64
	for i := range curvePoints {
		share := float64(i) / curvePoints
		time := last * share * (1 + share) / 2 // closer together at the start, where curves bend most
		if spansDecades(measure) {
			time = math.Exp(math.Log(first)*(1-share) + math.Log(last)*share)
		}
		if !slices.ContainsFunc(own, func(t float64) bool { return math.Abs(t-time) <= 1e-9*t }) && time >= measure.After {
			grid = append(grid, time)
		}
	}
	if len(grid) == 0 {
		return own
	}
	return grid
}

func (s Study) panel(measure compile.Measure, solution output.Solution, between []solve.Result) chart.Panel {
	quantity := s.Quantity(measure)
	panel := chart.Panel{
		Title: measure.Name, XLabel: "time", YLabel: AxisLabel(quantity),
		LogX: spansDecades(measure), Probability: measure.Kind.IsProbability(),
	}
	if quantity.Over {
		panel.XLabel = "length of the period"
	}
	unit := output.TimeUnit{Name: "h", Hours: 1}
	if quantity.Hours {
		if !panel.LogX {
			unit = output.UnitFor(slices.Max(times(measure)) / 2)
		}
		panel.XLabel += " (" + unit.Name + ")"
	}
	var curve chart.Series
	add := func(r solve.Result, marked bool) {
		if r.Measure == measure.Name {
			y := enclosure.Real{Lower: r.Lower, Upper: r.Upper}
			curve.Points = append(curve.Points, chart.Point{X: r.Time / unit.Hours, Y: y, Marked: marked})
		}
	}
	for _, result := range solution.Results {
		add(result.Result, true)
	}
	for _, result := range between {
		add(result, false)
	}
	panel.Series = []chart.Series{curve}
	for _, requirement := range solution.Requirements {
		if requirement.Measure == measure.Name {
			panel.Thresholds = append(panel.Thresholds, chart.Threshold{Label: "require " + output.Claim(requirement), Y: requirement.Bound})
		}
	}
	return panel
}

// AxisLabel names a quantity briefly, with its unit.
func AxisLabel(quantity output.Quantity) string {
	const longest = 32
	label := quantity.Text
	if label == "" || len(label) > longest {
		label = string(quantity.Kind)
	}
	if unit := quantity.Unit(); unit != "" {
		label += " (" + unit + ")"
	}
	return label
}
