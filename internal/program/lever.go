package program

import (
	"math/big"

	"github.com/relc/relc/lang"
)

// A LeverKind is a kind of thing that can be changed in a model.
type LeverKind string

// The kinds of lever.
const (
	ParamLever LeverKind = "param" // a param that is a number
	LineLever  LeverKind = "line"  // a timed line, in every part that has it
	CrewLever  LeverKind = "crew"
	PartLever  LeverKind = "part" // a component or a block
)

// A Lever is one thing that can be changed in a model.
type Lever struct {
	Kind LeverKind
	// Name is the name of a param, the path of a crew or a part, or the text of a line without its actions.
	Name string
	// Owners are the paths of the parts that have a line: several, if the line is in a template.
	Owners []string
	Span   lang.Span
	// Value is the value of a param, or the number of a crew's workers.
	Value float64
	// Whole tells that a param goes into a number of copies, workers or phases, a priority or the range of a var.
	Whole bool
	// Pull compiles the model again with this one change, and fails if the changed model is wrong. A param is
	// multiplied by the factor or, if it is Whole, raised by 1; the rate of a line is multiplied by the factor; a
	// crew gains a worker; a part never fails. The last three leave everything else as it is.
	Pull func(factor *big.Rat) (*Program, error)
}
