package study

import (
	"context"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
)

// Sensitivity ranks what moves a measure when params and rates change by the given share, or by the default for 0.
func (s Study) Sensitivity(ctx context.Context, measure compile.Measure, change float64) (output.Ranking, error) {
	ranking, err := analysis.Sensitivity(ctx, program.Of(s.Model), measure.Name, change, s.Options)
	return output.Ranking{Ranking: ranking, Quantity: s.Quantity(measure), Digits: Digits(s.Options)}, err
}

// Explain lists so many of the likeliest ways to fail, or the default number for 0.
func (s Study) Explain(ctx context.Context, scenarios int) (output.Explanation, error) {
	explanation, err := analysis.Explain(ctx, s.Model.System(), scenarios, s.Options)
	return output.Explanation{Explanation: explanation}, err
}
