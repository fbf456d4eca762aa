package machine

import (
	"fmt"
	"strings"

	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/statespace"
)

// describe lists what is not as in a new system: "pump.motor failed, 2 of raids {1 of disks rebuilding}, tasks = 3".
func (m *Machine) describe(state statespace.State) string {
	w := m.worker()
	defer m.workers.Put(w)
	switch facts := w.load(state).facts(m.root, rootGroup, ""); {
	case w.state(rootGroup) == awaiting:
		return "system awaiting replacement"
	case len(facts) == 0:
		return "all ok"
	default:
		return strings.Join(facts, ", ")
	}
}

// facts words the contents of a block's group, with a prefix before each name.
func (w *world) facts(n *node, g group, prefix string) (facts []string) {
	if w.state(g) != running {
		return nil
	}
	for _, child := range n.children {
		for inner, nth := w.first(child, g), 1; inner != noGroup; inner, nth = w.next(inner), nth+1 {
			facts = append(facts, w.factsOfGroup(child, inner, prefix+child.part.Name, nth)...)
		}
	}
	for i, variable := range n.vars {
		switch value := w.cells[g+headerCells+i]; {
		case value == int(variable.Initial):
		case variable.IsCondition:
			facts = append(facts, fmt.Sprintf("%s%s = %t", prefix, variable.Name, value != 0))
		default:
			facts = append(facts, fmt.Sprintf("%s%s = %d", prefix, variable.Name, value))
		}
	}
	return facts
}

// factsOfGroup words the nth group of a part.
func (w *world) factsOfGroup(n *node, g group, name string, nth int) []string {
	var words, inside []string
	if condition := w.conditionInWords(n, g); condition != "" {
		words = append(words, condition)
	}
	switch {
	case n.copies == 1:
		inside = w.facts(n, g, name+".")
	case n.packing == listed:
		name = fmt.Sprintf("%s[%d]", name, nth)
		inside = w.facts(n, g, name+".")
	default:
		name = fmt.Sprintf("%d of %s", w.copies(g), name)
		if facts := w.facts(n, g, ""); len(facts) > 0 {
			words = append(words, "{"+strings.Join(facts, ", ")+"}")
		}
	}
	// How many counted copies that are as new stand by follows from the others.
	if n.hasSpares() && n.standby(w, g) && (len(words) > 0 || n.packing == listed) {
		words = append(words, "on standby")
	}
	w.takeFault()
	if len(words) == 0 {
		return inside
	}
	return append([]string{name + " " + strings.Join(words, " ")}, inside...)
}

// conditionInWords is the state of a copy, or empty for a new one.
func (w *world) conditionInWords(n *node, g group) string {
	state, phases := w.state(g), w.cells[g+phaseCell]
	switch {
	case state == awaiting:
		return "awaiting replacement"
	case state == model.OK && phases == 0:
		return ""
	case phases == 0:
		return n.part.States[state].Name
	}
	var progress []string
	for _, r := range n.rulesFrom[state] {
		if all := r.line.Phases; all > 1 {
			progress, phases = append(progress, fmt.Sprintf("%d of %d", phases%all+1, all)), phases/all
		}
	}
	return fmt.Sprintf("%s (phase %s)", n.part.States[state].Name, strings.Join(progress, " and "))
}

// describeCause words a transition, in the same way for every copy: "units.processor fails (hard)".
func (m *Machine) describeCause(cause int) string {
	cause = max(cause, ^cause)
	line, how := m.rules[cause/int(variants)].line, variant(cause%int(variants))
	owner := line.Owner.Path()
	switch line.Kind {
	case model.Event:
		return "event " + line.Owner.Member(line.Name)
	case model.Replaced:
		return owner + " is replaced"
	}
	from, to := line.Owner.States[line.From].Name, line.Owner.States[line.To].Name
	switch {
	case how == byOnePhase:
		return fmt.Sprintf("%s ends a phase on the way from %s to %s", owner, from, to)
	case line.Kind == model.Arrow:
		return fmt.Sprintf("%s goes from %s to %s", owner, from, to)
	case line.Kind == model.Repaired:
		return owner + " is repaired" + details(from)
	case how == uncovered:
		return owner + " fails" + details(to, "uncovered")
	case how == byCommonCause:
		return owner + " fails" + details(to, "common cause")
	}
	return owner + " fails" + details(to)
}

// details puts a failure mode, unless it is the default one, and further words in brackets.
func details(mode string, more ...string) string {
	if mode != "failed" {
		more = append([]string{mode}, more...)
	}
	if len(more) == 0 {
		return ""
	}
	return " (" + strings.Join(more, ", ") + ")"
}
