package main

import (
	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/output"
)

func explainCommand() command {
	return command{
		name: "explain", operands: "MODEL", summary: "List the likeliest ways from new to down",
		details: `
A sequence's share is the probability that the first failure comes by exactly those events, counted
from when the system was last as new. The shares are sought to four digits unless --precision is given.`,
		examples: `
relc explain example:multiprocessor
relc explain example:pumps --top 3 --json`,
		declare: func(flags *pflag.FlagSet) action {
			const mostScenarios = 10_000
			var e explainRun
			flags.Var(one("N", &e.top, wholeIn(1, mostScenarios)), "top", "how many sequences to list (default 10)")
			e.model.declare(flags)
			e.declarePrecision(flags, 1e-4)
			e.declareExhaustive(flags)
			e.budget.declare(flags)
			e.formatFlags.declare(flags)
			return e.run
		},
	}
}

type explainRun struct {
	solveFlags
	formatFlags
	top int
}

func (e *explainRun) run(c *console, operands []string) (status, error) {
	format, err := e.format()
	if err != nil {
		return statusUsage, err
	}
	subject, err := e.study(c, operands[0])
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := e.budget.begin()
	defer cancel()
	explanation, err := watch(c, &subject.Options, func() (output.Explanation, error) { return subject.Explain(ctx, e.top) })
	if err == nil {
		err = explanation.Write(c, format)
	}
	if err != nil {
		return statusFailed, err
	}
	if !explanation.Finished {
		c.remark("relc: the search was cut short, so a likelier sequence may be among those not listed")
	}
	shares := output.Result{Result: explanation.Failure}
	shares.Measure = "the shares"
	return c.conclude([]output.Result{shares}), nil
}
