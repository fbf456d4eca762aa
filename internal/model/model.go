// Package model is a .rel model after checking: a tree of parts in which every name is resolved, every template
// expanded, every constant folded, and every rate and time is in hours.
//
// The tree describes one copy of each part; Part.Copies says how many there are in each copy of its parent. An
// expression is read in one copy of the part in whose body it stands, which fixes one copy of each enclosing block
// too. A Ref starts from one of those and goes down the tree, so no expression can tell two copies apart.
//
// Lets, the up conditions of blocks and dormancy are shared by reference. They never form a cycle, but a walk that
// follows a Ref to its definition must remember where it has been, or it may take exponential time.
package model

import (
	"iter"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// A Model is a checked file.
type Model struct {
	// Root is the block "system".
	Root         *Part
	Params       []*Param
	Measures     []*Measure
	Requirements []Requirement
	HasUnits     bool
}

// A Part is a component or a block.
type Part struct {
	Name string
	Span lang.Span // of the name
	// Template is the name of the template that gave the part its body, if one did.
	Template string
	Parent   *Part // nil for the root
	Depth    int   // 0 for the root
	// Order numbers the parts of a model in the order of All.
	Order   int
	IsBlock bool
	// Copies is the number of copies in each copy of the parent. It may be 0, and then the part's expressions may
	// be Faults.
	Copies int
	// Active is the k of `active k`, or AllActive.
	Active int
	// DormantWhen is the part's own `dormant when`, or nil.
	DormantWhen Expr
	// Lines are the transitions of a component, or the events and the replacement of a block.
	Lines []*Line

	// States are those of a component, starting with OK.
	States []*State
	// CoveredBy is the block that is down while a component is in its state Uncovered, or nil if the component has
	// no coverage. That block's Up already says so.
	CoveredBy *Part
	Uncovered int

	// The rest is for blocks.
	Parts []*Part
	Vars  []*Var
	Crews []*Crew
	// Up is the `up when` of the block or its default, and that no component is uncovered on the block's account.
	// A block that awaits replacement, or is inside one that does, is down whatever Up says.
	Up Expr
	// UpWhen is the condition as it was written, or the zero Span.
	UpWhen lang.Span
	// Replaced is the one of Lines that replaces the block, or nil.
	Replaced *Line
}

// AllActive is Part.Active where there is no `active`: no copy stands by, and one that is down is not dormant for that.
const AllActive = -1

// OK is the index of the state in which a component starts.
const OK = 0

// A State is a named state of a component.
type State struct {
	Name string
	Span lang.Span
	Up   bool
	// Entered is false only if no line, action or start can lead to the state.
	Entered bool
}

// A Var is state of the modeller's own. A condition ranges from 0 to 1.
type Var struct {
	Name               string
	Span               lang.Span
	Owner              *Part
	IsCondition        bool
	Low, High, Initial int64
}

// A Crew is a pool of workers in each copy of its owner.
type Crew struct {
	Name    string
	Span    lang.Span
	Owner   *Part
	Workers int
}

// A Let is a `let`, or an argument of a template that depends on the state. It is read in a copy of its owner.
type Let struct {
	Name        string
	Owner       *Part
	Value       Expr
	IsCondition bool
}

// A Param is a constant that a run can replace.
type Param struct {
	Name      string
	Span      lang.Span
	Value     Expr // a Const or a Truth
	Dimension int
	// Whole tells that the param goes into something that must be a whole number.
	Whole bool
}

// A Start is an initial distribution: its actions, applied to the new system.
type Start struct {
	Name    string
	Span    lang.Span
	Actions []Action
}

// A Measure is a `measure` line or a query.
type Measure struct {
	Name string
	Span lang.Span
	// Text is the kind and its argument, as they were written.
	Text     string
	Kind     solve.Kind
	At, Over []float64
	// Reward is the number of solve.Expected and solve.Accumulated, and Target the condition of solve.Probability,
	// solve.Reaches and solve.TimeTo. Argument is where either was written.
	Reward, Target Expr
	Argument       lang.Span
	// Share is the target of solve.Meets and solve.Misses, and Shortfall is 1 − Share, each rounded once.
	Share, Shortfall float64
	Start            *Start // nil for the new system
	Dimension        int
}

// A Requirement is a `require` line.
type Requirement struct {
	Measure  *Measure
	Relation lang.Operator
	Bound    exact.Number
	Text     string
}

// All yields the part and every part inside it, each before its own parts.
func (p *Part) All() iter.Seq[*Part] {
	return func(yield func(*Part) bool) { p.visit(yield) }
}

func (p *Part) visit(yield func(*Part) bool) bool {
	if !yield(p) {
		return false
	}
	for _, part := range p.Parts {
		if !part.visit(yield) {
			return false
		}
	}
	return true
}

// Path returns the part's name from the root: "raids.disks", and "system" for the root itself.
func (p *Part) Path() string {
	if p.Parent == nil {
		return p.Name
	}
	return p.Parent.Member(p.Name)
}

// Member returns the path of something that is declared in the part.
func (p *Part) Member(name string) string {
	if p.Parent == nil {
		return name
	}
	return p.Path() + "." + name
}

// Within reports whether the part is the given one or lies inside it.
func (p *Part) Within(outer *Part) bool {
	for p.Depth > outer.Depth {
		p = p.Parent
	}
	return p == outer
}

// CopiesIn returns the number of copies of the part in one copy of a part that it is Within.
func (p *Part) CopiesIn(outer *Part) int {
	copies := 1
	for ; p != outer; p = p.Parent {
		copies *= p.Copies
	}
	return copies
}

// Absent reports whether the system has no copy of the part.
func (p *Part) Absent() bool { return p.CopiesIn(nil) == 0 }

// Stoppable reports whether the part, or a block around it, may await replacement.
func (p *Part) Stoppable() bool {
	for ; p != nil; p = p.Parent {
		if p.Replaced != nil {
			return true
		}
	}
	return false
}
