package solve

import "github.com/relc/relc/statespace"

// A Kind is what a query measures. Its value is its name in the .rel language, where it has one.
type Kind string

// The kinds. Those from Reliability to Misses speak of System.Up.
const (
	Reliability      Kind = "reliability"       // At: never down by then
	Unreliability    Kind = "unreliability"     // At: the complement
	Availability     Kind = "availability"      // At, Over or in the long run
	Unavailability   Kind = "unavailability"    // the complement
	MTTF             Kind = "mttf"              // the mean time until first down
	FailureFrequency Kind = "failure_frequency" // the long-run flow from up to down
	MeanUptime       Kind = "mean_uptime"       // long-run availability over that flow
	MeanDowntime     Kind = "mean_downtime"     // long-run unavailability over that flow
	Meets            Kind = "meets"             // Over: up for at least Query.Share of the period
	Misses           Kind = "misses"            // Over: the complement
	Expected         Kind = "expected"          // Query.Reward: At, averaged Over, or in the long run
	Probability      Kind = "probability"       // Query.Target holds: At, as a share Over, or in the long run
	Accumulated      Kind = "accumulated"       // Over: the integral of Query.Reward
	Reaches          Kind = "reaches"           // Query.Target has held: by the time At, or ever
	Avoids           Kind = "avoids"            // the complement of Reaches
	TimeTo           Kind = "time_to"           // the mean time until Query.Target first holds
	RewardTo         Kind = "reward_to"         // the mean Query.Reward earned until then; infinite if it may never hold
	Next             Kind = "next"              // the first transition, a self-loop too, leads to Query.Target: by At, or ever
)

// A Query is one measure at any number of times. It has one Result for each time in At or Over, or a single
// one if both are empty.
type Query struct {
	Name string
	Kind Kind
	// At lists instants and Over the ends of periods that begin at 0. At most one of them is set.
	At, Over []float64
	// Start, unless it is nil, replaces the system's initial distribution.
	Start statespace.Distribution
	// Reward is for Expected, Accumulated and RewardTo.
	Reward statespace.Reward
	// Target is for Probability, Reaches, Avoids, TimeTo, RewardTo and Next.
	Target statespace.Condition
	// While, for Reaches and Avoids, must hold at every moment before Target does. Nil always holds.
	While statespace.Condition
	// After, for Reaches, Avoids and Next, is the time before which Target does not count.
	After float64
	// Share is the target of Meets and Misses. Shortfall is 1 − Share, for callers that know it better than the
	// subtraction does; left at 0, it is computed.
	Share, Shortfall float64
}

// IsProbability reports whether the kind's values are probabilities or shares of time. Their precision is
// measured against the smaller of the value and its complement.
func (k Kind) IsProbability() bool {
	switch k {
	case Reliability, Unreliability, Availability, Unavailability, Meets, Misses, Probability, Reaches, Avoids, Next:
		return true
	}
	return false
}
