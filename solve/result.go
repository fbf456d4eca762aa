package solve

// A Result is an enclosure of one value: Lower ≤ the true value ≤ Upper. Either end may be infinite.
type Result struct {
	Measure string
	// Time is the result's entry in Query.At or Query.Over, if Timed.
	Time         float64
	Timed        bool
	Lower, Upper float64
	// Precise reports whether the enclosure is as narrow as was asked. If not, Limit says why.
	Precise bool
	Limit   Limit
	// Obstacle, if a budget cut the chain short, says why the measure needed the whole of it.
	Obstacle string
	// Method is the method that was named or, under Auto, the way that it chose, which need not be one that can be
	// named. Reason says why, for people.
	Method Method
	Reason string
	// States and Transitions are the size of the chain that was solved.
	States, Transitions int
	// Steps counts products of its matrix with a vector, or sweeps over it.
	Steps int64
	// Details are the method's own figures, such as "K", under the names that its paper gives them.
	Details map[string]float64
}

// A Limit is what kept an enclosure wider than was asked.
type Limit string

// The limits.
const (
	LimitRounding  Limit = "rounding"    // the rounding margin of float64
	LimitMaxFailed Limit = "max-failed"  // Options.MaxFailed
	LimitStates    Limit = "max-states"  // Options.MaxStates
	LimitMemory    Limit = "max-memory"  // Options.MaxMemory
	LimitWork      Limit = "work"        // several minutes' arithmetic; a context with a deadline replaces this limit
	LimitTimeout   Limit = "timeout"     // the context's deadline
	LimitInterrupt Limit = "interrupted" // the context was cancelled
	LimitMethod    Limit = "method"      // the method gives wide bounds by design
)
