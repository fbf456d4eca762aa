package main

import (
	"github.com/spf13/pflag"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
)

func sensitivityCommand() command {
	return command{
		name: "sensitivity", operands: "MODEL", summary: "Rank what moves a measure",
		details: `
It solves the model once for each change: each param and each timed line 10% higher, one more worker
for each crew, each part never failing. Every effect is an enclosure for that finite change. A
measure with several times is taken at the last.`,
		examples: `
relc sensitivity example:pumps -m down_long_run
relc sensitivity example:erasure -m loss --change=-50%`,
		declare: func(flags *pflag.FlagSet) action {
			var s sensitivityRun
			s.declareOneMeasure(flags, "the measure to examine, if the model has several")
			flags.Var(one("SHARE", &s.change, numberIn("above -100%, and not 0", func(x float64) bool { return x > -1 && x != 0 })),
				"change", "how much to change each param and rate (default 10%)")
			s.declareSolving(flags)
			s.formatFlags.declare(flags)
			return s.run
		},
	}
}

type sensitivityRun struct {
	solveFlags
	formatFlags
	change float64
}

func (s *sensitivityRun) run(c *console, operands []string) (status, error) {
	format, err := s.format()
	if err != nil {
		return statusUsage, err
	}
	subject, err := s.study(c, operands[0])
	if err != nil {
		return statusFailed, err
	}
	measure, err := onlyMeasure(subject)
	if err != nil {
		return statusUsage, err
	}
	ctx, cancel := s.budget.begin()
	defer cancel()
	ranking, err := watch(c, &subject.Options, func() (output.Ranking, error) { return subject.Sensitivity(ctx, measure, s.change, subject.Levers()) })
	if err == nil {
		err = ranking.Write(c, format)
	}
	if err != nil {
		return statusFailed, err
	}
	return c.conclude(ranking.Results()), nil
}

func onlyMeasure(subject study.Study) (compile.Measure, error) {
	measures, err := subject.Selected()
	if err != nil {
		return compile.Measure{}, err
	}
	switch len(measures) {
	case 0:
		return compile.Measure{}, usagef("the model has no measure; give one with --query or --props")
	case 1:
		return measures[0], nil
	}
	var names []string
	for _, measure := range measures {
		names = append(names, output.Printable(measure.Name))
	}
	return compile.Measure{}, usagef("choose a measure with -m: %s", listOf(names, "or"))
}
