package main

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/solve"
)

// progressInterval is the time between two drawings, and before the first: a quick run shows nothing.
const progressInterval = 200 * time.Millisecond

// A progressLine is one line of standard error that is redrawn while a command works. Where standard error is not
// a terminal it is nil, and its methods do nothing.
type progressLine struct {
	terminal *os.File
	started  time.Time
	text     atomic.Pointer[string]
	// pauses hands the drawing goroutine things to do while the line is wiped.
	pauses chan func()
}

func (c *console) startProgress() *progressLine {
	if !term.IsTerminal(int(c.stderr.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := &progressLine{terminal: c.stderr, started: time.Now(), pauses: make(chan func())}
	p.text.Store(new("working"))
	go p.draw()
	return p
}

// draw uses only carriage returns and spaces, which every terminal obeys.
func (p *progressLine) draw() {
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	drawn := 0
	for {
		select {
		case <-ticker.C:
			line := []rune(fmt.Sprintf("%.0f s  %s", time.Since(p.started).Seconds(), *p.text.Load()))
			line = line[:min(len(line), p.width()-1)]
			_, _ = fmt.Fprintf(p.terminal, "\r%-*s", drawn, string(line))
			drawn = len(line)
		case act, open := <-p.pauses:
			if !open {
				return
			}
			if drawn > 0 {
				_, _ = fmt.Fprintf(p.terminal, "\r%*s\r", drawn, "")
			}
			drawn = 0
			act()
		}
	}
}

func (p *progressLine) width() int {
	if width, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

func (p *progressLine) show(text string) {
	if p != nil {
		p.text.Store(new(output.Printable(text)))
	}
}

// watch shows the progress of work that solves with the given options.
func watch[T any](c *console, options *solve.Options, work func() (T, error)) (T, error) {
	options.Progress = nil
	if p := c.startProgress(); p != nil {
		defer p.stop()
		options.Progress = func(progress solve.Progress) { p.show(describeProgress(progress)) }
	}
	return work()
}

// pause wipes the line and keeps it off the screen while act prints.
func (p *progressLine) pause(act func()) {
	if p == nil {
		act()
		return
	}
	done := make(chan struct{})
	p.pauses <- func() {
		act()
		done <- struct{}{}
	}
	<-done
}

// stop wipes the line for good.
func (p *progressLine) stop() {
	if p != nil {
		p.pause(func() { close(p.pauses) })
	}
}

func describeProgress(progress solve.Progress) string {
	parts := []string{progress.Activity}
	if progress.States > 0 {
		parts = append(parts, output.Plural(progress.States, "state"))
	}
	if progress.TotalSteps > 0 {
		parts = append(parts, fmt.Sprintf("%.0f%%", 100*float64(progress.Steps)/float64(progress.TotalSteps)))
	} else if progress.Steps > 0 {
		parts = append(parts, output.Plural(progress.Steps, "step"))
	}
	subject := progress.Measure
	if best := progress.Best; best != nil {
		subject += " in " + output.Brief.Range(enclosure.Real{Lower: best.Lower, Upper: best.Upper})
	}
	return strings.TrimPrefix(subject+": "+strings.Join(parts, ", "), ": ")
}
