package rules

import (
	"fmt"
	"math"
	"strings"

	"github.com/relc/relc/statespace"
)

// class stands in for the number of failed components, which the language does not know. It is how far the
// variables have risen from their initial values, or how far they have fallen, whichever is more: a failure usually
// raises a count of failed parts, lowers a count of working ones, or does both.
func (m *Model) class(state statespace.State) int {
	const farthest = math.MaxInt32
	var risen, fallen uint64
	for _, v := range m.Variables {
		if now, first := v.Field(state), v.Field(m.Initial); now > first {
			risen += min(now-first, farthest)
		} else {
			fallen += min(first-now, farthest)
		}
	}
	return int(min(max(risen, fallen), farthest))
}

// describe lists the variables or, where there are many, those that have left their initial values.
func (m *Model) describe(state statespace.State) string {
	const mostListed = 12
	var parts []string
	for _, v := range m.Variables {
		if len(m.Variables) <= mostListed || v.Field(state) != v.Field(m.Initial) {
			parts = append(parts, v.Name+"="+v.Format(v.Get(state)))
		}
	}
	if parts == nil {
		return "the initial state"
	}
	return strings.Join(parts, ", ")
}

// An origin is the branch that causes a transition: for an action with several parts, that of the first.
type origin struct {
	action  *Action
	command *Command
	branch  *Branch
}

func (o origin) describe() string {
	switch {
	case o.action == nil:
		return "deadlock"
	case o.action.Name != "":
		return o.action.Name
	}
	const mostListed = 3
	assignments, changes := o.branch.Assignments, []string{}
	for _, a := range assignments[:min(len(assignments), mostListed)] {
		changes = append(changes, a.describe())
	}
	if len(assignments) > mostListed {
		changes = append(changes, "…")
	} else if len(assignments) == 0 {
		changes = append(changes, "no change")
	}
	return fmt.Sprintf("%s: %s (line %d)", o.command.Module, strings.Join(changes, " & "), o.branch.Position().Line)
}

// describe words an assignment anew, since the text of a renamed module has the old names.
func (a Assignment) describe() string {
	v := a.Variable
	if constant, ok := a.Value.Constant(); ok {
		return fmt.Sprintf("%s'=%s", v.Name, v.Format(constant))
	}
	if step, ok := a.Value.Step(v); ok && step != 0 {
		return fmt.Sprintf("%s'=%[1]s%+d", v.Name, step)
	}
	return v.Name + "'=…"
}
