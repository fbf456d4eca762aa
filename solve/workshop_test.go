package solve_test

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// A workshop is machines that fail each at its own rate and share one repairer. A state is the set of failed ones.
type workshop struct {
	failure, repair []float64
	tolerated       int // the most machines that may be down while the system is up
}

func randomWorkshop(random *rand.Rand, machines int, load float64) workshop {
	w := workshop{tolerated: random.IntN(3)}
	for range machines {
		w.repair = append(w.repair, 0.5+random.Float64())
		w.failure = append(w.failure, load*(0.1+random.Float64())/float64(4*machines))
	}
	return w
}

func failed(state statespace.State) int { return bits.OnesCount64(state[0]) }

func atLeastFailed(count int) statespace.Condition {
	return func(state statespace.State) (bool, error) { return failed(state) >= count, nil }
}

func (w workshop) system() statespace.System {
	return statespace.System{
		Words:   1,
		Initial: statespace.Distribution{{State: statespace.State{0}, Probability: 1}},
		Class:   failed,
		Up:      func(state statespace.State) (bool, error) { return failed(state) <= w.tolerated, nil },
		Successors: func(from statespace.State, out *statespace.Successors) error {
			for machine, rate := range w.failure {
				if from[0]>>machine&1 == 1 {
					rate = w.repair[machine] / float64(failed(from))
				}
				out.Add(statespace.State{from[0] ^ 1<<machine}, rate, machine)
			}
			return nil
		},
		Recovery: w.recovery,
	}
}

// recovery bounds the time to come home by the outstanding work over the share of it that failures do not replace.
func (w workshop) recovery() (statespace.Recovery, error) {
	load, total := 0.0, 0.0
	for machine, rate := range w.failure {
		load, total = load+rate/w.repair[machine], total+rate
	}
	return statespace.Recovery{Home: statespace.State{0}, FailureRate: 1.001 * total, MeanTime: func(state statespace.State) float64 {
		work := 0.0
		for machine, rate := range w.repair {
			work += float64(state[0]>>machine&1) / rate
		}
		return 1.001 * work / (1 - load)
	}}, nil
}

// everyKind asks a question of each kind that a workshop can answer, from the given start.
func (w workshop) everyKind(start statespace.Distribution) []solve.Query {
	profit := statespace.Reward{
		Value: func(state statespace.State) (float64, error) { return 1 - 2*float64(failed(state)), nil },
		Range: &statespace.Range{Min: 1 - 2*float64(len(w.failure)), Max: 1},
	}
	firstWorks := func(state statespace.State) (bool, error) { return state[0]&1 == 0, nil }
	times := []float64{0, 0.5, 300}
	queries := []solve.Query{
		{Kind: solve.Reliability, At: times}, {Kind: solve.Unreliability, At: []float64{20, 1e9}},
		{Kind: solve.Availability, At: times}, {Kind: solve.Unavailability, Over: times}, {Kind: solve.Availability},
		{Kind: solve.MTTF}, {Kind: solve.FailureFrequency}, {Kind: solve.MeanUptime}, {Kind: solve.MeanDowntime},
		{Kind: solve.Meets, Share: 0.9, Over: []float64{10}}, {Kind: solve.Misses, Share: 0.99, Over: []float64{30}},
		{Kind: solve.Expected, Reward: profit, At: times}, {Kind: solve.Expected, Reward: profit},
		{Kind: solve.Accumulated, Reward: profit, Over: times},
		{Kind: solve.Reaches, Target: atLeastFailed(3)}, {Kind: solve.Avoids, Target: atLeastFailed(2), While: firstWorks},
		{Kind: solve.Reaches, Target: atLeastFailed(2), After: 5, At: []float64{5, 8}},
		{Kind: solve.Avoids, Target: atLeastFailed(1), While: firstWorks, After: 5},
		{Kind: solve.TimeTo, Target: atLeastFailed(2)}, {Kind: solve.RewardTo, Target: atLeastFailed(2), Reward: profit},
	}
	for i := range queries {
		queries[i].Name, queries[i].Start = string(queries[i].Kind), start
	}
	return queries
}

func width(result solve.Result) float64 {
	if result.Lower == result.Upper {
		return 0
	}
	return math.Abs(result.Upper - result.Lower)
}
