package interval

import (
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/task"
)

func refuse(condition int, clause string) *task.Refusal {
	return &task.Refusal{Condition: fmt.Sprintf("%s (condition %d)", clause, condition), Instead: "interval"}
}

// regenerativeState chooses the regenerative state, and checks the conditions of regenerative transformation on a
// race whose states can all be reached. Conditions 1 and 5 hold by that, and 8 by the choice.
func (r race) regenerativeState(preferred int) (int, *task.Refusal) {
	components := r.chain.Components()
	absorbing, recurrent := 0, int32(none)
	for state, component := range components.Of {
		switch {
		case r.chain.Absorbing(state):
			absorbing++
		case components.Closed[component] && recurrent != none && recurrent != component:
			return none, refuse(4, "the chain has more than one recurrent class")
		case components.Closed[component]:
			recurrent = component
		}
	}
	switch {
	case absorbing > 1:
		return none, refuse(2, fmt.Sprintf("the chain has %d absorbing states, and may have only one", absorbing))
	case len(r.up)-absorbing < 2:
		return none, refuse(3, "the chain has fewer than two states that are not absorbing")
	case !slices.Contains(r.up, false):
		return none, refuse(6, "the system is never down")
	case !slices.Contains(r.up, true):
		return none, refuse(6, "the system is never up")
	case r.upRate == 0:
		return none, refuse(7, "no transition leaves an up state")
	case r.downRate == 0:
		return none, refuse(7, "no transition leaves a down state")
	}
	qualifies := func(state int) bool {
		return !r.chain.Absorbing(state) && (recurrent == none || components.Of[state] == recurrent)
	}
	g := regeneration{race: r, state: preferred}
	if preferred == none || !qualifies(preferred) {
		g.state = r.calmest(func(state int) bool { return r.up[state] && qualifies(state) })
	}
	if g.state == none {
		g.state = r.calmest(qualifies)
	}
	return g.state, g.checkEntries()
}

// calmest is the eligible state with the least exit rate, or none. A chain of failures and repairs lives in it.
func (r race) calmest(eligible func(state int) bool) int {
	calmest, least := none, math.Inf(1)
	for state := range r.up {
		if exit := r.chain.ExitRate(state); exit < least && eligible(state) {
			calmest, least = state, exit
		}
	}
	return calmest
}

// checkEntries checks the two conditions on how the scalable states are entered.
func (g regeneration) checkEntries() *task.Refusal {
	if slowest, _ := g.exitRange(); math.IsInf(slowest, 1) {
		return nil
	}
	leadsUp := func(state int) bool {
		return slices.ContainsFunc(g.chain.Row(state), func(e ctmc.Entry) bool { return g.scalable(int(e.Target)) })
	}
	if !leadsUp(g.state) {
		return refuse(9, "no transition leads from the regenerative state to another up state")
	}
	startsDown := false
	for _, mass := range g.chain.Initial {
		down := !g.up[mass.State] && mass.State != g.state && !g.chain.Absorbing(mass.State)
		if g.scalable(mass.State) || down && leadsUp(mass.State) {
			return nil
		}
		startsDown = startsDown || down
	}
	if startsDown {
		return refuse(10, "the chain may start down, and no such start leads straight to an up state but the regenerative one")
	}
	return nil
}

// significantly is the ratio that stands for the paper's "significantly smaller".
const significantly = 10

// OutsideClass returns, as a clause, what keeps a chain out of Carrasco's class C′₁, or "" if it is in that class.
// It is the class for which BoundingTransformation is made: the up states can be ordered, from the regenerative
// state on, so that every move to an earlier one together is ten times as fast as any state's moves elsewhere.
//
// Such an order is searched for, so it need not be that of the numbers of failed components.
func OutsideClass(chain *ctmc.Chain, up []bool, preferred int) string {
	r, preferred := reachablePart(chain, up, max(preferred, none))
	state, refusal := r.regenerativeState(preferred)
	if refusal != nil {
		return refusal.Condition
	}
	g := regeneration{race: r, state: state}
	slowest, _ := g.exitRange()
	switch {
	case !r.up[state]:
		return "the regenerative state is down (property 2)"
	case math.IsInf(slowest, 1):
		return "there is no up state beside the regenerative one (condition 13)"
	case r.chain.ExitRate(state) > slowest:
		return "another up state is left more slowly than the regenerative one (property 6)"
	case !g.ordered(slowest / (significantly + 1)):
		return fmt.Sprintf("repairs from up states are not all %d times as fast as failures (property 5)", significantly)
	}
	return ""
}

// ordered reports whether the up states have an order in which none moves on, to a later or a down state, faster
// than the given rate. Placing a state never hinders another, so it places whichever it can, sweeping to and fro.
func (g regeneration) ordered(fastest float64) bool {
	placed := make([]bool, len(g.up))
	fits := func(state int) bool {
		onward := 0.0
		for _, entry := range g.chain.Row(state) {
			if target := int(entry.Target); !placed[target] && !g.chain.Absorbing(target) {
				onward += g.chain.Rates[entry.Code]
			}
		}
		return onward <= fastest
	}
	if placed[g.state] = fits(g.state); !placed[g.state] {
		return false
	}
	waiting := make([]int, 0, len(g.up))
	for state := range g.up {
		if g.scalable(state) {
			waiting = append(waiting, state)
		}
	}
	for before := math.MaxInt; 0 < len(waiting) && len(waiting) < before; slices.Reverse(waiting) {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(state int) bool {
			placed[state] = fits(state)
			return placed[state]
		})
	}
	return len(waiting) == 0
}
