package independent

import "github.com/relc/relc/internal/model"

// A group is a set of things that are coupled. The groups of a model form a union–find forest.
type group struct {
	merged *group // the group that this one has become part of, or nil
	lines  []*model.Line
}

func (g *group) find() *group {
	root := g
	for root.merged != nil {
		root = root.merged
	}
	for g != root {
		next := g.merged
		g.merged, g = root, next
	}
	return root
}

func (g *group) unite(other *group) {
	if g, other = g.find(), other.find(); g != other {
		other.merged = g
	}
}

// A table gives each thing of one kind a group, at first its own.
type table[K comparable] map[K]*group

func (t table[K]) of(key K) *group {
	if t[key] == nil {
		t[key] = &group{}
	}
	return t[key].find()
}

// A coupling sorts the things of a model into groups that evolve independently.
//
// The tree has one part for all its copies. Unless they are joined, each copy has its own instance of every group
// inside it, and these are independent too.
type coupling struct {
	root        *model.Part
	parts       table[*model.Part]
	vars        table[*model.Var]
	crews       table[*model.Crew]
	lines       table[*model.Line]
	starts      table[model.Action]
	dormancy    table[*model.Part]
	definitions table[definition]
	// fused marks the parts whose whole contents are in one group, and joined those whose copies are too.
	fused, joined map[*model.Part]bool
}

// A definition is an expression that Refs lead to, and the part in which it is read.
type definition struct {
	value model.Expr
	owner *model.Part
}

// couple finds the groups for a measure that reads the subject, from a start that may be nil.
func couple(root *model.Part, start *model.Start, subject model.Expr) *coupling {
	c := &coupling{
		root: root, parts: table[*model.Part]{}, vars: table[*model.Var]{}, crews: table[*model.Crew]{},
		lines: table[*model.Line]{}, starts: table[model.Action]{}, dormancy: table[*model.Part]{},
		definitions: table[definition]{}, fused: map[*model.Part]bool{}, joined: map[*model.Part]bool{},
	}
	for part := range root.All() {
		if !part.Absent() {
			c.addPart(part)
		}
	}
	if start != nil {
		for _, action := range start.Actions {
			c.addStart(action)
		}
	}
	for _, ref := range model.Refs(subject) {
		c.addObserved(ref)
	}
	return c
}

func (c *coupling) addPart(part *model.Part) {
	if part.Active != model.AllActive {
		c.join(part)
	}
	if part.Replaced != nil || part.Active != model.AllActive {
		c.fuse(part)
		c.read(c.parts.of(part), part, &model.Ref{Reach: model.Reach{From: part, Part: part}, Attribute: model.IsUp})
	}
	for _, line := range part.Lines {
		g := c.lines.of(line)
		if line.Kind != model.Event {
			g.unite(c.parts.of(part))
		}
		if line.Kind == model.Fails {
			g.unite(c.dormancyOf(part))
		}
		if line.CommonCause != nil {
			c.joinBetween(line.Within, part)
		}
		if line.Crew != nil {
			g.unite(c.crews.of(line.Crew))
			c.joinBetween(line.Crew.Owner, part)
		}
		c.read(g, part, line.Exprs()...)
		c.act(g, part, line.Actions)
	}
}

// addStart leaves alone the copies that an action treats all alike.
func (c *coupling) addStart(action model.Action) {
	g := c.starts.of(action)
	switch action := action.(type) {
	case *model.Move:
		if action.Count == nil {
			g.unite(c.parts.of(action.Part))
			return
		}
	case *model.Set:
		if isConstant(action.Value) {
			g.unite(c.vars.of(action.Var))
			return
		}
	}
	c.act(g, c.root, []model.Action{action})
}

// addObserved couples what a measure reads, only where it cannot be worked out from the groups: dormancy, a
// definition in a block that may be stopped, and one that is read in several copies and looks outside them.
func (c *coupling) addObserved(ref *model.Ref) {
	switch {
	case ref.Part.Absent():
	case ref.Attribute == model.IsDormant:
		c.dormancyOf(ref.Part)
	case ref.Attribute != model.EventRate:
		for _, value := range ref.Definitions() {
			looksOutside := false
			eachRef(value, func(inner *model.Ref) {
				looksOutside = looksOutside || inner.Copies() > 0 && ref.Part.CopiesIn(inner.From) > 1
			})
			if looksOutside || ref.Part.Stoppable() {
				c.parts.of(ref.Part).unite(c.define(definition{value, ref.Part}))
			}
		}
	}
}

// act couples actions, which stand in the given part, with what they read and change.
func (c *coupling) act(g *group, owner *model.Part, actions []model.Action) {
	for action := range model.AllActions(actions) {
		if value := action.Expr(); value != nil {
			c.read(g, owner, value)
		}
		switch action := action.(type) {
		case *model.Move:
			c.touch(g, owner, action.Reach, c.parts.of(action.Part))
		case *model.Set:
			c.touch(g, owner, action.Reach, c.vars.of(action.Var))
		}
	}
}

// read couples expressions, which stand in the given part, with what they read.
func (c *coupling) read(g *group, owner *model.Part, exprs ...model.Expr) {
	for _, e := range exprs {
		eachRef(e, func(ref *model.Ref) {
			if ref.Copies() > 0 {
				c.touch(g, owner, ref.Reach, c.sourceOf(ref))
			}
		})
	}
}

func (c *coupling) touch(g *group, owner *model.Part, reach model.Reach, target *group) {
	if reach.Copies() > 0 {
		g.unite(target)
		c.joinBetween(reach.From, reach.Part)
		c.joinBetween(reach.From, owner)
	}
}

// stateOf is the group of the state that a Ref reads directly, or nil if it leads to a definition.
func (c *coupling) stateOf(ref *model.Ref) *group {
	switch {
	case ref.Attribute == model.VarValue:
		return c.vars.of(ref.Var)
	case ref.Attribute == model.EventRate:
		return c.lines.of(ref.Event)
	case ref.Attribute == model.IsDormant:
		return c.dormancyOf(ref.Part)
	case ref.Attribute != model.LetValue && !ref.Part.IsBlock:
		return c.parts.of(ref.Part)
	}
	return nil
}

// sourceOf is the group of all that a Ref reads, which it couples.
func (c *coupling) sourceOf(ref *model.Ref) *group {
	if g := c.stateOf(ref); g != nil {
		return g
	}
	g := c.define(definition{ref.Definitions()[0], ref.Part})
	if ref.Part.Stoppable() {
		g.unite(c.parts.of(ref.Part))
	}
	return g
}

func (c *coupling) define(d definition) *group {
	if c.definitions[d] == nil {
		c.read(c.definitions.of(d), d.owner, d.value)
	}
	return c.definitions.of(d)
}

// dormancyOf couples a part with what makes it dormant. A part that is `active` is fused with its contents anyway.
func (c *coupling) dormancyOf(part *model.Part) *group {
	if c.dormancy[part] == nil {
		g := c.dormancy.of(part)
		for outer := part; outer != nil; outer = outer.Parent {
			if outer.DormantWhen != nil && !isConstant(outer.DormantWhen) {
				g.unite(c.define(definition{outer.DormantWhen, outer}))
				c.joinBetween(outer, part)
			}
			if outer.Active != model.AllActive || outer.Replaced != nil {
				g.unite(c.parts.of(outer))
			}
		}
	}
	return c.dormancy.of(part)
}

// joinBetween joins the copies of a part, and of the blocks around it that do not hold the outer part.
func (c *coupling) joinBetween(outer, part *model.Part) {
	for ; !outer.Within(part); part = part.Parent {
		if part.Copies > 1 {
			c.join(part)
		}
	}
}

func (c *coupling) join(part *model.Part) {
	c.joined[part] = true
	c.fuse(part)
}

func (c *coupling) fuse(part *model.Part) {
	if c.fused[part] {
		return
	}
	c.fused[part] = true
	g := c.parts.of(part)
	for _, line := range part.Lines {
		g.unite(c.lines.of(line))
	}
	for _, variable := range part.Vars {
		g.unite(c.vars.of(variable))
	}
	for _, inner := range part.Parts {
		if inner.Copies > 0 {
			c.join(inner)
			g.unite(c.parts.of(inner))
		}
	}
}

// separable reports whether a part has several copies that are independent of each other.
func (c *coupling) separable(part *model.Part) bool { return part.Copies > 1 && !c.joined[part] }

// crossed is the outermost separable part into which a Ref reaches, or nil.
func (c *coupling) crossed(ref *model.Ref) (outermost *model.Part) {
	for part := ref.Part; part != ref.From; part = part.Parent {
		if c.separable(part) {
			outermost = part
		}
	}
	return outermost
}

// settle gives each group its lines, once nothing more is to be coupled. It returns the groups that have any, and
// whether there is more than one instance of a group in all.
func (c *coupling) settle() (groups []*group, splits bool) {
	for part := range c.root.All() {
		if part.Absent() {
			continue
		}
		splits = splits || c.separable(part)
		for _, line := range part.Lines {
			g := c.lines.of(line)
			if g.lines = append(g.lines, line); len(g.lines) == 1 {
				groups = append(groups, g)
			}
		}
	}
	return groups, splits || len(groups) > 1
}

// eachRef visits the Refs in an expression, without following them.
func eachRef(e model.Expr, visit func(*model.Ref)) {
	if ref, ok := e.(*model.Ref); ok {
		visit(ref)
	}
	for _, operand := range e.Operands() {
		eachRef(operand, visit)
	}
}

func isConstant(e model.Expr) bool {
	constant := true
	eachRef(e, func(*model.Ref) { constant = false })
	return constant
}
