package recovery

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
)

// maxPlaces is the most places of one unit.
const maxPlaces = 10_000

// A unit is a component, a var, or a block that is replaced.
type unit struct {
	part     *model.Part // the component or block, or the owner of the var
	variable *model.Var
	// places are grouped by state or value. A block has two states: running, and awaiting replacement.
	places [][]*place
	home   *place
	waits  []*place // the waits for replacement of the blocks around the unit, innermost first
}

// The states of a block.
const (
	running = iota
	awaiting
)

// A place is where one copy of a unit may be.
type place struct {
	*unit
	state   int // for a var, its value less its least one
	weight  float64
	reached bool
	// fleeting tells that a copy here brings down a block that is replaced, so that no state has one.
	fleeting bool
	steps    []step   // by the unit's own lines
	pushes   []*place // where actions may take a copy
	aids     []aid
}

// A step is a line of a copy, or one phase of it.
type step struct {
	line      *model.Line
	rate      enclosure.Real // with a worker to itself, if it needs one
	to        []*place       // one of these
	uncovered *place         // or this, unless it is nil
	coverage  enclosure.Real
	fires     bool // whether the line's actions are carried out
}

func (p *proof) findUnits(root *model.Part) error {
	for part := range root.All() {
		if part.Absent() {
			continue
		}
		for _, line := range part.Lines {
			if p.rateOf(line, nil).Upper > 0 {
				p.lines = append(p.lines, line)
			}
		}
		var err error
		switch {
		case !part.IsBlock:
			err = p.addComponent(part)
		case part.Replaced != nil:
			err = p.addBlock(part)
		}
		if err != nil {
			return err
		}
		for _, variable := range part.Vars {
			if err := p.addVar(variable); err != nil {
				return err
			}
		}
	}
	return nil
}

// addUnit adds a unit with the given number of places for each state. It lies inside the given block, or none.
func (p *proof) addUnit(u *unit, inside *model.Part, sizes []int, homeState int) *unit {
	for state, size := range sizes {
		places := make([]*place, size)
		for i := range places {
			places[i] = &place{unit: u, state: state, weight: math.Inf(1)}
		}
		u.places = append(u.places, places)
	}
	for ; inside != nil; inside = inside.Parent {
		if inside.Replaced != nil {
			u.waits = append(u.waits, p.ofPart[inside].places[awaiting][0])
		}
	}
	u.home = u.places[homeState][0]
	p.units = append(p.units, u)
	return u
}

func (p *proof) addComponent(part *model.Part) error {
	sizes := slices.Repeat([]int{1}, len(part.States))
	for _, line := range part.Lines {
		if sizes[line.From] *= line.Phases; sizes[line.From] > maxPlaces {
			return obstacle(line.Span, "the delays of `%s` have more than %d phases together", part.Path(), maxPlaces)
		}
	}
	u := p.addUnit(&unit{part: part}, part.Parent, sizes, model.OK)
	p.ofPart[part] = u
	strides := slices.Repeat([]int{1}, len(part.States)) // a place's index has a digit for each line's phase
	for _, line := range part.Lines {
		places, stride := u.places[line.From], strides[line.From]
		strides[line.From] *= line.Phases
		last := p.lastStep(u, line)
		for i, from := range places {
			switch {
			case last.rate.Upper == 0:
			case i/stride%line.Phases == line.Phases-1:
				from.steps = append(from.steps, last)
			default:
				from.steps = append(from.steps, step{line: line, rate: last.rate, to: places[i+stride:][:1]})
			}
		}
	}
	return nil
}

// lastStep is the phase in which a component's line fires.
func (p *proof) lastStep(u *unit, line *model.Line) step {
	given := assume(u.places[line.From][0], u.part)
	last := step{
		line: line, rate: p.rateOf(line, given).Scale(float64(line.Phases)), to: u.entering(line.From, line.To), fires: true,
	}
	if line.Coverage != nil {
		if last.coverage = p.rangeOf(line.Coverage, given).Clamp(0, 1); last.coverage.Lower < 1 {
			last.uncovered = u.places[u.part.Uncovered][0]
		}
	}
	return last
}

// entering lists the places in which a component may be after a move between two states.
func (u *unit) entering(from, to int) []*place {
	if from == to {
		return u.places[to]
	}
	return u.places[to][:1]
}

func (p *proof) addBlock(block *model.Part) error {
	for _, ref := range model.Refs(block.Up) {
		own := ref.Part.Within(block) && (ref.From.Within(block) || block.CopiesIn(ref.From) == 1)
		if argument := ref.Attribute == model.LetValue && block.Within(ref.Part) && ref.Copies() == 1; !own && !argument {
			return obstacle(block.UpWhen, "`%s` is replaced when it is down, and that depends on `%s`, which is not its own part",
				block.Path(), ref.Part.Path())
		}
	}
	u := p.addUnit(&unit{part: block}, block.Parent, []int{running: 1, awaiting: 1}, running)
	p.ofPart[block] = u
	wait := u.places[awaiting][0]
	if rate := p.rateOf(block.Replaced, nil); rate.Upper > 0 {
		wait.steps = []step{{line: block.Replaced, rate: rate, to: u.places[running], fires: true}}
	}
	return nil
}

func (p *proof) addVar(variable *model.Var) error {
	if float64(variable.High)-float64(variable.Low) >= maxPlaces {
		return obstacle(variable.Span, "`%s` has more than %d values", variable.Owner.Member(variable.Name), maxPlaces)
	}
	sizes := slices.Repeat([]int{1}, int(variable.High-variable.Low)+1)
	u := &unit{part: variable.Owner, variable: variable}
	p.ofVar[variable] = p.addUnit(u, variable.Owner, sizes, int(variable.Initial-variable.Low))
	return nil
}

// connect follows the actions, and marks the places that a copy may reach from the new system or a start.
func (p *proof) connect(m *model.Model) {
	for _, line := range p.lines {
		p.effects[line] = p.effectsOf(line, line.Actions)
	}
	for _, measure := range m.Measures {
		if measure.Start != nil {
			p.effectsOf(nil, measure.Start.Actions)
		}
	}
	for _, u := range p.units {
		p.reach(u.home)
	}
}

func (p *proof) reach(start *place) {
	for pending := []*place{start}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		if at.reached {
			continue
		}
		at.reached, at.weight = true, 0
		if at != at.home && !at.isPhaseOfOK() {
			pending = append(pending, at.waits...)
		}
		pending = append(pending, at.pushes...)
		at.fleeting = slices.ContainsFunc(at.waits, func(wait *place) bool {
			return p.rangeOf(wait.part.Up, assume(at, wait.part)).Upper == 0
		})
		if !at.fleeting {
			for _, step := range at.steps {
				pending = append(pending, step.targets()...)
			}
		}
	}
}

func (at *place) isPhaseOfOK() bool { return !at.part.IsBlock && at.state == model.OK }

func (s step) targets() []*place {
	if s.uncovered == nil {
		return s.to
	}
	return append(slices.Clone(s.to), s.uncovered)
}

// occupied lists the places, home included, in which a state may have a copy of the unit.
func (u *unit) occupied() (places []*place) {
	for _, at := range slices.Concat(u.places...) {
		if at.reached && !at.fleeting {
			places = append(places, at)
		}
	}
	return places
}
