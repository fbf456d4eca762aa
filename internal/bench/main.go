// Bench measures relc against its targets, and prints the table of docs/performance.md.
//
// It builds the command and times it as a whole process, beside PRISM if that is on the PATH. Run it from the root of
// the repository, with regular expressions to pick figures by name:
//
//	go run ./internal/bench [--runs N] [--cluster FILE] [PATTERN ...]
//
// A missed target is a row of the table. The exit status is 1 only if a run fails, or gives a wrong value.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

func main() {
	var bench bench
	pflag.IntVar(&bench.runs, "runs", 5, "how often to repeat a short run")
	pflag.DurationVar(&bench.timeout, "timeout", 10*time.Minute, "the longest that one run may take")
	pflag.StringVar(&bench.cluster, "cluster", "", "cluster.prism of the Quantitative Verification Benchmark Set")
	pflag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := bench.report(ctx, os.Stdout, pflag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) report(ctx context.Context, out io.Writer, patterns []string) (err error) {
	chosen, err := choose(figures, patterns)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.directory)) }()
	if err := b.prepare(ctx); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(out, "%s\n\n| Figure | Command | Time | Peak memory | Compared | Target | Verdict |\n|---|---|--:|--:|---|---|---|\n",
		b.describeMachine(ctx)); err != nil {
		return err
	}
	var failures []error
	for _, figure := range chosen {
		row, err := figure.measure(ctx, b)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if skipped := (*unavailable)(nil); errors.As(err, &skipped) {
			row.verdict = "not run: " + skipped.Error()
		} else if err != nil {
			row.verdict, failures = "**failed**", append(failures, fmt.Errorf("%s: %w", figure.name, err))
		}
		cells := []string{figure.name, row.command, row.time, row.memory, row.compared, row.target, row.verdict}
		if _, err := fmt.Fprintf(out, "| %s |\n", strings.Join(cells, " | ")); err != nil {
			return err
		}
	}
	return errors.Join(failures...)
}

func choose(all []figure, patterns []string) ([]figure, error) {
	pattern, err := regexp.Compile(strings.Join(patterns, "|"))
	if err != nil {
		return nil, err
	}
	var names []string
	chosen := slices.DeleteFunc(slices.Clone(all), func(f figure) bool {
		names = append(names, f.name)
		return !pattern.MatchString(f.name)
	})
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no figure matches; they are %s", strings.Join(names, ", "))
	}
	return chosen, nil
}

func (b *bench) describeMachine(ctx context.Context) string {
	machine := fmt.Sprintf("%d processors", runtime.GOMAXPROCS(0))
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if name := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); name != nil {
			machine += fmt.Sprintf(" (%s)", name[1])
		}
	}
	machine += fmt.Sprintf(", %s/%s, %s", runtime.GOOS, runtime.GOARCH, runtime.Version())
	if run, err := b.execute(ctx, command{"prism", "-version"}); err == nil {
		machine += ", " + strings.TrimSpace(string(run.output))
	}
	return "Measured on " + machine + "."
}
