package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"
)

const helpWidth = 100

func helpCommand() command {
	return command{
		name: "help", operands: "[COMMAND]", summary: "Print a command's flags, with examples",
		examples: "relc help solve",
		declare:  withoutFlags(printHelp),
	}
}

func withoutFlags(act action) func(*pflag.FlagSet) action {
	return func(*pflag.FlagSet) action { return act }
}

func printHelp(c *console, operands []string) (status, error) {
	if len(operands) == 0 {
		c.printf("%s", overview())
		return statusDone, nil
	}
	cmd, err := findCommand(operands[0])
	if err == nil {
		c.printf("%s", cmd.help())
	}
	return statusDone, err
}

func overview() string {
	var list strings.Builder
	for _, cmd := range commands() {
		fmt.Fprintf(&list, "  %-13s%s\n", cmd.name, cmd.summary)
	}
	return `relc solves models of fault-tolerant systems. Every number encloses the true value.

Usage:
  relc COMMAND [MODEL] [flags]

A MODEL is a file (.rel, or PRISM's .sm, .prism and .tra), - for standard input, or example:NAME.

Commands:
` + list.String() + `
Examples:
  relc solve example:pumps
  relc examples erasure > mine.rel
  relc solve mine.rel -q 'unreliability at 5 yr'

Exit status:
  0  done                                               3  a requirement is refuted
  1  the model is wrong or the method does not apply    4  the precision was not reached
  2  wrong usage                                        5  a requirement is undecided
`
}

func (cmd command) help() string {
	flags, _ := cmd.flags()
	paragraphs := []string{
		cmd.summary + ".",
		"Usage:\n  " + strings.TrimSpace("relc "+cmd.name+" "+cmd.operands) + " [flags]",
	}
	if cmd.details != "" {
		paragraphs = append(paragraphs, strings.TrimSpace(cmd.details))
	}
	const switchValues = "[=true|false]" // which pflag shows for every switch, and nobody needs
	paragraphs = append(paragraphs,
		"Examples:\n  "+strings.ReplaceAll(strings.TrimSpace(cmd.examples), "\n", "\n  "),
		"Flags:\n"+strings.ReplaceAll(flags.FlagUsagesWrapped(helpWidth), switchValues, strings.Repeat(" ", len(switchValues))))
	return strings.Join(paragraphs, "\n\n")
}

// version is set by `make dist`.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}

func versionCommand() command {
	return command{
		name: "version", summary: "Print the version", examples: "relc version",
		declare: withoutFlags(func(c *console, _ []string) (status, error) {
			c.printf("relc %s (%s, %s/%s)\n", currentVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return statusDone, nil
		}),
	}
}
