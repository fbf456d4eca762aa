//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestInterruptPrintsWhatIsKnown(t *testing.T) {
	t.Parallel()
	// The first point has no failures and is done at once; the second would take for ever.
	sweep := exec.Command("relc", "sweep", "example:datacenter", "-m", "outage", "--vary", "stress=0,1,2",
		"--precision", "1e-12", "--workers", "1", "--csv")
	var stderr strings.Builder
	sweep.Stderr = &stderr
	pipe, err := sweep.StdoutPipe()
	if err == nil {
		err = sweep.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	rows := bufio.NewReader(pipe)
	heading, _ := rows.ReadString('\n')
	first, _ := rows.ReadString('\n')
	if err := sweep.Process.Signal(os.Interrupt); err != nil {
		t.Error(err)
	}
	rest, _ := io.ReadAll(rows)
	_ = sweep.Wait() // the status is checked below
	if sweep.ProcessState.ExitCode() != int(statusImprecise) || !strings.HasPrefix(first, "0,outage,8760,0,0,true,") ||
		!strings.Contains(stderr.String(), "of 3 points not started: the run was interrupted") {
		t.Errorf("%v\n%s%s%s%s", sweep.ProcessState, heading, first, rest, &stderr)
	}
}

func TestClosedPipeIsAnError(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err == nil {
		err = reader.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = writer.Close() }()
	for _, line := range []string{"examples", "export example:pumps --to mtx", "sweep example:pumps -m life --vary beta=0..1:100 --csv"} {
		command := exec.Command("relc", strings.Fields(line)...)
		var stderr strings.Builder
		command.Stdout, command.Stderr = writer, &stderr
		_ = command.Run() // the status is checked below
		if command.ProcessState.ExitCode() != int(statusFailed) || stderr.String() != "relc: cannot write to standard output: broken pipe\n" {
			t.Errorf("relc %s: %v\n%s", line, command.ProcessState, &stderr)
		}
	}
}
