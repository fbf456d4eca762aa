package statespace

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/atomicfile"
)

// A prismFile is one of PRISM's explicit files.
type prismFile struct {
	suffix  string
	heading string // for a stream of several files; alone, a file goes without, as older tools need
	write   func(*export, *printer)
}

func (e *export) prismFiles() []prismFile {
	files := []prismFile{
		{".tra", "# Transitions (CTMC)\n", (*export).writeTransitions},
		{".sta", "\n# States\n", (*export).writeStates},
		{".lab", "\n# Labels\n", (*export).writeLabels},
	}
	for i, reward := range e.rewards {
		suffix := ".srew"
		if len(e.rewards) > 1 {
			suffix = strconv.Itoa(i+1) + suffix
		}
		files = append(files, prismFile{suffix, "\n", func(_ *export, p *printer) { writeReward(p, reward) }})
	}
	if len(e.rows.Initial) > 1 {
		files = append(files, prismFile{".init", "\n# Initial probabilities\n", (*export).writeInitial})
	}
	return files
}

func (e *export) writePRISM(p *printer) {
	for _, file := range e.prismFiles() {
		file.write(e, p.text(file.heading))
	}
}

func (e *export) exportPRISM(ctx context.Context, path string) ([]string, error) {
	base := path
	if extension := filepath.Ext(path); slices.Contains([]string{".tra", ".sta", ".lab", ".srew", ".all"}, extension) {
		base = strings.TrimSuffix(path, extension)
	}
	if _, name := filepath.Split(base); name == "" || name == "." || name == ".." {
		return nil, fmt.Errorf("cannot write %s: the files need a name, such as %s", path, filepath.Join(base, "chain"))
	}
	earlier := companions(base)
	var group atomicfile.Group
	defer group.Discard()
	var written []string
	for _, file := range e.prismFiles() {
		written = append(written, base+file.suffix)
		if err := group.Write(base+file.suffix, e.stream(ctx, file.write)); err != nil {
			return nil, err
		}
	}
	if err := group.Commit(); err != nil {
		return nil, err
	}
	for _, name := range earlier {
		if !slices.Contains(written, name) {
			if err := os.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return written, err
			}
		}
	}
	return written, nil
}

// companions names the optional files of an earlier export. Were they left, a reader would take them for the new one's.
func companions(base string) []string {
	exists := func(name string) bool {
		_, err := os.Stat(name)
		return err == nil
	}
	if !exists(base + ".tra") {
		return nil
	}
	names := []string{base + ".init", base + ".srew"}
	for i := 1; exists(base+strconv.Itoa(i)+".srew") && !exists(base+strconv.Itoa(i)+".tra"); i++ {
		names = append(names, base+strconv.Itoa(i)+".srew")
	}
	return names
}

func (e *export) writeTransitions(p *printer) {
	p.printf("%d %d\n", e.chain.States(), e.chain.Transitions())
	for state := range p.states(e.chain.States()) {
		for _, entry := range e.sortedRow(state) {
			p.number(state).text(" ").number(int(entry.Target)).text(" ", e.rate(entry)).end()
		}
	}
}

func (e *export) writeStates(p *printer) {
	type variable struct {
		name  string
		value func(state int) string
	}
	var variables []variable
	var header []string
	names := nameSet{}
	for _, given := range e.annotations.Variables {
		variables = append(variables, variable{names.add(given.Name), func(state int) string { return given.text(e.chain.State(state)) }})
	}
	if len(variables) == 0 || e.chain.kept.count < e.chain.States() {
		variables = slices.Insert(variables, 0, variable{names.add("s"), strconv.Itoa})
	}
	if len(e.annotations.Variables) == 0 && e.chain.system.Class != nil {
		variables = append(variables, variable{"failed", func(state int) string { return strconv.Itoa(e.chain.Class(state)) }})
	}
	for _, variable := range variables {
		header = append(header, variable.name)
	}
	p.printf("(%s)\n", strings.Join(header, ","))
	for state := range p.states(e.chain.States()) {
		p.number(state)
		separator := ":("
		for _, variable := range variables {
			p.text(separator, variable.value(state))
			separator = ","
		}
		p.text(")").end()
	}
}

// text is the value in a state, or zero in a merged one.
func (v Variable) text(state State) string {
	var value int64
	if state != nil {
		value = v.Value(state)
	}
	if v.Boolean {
		return strconv.FormatBool(value != 0)
	}
	return strconv.FormatInt(value, 10)
}

func (e *export) writeLabels(p *printer) {
	separator := ""
	for i, label := range e.labels {
		p.printf(`%s%d="%s"`, separator, i, label.name)
		separator = " "
	}
	p.end()
	for state := range p.states(e.chain.States()) {
		labelled := false
		for i, label := range e.labels {
			if label.values[state] {
				if !labelled {
					p.number(state).text(":")
				}
				p.text(" ").number(i)
				labelled = true
			}
		}
		if labelled {
			p.end()
		}
	}
}

func writeReward(p *printer, reward column[float64]) {
	nonzero := 0
	for _, value := range reward.values {
		if value != 0 {
			nonzero++
		}
	}
	p.printf("# Reward structure \"%s\"\n# State rewards\n%d %d\n", reward.name, len(reward.values), nonzero)
	for state := range p.states(len(reward.values)) {
		if value := reward.values[state]; value != 0 {
			p.number(state).text(" ", decimal(value)).end()
		}
	}
}

func (e *export) writeInitial(p *printer) {
	probabilities := maps.Collect(e.chain.Initial())
	for state := range p.states(e.chain.States()) {
		p.text(decimal(probabilities[state])).end()
	}
}
