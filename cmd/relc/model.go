package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/internal/sweep"
	"github.com/relc/relc/lang"
)

// modelFlags say how to compile a model.
type modelFlags struct{ options compile.Options }

func (f *modelFlags) declareQueries(flags *pflag.FlagSet) {
	flags.VarP(many("TEXT", &f.options.Queries, parseText), "query", "q",
		"this measure instead of the file's, as in -q 'unreliability at 1 yr' (repeatable)")
}

func (f *modelFlags) declare(flags *pflag.FlagSet) {
	flags.VarP(&value{name: "NAME=EXPR", set: f.addSettings, repeatable: true}, "set", "s",
		"replace a param; several as a=1,b=2 (repeatable)")
	flags.Var(choice("MODE", &f.options.Symmetry, compile.SymmetryFull, compile.SymmetryComponents, compile.SymmetryNone),
		"symmetry", "full counts all copies (the default), components tells copies of blocks apart, none tells all apart")
	flags.Var(file("FILE", &f.options.Properties), "props", "the properties file of a PRISM model")
	flags.Var(one("EXPR", &f.options.Up, parseText), "up", "the condition under which a PRISM model is up")
}

func (f *modelFlags) addSettings(text string) error {
	if f.options.Set == nil {
		f.options.Set = map[string]string{}
	}
	for i, setting := range sweep.SplitList(text) {
		name, expression, ok := strings.Cut(setting, "=")
		name, expression = strings.TrimSpace(name), strings.TrimSpace(expression)
		if !ok && i > 0 {
			return errors.New("a comma begins the next NAME=EXPR; write a decimal with a point, and use `relc sweep` for several values")
		}
		if name == "" || expression == "" {
			return errors.New("write NAME=EXPR, as in n=4 or rate=1e-5/h")
		}
		if earlier, again := f.options.Set[name]; again && earlier != expression {
			return fmt.Errorf("`%s` is already set to %s", name, earlier)
		}
		f.options.Set[name] = expression
	}
	return nil
}

// A compiler compiles one model, with any options.
type compiler func(compile.Options) (*compile.Model, error)

const stdinName = "<stdin>"

// openModel resolves a MODEL operand. What cannot be read twice, such as a pipe, it reads at once.
func (c *console) openModel(operand string) (compiler, error) {
	if isExample(operand) {
		example, err := findExample(operand)
		return func(options compile.Options) (*compile.Model, error) {
			options.FS = examples.FS()
			return compile.Load(example.File, options)
		}, err
	}
	info, err := os.Stat(operand)
	if _, builtIn := examples.Find(operand); err != nil && builtIn {
		return nil, fmt.Errorf("%w; did you mean `%s`?", plainError("read", operand, err), examplePrefix+strings.TrimSuffix(operand, ".rel"))
	}
	if operand != "-" && (err != nil || info.Mode().IsRegular()) {
		return func(options compile.Options) (*compile.Model, error) { return compile.Load(operand, options) }, nil
	}
	name, text, err := c.read(operand)
	return func(options compile.Options) (*compile.Model, error) {
		return compile.Parse(name, string(text), options)
	}, err
}

// read returns the name and the bytes of a file, an example or, for "-", standard input. It stops where a source
// gets too large.
func (c *console) read(operand string) (name string, text []byte, err error) {
	if isExample(operand) {
		return readExample(operand)
	}
	name, input := stdinName, c.stdin
	if operand != "-" {
		name = operand
		if input, err = os.Open(operand); err != nil {
			return name, nil, plainError("read", name, err)
		}
		defer func() { _ = input.Close() }() // nothing was written
	}
	if text, err = io.ReadAll(io.LimitReader(input, lang.MaxSourceSize+1)); err != nil {
		return name, nil, plainError("read", name, err)
	}
	return name, text, nil
}

// load compiles a MODEL operand and prints its warnings.
func (f *modelFlags) load(c *console, operand string) (*compile.Model, error) {
	compileWith, err := c.openModel(operand)
	if err != nil {
		return nil, err
	}
	model, err := compileWith(f.options)
	if err == nil {
		c.warn(model)
	}
	return model, err
}

func (c *console) warn(model *compile.Model) {
	if warnings := model.Warnings(); len(warnings) > 0 {
		c.remark("%v", warnings)
	}
}
