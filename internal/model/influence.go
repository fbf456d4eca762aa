package model

import "github.com/relc/relc/lang"

// A Direction is a set of ways in which a value may move. A condition rises when it comes to hold.
type Direction uint8

// The directions.
const (
	Rises Direction = 1 << iota
	Falls
	EitherWay = Rises | Falls
)

func (d Direction) reversed() Direction { return d&Rises<<1 | d&Falls>>1 }

// An Influence tells which way the lines of a model may move a condition.
type Influence struct {
	// Each holds the way in which the condition may move when what is read rises.
	up      map[*Part]Direction
	inState map[*State]Direction
	vars    map[*Var]bool
	seen    map[Expr]Direction
	opaque  bool // whether the condition reads dormancy or a rate, which any line may move
}

// InfluenceOn analyses a condition that is read in the root.
func InfluenceOn(condition Expr) *Influence {
	f := &Influence{
		up: map[*Part]Direction{}, inState: map[*State]Direction{}, vars: map[*Var]bool{}, seen: map[Expr]Direction{},
	}
	f.visit(condition, Rises)
	return f
}

func (f *Influence) visit(e Expr, way Direction) {
	if f.seen[e]&way == way {
		return
	}
	f.seen[e] |= way
	if ref, ok := e.(*Ref); ok {
		f.read(ref, way)
	}
	for i, operand := range e.Operands() {
		switch response(e, i) {
		case Rises:
			f.visit(operand, way)
		case Falls:
			f.visit(operand, way.reversed())
		default:
			f.visit(operand, EitherWay)
		}
	}
}

func (f *Influence) read(ref *Ref, way Direction) {
	switch ref.Attribute {
	case IsDown:
		way = way.reversed()
		fallthrough
	case IsUp:
		f.up[ref.Part] |= way
	case InState:
		f.inState[ref.Part.States[ref.State]] |= way
	case VarValue:
		f.vars[ref.Var] = true
	case IsDormant, EventRate:
		f.opaque = true
	}
	for _, definition := range ref.Definitions() {
		f.visit(definition, way)
	}
	// A block that goes down to await replacement changes what is read inside it from outside.
	stopping := EitherWay
	if ref.Attribute == IsUp || ref.Attribute == IsDown {
		stopping = way
	}
	for part := ref.Part; part != nil && (part != ref.From || part.Parent == nil); part = part.Parent {
		if part.Replaced != nil {
			f.up[part] |= stopping
			f.visit(part.Up, stopping)
		}
	}
}

// response is the way in which an expression moves when one of its operands rises.
func response(e Expr, operand int) Direction {
	second := func(way Direction) Direction {
		if operand == 0 {
			return way.reversed()
		}
		return way
	}
	switch e := e.(type) {
	case *Logic, *Reduce, *Checked:
		return Rises
	case *Not:
		return Falls
	case *AtLeast:
		return second(Rises)
	case *If:
		if operand > 0 {
			return Rises
		}
	case *Compare:
		switch e.Op {
		case lang.Less, lang.LessOrEqual:
			return second(Rises)
		case lang.Greater, lang.GreaterOrEqual:
			return second(Falls)
		}
	case *Arithmetic:
		factor, scaled := e.Operands()[1-operand].(Const)
		switch {
		case e.Op == lang.Plus, e.Op == lang.Times && scaled && factor.Value.Enclosure().Lower >= 0:
			return Rises
		case e.Op == lang.Minus:
			return second(Falls)
		}
	}
	return EitherWay
}

// Of returns the ways in which a step of the line may move the condition.
func (f *Influence) Of(line *Line) Direction {
	if f.opaque {
		return EitherWay
	}
	var way Direction
	switch {
	case line.Kind == Replaced:
		way = f.up[line.Owner]
	case line.Kind != Event:
		way = f.ofMove(line.Owner, line.From, line.To)
		if line.Coverage != nil {
			way |= f.ofMove(line.Owner, line.From, line.Owner.Uncovered)
		}
	}
	for action := range AllActions(line.Actions) {
		switch action := action.(type) {
		case *Move:
			way |= f.ofMove(action.Part, action.FromState, action.ToState)
		case *Set:
			if f.vars[action.Var] {
				way = EitherWay
			}
		}
	}
	return way
}

func (f *Influence) ofMove(component *Part, from, to int) Direction {
	left, entered := component.States[from], component.States[to]
	way := f.inState[left].reversed() | f.inState[entered]
	switch {
	case entered.Up && !left.Up:
		way |= f.up[component]
	case left.Up && !entered.Up:
		way |= f.up[component].reversed()
	}
	return way
}
