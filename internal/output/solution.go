package output

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/solve"
)

// A Solution is the results of one run and the verdicts on its requirements.
type Solution struct {
	Results      []Result
	Requirements []compile.Requirement
	// Digits is the greatest number of digits that people are shown.
	Digits int
}

// Write prints the solution.
func (s Solution) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		return s.writeJSON(w)
	case CSV:
		records := [][]string{RecordColumns}
		for _, result := range s.Results {
			records = append(records, result.Record().Fields())
		}
		return WriteCSV(w, records...)
	}
	return s.writeText(w)
}

func (s Solution) writeText(w io.Writer) error {
	table := Table{Headings: []string{"measure", "time", "value"}}
	for _, result := range s.Results {
		table.Add(result.Measure, result.When(), result.Value(s.Digits), result.Gloss())
	}
	if err := table.Write(w); err != nil || len(s.Requirements) == 0 {
		return err
	}
	text := "\n"
	for _, requirement := range s.Requirements {
		text += Printable(fmt.Sprintf("require %s: %s", Claim(requirement), requirement.Verdict)) + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// Claim words what a requirement asks: "loss < 1e-9".
func Claim(r compile.Requirement) string { return r.Measure + " " + r.Relation + " " + r.Text }

func (s Solution) writeJSON(w io.Writer) error {
	type requirement struct {
		Measure  string          `json:"measure"`
		Verdict  compile.Verdict `json:"verdict"`
		Relation string          `json:"relation"`
		Bound    Float           `json:"bound"`
	}
	document := struct {
		Results      []Record      `json:"results"`
		Requirements []requirement `json:"requirements"`
	}{[]Record{}, []requirement{}}
	for _, result := range s.Results {
		document.Results = append(document.Results, result.Record())
	}
	for _, r := range s.Requirements {
		document.Requirements = append(document.Requirements, requirement{r.Measure, r.Verdict, r.Relation, Float(r.Bound)})
	}
	return WriteJSON(w, document)
}

// Shortfalls explains the imprecise results, with one sentence for each cause.
func Shortfalls(results []Result) []string {
	var causes []string
	measures := map[string][]string{}
	for _, result := range results {
		if result.Precise {
			continue
		}
		cause := Advice(result.Limit, result.Method)
		if result.Obstacle != "" {
			cause += "\n  a part of the chain cannot bound it: " + result.Obstacle
		}
		if measures[cause] == nil {
			causes = append(causes, cause)
		}
		if name := Printable(result.Measure); !slices.Contains(measures[cause], name) {
			measures[cause] = append(measures[cause], name)
		}
	}
	for i, cause := range causes {
		causes[i] = "precision not reached for " + strings.Join(measures[cause], ", ") + ": " + cause
	}
	return causes
}

// Effort words the work behind a result: the chain's size, the steps and the method's own figures.
func Effort(result solve.Result) string {
	parts := []string{Plural(result.States, "state"), Plural(result.Transitions, "transition"), Plural(result.Steps, "step")}
	for _, name := range slices.Sorted(maps.Keys(result.Details)) {
		parts = append(parts, name+" = "+Rounded(result.Details[name], 9))
	}
	return strings.Join(parts, ", ")
}
