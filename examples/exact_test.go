package examples_test

import (
	"math"
	"slices"
	"testing"

	"github.com/relc/relc/solve"
)

// referenceError is the relative error of the values in exact.csv.
const referenceError = 1e-10

var (
	// slowRuns take several seconds or more.
	slowRuns = []string{"datacenter.rel"}
	// precisions are those of the models too large for the default one.
	precisions = map[string]float64{"datacenter.rel": 1e-3}
)

func TestExactValuesAreEnclosed(t *testing.T) {
	for _, run := range groupBy(readTable(t, "exact.csv"), func(row record) string { return words(row["model"], row["set"]) }) {
		t.Run(run.key, func(t *testing.T) {
			if !*papers && slices.Contains(slowRuns, run.key) {
				t.Skip("slow: make papers runs it")
			}
			var measures []string
			for _, row := range run.items {
				measures = append(measures, row["measure"])
			}
			results := run.items[0].solve(t, solve.Options{Precision: precisions[run.key]}, slices.Compact(measures)...)
			for _, row := range run.items {
				checkExact(t, row, results)
			}
		})
	}
}

func checkExact(t *testing.T, row record, results []solve.Result) {
	name := words(row["measure"], row["time"])
	index := slices.IndexFunc(results, func(result solve.Result) bool {
		return result.Measure == row["measure"] && result.Timed == (row["time"] != "") && result.Time == row.number(t, "time")
	})
	if index < 0 {
		t.Errorf("%s has no result", name)
		return
	}
	got, want := results[index], row.number(t, "value")
	one, other := want*(1-referenceError), want*(1+referenceError)
	switch {
	case !(got.Lower <= math.Max(one, other) && math.Min(one, other) <= got.Upper):
		t.Errorf("%s is [%v, %v] by %s, which misses %v", name, got.Lower, got.Upper, got.Method, want)
	case !got.Precise:
		t.Errorf("%s is only [%v, %v] by %s, at the limit %q", name, got.Lower, got.Upper, got.Method, got.Limit)
	}
}
