// Package study puts questions to a compiled model on behalf of the command, the sweeps and the report: its
// results with their meaning, its curves over time, and the size and shape of its chain.
package study

import (
	"context"
	"slices"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

// A Study is a model, the measures of interest, and how to solve them.
type Study struct {
	Model *compile.Model
	// Measures are names. If there are none, all the model's measures are meant.
	Measures []string
	Options  solve.Options
}

// Selected lists the measures of interest in the model's order.
func (s Study) Selected() ([]compile.Measure, error) {
	for _, name := range s.Measures {
		if _, err := program.Of(s.Model).Measure(name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(s.Model.Measures(), func(measure compile.Measure) bool {
		return len(s.Measures) > 0 && !slices.Contains(s.Measures, measure.Name)
	}), nil
}

// Quantity is the meaning of a measure's numbers.
func (s Study) Quantity(measure compile.Measure) output.Quantity {
	return output.Quantity{
		Kind: measure.Kind, Text: measure.Text, Over: len(measure.Over) > 0,
		Hours: s.Model.HasUnits(), TimePower: measure.Dimension,
	}
}

// Questions lists the results that Solve will give, with only their measure, time and meaning filled in.
func (s Study) Questions() ([]output.Result, error) {
	measures, err := s.Selected()
	var questions []output.Result
	for _, measure := range measures {
		question := output.Result{Result: solve.Result{Measure: measure.Name}, Quantity: s.Quantity(measure)}
		for _, time := range times(measure) {
			question.Time, question.Timed = time, true
			questions = append(questions, question)
		}
		if !question.Timed {
			questions = append(questions, question)
		}
	}
	return questions, err
}

func times(measure compile.Measure) []float64 { return slices.Concat(measure.At, measure.Over) }

// Digits is the greatest number of digits worth showing of a result that was solved with the options.
func Digits(options solve.Options) int {
	switch {
	case options.Epsilon > 0:
		return output.DigitsFor(max(options.Epsilon, solve.MinPrecision))
	case options.Precision > 0:
		return output.DigitsFor(options.Precision)
	}
	return output.DigitsFor(solve.DefaultPrecision)
}

// Solve encloses the measures and decides their requirements.
func (s Study) Solve(ctx context.Context) (output.Solution, error) {
	results, err := s.Questions()
	if err != nil {
		return output.Solution{}, err
	}
	solution, err := s.Model.Solve(ctx, s.Options, s.Measures...)
	if err != nil {
		return output.Solution{}, err
	}
	rank := []compile.Verdict{"", compile.Proved, compile.Undecided, compile.Refuted}
	worst := map[string]int{}
	for _, requirement := range solution.Requirements {
		worst[requirement.Measure] = max(worst[requirement.Measure], slices.Index(rank, requirement.Verdict))
	}
	for i, result := range solution.Results {
		results[i].Result, results[i].Verdict = result, rank[worst[result.Measure]]
	}
	return output.Solution{Results: results, Requirements: solution.Requirements, Digits: Digits(s.Options)}, nil
}
