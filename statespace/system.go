package statespace

// A State is a packed state: System.Words words whose meaning only the System knows.
// Two states are the same exactly when their words are equal.
type State []uint64

// A System is a continuous-time Markov chain given by its successor function.
//
// Words, Initial and Successors are required. Every function is called from several goroutines at once, and
// must neither change nor keep the state that it is given.
type System struct {
	// Words is the length of every state, 1 at the least.
	Words int
	// Initial is where the system starts.
	Initial Distribution
	// Successors adds the transitions that leave a state, the same ones in the same order each time.
	Successors func(from State, out *Successors) error
	// Up tells the states in which the system works. Reliability and availability need it.
	Up Condition
	// Class gives the number of failed components in a state: k for the states of the class S_k.
	Class func(State) int
	// Roundoff bounds the relative error of every rate, initial probability and reward. Zero says that the
	// floating-point numbers themselves define the system.
	Roundoff float64
	// Describe words a state for people.
	Describe func(State) string
	// DescribeCause words the cause that Successors gave for a transition.
	DescribeCause func(cause int) string
	// Recovery proves that the system keeps coming back to one state. Long-run values and mean times need it to
	// be bounded from a part of the chain. It is called only then, and its error says what prevents the proof.
	Recovery func() (Recovery, error)
}

// A Distribution is a set of states with probabilities that sum to 1.
type Distribution []WeightedState

// A WeightedState is one state of a Distribution.
type WeightedState struct {
	State       State
	Probability float64
}

// A Condition holds in some states.
type Condition func(State) (bool, error)

// A Reward gives each state a finite number, of either sign.
type Reward struct {
	Value func(State) (float64, error)
	// Range holds the value of every reachable state. A part of a chain bounds the reward only if it is known.
	Range *Range
}

// A Range is the closed interval from Min to Max. Either end may be infinite.
type Range struct {
	Min, Max float64
}

// A Recovery is a proof that the system returns to Home from every reachable state.
type Recovery struct {
	Home State
	// MeanTime is an upper bound on the mean time from a state to Home.
	MeanTime func(State) float64
	// FailureRate is an upper bound on the total rate from any one up state to the down states, or 0 if none is known.
	FailureRate float64
}

// Successors collects the transitions that leave one state. The zero value is empty and ready for use.
type Successors struct {
	targets []uint64
	rates   []float64
	causes  []int
}

// Add records a transition and copies its target. The rate must be finite and not negative. A chain leaves out
// transitions at rate 0 and self-loops, and adds up those that share a target. The cause is any number that
// System.DescribeCause understands.
func (s *Successors) Add(target State, rate float64, cause int) {
	if len(target) == 1 { // too short for memmove to pay
		s.targets = append(s.targets, target[0])
	} else {
		s.targets = append(s.targets, target...)
	}
	s.rates = append(s.rates, rate)
	s.causes = append(s.causes, cause)
}

// Len is the number of transitions added since the last Reset.
func (s *Successors) Len() int { return len(s.rates) }

// At returns the i-th transition as it was added. The target is valid until the next Add or Reset.
func (s *Successors) At(i int) (target State, rate float64, cause int) {
	words := len(s.targets) / len(s.rates)
	return s.targets[i*words : (i+1)*words : (i+1)*words], s.rates[i], s.causes[i]
}

// Reset empties the collection and keeps its memory.
func (s *Successors) Reset() {
	s.targets, s.rates, s.causes = s.targets[:0], s.rates[:0], s.causes[:0]
}
