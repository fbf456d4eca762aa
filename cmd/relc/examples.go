package main

import (
	"io/fs"
	"path"
	"strings"

	"github.com/relc/relc/examples"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/spelling"
)

// examplePrefix marks a model as built in.
const examplePrefix = "example:"

func examplesCommand() command {
	return command{
		name: "examples", operands: "[NAME]", summary: "List the built-in models, or print one",
		details: "Any command takes a built-in model as example:NAME.",
		examples: `
relc examples
relc examples pumps > station.rel`,
		declare: withoutFlags(printExamples),
	}
}

func printExamples(c *console, operands []string) (status, error) {
	if len(operands) == 0 {
		var list output.Table
		for _, example := range examples.List() {
			list.Add(example.Name, example.Summary)
		}
		c.table(&list)
		return statusDone, nil
	}
	_, text, err := readExample(operands[0])
	c.printf("%s", text)
	return statusDone, err
}

func isExample(operand string) bool { return strings.HasPrefix(operand, examplePrefix) }

func readExample(name string) (file string, text []byte, err error) {
	example, err := findExample(name)
	if err != nil {
		return "", nil, err
	}
	text, err = fs.ReadFile(examples.FS(), example.File)
	return example.File, text, err
}

func exampleNames(prefix string) (names []string) {
	for _, example := range examples.List() {
		names = append(names, prefix+example.Name)
	}
	return names
}

// findExample takes a name with or without its prefix and its folder.
func findExample(name string) (examples.Example, error) {
	name = strings.TrimPrefix(name, examplePrefix)
	if example, ok := examples.Find(name); ok {
		return example, nil
	}
	names := exampleNames("")
	for _, example := range examples.List() {
		if path.Base(example.Name) == strings.TrimSuffix(name, ".rel") {
			return example, nil
		}
		names = append(names, path.Base(example.Name))
	}
	hint := spelling.Hint(name, names)
	if hint == "" {
		hint = "; `relc examples` lists them"
	}
	return examples.Example{}, usagef("there is no example `%s`%s", name, hint)
}
