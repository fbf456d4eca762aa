package machine

import (
	"cmp"
	"slices"

	"github.com/relc/relc/internal/model"
)

// A node is a part as the machine runs it.
type node struct {
	part     *model.Part
	parent   *node
	children []*node
	copies   int
	// path leads from the root down to the node, without the root.
	path []*node
	// fixed tells a block of which the system has exactly one copy, as it has of every block around it.
	fixed bool
	// active is the k of `active k`, or model.AllActive, and replaced tells a block that has that line.
	active   int
	replaced bool
	// watchful tells that the node, or one inside it, is active or replaced, and so must be settled after a step.
	watchful bool
	vars     []*model.Var
	lines    []*model.Line

	// A group of the node has size cells. Its list starts at the cell slot of its parent's group.
	size, slot int
	// up and dormant are read in a group of the node. A nil dormant never holds.
	up, dormant condition
	// standby holds in a copy that could fill a vacancy.
	standby condition
	// rulesFrom has a component's rules by their state, and rules a block's.
	rulesFrom [][]*rule
	rules     []*rule

	layout
}

func (n *node) isBlock() bool { return n.part.IsBlock }

func (n *node) hasSpares() bool { return n.active != model.AllActive }

// outermost returns the node, or the one around it, whose parent is fixed and which is not fixed itself. It is nil
// for a fixed node.
func (n *node) outermost() *node {
	for _, step := range n.path {
		if !step.fixed {
			return step
		}
	}
	return nil
}

// below returns the steps from a node down to one inside it.
func (n *node) below(outer *node) []*node { return n.path[len(outer.path):] }

func (n *node) within(outer *node) bool {
	depth := len(outer.path)
	return depth == 0 || depth <= len(n.path) && n.path[depth-1] == outer
}

// visit calls a function on the node and on all inside it, each before its children.
func (n *node) visit(f func(*node)) {
	f(n)
	for _, child := range n.children {
		child.visit(f)
	}
}

// A selection is what the machine keeps of the model.
type selection struct {
	shells      map[*model.Part]*model.Part // each with only the members that are kept
	substitutes map[*model.Line]*model.Line
}

func (s selection) linesOf(part *model.Part) []*model.Line {
	lines := slices.Clone(part.Lines)
	for i, line := range lines {
		lines[i] = cmp.Or(s.substitutes[line], line)
	}
	return lines
}

func selectSubset(root *model.Part, subset *Subset) selection {
	if subset == nil {
		return selection{}
	}
	s := selection{shells: make(map[*model.Part]*model.Part), substitutes: subset.Substitutes}
	s.shell(root)
	for _, part := range subset.Parts {
		if part.Parent != nil {
			s.shell(part.Parent).Parts = append(s.shell(part.Parent).Parts, part)
		}
	}
	for _, variable := range subset.Vars {
		s.shell(variable.Owner).Vars = append(s.shell(variable.Owner).Vars, variable)
	}
	for _, event := range subset.Events {
		s.shell(event.Owner).Lines = append(s.shell(event.Owner).Lines, event)
	}
	for _, shell := range s.shells {
		slices.SortFunc(shell.Parts, func(a, b *model.Part) int { return cmp.Compare(a.Order, b.Order) })
		shell.Parts = slices.Compact(shell.Parts)
	}
	for _, part := range subset.Parts {
		for inner := range part.All() {
			delete(s.shells, inner)
		}
	}
	return s
}

func (s selection) shell(block *model.Part) *model.Part {
	if s.shells[block] == nil {
		s.shells[block] = &model.Part{Copies: 1, Active: model.AllActive}
		if block.Parent != nil {
			s.shell(block.Parent).Parts = append(s.shell(block.Parent).Parts, block)
		}
	}
	return s.shells[block]
}

// newNode makes the tree of nodes for a part, or returns nil if it has no copies.
func (c *compiler) newNode(part *model.Part, parent *node, kept selection) *node {
	contents := cmp.Or(kept.shells[part], part)
	n := &node{
		part: part, parent: parent, copies: contents.Copies, active: contents.Active, replaced: contents.Replaced != nil,
		vars: contents.Vars, lines: kept.linesOf(contents), size: headerCells + len(contents.Vars),
	}
	if n.copies == 0 {
		return nil
	}
	n.fixed = part.IsBlock && n.copies == 1 && (parent == nil || parent.fixed)
	n.watchful = n.replaced || n.hasSpares()
	if parent != nil {
		n.path = append(slices.Clip(parent.path), n)
	}
	c.nodes[part] = n
	for i, variable := range n.vars {
		c.varCells[variable] = headerCells + i
	}
	for _, inner := range contents.Parts {
		if child := c.newNode(inner, n, kept); child != nil {
			child.slot = n.size
			n.children, n.size, n.watchful = append(n.children, child), n.size+1, n.watchful || child.watchful
		}
	}
	return n
}
