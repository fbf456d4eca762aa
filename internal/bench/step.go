package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/kernel"
	"github.com/relc/relc/statespace"
)

// A step compares the kernel, on the chain of an example, with a loop that only streams the same bytes.
type step struct {
	example  string
	slowdown float64
}

func (s step) measure(ctx context.Context, _ *bench) (row, error) {
	r := row{command: "one randomized step on `example:" + s.example + "`", target: fmt.Sprintf("%g× the time", s.slowdown)}
	model, err := compile.Load(s.example+".rel", compile.Options{FS: examples.FS()})
	if err != nil {
		return r, err
	}
	chain, err := statespace.Build(ctx, model.System(), statespace.Options{})
	if err != nil {
		return r, err
	}
	pool := kernel.NewPool(0)
	defer pool.Close()
	stepper := kernel.Backward(ctmc.Of(chain), kernel.Options{Pool: pool})
	var moved int64
	stepping, streaming := alternate(chain.States(), stepper.Step, func(out, in []float64) { moved = stepper.Stream(out, in) })
	ratio := stepping.Seconds() / streaming.Seconds()
	r.time = fmt.Sprintf("%s (%.2f ns a transition)", duration(stepping), float64(stepping)/float64(chain.Transitions()))
	r.compared = fmt.Sprintf("streaming its %s: %s; %.2f× the time", bytes(float64(moved)), duration(streaming), ratio)
	r.verdict = verdict(ratio <= s.slowdown)
	return r, nil
}

// alternate returns the median times of two loops, which take turns so that a busy machine slows both alike.
func alternate(states int, first, second func(out, in []float64)) (time.Duration, time.Duration) {
	const turns, repeats = 25, 8
	var times [2][]time.Duration
	for turn := range 2 * turns {
		in, out := slices.Repeat([]float64{1}, states), slices.Repeat([]float64{1}, states)
		loop, start := [...]func(out, in []float64){first, second}[turn%2], time.Now()
		for range repeats {
			loop(out, in)
			in, out = out, in
		}
		times[turn%2] = append(times[turn%2], time.Since(start)/repeats)
	}
	slices.Sort(times[0])
	slices.Sort(times[1])
	return times[0][turns/2], times[1][turns/2]
}
