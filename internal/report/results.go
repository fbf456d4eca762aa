package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/solve"
)

// meanings say what each kind measures, to a reader who has not met the language.
var meanings = map[solve.Kind]string{
	solve.Reliability:      "Probability of no outage",
	solve.Unreliability:    "Probability of an outage",
	solve.Availability:     "Availability",
	solve.Unavailability:   "Unavailability",
	solve.MTTF:             "Mean time to the first outage",
	solve.FailureFrequency: "Frequency of outages",
	solve.MeanUptime:       "Mean time up between outages",
	solve.MeanDowntime:     "Mean length of an outage",
	solve.Meets:            "Probability of meeting the uptime target",
	solve.Misses:           "Probability of missing the uptime target",
	solve.Expected:         "Expected value",
	solve.Probability:      "Probability",
	solve.Accumulated:      "Expected total",
	solve.Reaches:          "Probability of reaching",
	solve.Avoids:           "Probability of avoiding",
	solve.TimeTo:           "Mean time until",
	solve.RewardTo:         "Expected total until",
	solve.Next:             "Probability for the first transition",
}

var methodNames = map[solve.Method]string{
	solve.StandardRandomization:              "Standard randomization",
	solve.StationarityDetection:              "Stationarity detection",
	solve.RegenerativeRandomization:          "Regenerative randomization",
	solve.BoundingRegenerativeRandomization:  "Bounding regenerative randomization",
	solve.IntervalRandomization:              "Interval randomization",
	solve.RegenerativeTransformation:         "Regenerative transformation",
	solve.BoundingRegenerativeTransformation: "Bounding regenerative transformation",
	solve.Paths:                              "Path-based bounds",
}

type resultRow struct {
	Measure, Meaning   string
	When, Value, Gloss string
	// Span is the number of the measure's rows in the first of them, and 0 in the others.
	Span int
}

func newResultRow(result output.Result, digits int) resultRow {
	row := resultRow{
		Measure: result.Measure, Meaning: meanings[result.Kind],
		When: result.When(), Value: result.Value(digits), Gloss: result.Gloss(),
	}
	if argument, ok := strings.CutPrefix(result.Text, string(result.Kind)+"("); ok {
		row.Meaning += ": " + strings.TrimSuffix(argument, ")")
	} else if result.Text != string(result.Kind) && result.Text != result.Measure {
		row.Meaning += ": " + result.Text
	}
	return row
}

// byMeasure cuts the results into those of each measure.
func (r *Report) byMeasure() (groups [][]output.Result) {
	for rest := r.Solution.Results; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Measure == rest[0].Measure {
			n++
		}
		groups, rest = append(groups, rest[:n]), rest[n:]
	}
	return groups
}

func latest(results []output.Result) output.Result {
	return slices.MaxFunc(results, func(a, b output.Result) int { return cmp.Compare(a.Time, b.Time) })
}

func (r *Report) resultRows() (rows []resultRow) {
	for _, results := range r.byMeasure() {
		for _, result := range results {
			rows = append(rows, newResultRow(result, r.Solution.Digits))
		}
		rows[len(rows)-len(results)].Span = len(results)
	}
	return rows
}

// highlights picks the figures for the top of the page, each at its last time: measures with a requirement, then the
// long-run availability, then the model's first.
func (r *Report) highlights() (cards []highlight) {
	const most = 3
	var results []output.Result
	for _, group := range r.byMeasure() {
		results = append(results, latest(group))
	}
	rank := func(result output.Result) int {
		switch {
		case result.Verdict != "":
			return 0
		case !result.Timed && (result.Kind == solve.Availability || result.Kind == solve.Unavailability):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(results, func(a, b output.Result) int { return rank(a) - rank(b) })
	for _, result := range results[:min(len(results), most)] {
		cards = append(cards, newHighlight(result))
	}
	return cards
}

type highlight struct{ Label, When, Figure, Measure, Remark string }

// newHighlight leads with the form that is easiest to grasp: downtime, years or a percentage.
func newHighlight(result output.Result) highlight {
	const digits, leastPercent = 4, 1e-4
	row := newResultRow(result, digits)
	card := highlight{row.Meaning, row.When, row.Value, row.Measure, row.Gloss}
	x := result.Enclosure()
	switch {
	case result.Kind == solve.Unavailability && !result.Timed && x.Upper > 0:
		card.Label, card.Figure, card.Remark = "Downtime a year", output.Span(x.Scale(output.HoursPerYear)), card.Figure
	case result.Kind.IsProbability() && x.Upper >= leastPercent:
		card.Figure = result.Style(digits - 1).Percentage(x)
	case result.TimePower != 0 && card.Remark != "":
		card.Figure, card.Remark = card.Remark, card.Figure
	}
	return card
}

type methodRow struct{ Measures, Method, Reason, Chain string }

// methodRows tells how each measure was solved at its last time. Measures that were solved alike share a row.
func (r *Report) methodRows() (rows []methodRow) {
	var names [][]string
	for _, group := range r.byMeasure() {
		result := latest(group)
		row := methodRow{
			Method: cmp.Or(methodNames[result.Method], string(result.Method)), Reason: result.Reason,
			Chain: output.Plural(result.States, "state") + ", " + output.Plural(result.Transitions, "transition"),
		}
		i := slices.Index(rows, row)
		if i < 0 {
			i, rows, names = len(rows), append(rows, row), append(names, nil)
		}
		names[i] = append(names[i], result.Measure)
	}
	for i := range rows {
		rows[i].Measures = strings.Join(names[i], ", ")
	}
	return rows
}
