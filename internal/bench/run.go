package main

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// peers are two of the examples in the PRISM language.
//
//go:embed testdata
var peers embed.FS

const clusterFile = "cluster.prism"

// repeatFor is the time after which a command is not run again.
const repeatFor = 20 * time.Second

// A bench runs commands in a directory that holds relc and the models.
type bench struct {
	runs      int
	timeout   time.Duration
	cluster   string
	directory string
	measured  map[string]run
}

// A command is a program and its arguments.
type command []string

func (c command) String() string {
	words := slices.Clone(c)
	for i, word := range words {
		if strings.ContainsAny(word, ` "()[]<>?!`) {
			words[i] = "'" + word + "'"
		}
	}
	return strings.Join(words, " ")
}

// A run is what a process took, and printed.
type run struct {
	time   time.Duration
	memory float64 // the peak of resident bytes, or 0 where the system does not tell
	output []byte
}

// An unavailable error tells that something which is not part of the repository is missing.
type unavailable struct{ reason string }

func (u *unavailable) Error() string { return u.reason }

func (b *bench) prepare(ctx context.Context) (err error) {
	b.measured = map[string]run{}
	if b.directory, err = os.MkdirTemp("", "relc-bench-"); err != nil {
		return err
	}
	build := exec.CommandContext(ctx, "go", "build", "-o", b.directory+string(filepath.Separator), "./cmd/relc")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build relc: %w\n%s", err, output)
	}
	models, err := fs.Sub(peers, "testdata")
	if err != nil {
		return err
	}
	write := func(name string, text []byte) error {
		return os.WriteFile(filepath.Join(b.directory, name), text, 0o600)
	}
	if b.cluster != "" {
		text, err := os.ReadFile(b.cluster)
		if err := errors.Join(err, write(clusterFile, text)); err != nil {
			return err
		}
	}
	return errors.Join(os.CopyFS(b.directory, models), write(partsFile(1000), parts(1000)), write(partsFile(10_000), parts(10_000)))
}

func partsFile(n int) string { return fmt.Sprintf("parts%d.rel", n) }

// parts is a model of n components, no two alike, that share a crew.
func parts(n int) []byte {
	text := []byte("crew technician\n")
	for i := range n {
		text = fmt.Appendf(text, "component part%d { fails after %d h; repaired after 2 h by technician }\n", i, 1_000_000+i)
	}
	return text
}

// repeat returns the median time and the greatest memory of several runs. A command is measured only once.
func (b *bench) repeat(ctx context.Context, c command) (run, error) {
	if earlier, ok := b.measured[c.String()]; ok {
		return earlier, nil
	}
	var runs []run
	for start := time.Now(); len(runs) == 0 || len(runs) < b.runs && time.Since(start) < repeatFor; {
		next, err := b.execute(ctx, c)
		if err != nil {
			return run{}, err
		}
		runs = append(runs, next)
	}
	slices.SortFunc(runs, func(a, b run) int { return cmp.Compare(a.time, b.time) })
	median := runs[(len(runs)-1)/2]
	for _, other := range runs {
		median.memory = max(median.memory, other.memory)
	}
	b.measured[c.String()] = median
	return median, nil
}

func (b *bench) execute(ctx context.Context, c command) (run, error) {
	program, arguments := c[0], slices.Clone(c[1:])
	if program == "relc" {
		program = filepath.Join(b.directory, program)
	} else if _, err := exec.LookPath(program); err != nil {
		return run{}, &unavailable{program + " is not on the PATH"}
	}
	if slices.Contains(arguments, clusterFile) && b.cluster == "" {
		return run{}, &unavailable{"give the model with --cluster"}
	}
	if arguments[0] == "solve" {
		arguments = append(arguments, "--json")
	}
	ctx, cancel := context.WithTimeout(ctx, b.timeout)
	defer cancel()
	var remarks strings.Builder
	process := exec.CommandContext(ctx, program, arguments...)
	process.Dir, process.Stderr, process.WaitDelay = b.directory, &remarks, time.Second
	start := time.Now()
	output, err := process.Output()
	elapsed := time.Since(start)
	if err == nil && c[0] == "prism" && len(arguments) > 1 && !strings.Contains(string(output), "\nResult: ") {
		err = errors.New("no result") // PRISM exits with 0 after most errors
	}
	if err != nil {
		return run{}, fmt.Errorf("%s: %w\n%s%s", c, cmp.Or(ctx.Err(), err), output, remarks.String())
	}
	return run{time: elapsed, memory: peakMemory(process.ProcessState), output: output}, nil
}
