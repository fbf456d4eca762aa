package kronecker

import (
	"cmp"
	"slices"

	"github.com/relc/relc/compile/internal/machine"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A submodel is a piece of the system that runs by itself.
type submodel struct {
	name  string
	index int
	machine.Subset
	shares []share
}

// A share is what a synchronised transition does in one submodel, as a line that concerns no other.
type share struct {
	line  *model.Line
	event int
}

// A group is the submodels that something concerns, each once.
type group []*submodel

func (g group) with(others ...*submodel) group {
	for _, other := range others {
		if !slices.Contains(g, other) {
			g = append(slices.Clip(g), other)
		}
	}
	return g
}

// A division is a model split into submodels.
type division struct {
	root      *model.Part
	submodels []*submodel
	events    int // the number of synchronised transitions

	ofPart  map[*model.Part]*submodel // by the top-level part
	ofVar   map[*model.Var]*submodel  // by the var of the system
	ofCrew  map[*model.Crew]*submodel
	ofEvent map[*model.Line]group // for the measures that read the rate of an event
	read    map[model.Expr]group
	// claimant gets the vars of the system that are met for the first time. Without one, each is a submodel.
	claimant *submodel
}

func divide(root *model.Part) (*division, error) {
	if root.Replaced != nil {
		return nil, refusal(root.Replaced.Span, "the model is not of product form, since a replacement of the system depends on all its parts")
	}
	d := &division{
		root: root, ofEvent: map[*model.Line]group{}, read: map[model.Expr]group{},
		ofPart: map[*model.Part]*submodel{}, ofVar: map[*model.Var]*submodel{}, ofCrew: map[*model.Crew]*submodel{},
	}
	for _, part := range root.Parts {
		if part.Copies > 0 {
			d.ofPart[part] = d.add(part.Name)
			d.ofPart[part].Parts = []*model.Part{part}
		}
	}
	for _, own := range d.submodels {
		d.claimant = own
		if err := d.addLines(own); err != nil {
			return nil, err
		}
	}
	d.claimant = nil
	for _, variable := range root.Vars {
		d.homeOfVar(variable)
	}
	if len(d.submodels) == 0 {
		d.add(root.Name)
	}
	for _, event := range root.Lines {
		if err := d.addLine(event, nil); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *division) add(name string) *submodel {
	added := &submodel{name: name, index: len(d.submodels)}
	added.Substitutes = map[*model.Line]*model.Line{}
	d.submodels = append(d.submodels, added)
	return added
}

// addLines takes in the lines of a top-level part.
func (d *division) addLines(own *submodel) error {
	check := func(at lang.Span, how string, ref *model.Ref) error {
		if concerned := (group{own}).with(d.reads(ref)...); len(concerned) > 1 {
			return refusal(at, "the model is not of product form, since `%s` %s `%s`", ref.Part.Path(), how, concerned[1].name)
		}
		return nil
	}
	for part := range own.Parts[0].All() {
		if part.Absent() {
			continue
		}
		self := model.Reach{From: part, Part: part}
		if part.IsBlock && (part.Replaced != nil || part.Active != model.AllActive) {
			if err := check(part.Span, "is stopped or relieved by the state of", &model.Ref{Reach: self, Attribute: model.IsUp}); err != nil {
				return err
			}
		}
		for _, line := range part.Lines {
			if line.Kind == model.Fails {
				if err := check(line.Span, "is made dormant by the state of", &model.Ref{Reach: self, Attribute: model.IsDormant}); err != nil {
					return err
				}
			}
			if err := d.addLine(line, own); err != nil {
				return err
			}
		}
	}
	return nil
}

// addLine takes in a line of a submodel or, for nil, an event of the system.
func (d *division) addLine(line *model.Line, own *submodel) error {
	var concerned group
	if own != nil {
		concerned = group{own}
	}
	concerned = concerned.with(d.reads(line.Exprs()...)...).with(d.actsOn(line.Actions...)...)
	if len(concerned) == 0 && d.ofCrew[line.Crew] != nil {
		concerned = group{d.ofCrew[line.Crew]}
	}
	home := d.only(concerned)
	if home == nil {
		d.ofEvent[line] = concerned
		return d.synchronise(line, concerned, own)
	}
	if own == nil {
		home.Events, d.ofEvent[line] = append(home.Events, line), group{home}
	}
	return d.employ(line, home)
}

// employ refuses a line whose crew also works for another submodel.
func (d *division) employ(line *model.Line, own *submodel) error {
	if line.Crew == nil {
		return nil
	}
	if other := d.ofCrew[line.Crew]; other != nil && other != own {
		return refusal(line.Span, "the model is not of product form, since `%s` and `%s` share the crew `%s`", other.name, own.name, line.Crew.Name)
	}
	d.ofCrew[line.Crew] = own
	return nil
}

func (d *division) homeOfVar(variable *model.Var) *submodel {
	if d.ofVar[variable] == nil {
		home := d.claimant
		if home == nil {
			home = d.add(variable.Name)
		}
		home.Vars, d.ofVar[variable] = append(home.Vars, variable), home
	}
	return d.ofVar[variable]
}

// reaches returns the submodel, if any, that holds a part or one of its vars.
func (d *division) reaches(reach model.Reach, variable *model.Var) group {
	part := reach.Part
	switch {
	case part.Absent(), part == d.root && variable == nil:
		return nil
	case part == d.root:
		return group{d.homeOfVar(variable)}
	}
	for part.Parent != d.root {
		part = part.Parent
	}
	return group{d.ofPart[part]}
}

// reads returns the submodels whose state the expressions read.
func (d *division) reads(exprs ...model.Expr) (all group) {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		read, known := d.read[e]
		if !known {
			read = d.reads(e.Operands()...)
			if ref, ok := e.(*model.Ref); ok && !ref.Part.Absent() {
				read = d.reaches(ref.Reach, ref.Var).with(d.reads(ref.Definitions()...)...)
				if ref.Attribute == model.EventRate {
					read = read.with(d.ofEvent[ref.Event]...)
				}
			}
			d.read[e] = read
		}
		all = all.with(read...)
	}
	return all
}

// actsOn returns the submodels that the actions read or change.
func (d *division) actsOn(actions ...model.Action) (all group) {
	for action := range model.AllActions(actions) {
		switch action := action.(type) {
		case *model.Move:
			all = all.with(d.reaches(action.Reach, nil)...)
		case *model.Set:
			all = all.with(d.reaches(action.Reach, action.Var)...)
		}
		all = all.with(d.reads(action.Expr())...)
	}
	return all
}

// only returns the one submodel of a group, or any for an empty one. It is nil if there are several.
func (d *division) only(concerned group) *submodel {
	switch len(concerned) {
	case 0:
		return d.submodels[0]
	case 1:
		return concerned[0]
	}
	return nil
}

// unfold returns what a Ref to a single copy stands for, or nil if it reads a state itself.
func unfold(ref *model.Ref) model.Expr {
	inScope := ref.From == ref.Part || ref.Part.CopiesIn(nil) == 1
	if !inScope || ref.Part.Stoppable() || !ref.Part.IsBlock && ref.Attribute != model.LetValue {
		return nil
	}
	switch ref.Attribute {
	case model.IsUp:
		return ref.Part.Up
	case model.IsDown:
		return &model.Not{Operand: ref.Part.Up}
	case model.LetValue:
		return ref.Let.Value
	case model.EventRate:
		if ref.Event.Crew == nil {
			return &model.If{Condition: cmp.Or[model.Expr](ref.Event.When, model.Truth(true)), Then: ref.Event.Rate, Else: zero}
		}
	}
	return nil
}
