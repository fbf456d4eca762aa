package main

import (
	"context"
	"math"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/solve"
)

// budgetFlags limit a run.
type budgetFlags struct {
	maxFailed          *int
	maxStates, workers int
	maxMemory          int64
	timeout            time.Duration
}

func (f *budgetFlags) declare(flags *pflag.FlagSet) {
	const mostWorkers = 4096
	flags.Var(one("K", &f.maxFailed, optional(wholeIn(0, math.MaxInt32))), "max-failed", "keep only the states with at most K components down")
	flags.Var(one("N", &f.maxStates, wholeIn(1, math.MaxInt>>1)), "max-states", "keep at most N states")
	flags.Var(one("SIZE", &f.maxMemory, parseSize), "max-memory", "use at most this much memory, as in 2GB")
	flags.Var(one("T", &f.timeout, parseDuration), "timeout", "stop after this long, as in 30s")
	flags.Var(one("N", &f.workers, wholeIn(1, mostWorkers)), "workers", "threads to use (default: one for each processor); no result depends on it")
}

// begin puts the budgets in force. The context ends at the timeout or at a first Ctrl-C; a second ends the process.
func (f *budgetFlags) begin() (context.Context, context.CancelFunc) {
	memory.Enforce(f.maxMemory)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if f.timeout == 0 {
		return ctx, stop
	}
	return context.WithTimeout(ctx, f.timeout)
}

// solveFlags are all that it takes to get from a MODEL operand to results.
type solveFlags struct {
	model    modelFlags
	budget   budgetFlags
	measures []string
	options  solve.Options
}

func (f *solveFlags) declare(flags *pflag.FlagSet) {
	flags.VarP(many("NAME", &f.measures, parseText), "measure", "m", "only this measure (repeatable)")
	f.model.declareQueries(flags)
	f.declareSolving(flags)
}

// declareSolving declares all but the flags that choose the measures.
func (f *solveFlags) declareSolving(flags *pflag.FlagSet) {
	f.model.declare(flags)
	f.declarePrecision(flags, solve.DefaultPrecision)
	flags.Var(one("ABS", &f.options.Epsilon, numberIn("above 0", func(x float64) bool { return x > 0 })),
		"epsilon", "an absolute truncation error instead of --precision, as in the papers")
	flags.Var(choice("M", &f.options.Method, solve.Methods()...),
		"method", "auto (the default), sr, stationary, rr, brr, interval, rt, brt or paths")
	flags.Var(one("D", &f.options.Spread, numberIn("1 or more", func(x float64) bool { return x >= 1 })),
		"spread", "the control parameter of brr and brt (default 1)")
	flags.Var(one("L", &f.options.PathLength, optional(wholeIn(0, math.MaxInt32))), "path-length", "the depth of paths")
	f.declareExhaustive(flags)
	f.budget.declare(flags)
}

func (f *solveFlags) declareExhaustive(flags *pflag.FlagSet) {
	flags.BoolVar(&f.options.Exhaustive, "exhaustive", false, "build the whole chain: no bounding, no decomposition")
}

func (f *solveFlags) declarePrecision(flags *pflag.FlagSet, standard float64) {
	within := numberIn("at least "+output.Exact(solve.MinPrecision)+" and below 1",
		func(x float64) bool { return x >= solve.MinPrecision && x < 1 })
	flags.Var(one("REL", &f.options.Precision, within), "precision", "the width to reach, as a share of the value (default "+output.Exact(standard)+")")
}

// solveOptions joins the flags, and refuses those that contradict each other.
func (f *solveFlags) solveOptions() (solve.Options, error) {
	o := f.options
	o.MaxFailed, o.MaxStates, o.MaxMemory, o.Workers = f.budget.maxFailed, f.budget.maxStates, f.budget.maxMemory, f.budget.workers
	if err := o.Validate(); err != nil {
		return o, usageError{err}
	}
	return o, nil
}

// study compiles a MODEL operand for solving.
func (f *solveFlags) study(c *console, operand string) (study.Study, error) {
	options, err := f.solveOptions()
	if err != nil {
		return study.Study{}, err
	}
	model, err := f.model.load(c, operand)
	return study.Study{Model: model, Measures: f.measures, Options: options}, err
}

// declareChain declares the flags of a command that builds one chain and solves nothing.
func (f *solveFlags) declareChain(flags *pflag.FlagSet) {
	f.declareOneMeasure(flags, "the chain of this measure, which may end where the system fails")
	f.model.declare(flags)
	f.budget.declare(flags)
}

func (f *solveFlags) declareOneMeasure(flags *pflag.FlagSet, usage string) {
	alone := func(text string) ([]string, error) {
		_, err := parseText(text)
		return []string{text}, err
	}
	flags.VarP(one("NAME", &f.measures, alone), "measure", "m", usage)
	flags.VarP(one("TEXT", &f.model.options.Queries, alone), "query", "q", "the same for a measure that is not in the file")
}

// chainStudy is study for the flags of declareOneMeasure. The study names one measure, or none.
func (f *solveFlags) chainStudy(c *console, operand string) (study.Study, error) {
	subject, err := f.study(c, operand)
	if err == nil && len(f.model.options.Queries) > 0 && len(f.measures) == 0 {
		subject.Measures = []string{subject.Model.Measures()[0].Name}
	}
	return subject, err
}

// formatFlags choose between a table, JSON and CSV.
type formatFlags struct{ json, csv bool }

func (f *formatFlags) declare(flags *pflag.FlagSet) {
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.BoolVar(&f.csv, "csv", false, "print CSV")
}

func (f *formatFlags) format() (output.Format, error) {
	switch {
	case f.json && f.csv:
		return output.Text, usagef("--json and --csv exclude each other")
	case f.json:
		return output.JSON, nil
	case f.csv:
		return output.CSV, nil
	}
	return output.Text, nil
}
