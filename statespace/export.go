package statespace

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/atomicfile"
	"github.com/relc/relc/internal/ctmc"
)

// A Format is a way to write a chain for other tools. Every number has the fewest digits that read back as the same
// float64.
type Format string

// The formats.
const (
	// PRISM is that tool's explicit files: transitions (.tra), labels (.lab), states (.sta) and state rewards (.srew,
	// numbered if there are several). A chain with several initial states also gets their probabilities (.init), for
	// PRISM's -importinitdist.
	PRISM Format = "prism"
	// DRN is Storm's direct encoding. An absorbing state gets a self-loop, as Storm requires. The format has no initial
	// probabilities, so they stand in comments.
	DRN Format = "drn"
	// MatrixMarket is the generator Q, its diagonal included, with states numbered from 1. The initial probabilities and
	// the merged states stand in comments.
	MatrixMarket Format = "mtx"
	// Graphviz is a diagram with one rank for each class.
	Graphviz Format = "dot"
)

var writers = map[Format]func(*export, *printer){
	PRISM: (*export).writePRISM, DRN: (*export).writeDRN, MatrixMarket: (*export).writeMatrixMarket, Graphviz: (*export).writeGraphviz,
}

// Validate reports a format that does not exist.
func (f Format) Validate() error {
	if writers[f] == nil {
		return fmt.Errorf("unknown format %q; the formats are %s, %s, %s and %s", string(f), PRISM, DRN, MatrixMarket, Graphviz)
	}
	return nil
}

// Write streams the chain. For PRISM, it writes the files one after the other, each under its heading.
func (c *Chain) Write(ctx context.Context, w io.Writer, format Format, annotations Annotations) error {
	e, err := newExport(ctx, c, format, annotations)
	if err != nil {
		return err
	}
	return e.stream(ctx, writers[format])(w)
}

// Export writes the chain to a file or, for PRISM, to files that differ from the path in their extension. It returns
// their names. If it fails, it leaves every file as it was.
func (c *Chain) Export(ctx context.Context, path string, format Format, annotations Annotations) ([]string, error) {
	e, err := newExport(ctx, c, format, annotations)
	if err != nil {
		return nil, err
	}
	if format == PRISM {
		return e.exportPRISM(ctx, path)
	}
	if err := atomicfile.Write(path, e.stream(ctx, writers[format])); err != nil {
		return nil, err
	}
	return []string{path}, nil
}

func (e *export) stream(ctx context.Context, write func(*export, *printer)) func(io.Writer) error {
	return func(w io.Writer) error {
		p := &printer{ctx: ctx, out: bufio.NewWriterSize(w, 1<<16)}
		write(e, p)
		return cmp.Or(p.err, p.out.Flush())
	}
}

// sortedRow is a row in the order of its targets, valid until the next call.
func (e *export) sortedRow(state int) []ctmc.Entry {
	e.row = append(e.row[:0], e.rows.Row(state)...)
	slices.SortFunc(e.row, func(a, b ctmc.Entry) int { return cmp.Compare(a.Target, b.Target) })
	return e.row
}

// rate is the text of an entry's rate. A chain has few, so each is formatted once.
func (e *export) rate(entry ctmc.Entry) string {
	if e.rates[entry.Code] == "" {
		e.rates[entry.Code] = decimal(e.rows.Rates[entry.Code])
	}
	return e.rates[entry.Code]
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// remarks are what a format without labels or initial probabilities must say in comments. States count from first.
func (e *export) remarks(p *printer, comment string, first int) {
	for _, mass := range e.rows.Initial {
		p.printf("%s state %d has the initial probability %s\n", comment, mass.State+first, decimal(mass.Probability))
	}
	for state := e.chain.kept.count; state < e.chain.States(); state++ {
		p.printf("%s state %d stands for all states that are %s\n", comment, state+first, e.mergedName(state))
	}
}

// A printer writes lines until the first error, or until its context ends.
type printer struct {
	ctx  context.Context
	out  *bufio.Writer
	line []byte
	err  error
}

// states yields the numbers below n for as long as printing goes well.
func (p *printer) states(n int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for state := range n {
			if p.err = cmp.Or(p.err, p.ctx.Err()); p.err != nil || !yield(state) {
				return
			}
		}
	}
}

func (p *printer) text(parts ...string) *printer {
	for _, part := range parts {
		p.line = append(p.line, part...)
	}
	return p
}

func (p *printer) number(n int) *printer {
	p.line = strconv.AppendInt(p.line, int64(n), 10)
	return p
}

func (p *printer) end() { p.text("\n").flush() }

func (p *printer) printf(format string, args ...any) {
	p.line = fmt.Appendf(p.line, format, args...)
	p.flush()
}

func (p *printer) flush() {
	if p.err == nil {
		_, p.err = p.out.Write(p.line)
	}
	p.line = p.line[:0]
}

// A nameSet turns names into distinct identifiers, which every format accepts.
type nameSet map[string]bool

func (taken nameSet) add(name string) string {
	base := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
			return r
		}
		return '_'
	}, name)
	if base == "" || base[0] <= '9' {
		base = "_" + base
	}
	name = base
	for n := 2; taken[name]; n++ {
		name = base + "_" + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}
