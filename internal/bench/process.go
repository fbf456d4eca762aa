package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// A process is a command with its targets, of which those that are zero do not apply.
type process struct {
	command command
	value   float64 // of the first result, to ten digits
	time    time.Duration
	memory  float64
	rival   rival
}

// A rival is a command to compare with. One of speedup and slowdown is set.
type rival struct {
	name              string
	command           command
	speedup, slowdown float64
	perTransition     bool
}

func prism(command command, speedup float64) rival {
	return rival{name: "PRISM", command: command, speedup: speedup}
}

func (p process) measure(ctx context.Context, b *bench) (row, error) {
	r := row{command: "`" + p.command.String() + "`", target: p.target()}
	own, err := b.repeat(ctx, p.command)
	if err != nil {
		return r, err
	}
	r.time, r.memory = duration(own.time), bytes(own.memory)
	if p.value != 0 {
		if err := own.holds(p.value); err != nil {
			return r, err
		}
	}
	met := (p.time == 0 || own.time < p.time) && (p.memory == 0 || own.memory < p.memory)
	if p.rival.command != nil {
		other, err := b.repeat(ctx, p.rival.command)
		if err != nil {
			return r, err
		}
		var matched bool
		if r.compared, matched, err = p.rival.compare(own, other); err != nil {
			return r, err
		}
		met = met && matched
	}
	if r.verdict = verdict(met); met && p.memory > 0 && own.memory == 0 {
		r.verdict = "memory not known"
	}
	return r, nil
}

func (p process) target() string {
	var targets []string
	add := func(applies bool, target string) {
		if applies {
			targets = append(targets, target)
		}
	}
	add(p.time > 0, duration(p.time))
	add(p.memory > 0, bytes(p.memory))
	add(p.rival.speedup > 0, fmt.Sprintf("%g× as fast", p.rival.speedup))
	add(p.rival.slowdown > 0, fmt.Sprintf("%g× the time", p.rival.slowdown))
	return strings.Join(targets, ", ")
}

func (r rival) compare(own, other run) (text string, met bool, err error) {
	text = fmt.Sprintf("%s: %s, %s; ", r.name, duration(other.time), bytes(other.memory))
	ratio := own.time.Seconds() / other.time.Seconds()
	if r.speedup > 0 {
		return text + fmt.Sprintf("%.1f× as fast", 1/ratio), 1/ratio >= r.speedup, nil
	}
	unit := ""
	if r.perTransition {
		ours, ourErr := own.first()
		theirs, theirErr := other.first()
		ratio, unit, err = ratio*theirs.Transitions/ours.Transitions, " a transition", errors.Join(ourErr, theirErr)
	}
	return text + fmt.Sprintf("%.2f× the time%s", ratio, unit), ratio <= r.slowdown, err
}

type result struct {
	Lower, Upper, Transitions float64
}

// first is the first result that relc solve printed.
func (r run) first() (first result, err error) {
	var printed struct{ Results []json.RawMessage }
	if err := json.Unmarshal(r.output, &printed); err != nil {
		return first, err
	}
	if len(printed.Results) == 0 {
		return first, errors.New("no result was printed")
	}
	err = json.Unmarshal(printed.Results[0], &first)
	return first, err
}

func (r run) holds(value float64) error {
	first, err := r.first()
	if slack := 1e-10 * math.Abs(value); err == nil && (first.Lower > value+slack || first.Upper < value-slack) {
		return fmt.Errorf("[%g, %g] does not hold %g", first.Lower, first.Upper, value)
	}
	return err
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}

func duration(d time.Duration) string {
	if d < time.Second-time.Millisecond {
		return fmt.Sprintf("%.3g ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.3g s", d.Seconds())
}

func bytes(n float64) string {
	switch {
	case n == 0:
		return "?"
	case n < gigabyte:
		return fmt.Sprintf("%.0f MB", n/megabyte)
	}
	return fmt.Sprintf("%.3g GB", n/gigabyte)
}
