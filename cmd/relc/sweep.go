package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/internal/sweep"
	"github.com/relc/relc/solve"
)

func sweepCommand() command {
	return command{
		name: "sweep", operands: "MODEL", summary: "Solve a model over a grid of param values",
		details: `
VALUES is a list (1,2,5), a range in steps of 1 (1..8), a range of so many values (1h..9h:5) or a
logarithmic one (1e-6/h..1e-3/h:20:log). Points run in parallel and print in order. A point that
fails is reported in its row, and the rest go on. --timeout is for the whole sweep.`,
		examples: `
relc sweep example:pumps -m life --vary beta=0%..10%:6
relc sweep example:raid -m long_run --vary subsystems=1..8 --plot raid.svg
relc sweep example:cluster --vary n=2..64 --shard 1/4 --resume part1.csv`,
		declare: func(flags *pflag.FlagSet) action {
			var s sweepRun
			flags.Var(many("NAME=VALUES", (*[]sweep.Axis)(&s.grid), sweep.ParseAxis), "vary", "a param and its values (repeat it for a grid)")
			flags.Var(one("I/N", &s.shard, sweep.ParseShard), "shard", "only the I-th of N disjoint parts, counting from 1")
			flags.Var(file("FILE", &s.resume), "resume", "keep the finished rows of this CSV or JSON file, and add the rest to it")
			s.plot.declare(flags, "draw the measures against the param")
			s.solveFlags.declare(flags)
			s.formatFlags.declare(flags)
			return s.run
		},
	}
}

type sweepRun struct {
	solveFlags
	formatFlags
	grid   sweep.Grid
	shard  sweep.Shard
	resume string
	plot   plotFlag
}

func (s *sweepRun) run(c *console, operands []string) (status, error) {
	format, err := s.format()
	if err == nil {
		err = s.checkFlags(operands[0])
	}
	if err != nil {
		return statusUsage, err
	}
	plan, err := s.plan(c, operands[0])
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := s.budget.begin()
	defer cancel()
	outcomes, err := s.solvePoints(ctx, c, plan, format)
	if err != nil {
		return statusFailed, err
	}
	result := c.concludeSweep(ctx, plan, outcomes)
	if !s.plot.wanted() {
		return result, nil
	}
	if panels := plan.Panels(outcomes); len(panels) > 0 {
		return result, s.plot.write(panels)
	}
	return result, fmt.Errorf("%s was not written, since no point has a result", s.plot.path)
}

func (s *sweepRun) checkFlags(model string) error {
	if len(s.grid) == 0 {
		return usagef("--vary is missing, as in --vary n=1..8")
	}
	if err := s.grid.Validate(); err != nil {
		return usageError{err}
	}
	for _, name := range s.grid.Names() {
		if _, ok := s.model.options.Set[name]; ok {
			return usagef("`%s` is given to both --set and --vary", name)
		}
	}
	for _, path := range []string{s.resume, s.plot.path} {
		if path == "" {
			continue
		}
		if err := checkTarget(path, model); err != nil {
			return err
		}
	}
	return nil
}

// plan compiles the first point, to report once what would be wrong at every point.
func (s *sweepRun) plan(c *console, operand string) (sweep.Sweep, error) {
	options, err := s.solveOptions()
	if err != nil {
		return sweep.Sweep{}, err
	}
	compileWith, err := c.openModel(operand)
	if err != nil {
		return sweep.Sweep{}, err
	}
	var files sweep.Snapshot
	plan := sweep.Sweep{Grid: s.grid, Points: s.grid.Points(s.shard), Workers: options.Workers}
	plan.Compile = func(settings map[string]string) (study.Study, error) {
		at := s.model.options
		at.FS, at.Set = &files, map[string]string{}
		maps.Copy(at.Set, s.model.options.Set)
		maps.Copy(at.Set, settings)
		model, err := compileWith(at)
		return study.Study{Model: model, Measures: s.measures, Options: options}, err
	}
	sample, err := plan.Sample()
	if err != nil {
		return sweep.Sweep{}, err
	}
	source := ""
	if sample.Model != nil {
		c.warn(sample.Model)
		if text := program.Of(sample.Model).Source; text != nil {
			source = text.Text()
		}
	}
	plan.Fingerprint = files.Fingerprint(source, s.decisiveFlags(options))
	return plan, nil
}

// decisiveFlags words the flags that a finished row depends on.
func (s *sweepRun) decisiveFlags(o solve.Options) string {
	orNone := func(n *int) int {
		if n == nil {
			return -1
		}
		return *n
	}
	model := s.model.options
	return fmt.Sprintf("%q %q %q %q %q %q %g %g %q %g %d %d %d %t",
		s.grid.Names(), slices.Sorted(slices.Values(s.measures)), model.Set, model.Queries, model.Symmetry, model.Up,
		o.Precision, o.Epsilon, o.Method, o.Spread, orNone(o.PathLength), orNone(o.MaxFailed), o.MaxStates, o.Exhaustive)
}

// solvePoints runs the sweep, and prints each outcome as soon as those before it are out.
func (s *sweepRun) solvePoints(ctx context.Context, c *console, plan sweep.Sweep, format output.Format) (outcomes []sweep.Outcome, err error) {
	var screen io.Writer = c
	var journal *sweep.Journal
	var finished map[int]sweep.Outcome
	if s.resume != "" {
		if isBehind(c.stdout, s.resume) {
			screen = io.Discard
		}
		if journal, err = plan.Resume(s.resume, format); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, journal.Close()) }()
		finished = journal.Finished
	}
	writer, err := plan.NewWriter(screen, format, study.Digits(s.options))
	if err != nil {
		return nil, err
	}
	progress := c.startProgress()
	count := func() {
		progress.show(fmt.Sprintf("%s of %s solved", output.Count(len(outcomes)), output.Plural(len(plan.Points), "point")))
	}
	count()
	err = plan.Run(ctx, finished, func(outcome sweep.Outcome) (err error) {
		outcomes = append(outcomes, outcome)
		count()
		if journal != nil {
			err = journal.Write(outcome)
		}
		progress.pause(func() { err = errors.Join(err, writer.Write(outcome), c.Flush()) })
		return err
	})
	progress.stop()
	return outcomes, errors.Join(err, writer.Close())
}

// concludeSweep is conclude for a sweep. It shows the first failure in full, since its row has only one line.
func (c *console) concludeSweep(ctx context.Context, plan sweep.Sweep, outcomes []sweep.Outcome) status {
	var results []output.Result
	var failed []sweep.Outcome
	for _, outcome := range outcomes {
		results = append(results, outcome.Results...)
		if outcome.Err != nil {
			failed = append(failed, outcome)
		}
	}
	overall, total := c.conclude(results), output.Plural(len(plan.Points), "point")
	if left := len(plan.Points) - len(outcomes); left > 0 {
		c.remark("relc: %s of %s not started: %s", output.Count(left), total, output.Advice(study.LimitOf(ctx), solve.Auto))
		overall = overall.worse(statusImprecise)
	}
	if len(failed) > 0 {
		first := plan.Grid.Describe(plan.Points[failed[0].Index])
		c.remark("relc: %s of %s failed, first at %s:\n%v", output.Count(len(failed)), total, output.Printable(first), failed[0].Err)
		overall = overall.worse(statusFailed)
	}
	return overall
}
