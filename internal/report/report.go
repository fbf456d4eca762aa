// Package report makes one HTML page of all that relc can say about a model.
//
// The page is a single file with no script and no outside resource, which its content security policy enforces.
// Only the results are essential: any other section that cannot be had, for a fault or for lack of time, says so in
// its place. All text passes through html/template, and the curves through package chart, so none becomes markup.
package report

import (
	"context"
	"slices"
	"strings"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/solve"
)

const (
	scenarios = 6
	// sensitivityPrecision gives an effect of 1% three digits.
	sensitivityPrecision = 1e-5
	// Each lever costs a solve. leverBudget is the number of transitions that those chains may have together.
	leverBudget, mostLevers = 20_000_000, 200
)

// A Report is the findings on one model.
type Report struct {
	// Name is the model's path, Version that of relc, and Settings the params that were replaced. The caller sets them.
	Name, Version string
	Settings      map[string]string

	Solution output.Solution
	// CutShort says why the work ended early, if it did.
	CutShort string

	study       study.Study
	explanation finding[output.Explanation]
	curves      finding[[]chart.Panel]
	survey      finding[output.Survey]
	ranking     finding[output.Ranking]
	// untried counts the parts that the ranking leaves out.
	untried int
}

// A finding is the matter of one section, or why there is none.
type finding[T any] struct {
	value   T
	missing string
}

func find[T any](ctx context.Context, work func() (T, error)) finding[T] {
	if ctx.Err() != nil {
		return finding[T]{missing: output.Advice(study.LimitOf(ctx), solve.Auto)}
	}
	value, err := work()
	if err != nil {
		return finding[T]{missing: output.Headline(err)}
	}
	return finding[T]{value: value}
}

// Compute solves and analyses a model. The dearest work comes last, so that a deadline costs the least.
func Compute(ctx context.Context, subject study.Study) (*Report, error) {
	solution, err := subject.Solve(ctx)
	if err != nil {
		return nil, err
	}
	r := &Report{Solution: solution, study: subject}
	r.explanation = find(ctx, func() (output.Explanation, error) {
		automatic := subject // a named method is for the measures; the shares are another kind of question
		o := &automatic.Options
		o.Method, o.Spread, o.PathLength, o.Epsilon = solve.Auto, 0, nil, 0
		return automatic.Explain(ctx, scenarios)
	})
	r.curves = find(ctx, func() ([]chart.Panel, error) { return subject.Curves(ctx, solution) })
	r.survey = find(ctx, func() (output.Survey, error) { return subject.Glance(ctx) })
	r.ranking = find(ctx, func() (output.Ranking, error) { return r.rank(ctx) })
	if ctx.Err() != nil {
		r.CutShort = output.Advice(study.LimitOf(ctx), solve.Auto)
	}
	return r, nil
}

func (r *Report) rank(ctx context.Context) (output.Ranking, error) {
	subject := r.study
	if subject.Options.Epsilon == 0 {
		subject.Options.Precision = max(subject.Options.Precision, sensitivityPrecision)
	}
	name := r.Solution.Results[0].Measure
	if len(subject.Measures) > 0 {
		name = subject.Measures[0]
	} else if len(r.Solution.Requirements) > 0 {
		name = r.Solution.Requirements[0].Measure
	}
	transitions := 1
	for _, result := range r.Solution.Results {
		if result.Measure == name {
			transitions = max(transitions, result.Transitions)
		}
	}
	all, measures := subject.Levers(), subject.Model.Measures()
	levers := affordable(all, min(mostLevers, leverBudget/transitions))
	r.untried = len(all) - len(levers)
	return subject.Sensitivity(ctx, measures[slices.IndexFunc(measures, func(m compile.Measure) bool { return m.Name == name })], 0, levers)
}

// affordable leaves out the parts, level by level from the deepest, until at most so many levers or no parts remain.
func affordable(levers []program.Lever, most int) []program.Lever {
	level := func(lever program.Lever) int {
		if lever.Kind != program.PartLever {
			return 0
		}
		return 1 + strings.Count(lever.Name, ".")
	}
	for len(levers) > most {
		deepest := level(slices.MaxFunc(levers, func(a, b program.Lever) int { return level(a) - level(b) }))
		if deepest == 0 {
			break
		}
		levers = slices.DeleteFunc(slices.Clone(levers), func(lever program.Lever) bool { return level(lever) == deepest })
	}
	return levers
}
