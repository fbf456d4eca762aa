package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
)

func checkCommand() command {
	return command{
		name: "check", operands: "MODEL...", summary: "Find a model's mistakes without solving it",
		details: `
It checks syntax, names and units, warns of probable slips, and visits the states nearest to the
start to find faults that depend on the state.`,
		examples: `
relc check example:pumps
relc check models/*.rel`,
		declare: func(flags *pflag.FlagSet) action {
			var model modelFlags
			model.declareQueries(flags)
			model.declare(flags)
			return func(c *console, operands []string) (status, error) {
				memory.Enforce(0)
				return eachOperand(c, operands, func(operand string) (status, error) {
					return statusDone, check(c, &model, operand)
				})
			}
		},
	}
}

// eachOperand goes on after a wrong file, so that one run reports them all.
func eachOperand(c *console, operands []string, act func(operand string) (status, error)) (status, error) {
	overall := statusDone
	for _, operand := range operands {
		result, err := act(operand)
		if _, ok := errors.AsType[usageError](err); ok {
			return statusUsage, err
		}
		if err != nil {
			result = c.complain(err)
		}
		overall = overall.worse(result)
	}
	return overall, nil
}

func check(c *console, flags *modelFlags, operand string) error {
	model, err := flags.load(c, operand)
	if err != nil {
		return err
	}
	for _, measure := range model.Measures() {
		if measure.Kind == "" { // a warning has said why
			return fmt.Errorf("the property `%s` cannot be solved", output.Printable(measure.Name))
		}
	}
	states, all, err := study.Probe(context.Background(), model.System())
	if err != nil {
		return err
	}
	visited := output.Plural(states, "state")
	if states == 0 {
		visited = "too large to visit a state"
	} else if !all {
		visited = "the first " + visited + " visited"
	}
	if operand == "-" {
		operand = stdinName
	}
	c.printf("%s: ok (%s, %s)\n", output.Printable(operand), output.Plural(len(model.Measures()), "measure"), visited)
	return nil
}
