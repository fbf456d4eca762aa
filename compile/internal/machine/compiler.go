package machine

import (
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A condition or a number is a compiled expression. It is read in a group of the node for which it was compiled.
type (
	condition func(*world, group) bool
	number    func(*world, group) exact.Number
)

// A compiler turns expressions and actions into closures, in which every name has become a position.
type compiler struct {
	machine  *Machine
	nodes    map[*model.Part]*node
	varCells map[*model.Var]int
	crews    map[*model.Crew]*crew
	// A definition is compiled once, for the node that owns it.
	conditionLets map[*model.Let]condition
	numberLets    map[*model.Let]number
	events        map[*model.Line]*rule
	definitions   int

	// The rest is for the scope onPacked, once the state is laid out.
	surveyor          *surveyor
	probes            int
	probedDefinitions map[model.Expr]number
}

func newCompiler(m *Machine, root *model.Part, subset *Subset) *compiler {
	c := &compiler{
		machine: m, nodes: make(map[*model.Part]*node), varCells: make(map[*model.Var]int), crews: make(map[*model.Crew]*crew),
		conditionLets: make(map[*model.Let]condition), numberLets: make(map[*model.Let]number), events: make(map[*model.Line]*rule),
		probedDefinitions: make(map[model.Expr]number),
	}
	m.root = c.newNode(root, nil, selectSubset(root, subset))
	return c
}

func (c *compiler) compileParts(root *node) {
	root.visit(func(n *node) {
		if n.replaced || n.hasSpares() {
			up := c.up(n)
			n.standby = func(w *world, g group) bool { return !w.active(g) && up(w, g) }
		}
		c.compileLines(n)
	})
}

// A rememberedValue is the last value of a definition. Without it, a chain of lets that each use the one before twice
// would take exponential time.
type rememberedValue struct {
	version uint64
	group   group
	holds   bool
	number  exact.Number
}

func (w *world) definition(index int) *rememberedValue {
	if index >= len(w.definitions) {
		w.definitions = append(w.definitions, make([]rememberedValue, index+1-len(w.definitions))...)
	}
	return &w.definitions[index]
}

func (c *compiler) rememberCondition(holds condition) condition {
	index := c.definitions
	c.definitions++
	return func(w *world, g group) bool {
		if last := w.definition(index); last.version == w.version && last.group == g {
			return last.holds
		}
		result := holds(w, g)
		last := w.definition(index)
		last.version, last.group, last.holds = w.version, g, result
		return result
	}
}

func (c *compiler) rememberNumber(value number) number {
	index := c.definitions
	c.definitions++
	return func(w *world, g group) exact.Number {
		if last := w.definition(index); last.version == w.version && last.group == g {
			return last.number
		}
		result := value(w, g)
		*w.definition(index) = rememberedValue{version: w.version, group: g, number: result}
		return result
	}
}

// up returns the condition that a copy of a node is up.
func (c *compiler) up(n *node) condition {
	switch {
	case n.up != nil:
	case n.isBlock():
		holds := c.condition(n, n.part.Up)
		n.up = c.rememberCondition(func(w *world, g group) bool { return w.state(g) == running && holds(w, g) })
	default:
		states := n.part.States
		n.up = func(w *world, g group) bool { return w.state(g) >= 0 && states[w.state(g)].Up }
	}
	return n.up
}

// dormant returns the condition that a copy of a node is dormant, or nil if none ever is.
func (c *compiler) dormant(n *node) condition {
	if n == nil {
		return nil
	}
	if n.dormant != nil {
		return n.dormant
	}
	spares, outer, own := n.hasSpares(), c.dormant(n.parent), c.optionalCondition(n, n.part.DormantWhen)
	if spares || outer != nil || own != nil {
		n.dormant = c.rememberCondition(func(w *world, g group) bool {
			return spares && !w.active(g) || outer != nil && outer(w, w.parent(g)) || own != nil && own(w, g)
		})
	}
	return n.dormant
}

// A route leads from a group to the groups that a model.Reach stands for: some levels up, and then down a path.
type route struct {
	levels int
	path   []*node
	to     *node
}

// route finds the way from a node to a reach. There is none if the machine has no copy of the part.
func (c *compiler) route(scope *node, reach model.Reach) (route, bool) {
	from, to := c.nodes[reach.From], c.nodes[reach.Part]
	if to == nil {
		return route{}, false
	}
	if !scope.within(from) {
		from = c.machine.root
	}
	return route{levels: len(scope.path) - len(from.path), path: to.below(from), to: to}, true
}

func (r route) stays() bool { return r.levels == 0 && len(r.path) == 0 }

// follow returns the one group at the end of a route.
func (r route) follow(w *world, g group) group { return w.descend(w.climb(g, r.levels), r.path) }

// leftOut is the fault of reading what a subset does not have.
func leftOut(ref *model.Ref) *model.Fault {
	return &model.Fault{Diagnostic: lang.Errorf(ref.Part.Span, "`%s` is read by a piece of the model that was to run without it", ref.Part.Path())}
}

// conditionOf returns what a Ref reads in a group of its own part.
func (c *compiler) conditionOf(n *node, ref *model.Ref) condition {
	switch ref.Attribute {
	case model.IsUp:
		return c.up(n)
	case model.IsDown:
		up := c.up(n)
		return func(w *world, g group) bool { return !up(w, g) }
	case model.IsDormant:
		if dormant := c.dormant(n); dormant != nil {
			return dormant
		}
		return c.condition(n, model.Truth(false))
	case model.InState:
		state := ref.State
		return func(w *world, g group) bool { return w.state(g) == state }
	case model.VarValue:
		if cell, kept := c.varCells[ref.Var]; kept {
			return func(w *world, g group) bool { return w.cells[g+cell] != 0 }
		}
		return c.condition(n, leftOut(ref))
	}
	if c.conditionLets[ref.Let] == nil {
		c.conditionLets[ref.Let] = c.rememberCondition(c.condition(n, ref.Let.Value))
	}
	return c.conditionLets[ref.Let]
}

// numberOf returns what a Ref reads in a group of its own part.
func (c *compiler) numberOf(n *node, ref *model.Ref) number {
	switch ref.Attribute {
	case model.VarValue:
		if cell, kept := c.varCells[ref.Var]; kept {
			return func(w *world, g group) exact.Number { return exact.Int(w.cells[g+cell]) }
		}
	case model.EventRate:
		if event := c.events[ref.Event]; event != nil {
			return event.currentRate
		}
	default:
		if c.numberLets[ref.Let] == nil {
			c.numberLets[ref.Let] = c.rememberNumber(c.number(n, ref.Let.Value))
		}
		return c.numberLets[ref.Let]
	}
	return c.number(n, leftOut(ref))
}
