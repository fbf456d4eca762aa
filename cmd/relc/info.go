package main

import (
	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/solve"
)

func infoCommand() command {
	return command{
		name: "info", operands: "MODEL", summary: "Describe a model's Markov chain",
		details: `
It describes the whole reachable chain or, with --measure or --query, that measure's chain. The
class S_k holds the states with k components down. For a chain too large to build in seconds it
gives the first classes and an estimate; --exhaustive builds it all the same.`,
		examples: `
relc info example:database
relc info example:multiprocessor -m ur --symmetry components`,
		declare: func(flags *pflag.FlagSet) action {
			var i infoRun
			i.declareChain(flags)
			flags.BoolVar(&i.options.Exhaustive, "exhaustive", false, "build the whole chain, however long it takes")
			i.formatFlags.declare(flags)
			return i.run
		},
	}
}

type infoRun struct {
	solveFlags
	formatFlags
}

func (i *infoRun) run(c *console, operands []string) (status, error) {
	format, err := i.format()
	if err != nil {
		return statusUsage, err
	}
	subject, err := i.chainStudy(c, operands[0])
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := i.budget.begin()
	defer cancel()
	survey, err := watch(c, &subject.Options, func() (output.Survey, error) { return subject.Survey(ctx) })
	if err != nil {
		return statusFailed, err
	}
	if err := survey.Write(c, format); err != nil || survey.Limit == "" {
		return statusDone, err
	}
	c.remark("relc: the chain was not finished: %s", output.Advice(survey.Limit, solve.Auto))
	return statusImprecise, nil
}
