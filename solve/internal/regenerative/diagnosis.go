package regenerative

import (
	"fmt"
	"math"

	"github.com/relc/relc/internal/ctmc"
)

// separation is what stands for the "significantly smaller" of property P2.
const separation = 10

// A Diagnosis tells how well a chain suits the regenerative methods.
type Diagnosis struct {
	// State is the regenerative state, or NoPreference if no state qualifies.
	State int
	// Rate is Λ, the greatest exit rate.
	Rate float64
	// Ratio is R′, the greatest exit rate over the least among the states that are neither absorbing nor the
	// regenerative one. The steps of Solve grow in proportion to it. It is 0 if no state qualifies.
	Ratio float64
	// Violation names the first condition of the 2002 paper's class C″ that fails. It is empty for a chain of that
	// class, on which Bound is quick and tight.
	Violation string
}

// Diagnose examines a chain, given the class S_k of each state that is not absorbing and a way to word a state.
func Diagnose(chain *ctmc.Chain, class func(state int) int, describe func(state int) string) Diagnosis {
	s := survey(chain)
	diagnosis := Diagnosis{State: NoPreference}
	var perfect []int
	for _, state := range s.moving {
		diagnosis.Rate = max(diagnosis.Rate, chain.ExitRate(state))
		if class(state) == 0 {
			perfect = append(perfect, state)
		}
	}
	preferred := NoPreference
	if len(perfect) > 0 {
		preferred = perfect[0]
	}
	if len(s.moving) == 0 {
		diagnosis.Violation = "the chain never moves"
		return diagnosis
	}
	if s.chooseHome(preferred) != nil {
		diagnosis.Violation = "no state is regenerative: the chain can end in several closed classes"
		return diagnosis
	}
	least, greatest := s.awayRates()
	diagnosis.State, diagnosis.Ratio = s.home, greatest/least

	if len(perfect) != 1 {
		diagnosis.Violation = fmt.Sprintf("P1 fails: the class S_0 has %d states, not one", len(perfect))
		return diagnosis
	}
	s.home = preferred
	diagnosis.Violation = s.rateViolation(class, describe)
	if diagnosis.Violation == "" && len(s.absorbing) == 0 {
		diagnosis.Violation = "the chain has no absorbing state"
	}
	return diagnosis
}

// rateViolation checks P2, that every state with failures moves to a lower class or to absorption far faster than
// any state moves otherwise, and P3, that the state without failures is the slowest.
func (s *structure) rateViolation(class func(int) int, describe func(int) string) string {
	var fastestOnward float64
	slowestBack := math.Inf(1)
	var onwardState, backState int
	for _, state := range s.moving {
		var onward, back float64
		own := class(state)
		for _, entry := range s.chain.Row(state) {
			if target := int(entry.Target); s.chain.Absorbing(target) || class(target) < own {
				back += s.chain.Rates[entry.Code]
			} else {
				onward += s.chain.Rates[entry.Code]
			}
		}
		if onward > fastestOnward {
			fastestOnward, onwardState = onward, state
		}
		if state != s.home && back < slowestBack {
			slowestBack, backState = back, state
		}
	}
	leastAway, _ := s.awayRates()
	switch home := s.chain.ExitRate(s.home); {
	case slowestBack == 0:
		return fmt.Sprintf("P2 fails: no transition leads to fewer failures from the state (%s)", describe(backState))
	case fastestOnward*separation > slowestBack:
		return fmt.Sprintf("P2 fails: the rate %.3g to as many failures or more, from (%s), is not %d times below the rate %.3g to fewer, from (%s)",
			fastestOnward, describe(onwardState), separation, slowestBack, describe(backState))
	case home > leastAway:
		return fmt.Sprintf("P3 fails: the state without failures is left at the rate %.3g, and another at only %.3g", home, leastAway)
	}
	return ""
}
