package solve

// A Method is a way to solve. A named method runs as published, on the whole chain.
type Method string

// The methods.
const (
	Auto                               Method = "auto"
	StandardRandomization              Method = "sr"
	StationarityDetection              Method = "stationary"
	RegenerativeRandomization          Method = "rr"
	BoundingRegenerativeRandomization  Method = "brr"
	IntervalRandomization              Method = "interval"
	RegenerativeTransformation         Method = "rt"
	BoundingRegenerativeTransformation Method = "brt"
	Paths                              Method = "paths"
)

// The default and the least relative width of an enclosure.
const (
	DefaultPrecision = 1e-6
	MinPrecision     = 1e-14
)

// Options steer a run. The zero value asks for the automatic method, the default precision and budgets that keep
// a laptop usable. The time budget is the context's deadline.
type Options struct {
	// Precision is the width to reach, as a share of the value.
	Precision float64
	// Epsilon replaces Precision with an absolute truncation error, to which the rounding margin is added.
	Epsilon float64
	Method  Method
	// Spread is the control parameter D of the two bounding regenerative methods: 1 or more, and 1 by default.
	Spread float64
	// PathLength is the depth of Paths. If it is nil, the depth is chosen.
	PathLength *int
	// MaxFailed, unless it is nil, keeps the classes S_0 to S_MaxFailed and bounds the rest.
	MaxFailed *int
	// MaxStates and MaxMemory, in bytes, are budgets. What they leave out widens the enclosure.
	MaxStates int
	MaxMemory int64
	// Exhaustive builds the whole chain: no bounding and no decomposition.
	Exhaustive bool
	// Workers is the number of goroutines, by default one for each processor. It never changes a result.
	Workers int
	// Progress is called now and then, from one goroutine at a time.
	Progress func(Progress)
}

// Progress is the state of a run.
type Progress struct {
	Measure string
	// Activity is a word for people, such as "exploring" or "solving".
	Activity string
	States   int
	// Steps have been taken out of TotalSteps, which is 0 when it is not known.
	Steps, TotalSteps int64
	// Best is the widest of the measure's results so far, or nil before there is one.
	Best *Result
}
