package main

import (
	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/report"
	"github.com/relc/relc/internal/sweep"
)

func reportCommand() command {
	return command{
		name: "report", operands: "MODEL", summary: "Write one HTML page for a review",
		details: `
The page needs no network and prints well. It has the results and verdicts, a block diagram, curves,
failure scenarios, a sensitivity chart, the methods, the params and the source. The chart is for the
first measure named by -m, else the first with a requirement, else the first. The exit status is
that of solve.`,
		examples: `
relc report example:pumps -o pumps.html
relc report example:datacenter --precision 1e-2 --timeout 5min -o datacenter.html`,
		declare: func(flags *pflag.FlagSet) action {
			var r reportRun
			flags.VarP(file("FILE", &r.path), "output", "o", "the HTML file to write, or - for standard output")
			r.declare(flags)
			return r.run
		},
	}
}

type reportRun struct {
	solveFlags
	path string
}

func (r *reportRun) run(c *console, operands []string) (status, error) {
	if r.path == "" {
		return statusUsage, usagef("--output is missing, as in -o report.html")
	}
	if err := checkTarget(r.path, operands[0]); err != nil {
		return statusUsage, err
	}
	var sources sweep.Snapshot
	r.model.options.FS = &sources
	subject, err := r.study(c, operands[0])
	if err == nil {
		err = c.checkSources(r.path, operands[0], &sources)
	}
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := r.budget.begin()
	defer cancel()
	page, err := watch(c, &subject.Options, func() (*report.Report, error) { return report.Compute(ctx, subject) })
	if err != nil {
		return statusFailed, err
	}
	page.Name, page.Version, page.Settings = operands[0], currentVersion(), r.model.options.Set
	if r.path == "-" {
		err = page.Write(c)
	} else {
		err = atomicfile.Write(r.path, page.Write)
	}
	if err != nil {
		return statusFailed, err
	}
	result := c.conclude(page.Solution.Results)
	if page.CutShort != "" {
		c.remark("relc: parts of the report are wide or missing: %s", page.CutShort)
		result = result.worse(statusImprecise)
	}
	return result, nil
}
