package rules

import (
	"sync"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/statespace"
)

// A machine is a Model, compiled.
type machine struct {
	commands []command
	blocks   []block  // of blockSize commands each
	causes   []origin // the first is the self-loop of a deadlock
	workers  sync.Pool
}

type command struct {
	action   *Action
	parts    int                    // how many the action has
	part     int                    // the command's own
	rest     func(*expr.Frame) bool // what the block's tables leave of the guard; nil if nothing
	branches []branch
}

type branch struct {
	source  *Branch
	cause   int
	rate    float64
	varying func(*expr.Frame) float64 // replaces rate, unless it is nil
	updates []update
}

// An update makes the content of a variable's field (old & keep) + offset + value.
type update struct {
	variable            *expr.Variable
	keep, offset, width uint64
	value               func(*expr.Frame) int64 // nil for a constant or a constant step
}

// System returns the model as a successor function, and a bound on the roundings in each of its rates.
func (m *Model) System(compiler *expr.Compiler) (system statespace.System, roundings int) {
	compiled := &machine{causes: []origin{{}}}
	sieve := newSieve(compiler, len(m.Initial))
	for _, action := range m.Actions {
		ofAction := len(action.Parts) - 1
		for part, commands := range action.Parts {
			ofPart := 0
			for _, source := range commands {
				c := command{action: action, parts: len(action.Parts), part: part, rest: sieve.add(source.Guard)}
				for _, b := range source.Branches {
					next, ofRate := compileBranch(compiler, b, len(compiled.causes))
					c.branches, ofPart = append(c.branches, next), max(ofPart, ofRate)
					compiled.causes = append(compiled.causes, origin{action, source, b})
				}
				compiled.commands = append(compiled.commands, c)
			}
			ofAction += ofPart
		}
		roundings = max(roundings, ofAction)
	}
	compiled.blocks = sieve.blocks
	return statespace.System{
		Words:         len(m.Initial),
		Initial:       statespace.Distribution{{State: m.Initial, Probability: 1}},
		Successors:    compiled.successors,
		Class:         m.class,
		Describe:      m.describe,
		DescribeCause: func(cause int) string { return compiled.causes[cause].describe() },
	}, roundings
}

func compileBranch(compiler *expr.Compiler, source *Branch, cause int) (compiled branch, roundings int) {
	rate := compiler.Double(source.Rate)
	compiled = branch{source: source, cause: cause, varying: rate.Value}
	if !source.Rate.Varies() {
		var frame expr.Frame
		frame.Enter(nil)
		if value := rate.Value(&frame); frame.Fault == nil {
			compiled.rate, compiled.varying = value, nil
		}
	}
	for _, assignment := range source.Assignments {
		v := assignment.Variable
		next := update{variable: v, width: v.Width(), offset: uint64(-v.Low)}
		if constant, ok := assignment.Value.Constant(); ok {
			next.offset += uint64(constant)
		} else if step, ok := assignment.Value.Step(v); ok {
			next.keep, next.offset = ^uint64(0), uint64(step)
		} else {
			next.value = compiler.Int(assignment.Value)
		}
		compiled.updates = append(compiled.updates, next)
	}
	return compiled, rate.Roundings
}
