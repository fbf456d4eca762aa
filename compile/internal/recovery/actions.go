package recovery

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
)

// An effect is what one action may do each time that its line fires: move a number of copies, each by one of the
// jumps.
type effect struct {
	copies float64
	jumps  []jump
}

// A jump takes a copy from one of some places to one of some others, with at most the given probability.
type jump struct {
	from, to    []*place
	probability float64
}

// An aid is an event that is sure to move a copy from its place, at no less than the given rate.
type aid struct {
	rate float64
	to   []*place
	// shared tells that only one of the copies in the place is sure to move.
	shared bool
}

// A choice is the branch of an `if` or a `with probability` in which an action stands.
type choice struct {
	*model.Branch
	then bool
}

// An actionWalk goes through the actions of a line, or of a start if the line is nil.
type actionWalk struct {
	*proof
	line    *model.Line
	choices []choice
	// touched has the first place of each state that the step may have moved a copy into or out of so far.
	touched map[*place]bool
	found   []effect
}

// effectsOf lists the effects of actions, and records them at the places that they move copies from.
func (p *proof) effectsOf(line *model.Line, actions []model.Action) []effect {
	w := &actionWalk{proof: p, line: line, touched: map[*place]bool{}}
	if line != nil && line.Kind != model.Event && len(actions) > 0 {
		for _, places := range p.ofPart[line.Owner].places {
			w.touched[places[0]] = true
		}
	}
	w.walk(actions)
	return w.found
}

func (w *actionWalk) walk(actions []model.Action) {
	for _, action := range actions {
		switch action := action.(type) {
		case *model.Branch:
			w.branch(choice{action, true}, action.Then)
			w.branch(choice{action, false}, action.Else)
		case *model.Move:
			if action.Copies() > 0 {
				w.move(action)
			}
		case *model.Set:
			if action.Copies() > 0 {
				w.set(action)
			}
		}
	}
}

func (w *actionWalk) branch(taken choice, actions []model.Action) {
	w.choices = append(w.choices, taken)
	w.walk(actions)
	w.choices = w.choices[:len(w.choices)-1]
}

func (w *actionWalk) move(action *model.Move) {
	u := w.ofPart[action.Part]
	from, to := u.places[action.FromState], u.entering(action.FromState, action.ToState)
	given := w.assumeUntouched(from[0], action.From)
	moved, surely := effect{copies: copiesOf(action.Part, action.From)}, true
	if action.Count != nil {
		count := w.rangeOf(action.Count, given)
		moved.copies, surely = min(moved.copies, max(count.Upper, 0)), count.Lower >= 1 && len(from) == 1
	}
	moved.jumps = w.jump(from, to, given)
	if surely {
		w.aid(from, aid{to: to, shared: action.Count != nil}, given)
	}
	w.found = append(w.found, moved)
	w.touched[from[0]], w.touched[to[0]] = true, true
}

func (w *actionWalk) set(action *model.Set) {
	u := w.ofVar[action.Var]
	assigned, all := effect{copies: copiesOf(action.Part, action.From)}, slices.Concat(u.places...)
	for _, from := range u.places {
		given := w.assumeUntouched(from[0], action.From)
		values := w.rangeOf(action.Value, given).Sub(enclosure.Exact(float64(action.Var.Low)))
		first, last := max(math.Ceil(values.Lower), 0), min(math.Floor(values.Upper), float64(len(all)-1))
		if first <= last { // any other value is an error of the model
			to := all[int(first) : int(last)+1]
			assigned.jumps = append(assigned.jumps, w.jump(from, to, given)...)
			w.aid(from, aid{to: to}, given)
		}
	}
	w.found = append(w.found, assigned)
	for _, at := range all {
		w.touched[at] = true
	}
}

// assumeUntouched assumes a copy in a place, if one that is there now has been there throughout the step.
func (w *actionWalk) assumeUntouched(at *place, scope *model.Part) *assumption {
	if w.touched[at] {
		return nil
	}
	return assume(at, scope)
}

// jump returns the jump between places, or none if it cannot happen.
func (w *actionWalk) jump(from, to []*place, given *assumption) []jump {
	probability := w.probability(given).Upper
	if probability == 0 || w.line != nil && w.rateOf(w.line, given).Upper == 0 {
		return nil
	}
	for _, at := range from {
		at.pushes = append(at.pushes, to...)
	}
	return []jump{{from, to, probability}}
}

// aid records a move as an aid, if it is that of an event that runs whenever the copy does and waits for no worker.
func (w *actionWalk) aid(from []*place, help aid, given *assumption) {
	event := w.line
	if given == nil || event == nil || event.Kind != model.Event || event.Crew != nil || !runsWith(event.Owner, given.part) {
		return
	}
	if help.rate = w.rateOf(event, given).Mul(w.probability(given)).Lower; help.rate > 0 {
		for _, at := range from {
			at.aids = append(at.aids, help)
		}
	}
}

// runsWith reports whether a block is sure to be running while a copy of the other part is.
func runsWith(block, other *model.Part) bool {
	for ; !other.Within(block); block = block.Parent {
		if block.Replaced != nil {
			return false
		}
	}
	return true
}

// probability encloses the chance that a firing of the line comes to the current action.
func (w *actionWalk) probability(given *assumption) enclosure.Real {
	product := enclosure.Exact(1)
	for _, taken := range w.choices {
		chance := w.rangeOf(taken.Expr(), given).Clamp(0, 1)
		if !taken.then {
			chance = chance.Complement()
		}
		product = product.Mul(chance)
	}
	return product
}
