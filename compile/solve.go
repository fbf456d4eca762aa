package compile

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// A Solution is what [Model.Solve] found.
type Solution struct {
	// Results has one enclosure for each time of each measure, in the model's order.
	Results []solve.Result
	// Requirements are those on the measures that were solved.
	Requirements []Requirement
}

// A Requirement is a `require` line and its verdict.
type Requirement struct {
	Measure string
	// Relation is "<", "<=", ">" or ">=".
	Relation string
	// Bound is what the measure is compared with, in the measure's dimension, and Text is how it was written.
	Bound   float64
	Text    string
	Verdict Verdict
}

// A Verdict says whether a requirement holds.
type Verdict string

// The verdicts.
const (
	Proved    Verdict = "proved"    // it holds at each of the measure's times
	Refuted   Verdict = "refuted"   // it fails at one of them at least
	Undecided Verdict = "undecided" // the bound lies inside an enclosure
)

// Solve encloses the named measures, or all of them if none is named, and decides the requirements on them. Where
// the bound of a requirement lies inside an enclosure, it goes beyond the precision that was asked.
//
// At a budget, or when the context ends, the results are true but wide, and there is no error.
func (m *Model) Solve(ctx context.Context, options solve.Options, measures ...string) (Solution, error) {
	compiled := program.Of(m)
	queries, err := selectQueries(compiled, measures)
	if err != nil {
		return Solution{}, err
	}
	var solution Solution
	if solution.Results, err = compiled.Solve(ctx, queries, options); err != nil {
		return Solution{}, err
	}
	rest := solution.Results
	resultsOf := make(map[string][]solve.Result, len(queries))
	for _, query := range queries {
		n := max(1, len(query.At)+len(query.Over))
		resultsOf[query.Name], rest = rest[:n], rest[n:]
	}
	for _, requirement := range compiled.Requirements {
		results, solved := resultsOf[requirement.Measure]
		if !solved {
			continue
		}
		if err := refine(ctx, compiled, requirement, results, options); err != nil {
			return Solution{}, err
		}
	}
	for _, requirement := range compiled.Requirements {
		if results, solved := resultsOf[requirement.Measure]; solved {
			solution.Requirements = append(solution.Requirements, Requirement{
				Measure:  requirement.Measure,
				Relation: string(requirement.Relation),
				Bound:    requirement.Nearest,
				Text:     requirement.Text,
				Verdict:  verdict(requirement, results...),
			})
		}
	}
	return solution, nil
}

func selectQueries(compiled *program.Program, names []string) ([]solve.Query, error) {
	for _, name := range names {
		if _, err := compiled.Measure(name); err != nil {
			return nil, err
		}
	}
	var queries []solve.Query
	for _, measure := range compiled.Measures {
		if len(names) == 0 || slices.Contains(names, measure.Query.Name) {
			queries = append(queries, measure.Query)
		}
	}
	return queries, nil
}

// verdict decides a requirement from its measure's results.
func verdict(requirement program.Requirement, results ...solve.Result) Verdict {
	overall := Proved
	for _, result := range results {
		lower, upper, bound := result.Lower, result.Upper, requirement.Bound
		if requirement.Relation == lang.Greater || requirement.Relation == lang.GreaterOrEqual {
			lower, upper, bound = -upper, -lower, bound.Neg()
		}
		strict := requirement.Relation == lang.Less || requirement.Relation == lang.Greater
		switch {
		case lower > bound.Upper || strict && lower == bound.Upper:
			return Refuted
		case upper > bound.Lower || strict && upper == bound.Lower:
			overall = Undecided
		}
	}
	return overall
}

// refine narrows, in place, the results that leave a requirement undecided, until it is decided or no more can be had.
func refine(ctx context.Context, compiled *program.Program, requirement program.Requirement, results []solve.Result, options solve.Options) error {
	measure, err := compiled.Measure(requirement.Measure)
	if err != nil {
		return err
	}
	open := func(result solve.Result) bool { return result.Precise && verdict(requirement, result) == Undecided }
	for verdict(requirement, results...) == Undecided && ctx.Err() == nil && tighten(&options) {
		query, indices := measure.Query, indicesWhere(results, open)
		if len(indices) == 0 {
			break
		}
		if len(query.At) > 0 {
			query.At = timesOf(results, indices)
		} else if len(query.Over) > 0 {
			query.Over = timesOf(results, indices)
		}
		finer, err := compiled.Solve(ctx, []solve.Query{query}, options)
		if err != nil {
			return err
		}
		for i, index := range indices {
			result := &results[index]
			result.Lower, result.Upper = max(result.Lower, finer[i].Lower), min(result.Upper, finer[i].Upper)
		}
		if !slices.ContainsFunc(finer, open) {
			break
		}
	}
	return nil
}

// tighten asks for three more digits, and reports whether there are any more to ask for.
func tighten(options *solve.Options) bool {
	const gain, leastEpsilon = 1e-3, 1e-30
	if options.Epsilon > 0 {
		options.Epsilon *= gain
		return options.Epsilon >= leastEpsilon
	}
	before := options.Precision
	if before == 0 {
		before = solve.DefaultPrecision
	}
	options.Precision = max(before*gain, solve.MinPrecision)
	return options.Precision < before
}

func indicesWhere(results []solve.Result, holds func(solve.Result) bool) []int {
	var indices []int
	for i, result := range results {
		if holds(result) {
			indices = append(indices, i)
		}
	}
	return indices
}

func timesOf(results []solve.Result, indices []int) []float64 {
	times := make([]float64, len(indices))
	for i, index := range indices {
		times[i] = results[index].Time
	}
	return times
}
