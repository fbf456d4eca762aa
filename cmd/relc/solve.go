package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/solve"
)

func solveCommand() command {
	return command{
		name: "solve", operands: "MODEL", summary: "Enclose a model's measures and decide its requirements",
		details: `
The table shows only digits that are proven; a wider enclosure appears as [lower, upper].
At a budget, or on Ctrl-C, what is known so far is printed, with exit status 4.`,
		examples: `
relc solve example:pumps
relc solve example:pumps -m life --set beta=2% --json
relc solve example:erasure -q 'unreliability at 1 yr, 100 yr' --plot loss.svg
relc solve queue.sm -q 'P=? [ F<=10 "full" ]'`,
		declare: func(flags *pflag.FlagSet) action {
			var s solveRun
			s.solveFlags.declare(flags)
			s.formatFlags.declare(flags)
			s.plot.declare(flags, "draw each timed measure up to its last time")
			flags.BoolVarP(&s.verbose, "verbose", "v", false, "say which method was chosen, why, and what it took")
			return s.run
		},
	}
}

type solveRun struct {
	solveFlags
	formatFlags
	plot    plotFlag
	verbose bool
}

func (s *solveRun) run(c *console, operands []string) (status, error) {
	format, err := s.format()
	if err != nil {
		return statusUsage, err
	}
	subject, err := s.study(c, operands[0])
	if err == nil && s.plot.wanted() {
		err = s.checkPlot(subject, operands[0])
	}
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := s.budget.begin()
	defer cancel()
	solution, err := watch(c, &subject.Options, func() (output.Solution, error) { return subject.Solve(ctx) })
	if err != nil {
		return statusFailed, err
	}
	if err := solution.Write(c, format); err != nil {
		return statusFailed, err
	}
	if s.verbose {
		c.explainMethods(solution.Results)
	}
	result := c.conclude(solution.Results)
	if s.plot.wanted() {
		err = s.drawCurves(ctx, c, subject, solution)
	}
	return result, err
}

func (s *solveRun) checkPlot(subject study.Study, model string) error {
	measures, err := subject.Plottable()
	if err != nil {
		return err
	}
	if len(measures) == 0 {
		return usagef("--plot needs a measure with a time, as in -q 'unreliability at 1 yr'")
	}
	return checkTarget(s.plot.path, model)
}

func (s *solveRun) drawCurves(ctx context.Context, c *console, subject study.Study, solution output.Solution) error {
	if err := c.Flush(); err != nil { // the results need not wait for the picture
		return err
	}
	panels, err := watch(c, &subject.Options, func() ([]chart.Panel, error) { return subject.Curves(ctx, solution) })
	if err != nil {
		return err
	}
	return s.plot.write(panels)
}

// explainMethods says how each result came about. It gives a reason once for a run of results that share it.
func (c *console) explainMethods(results []output.Result) {
	for i, result := range results {
		c.remark("%s: %s; %s", output.Printable(result.Label()), result.Method, output.Effort(result.Result))
		if last := i == len(results)-1; result.Reason != "" &&
			(last || results[i+1].Reason != result.Reason || results[i+1].Measure != result.Measure) {
			c.remark("  %s", result.Reason)
		}
	}
}

// conclude explains the results that are imprecise, and returns the exit status that the results call for.
func (c *console) conclude(results []output.Result) status {
	for _, shortfall := range output.Shortfalls(results) {
		c.remark("relc: %s", shortfall)
	}
	overall := statusDone
	for _, result := range results {
		switch {
		case result.Verdict == compile.Refuted:
			overall = overall.worse(statusRefuted)
		case result.Verdict == compile.Undecided:
			overall = overall.worse(statusUndecided)
		case !result.Precise && result.Limit != solve.LimitMethod:
			overall = overall.worse(statusImprecise)
		}
	}
	return overall
}
