package model

// An Occupant is a copy that is not as new: of a component, of a var, or of a block that awaits replacement.
type Occupant struct {
	// Part is the component or the block, or nil for a var.
	Part *Part
	Var  *Var
	// Value is the state of a component, or the value of a var.
	Value int64
	// Phases has a digit for each line that leaves a component's state, the first line's least significant: the number
	// of phases that the line has completed, in the base of its Phases.
	Phases int
}
