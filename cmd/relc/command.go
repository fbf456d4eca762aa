package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/internal/spelling"
	"github.com/relc/relc/lang"
)

// A command is one verb of relc.
type command struct {
	name string
	// operands is their synopsis, from which their number follows: "MODEL", "[NAME]", "FILE..." or "".
	operands string
	summary  string
	// details and examples are paragraphs of the help.
	details, examples string
	// declare adds the command's flags, and returns what to do once they have been parsed.
	declare func(*pflag.FlagSet) action
}

// An action does a command's work. An error is printed and decides the exit status.
type action func(c *console, operands []string) (status, error)

func commands() []command {
	return []command{
		solveCommand(), checkCommand(), infoCommand(), sweepCommand(), sensitivityCommand(), explainCommand(),
		reportCommand(), exportCommand(), fmtCommand(), lspCommand(),
		examplesCommand(), completionCommand(), versionCommand(), helpCommand(),
	}
}

func commandNames() (names []string) {
	for _, cmd := range commands() {
		names = append(names, cmd.name)
	}
	return names
}

// A status is an exit status.
type status int

const (
	statusDone status = iota
	statusFailed
	statusUsage
	statusRefuted
	statusImprecise
	statusUndecided
)

// worse picks the status that wins.
func (s status) worse(other status) status {
	order := []status{statusDone, statusImprecise, statusUndecided, statusRefuted, statusFailed, statusUsage}
	return order[max(slices.Index(order, s), slices.Index(order, other))]
}

// A usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// run is the whole command, but for the exit.
func run(c *console, args []string) status {
	if len(args) == 0 {
		c.remark("%s", strings.TrimSpace(overview()))
		return statusUsage
	}
	result, helpTopic := statusDone, "help"
	cmd, err := findCommand(args[0])
	if err == nil {
		helpTopic += " " + cmd.name
		result, err = cmd.run(c, args[1:])
	}
	if failure := c.Flush(); failure != nil {
		err = plainError("write to", "standard output", failure)
	}
	if _, ok := errors.AsType[usageError](err); ok {
		c.remark("relc: %v\nRun `relc %s` for usage.", err, helpTopic)
		return statusUsage
	}
	if err != nil {
		return c.complain(err)
	}
	return result
}

// complain prints an error, and returns the exit status for it. Diagnostics begin with their own place, as
// editors expect.
func (c *console) complain(err error) status {
	text := err.Error()
	if first, ok := firstDiagnostic(err); !ok || first.Span.Source == nil {
		text = "relc: " + strings.TrimPrefix(text, "error: ")
	}
	c.remark("%s", text)
	_, unknown := errors.AsType[*program.UnknownNameError](err)
	if _, misplaced := errors.AsType[program.OptionError](err); unknown || misplaced {
		return statusUsage
	}
	return statusFailed
}

func firstDiagnostic(err error) (lang.Diagnostic, bool) {
	if list, ok := errors.AsType[lang.Diagnostics](err); ok && len(list) > 0 {
		return list[0], true
	}
	return errors.AsType[lang.Diagnostic](err)
}

func findCommand(word string) (command, error) {
	switch word {
	case "-h", "--help":
		word = "help"
	case "--version":
		word = "version"
	}
	if i := slices.Index(commandNames(), word); i >= 0 {
		return commands()[i], nil
	}
	switch {
	case strings.HasPrefix(word, "-"):
		return command{}, usagef("the command comes first, as in `relc solve MODEL %s`", word)
	case strings.ContainsAny(word, "./:"):
		return command{}, usagef("the command is missing; did you mean `relc solve %s`?", word)
	}
	return command{}, usagef("unknown command `%s`%s", word, spelling.Hint(word, commandNames()))
}

// flags declares the command's flags afresh.
func (cmd command) flags() (*pflag.FlagSet, action) {
	flags := pflag.NewFlagSet(cmd.name, pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.SortFlags = false
	act := cmd.declare(flags)
	flags.BoolP("help", "h", false, "print this help")
	return flags, act
}

func (cmd command) run(c *console, args []string) (status, error) {
	flags, act := cmd.flags()
	if err := cmd.parse(flags, args); err != nil {
		return statusUsage, err
	}
	if help, _ := flags.GetBool("help"); help {
		c.printf("%s", cmd.help())
		return statusDone, nil
	}
	if err := cmd.checkOperands(flags.Args()); err != nil {
		return statusUsage, err
	}
	return act(c, flags.Args())
}

// parse refuses a second value for a flag that takes one, since the first would be ignored.
func (cmd command) parse(flags *pflag.FlagSet, args []string) error {
	if err := refuseSingleDash(flags, args); err != nil {
		return err
	}
	given := map[string]string{}
	err := flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
		if first, again := given[flag.Name]; again && first != value && !isRepeatable(flag) {
			return fmt.Errorf("--%s is given twice, as %s and as %s", flag.Name, first, value)
		}
		given[flag.Name] = value
		return flags.Set(flag.Name, value)
	})
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return cmd.unknownFlag(flags, unknown.GetSpecifiedName(), unknown.GetSpecifiedShortnames() != "")
	}
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		flag := missing.GetFlag()
		return usagef("--%s needs a value: --%s %s", flag.Name, flag.Name, flag.Value.Type())
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if flag := invalid.GetFlag(); flag.NoOptDefVal != "" {
			return usagef("--%s takes no value", flag.Name)
		}
		return usagef("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	if err != nil {
		return usageError{err}
	}
	return nil
}

// refuseSingleDash catches -method, which would otherwise be read as -m ethod.
func refuseSingleDash(flags *pflag.FlagSet, args []string) error {
	for _, arg := range args {
		if arg == "--" {
			break
		}
		name, _, _ := strings.Cut(arg, "=")
		if name, ok := strings.CutPrefix(name, "-"); ok && flags.Lookup(name) != nil {
			return usagef("a long flag has two dashes: write --%s", name)
		}
	}
	return nil
}

func (cmd command) unknownFlag(flags *pflag.FlagSet, name string, short bool) error {
	written, lookup := "--"+name, (*pflag.FlagSet).Lookup
	if short {
		written, lookup = "-"+name, (*pflag.FlagSet).ShorthandLookup
	}
	var owners, names []string
	for _, other := range commands() {
		if theirs, _ := other.flags(); (!short || len(name) == 1) && lookup(theirs, name) != nil {
			owners = append(owners, other.name)
		}
	}
	if len(owners) > 0 {
		return usagef("%s does not apply to `relc %s`; it is for %s", written, cmd.name, listOf(owners, "and"))
	}
	flags.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	if i := slices.IndexFunc(names, func(n string) bool { return strings.HasPrefix(n, written) }); i >= 0 {
		return usagef("unknown flag %s; did you mean `%s`?", written, names[i])
	}
	return usagef("unknown flag %s%s", written, spelling.Hint(written, names))
}

func (cmd command) checkOperands(operands []string) error {
	optional, many := strings.HasPrefix(cmd.operands, "["), strings.Contains(cmd.operands, "...")
	switch {
	case cmd.operands == "" && len(operands) > 0:
		return usagef("`relc %s` takes no argument, but was given %q", cmd.name, operands[0])
	case cmd.operands != "" && !optional && len(operands) == 0:
		return usagef("%s is missing, as in `%s`", strings.TrimSuffix(cmd.operands, "..."), firstLine(cmd.examples))
	case !many && len(operands) > 1:
		return usagef("`relc %s` takes one %s, but was given %q and %q; quote a value that holds a space",
			cmd.name, strings.Trim(cmd.operands, "[]"), operands[0], operands[1])
	}
	return nil
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return line
}

// listOf joins words as prose does: "a, b and c".
func listOf(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
