package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
	"github.com/relc/relc/internal/sweep"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func exportCommand() command {
	return command{
		name: "export", operands: "MODEL", summary: "Write a model's Markov chain for other tools",
		details: `
The formats are PRISM's explicit files (.tra, .lab, .sta, .srew), Storm's DRN, Matrix Market and
Graphviz. Rates are per hour, and read back exactly. With --max-failed or --max-states it writes a
bounding chain, in which one absorbing state stands for all that is left out.`,
		examples: `
relc export example:pumps --to prism -o pumps
relc export example:raid --max-failed 2 --to drn -o raid.drn
relc export example:erasure -m life --to dot | dot -Tsvg > erasure.svg`,
		declare: func(flags *pflag.FlagSet) action {
			e := exportRun{path: "-"}
			flags.Var(choice("FORMAT", &e.format, statespace.PRISM, statespace.DRN, statespace.MatrixMarket, statespace.Graphviz),
				"to", "prism, drn, mtx or dot (default: by the extension of PATH)")
			flags.VarP(file("PATH", &e.path), "output", "o", "where to write (default: standard output)")
			e.declareChain(flags)
			return e.run
		},
	}
}

type exportRun struct {
	solveFlags
	format statespace.Format
	path   string
}

func (e *exportRun) run(c *console, operands []string) (status, error) {
	if err := e.checkFlags(operands[0]); err != nil {
		return statusUsage, err
	}
	var sources sweep.Snapshot
	e.model.options.FS = &sources
	subject, err := e.chainStudy(c, operands[0])
	if err == nil {
		err = c.checkSources(e.target(), operands[0], &sources)
	}
	if err != nil {
		return statusFailed, err
	}
	ctx, cancel := e.budget.begin()
	defer cancel()
	chain, err := watch(c, &subject.Options, func() (*statespace.Chain, error) { return subject.Chain(ctx) })
	if err == nil {
		err = e.write(ctx, c, chain, subject.Annotations())
	}
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("the export was not finished: %s", output.Advice(study.LimitOf(ctx), solve.Auto))
	}
	return statusDone, err
}

func (e *exportRun) checkFlags(model string) error {
	if e.format == "" {
		extension := strings.ToLower(filepath.Ext(e.path))
		e.format = statespace.Format(strings.NewReplacer(".tra", "prism", ".gv", "dot", ".", "").Replace(extension))
		if e.format.Validate() != nil {
			return usagef("--to is missing: prism, drn, mtx or dot")
		}
	}
	if e.path == "-" {
		return nil
	}
	return checkTarget(e.target(), model)
}

// target is the file that gets the transitions.
func (e *exportRun) target() string {
	if e.format == statespace.PRISM && e.path != "-" {
		return strings.TrimSuffix(e.path, ".tra") + ".tra"
	}
	return e.path
}

func (e *exportRun) write(ctx context.Context, c *console, chain *statespace.Chain, annotations statespace.Annotations) error {
	if e.path == "-" {
		if err := chain.Write(ctx, c, e.format, annotations); err != nil {
			return err
		}
	} else {
		files, err := chain.Export(ctx, e.path, e.format, annotations)
		if err != nil {
			return err
		}
		c.remark("wrote %s and %s to %s", output.Plural(chain.States(), "state"),
			output.Plural(chain.Transitions(), "transition"), output.Printable(listOf(files, "and")))
	}
	if _, ok := chain.Outside(); ok {
		c.remark("relc: this is a bounding chain: the state `outside` stands for all that was left out")
	}
	starts := 0
	for range chain.Initial() {
		starts++
	}
	switch {
	case starts > 1 && e.format == statespace.PRISM:
		c.remark("relc: the chain has %d initial states; give the .init file to `prism -importinitdist`", starts)
	case starts > 1 && e.format != statespace.Graphviz:
		c.remark("relc: the chain has %d initial states, whose probabilities stand only in comments", starts)
	}
	return nil
}
