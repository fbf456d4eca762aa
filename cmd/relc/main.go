// Relc solves models of fault-tolerant systems. Every number that it prints is an enclosure of the true value.
//
// Run `relc help` for the commands; docs/command.md is their reference. This package reads flags and prints. Each
// command declares only the flags that it obeys, so a flag is never ignored, and the help and the shell completions
// are made from those same declarations.
package main

import (
	"os"
	"os/signal"
	"syscall"
)

func main() {
	signal.Ignore(syscall.SIGPIPE) // so that a closed pipe is an error like any other
	os.Exit(int(run(newConsole(os.Stdin, os.Stdout, os.Stderr), os.Args[1:])))
}
