package statespace

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/relc/relc/internal/ctmc"
)

func (e *export) writeDRN(p *printer) {
	var names []string
	for _, reward := range e.rewards {
		names = append(names, reward.name)
	}
	e.remarks(p, "//", 0)
	p.printf("@type: CTMC\n@parameters\n\n@reward_models\n%s\n@nr_states\n%d\n@nr_choices\n%[2]d\n@model\n",
		strings.Join(names, " "), e.chain.States())
	for state := range p.states(e.chain.States()) {
		if e.rows.Absorbing(state) {
			e.writeDRNState(p, state, 1)
			p.printf("\t\t%d : 1\n", state)
			continue
		}
		e.writeDRNState(p, state, e.exitRate(state))
		for _, entry := range e.sortedRow(state) {
			p.text("\t\t").number(int(entry.Target)).text(" : ", e.rate(entry)).end()
		}
	}
}

func (e *export) writeDRNState(p *printer, state int, exit float64) {
	p.text("state ").number(state).text(" !", decimal(exit))
	separator := " ["
	for _, reward := range e.rewards {
		p.text(separator, decimal(reward.values[state]))
		separator = ","
	}
	if len(e.rewards) > 0 {
		p.text("]")
	}
	for _, label := range e.labels {
		if label.values[state] {
			p.text(" ", label.name)
		}
	}
	p.text("\n\taction 0").end()
}

func (e *export) exitRate(state int) float64 {
	var exit total
	for _, entry := range e.rows.Row(state) {
		exit.add(e.rows.Rates[entry.Code])
	}
	return exit.value()
}

func (e *export) writeMatrixMarket(p *printer) {
	states, entries := e.chain.States(), e.chain.Transitions()
	for state := range states {
		if !e.rows.Absorbing(state) {
			entries++
		}
	}
	p.text("%%MatrixMarket matrix coordinate real general").end()
	p.text("% the generator of a continuous-time Markov chain: entry (i, j) is the rate from state i to state j").end()
	e.remarks(p, "%", 1)
	p.printf("%d %[1]d %d\n", states, entries)
	for state := range p.states(states) {
		row := e.sortedRow(state)
		write := func(entries []ctmc.Entry) {
			for _, entry := range entries {
				p.number(state+1).text(" ").number(int(entry.Target)+1).text(" ", e.rate(entry)).end()
			}
		}
		diagonal, _ := slices.BinarySearchFunc(row, state, func(entry ctmc.Entry, state int) int { return int(entry.Target) - state })
		write(row[:diagonal])
		if len(row) > 0 {
			p.number(state+1).text(" ").number(state+1).text(" ", decimal(-e.exitRate(state))).end()
		}
		write(row[diagonal:])
	}
}

func (e *export) writeGraphviz(p *printer) {
	p.text("digraph chain {\n",
		"  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, fontsize=11];\n",
		"  edge [fontname=Helvetica, fontsize=9, color=gray40];").end()
	classes, order := make([]int, e.chain.States()), make([]int, e.chain.States())
	for state := range p.states(len(order)) {
		classes[state], order[state] = e.chain.Class(state), state
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(uint(classes[a]), uint(classes[b])) })
	initial := maps.Collect(e.chain.Initial())
	for i := range p.states(len(order)) {
		state := order[i]
		class := classes[state]
		if class >= 0 && (i == 0 || classes[order[i-1]] != class) {
			p.printf("  { rank=same;\n    class%d [label=\"S_%[1]d\", shape=plaintext, style=\"\"];\n", class)
		}
		e.writeNode(p, state, initial[state])
		if class >= 0 && (i == len(order)-1 || classes[order[i+1]] != class) {
			p.text("  }").end()
			if i < len(order)-1 && classes[order[i+1]] >= 0 {
				p.printf("  class%d -> class%d [style=invis];\n", class, classes[order[i+1]])
			}
		}
	}
	for state := range p.states(len(order)) {
		for _, entry := range e.sortedRow(state) {
			p.text("  ").number(state).text(" -> ").number(int(entry.Target)).text(` [label="`, e.rate(entry), `"`)
			if class := classes[entry.Target]; class >= 0 && class < classes[state] {
				p.text(", constraint=false")
			}
			p.text("];").end()
		}
	}
	p.text("}").end()
}

func (e *export) writeNode(p *printer, state int, initial float64) {
	label, style := strings.ReplaceAll(e.chain.Describe(state), "; ", "\n"), ""
	switch {
	case state >= e.chain.kept.count:
		label, style = e.mergedName(state), `, style="rounded,filled,dashed", fillcolor=gray90`
	case e.up != nil && !e.up[state]:
		style = ", fillcolor=mistyrose"
	}
	if initial > 0 {
		style += ", peripheries=2"
	}
	if initial > 0 && len(e.rows.Initial) > 1 {
		label += "\ninitial probability " + decimal(initial)
	}
	p.text("    ").number(state).text(` [label="`, graphvizText(label), `"`, style, "];").end()
}

// graphvizEscapes covers what Graphviz would read as syntax, as an escape sequence or as an HTML entity.
var graphvizEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`)

func graphvizText(text string) string {
	return graphvizEscapes.Replace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text))
}
