package study

import (
	"context"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
)

// Levers lists all that can be changed in the model.
func (s Study) Levers() []program.Lever {
	if levers := program.Of(s.Model).Levers; levers != nil {
		return levers()
	}
	return nil
}

// Sensitivity ranks the levers by how they move a measure. Params and rates change by the given share, or by the
// default for 0.
func (s Study) Sensitivity(ctx context.Context, measure compile.Measure, change float64, levers []program.Lever) (output.Ranking, error) {
	narrowed := *program.Of(s.Model)
	narrowed.Levers = func() []program.Lever { return levers }
	ranking, err := analysis.Sensitivity(ctx, &narrowed, measure.Name, change, s.Options)
	return output.Ranking{Ranking: ranking, Quantity: s.Quantity(measure), Digits: Digits(s.Options)}, err
}

// Explain lists so many of the likeliest ways to fail, or the default number for 0.
func (s Study) Explain(ctx context.Context, scenarios int) (output.Explanation, error) {
	explanation, err := analysis.Explain(ctx, s.Model.System(), scenarios, s.Options)
	return output.Explanation{Explanation: explanation}, err
}
