package examples_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/relc/relc/solve"
)

// A printedRun is one row of published.csv.
type printedRun struct {
	record
	options solve.Options
}

func readPrintedRuns(t *testing.T) []printedRun {
	var runs []printedRun
	for _, row := range readTable(t, "published.csv") {
		run := printedRun{record: row}
		flags := pflag.NewFlagSet("published.csv", pflag.ContinueOnError)
		flags.StringVar((*string)(&run.options.Method), "method", "", "")
		flags.Float64Var(&run.options.Epsilon, "epsilon", 0, "")
		flags.Float64Var(&run.options.Precision, "precision", 0, "")
		flags.Float64Var(&run.options.Spread, "spread", 0, "")
		length := flags.Int("path-length", 0, "")
		if err := flags.Parse(strings.Fields(row["flags"])); err != nil {
			t.Fatal(err)
		}
		if flags.Changed("path-length") {
			run.options.PathLength = length
		}
		runs = append(runs, run)
	}
	return runs
}

func (r printedRun) slow(t *testing.T) bool {
	return r.record["model"] == "raid.rel" || r.number(t, "steps") > 8000 || r.options.PathLength != nil && *r.options.PathLength > 5
}

// table names the table of the manual that holds the run, and line its line there, which has a run of each method.
func (r printedRun) table() string {
	if r.record["model"] == "buffers.rel" {
		return r.record["model"]
	}
	return words(r.record["model"], r.record["set"])
}

func (r printedRun) line() string {
	switch {
	case r.record["model"] == "buffers.rel":
		return r.record["set"]
	case r.options.PathLength != nil:
		return fmt.Sprintf("%s, length %d", r.record["query"], *r.options.PathLength)
	case r.options.Spread != 0:
		return fmt.Sprintf("%s, spread %g", r.record["query"], r.options.Spread)
	}
	return r.record["query"]
}

// A figure is a number as a paper prints it, and as we find it.
type figure struct{ name, printed, found string }

// figures lists what the paper prints of the run.
func (r printedRun) figures() []figure {
	var figures []figure
	for _, column := range []string{"lower", "upper", "steps"} {
		if r.record[column] != "" {
			figures = append(figures, figure{name: words(string(r.options.Method), column), printed: r.record[column]})
		}
	}
	return figures
}

// rerun solves the row, judges it, and returns its figures.
func (r printedRun) rerun(t *testing.T) []figure {
	result := r.solve(t, r.options)[0]
	if !result.Precise && result.Limit != solve.LimitMethod {
		t.Errorf("%s stopped at the limit %q", r.options.Method, result.Limit)
	}
	figures := r.figures()
	for i := range figures {
		figure, holds := &figures[i], false
		switch _, column, _ := strings.Cut(figure.name, " "); column {
		case "lower":
			figure.found, holds = r.compareBound(t, column, result.Lower)
		case "upper":
			figure.found, holds = r.compareBound(t, column, result.Upper)
			holds = holds || r.options.Method == solve.Paths && result.Lower <= result.Upper && result.Upper < r.number(t, column)
		default:
			steps := r.steps(result)
			figure.found, holds = fmt.Sprint(steps), steps > 0 && float64(steps) <= 1.01*r.number(t, column)+1
		}
		if !holds {
			t.Errorf("%s is %s, and the paper has %s", figure.name, figure.found, figure.printed)
		}
	}
	return figures
}

func (r printedRun) steps(result solve.Result) int64 {
	if method := r.options.Method; method == solve.RegenerativeTransformation || method == solve.BoundingRegenerativeTransformation {
		return int64(result.Details["K"])
	}
	return result.Steps
}

// compareBound writes a bound as the paper does, and reports whether the two agree.
func (r printedRun) compareBound(t *testing.T, column string, bound float64) (text string, agrees bool) {
	var tolerance float64
	switch r.options.Method {
	case solve.BoundingRegenerativeTransformation:
		text, tolerance = fmt.Sprintf("%.8f", bound), 2e-8
	case solve.Paths:
		text = fmt.Sprintf("%.6g", bound)
	default:
		text = strings.Replace(fmt.Sprintf("%.4e", bound), "e-0", "e-", 1)
	}
	rounded, _ := strconv.ParseFloat(text, 64)
	want := r.number(t, column)
	return text, rounded == want || math.Abs(bound-want) <= tolerance
}

func TestPublishedTables(t *testing.T) {
	manual := openManual(t)
	for _, table := range groupBy(readPrintedRuns(t), printedRun.table) {
		t.Run(table.key, func(t *testing.T) {
			var lines []tableLine
			for _, runs := range groupBy(table.items, printedRun.line) {
				line := tableLine{label: runs.key}
				t.Run(line.label, func(t *testing.T) { line.figures = rerunLine(t, runs.items) })
				lines = append(lines, line)
			}
			var columns []figure
			for _, run := range table.items {
				columns = append(columns, run.figures()...)
			}
			manual.check(t, table.key, columns, lines)
		})
	}
}

func rerunLine(t *testing.T, runs []printedRun) []figure {
	var figures []figure
	for _, run := range runs {
		if *papers || !run.slow(t) {
			figures = append(figures, run.rerun(t)...)
		}
	}
	if len(figures) == 0 {
		t.Skip("slow: make papers runs it")
	}
	if *papers {
		for _, figure := range figures {
			fmt.Printf("%-28s %-48s %-16s paper %-11s relc %s\n", runs[0].table(), runs[0].line(), figure.name, figure.printed, figure.found)
		}
	}
	return figures
}

// Table 4 of Carrasco 2002 has (upper − lower)/(upper + lower) for the unreliability at 10,000 h.
func TestSpreadNarrowsTheBounds(t *testing.T) {
	spreads := []float64{1, 2, 5, 10, 20, 50, 100, 200, 500}
	sets := []struct {
		name, set string
		printed   []string
	}{
		{"set A", "", []string{"1.152e-3", "8.247e-4", "7.213e-4", "6.989e-4", "6.602e-4", "5.490e-4", "3.779e-4", "1.741e-4"}},
		{"set B", "slowdown=5", []string{"5.939e-3", "4.311e-3", "3.840e-3", "3.801e-3", "3.752e-3", "3.630e-3", "3.435e-3", "3.047e-3", "1.957e-3"}},
	}
	var lines []tableLine
	for i, spread := range spreads {
		line := tableLine{label: fmt.Sprint("spread ", spread)}
		for _, set := range sets {
			if i >= len(set.printed) || spread > 200 && !*papers {
				continue
			}
			run := record{"model": "multiprocessor.rel", "set": set.set, "query": "unreliability at 10000 h"}
			result := run.solve(t, solve.Options{Method: solve.BoundingRegenerativeRandomization, Epsilon: 1e-12, Spread: spread})[0]
			gap := strings.Replace(fmt.Sprintf("%.3e", (result.Upper-result.Lower)/(result.Upper+result.Lower)), "e-0", "e-", 1)
			if gap != set.printed[i] {
				t.Errorf("%s, %s: the gap is %s, and the paper has %s", set.name, line.label, gap, set.printed[i])
			}
			line.figures = append(line.figures, figure{set.name, set.printed[i], gap})
		}
		lines = append(lines, line)
	}
	openManual(t).check(t, "spread", lines[0].figures, lines)
}
