package independent

import (
	"cmp"
	"slices"

	"github.com/relc/relc/internal/model"
)

// An extract is one instance of a group, as a model of its own. It copies only what the group's lines and measures
// come to use, and one copy of each separable part.
type extract struct {
	*coupling
	group  *group
	copied struct {
		parts map[*model.Part]*model.Part
		vars  map[*model.Var]*model.Var
		crews map[*model.Crew]*model.Crew
		lets  map[*model.Let]*model.Let
		lines map[*model.Line]*model.Line
		ups   map[*model.Part]bool
	}
}

// modelOf returns a group's model. Its system is up while the given condition holds, unless that is nil. That
// condition, and those of the measures, may stand in any part of which the model has one copy.
func (c *coupling) modelOf(whole *model.Model, g *group, up model.Expr, measures []model.Measure, start *model.Start) *model.Model {
	x := &extract{coupling: c, group: g}
	x.copied.parts, x.copied.ups = map[*model.Part]*model.Part{}, map[*model.Part]bool{}
	x.copied.vars, x.copied.crews = map[*model.Var]*model.Var{}, map[*model.Crew]*model.Crew{}
	x.copied.lets, x.copied.lines = map[*model.Let]*model.Let{}, map[*model.Line]*model.Line{}
	m := &model.Model{Root: x.part(c.root), HasUnits: whole.HasUnits}
	for _, line := range g.lines {
		x.line(line)
	}
	start = x.start(start)
	for _, measure := range measures {
		measure.Start, measure.Target, measure.Reward = start, x.fromRoot(measure.Target), x.fromRoot(measure.Reward)
		m.Measures = append(m.Measures, &measure)
	}
	if up != nil {
		m.Root.Up = x.fromRoot(up)
	}
	for _, part := range x.copied.parts {
		slices.SortFunc(part.Parts, func(a, b *model.Part) int { return cmp.Compare(a.Order, b.Order) })
	}
	for order, part := range slices.Collect(m.Root.All()) {
		part.Order = order
	}
	return m
}

func (x *extract) part(original *model.Part) *model.Part {
	if original == nil {
		return nil
	}
	if part := x.copied.parts[original]; part != nil {
		return part
	}
	part := new(*original)
	part.Lines, part.Parts, part.Vars, part.Crews, part.Replaced, part.DormantWhen = nil, nil, nil, nil, nil, nil
	x.copied.parts[original] = part
	if x.separable(original) {
		part.Copies = 1
	}
	if part.IsBlock {
		part.Up = model.Truth(true)
	}
	if part.Parent = x.part(original.Parent); part.Parent != nil {
		part.Parent.Parts = append(part.Parent.Parts, part)
	}
	part.CoveredBy = x.part(original.CoveredBy)
	if when := original.DormantWhen; when != nil && (isConstant(when) || x.definitions.of(definition{when, original}) == x.group) {
		part.DormantWhen = x.expr(when)
	}
	if original.Active != model.AllActive || original.Replaced != nil {
		x.needUp(original)
	}
	return part
}

func (x *extract) needUp(original *model.Part) {
	if original.IsBlock && !original.Absent() && !x.copied.ups[original] {
		x.copied.ups[original] = true
		x.part(original).Up = x.expr(original.Up)
	}
}

func (x *extract) line(original *model.Line) *model.Line {
	if line := x.copied.lines[original]; line != nil {
		return line
	}
	line := new(*original)
	x.copied.lines[original] = line
	line.Owner, line.Within, line.Crew = x.part(original.Owner), x.part(original.Within), x.crew(original.Crew)
	line.Owner.Lines = append(line.Owner.Lines, line)
	if line.Kind == model.Replaced {
		line.Owner.Replaced = line
	}
	for _, e := range []*model.Expr{&line.Rate, &line.When, &line.Priority, &line.DormantRate, &line.Coverage, &line.CommonCause} {
		*e = x.expr(*e)
	}
	line.Actions = x.actions(original.Actions)
	return line
}

func (x *extract) crew(original *model.Crew) *model.Crew {
	if original != nil && x.copied.crews[original] == nil {
		crew := new(*original)
		x.copied.crews[original] = crew
		crew.Owner = x.part(original.Owner)
		crew.Owner.Crews = append(crew.Owner.Crews, crew)
	}
	return x.copied.crews[original]
}

func (x *extract) variable(original *model.Var) *model.Var {
	if original != nil && x.copied.vars[original] == nil {
		variable := new(*original)
		x.copied.vars[original] = variable
		variable.Owner = x.part(original.Owner)
		variable.Owner.Vars = append(variable.Owner.Vars, variable)
	}
	return x.copied.vars[original]
}

func (x *extract) let(original *model.Let) *model.Let {
	if original != nil && x.copied.lets[original] == nil {
		let := new(*original)
		x.copied.lets[original] = let
		let.Owner, let.Value = x.part(original.Owner), x.expr(original.Value)
	}
	return x.copied.lets[original]
}

// start keeps the actions that concern the group.
func (x *extract) start(original *model.Start) *model.Start {
	if original == nil {
		return nil
	}
	own := slices.DeleteFunc(slices.Clone(original.Actions), func(action model.Action) bool { return x.starts.of(action) != x.group })
	return &model.Start{Name: original.Name, Span: original.Span, Actions: x.actions(own)}
}

func (x *extract) actions(originals []model.Action) (actions []model.Action) {
	for _, action := range originals {
		switch action := action.(type) {
		case *model.Move:
			move := *action
			move.Reach, move.Count = x.reach(move.Reach), x.expr(move.Count)
			actions = append(actions, &move)
		case *model.Set:
			set := *action
			set.Reach, set.Var, set.Value = x.reach(set.Reach), x.variable(set.Var), x.expr(set.Value)
			actions = append(actions, &set)
		case *model.Branch:
			branch := *action
			branch.Condition, branch.Probability = x.expr(branch.Condition), x.expr(branch.Probability)
			branch.Then, branch.Else = x.actions(branch.Then), x.actions(branch.Else)
			actions = append(actions, &branch)
		}
	}
	return actions
}

func (x *extract) reach(original model.Reach) model.Reach {
	return model.Reach{From: x.part(original.From), Part: x.part(original.Part)}
}

func (x *extract) expr(e model.Expr) model.Expr {
	if e == nil {
		return nil
	}
	original, ok := e.(*model.Ref)
	if !ok {
		return model.MapOperands(e, x.expr)
	}
	ref := *original
	ref.Reach, ref.Var, ref.Let = x.reach(ref.Reach), x.variable(ref.Var), x.let(ref.Let)
	switch ref.Attribute {
	case model.IsUp, model.IsDown:
		x.needUp(original.Part)
	case model.EventRate:
		ref.Event = x.line(ref.Event)
	}
	return &ref
}

// fromRoot copies an expression so that it can be read in the root.
func (x *extract) fromRoot(e model.Expr) model.Expr {
	if e = x.expr(e); e != nil {
		eachRef(e, func(ref *model.Ref) { ref.From = x.part(x.root) })
	}
	return e
}
