package solve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// A specimen is a small chain on which every method is tried. State 0 is up, and the last state is down.
type specimen struct {
	name  string
	chain *ctmc.Chain
	down  int // the number of down states, which come last
	// ends is what the chain comes to: which methods apply depends on it.
	ends ending
}

type ending int

const (
	recurrent  ending = iota // one closed class, which is not an absorbing state
	absorbed                 // absorbing states, and at most one other closed class
	twoClasses               // two closed classes, neither of them an absorbing state
	motionless               // all rates are 0
)

func specimens() []specimen {
	all := []specimen{
		{"two states", ctmc.Dense([][]float64{{0, 1e-3}, {2, 0}}), 1, recurrent},
		{"flip-flop", ctmc.Dense([][]float64{{0, 1}, {1, 0}}), 1, recurrent},
		{"twelve orders", ctmc.Dense([][]float64{{0, 2e-12, 0}, {1, 0, 1e-12}, {0, 2, 0}}), 1, recurrent},
		{"burn-in", ctmc.Dense([][]float64{{0, 1, 0.1}, {0, 0, 1e-4}, {0, 3, 0}}), 1, recurrent},
		{"no repair", ctmc.Dense([][]float64{{0, 0.03, 0}, {0, 0, 0.02}, {0, 0, 0}}), 1, absorbed},
		{"two ends", ctmc.Dense([][]float64{{0, 4, 2}, {0, 0, 0}, {0, 0, 0}}), 1, absorbed},
		{"two classes", ctmc.Dense([][]float64{
			{0, 1, 0, 0, 0, 0}, {1, 0, 0.5, 0.25, 0, 0}, {0, 0, 0, 0, 1, 0}, {0, 0, 0, 0, 0, 0.1}, {0, 0, 2, 0, 0, 0}, {0, 0, 0, 3, 0, 0},
		}), 2, twoClasses},
		{"all rates 0", ctmc.Dense([][]float64{{0, 0}, {0, 0}}), 1, motionless},
	}
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 3))
		shape := oracle.Shape{States: 5, Absorbing: int(seed % 2), Stiffness: math.Pow(10, 1+7*random.Float64())}
		all = append(all, specimen{fmt.Sprint("random ", seed), shape.Draw(random), 1 + random.IntN(2), ending(shape.Absorbing)})
	}
	return all
}

// A variant changes a specimen's unit of time, and may spread its start over the first two states.
type variant struct {
	name  string
	scale float64
	away  bool
}

var variants = []variant{{"plain", 1, false}, {"started away", 1, true}, {"faster", 1e6, true}, {"slower", 1e-6, false}}

func (v variant) of(s specimen) specimen {
	chain := *s.chain
	chain.Rates = slices.Clone(chain.Rates)
	for i := range chain.Rates {
		chain.Rates[i] *= v.scale
	}
	if v.away {
		chain.Initial = []ctmc.Mass{{State: 0, Probability: 0.125}, {State: 1, Probability: 0.875}}
	}
	s.chain = &chain
	return s
}

func (s specimen) isDown(state int) bool { return state >= s.chain.States()-s.down }

// perState tabulates a function of the state.
func perState[T any](s specimen, value func(state int) T) []T {
	values := make([]T, s.chain.States())
	for state := range values {
		values[state] = value(state)
	}
	return values
}

// where is 1 in the states that are down, or in those that are up.
func (s specimen) where(down bool) []float64 {
	return perState(s, func(state int) float64 {
		if s.isDown(state) == down {
			return 1
		}
		return 0
	})
}

func (s specimen) untilDown() *ctmc.Chain { return s.chain.Stopped(perState(s, s.isDown)) }

func (s specimen) system(t *testing.T) statespace.System {
	initial := make([]float64, s.chain.States())
	for _, mass := range s.chain.Initial {
		initial[mass.State] = mass.Probability
	}
	var transitions []statespace.Transition
	for from := range initial {
		for _, entry := range s.chain.Row(from) {
			transitions = append(transitions, statespace.Transition{From: from, To: int(entry.Target), Rate: s.chain.Rates[entry.Code]})
		}
	}
	chain, err := statespace.NewChain(initial, transitions)
	if err != nil {
		t.Fatal(err)
	}
	system := chain.System()
	system.Up = func(state statespace.State) (bool, error) { return !s.isDown(int(state[0])), nil }
	system.Class = func(state statespace.State) int { return int(state[0]) }
	return system
}

// profit is a reward of both signs.
func profit(state int) float64 { return 2.5 - 3*float64(state) }

var profitReward = statespace.Reward{Value: func(state statespace.State) (float64, error) { return profit(int(state[0])), nil }}

// A family is a group of measures to which the same methods apply.
type family int

const (
	firstFailure family = iota // the chain stops when it goes down
	rewardOverTime
	longRunReward
	distribution
)

// A yardstick is a measure and the way to its true value. The oracle has none for a distribution.
type yardstick struct {
	query  solve.Query
	over   bool
	family family
	truth  func(s specimen, time float64) float64
}

var yardsticks = []yardstick{
	{solve.Query{Kind: solve.Unreliability}, false, firstFailure,
		func(s specimen, time float64) float64 { return oracle.Instant(s.untilDown(), s.where(true), time) }},
	{solve.Query{Kind: solve.Reliability}, false, firstFailure,
		func(s specimen, time float64) float64 { return oracle.Instant(s.untilDown(), s.where(false), time) }},
	{solve.Query{Kind: solve.Unavailability}, false, rewardOverTime,
		func(s specimen, time float64) float64 { return oracle.Instant(s.chain, s.where(true), time) }},
	{solve.Query{Kind: solve.Availability}, true, rewardOverTime,
		func(s specimen, time float64) float64 { return oracle.Average(s.chain, s.where(false), time) }},
	{solve.Query{Kind: solve.Expected, Reward: profitReward}, true, rewardOverTime,
		func(s specimen, time float64) float64 { return oracle.Average(s.chain, perState(s, profit), time) }},
	{solve.Query{Kind: solve.Unavailability}, false, longRunReward,
		func(s specimen, _ float64) float64 { return oracle.LongRun(s.chain, s.where(true)) }},
	{solve.Query{Kind: solve.Misses, Share: 0.875}, true, distribution, nil},
}

// An expectation says whether a method has to answer, has to refuse, or may do either by finer conditions.
type expectation int

const (
	refuses expectation = iota
	answers
	either
)

func answersIf(applies bool) expectation {
	if applies {
		return answers
	}
	return refuses
}

func expect(method solve.Method, measure family, ends ending) expectation {
	switch timed := measure == firstFailure || measure == rewardOverTime; {
	case method == solve.Auto:
		return answers
	case method == solve.StandardRandomization:
		return answersIf(timed)
	case method == solve.IntervalRandomization:
		return answersIf(measure == distribution)
	case method == solve.RegenerativeRandomization && timed:
		return answersIf(measure == firstFailure || ends != twoClasses)
	case method == solve.BoundingRegenerativeRandomization && measure == firstFailure:
		return answers
	case method == solve.StationarityDetection && measure != distribution && measure != firstFailure:
		return answersIf(ends == recurrent || ends == motionless)
	case method == solve.BoundingRegenerativeRandomization && timed, method == solve.StationarityDetection && timed,
		(method == solve.RegenerativeTransformation || method == solve.BoundingRegenerativeTransformation) && measure == distribution:
		return either
	}
	return refuses
}

// at returns the query at the times that suit a method: the last is far beyond what plain randomization can reach.
func (y yardstick) at(method solve.Method, scale float64) solve.Query {
	times := []float64{0, 0.02, 3, 100, 1e13}
	switch {
	case y.family == longRunReward:
		times = nil
	case y.family == distribution:
		times = []float64{0, 0.02, 3, 10}
	case method == solve.StandardRandomization:
		times = times[:len(times)-1]
	}
	for i := range times {
		times[i] /= scale
	}
	if y.over {
		y.query.Over = times
	} else {
		y.query.At = times
	}
	return y.query
}

func TestEveryMethodOnEveryChain(t *testing.T) {
	answered := map[solve.Method]int{}
	for _, original := range specimens() {
		for _, variant := range variants {
			t.Run(original.name+", "+variant.name, func(t *testing.T) {
				for _, measure := range yardsticks {
					trial := trial{variant.of(original), measure, map[float64]float64{}, map[float64][]solve.Result{}}
					for _, method := range solve.Methods() {
						if trial.run(t, method, variant.scale) {
							answered[method]++
						}
					}
				}
			})
		}
	}
	for _, method := range solve.Methods() {
		if method != solve.Paths && answered[method]*50 < answered[solve.Auto] { // paths needs the parts of a model
			t.Errorf("%s answered only %d of %d queries", method, answered[method], answered[solve.Auto])
		}
	}
}

// A trial is one measure of one chain, with its true values and the results so far, by time.
type trial struct {
	specimen
	yardstick
	truths  map[float64]float64
	results map[float64][]solve.Result
}

// run tries a method, and reports whether it answered.
func (tr trial) run(t *testing.T, method solve.Method, scale float64) bool {
	query, expected := tr.at(method, scale), expect(method, tr.family, tr.ends)
	results, err := solve.System(t.Context(), tr.system(t), []solve.Query{query}, solve.Options{Method: method})
	switch {
	case err == nil && expected == refuses:
		t.Errorf("%s answers %s", method, query.Kind)
	case err != nil && (expected == answers || !strings.Contains(err.Error(), "would do")):
		t.Errorf("%s on %s: %v", method, query.Kind, err)
	}
	for _, result := range results {
		tr.check(t, fmt.Sprintf("%s by %s at %g is [%v, %v]", query.Kind, method, result.Time, result.Lower, result.Upper), method, result)
	}
	return err == nil
}

func (tr trial) check(t *testing.T, claim string, method solve.Method, result solve.Result) {
	if _, known := tr.truths[result.Time]; !known && tr.truth != nil {
		tr.truths[result.Time] = tr.truth(tr.specimen, result.Time)
	}
	if truth, known := tr.truths[result.Time]; known && !(result.Lower <= truth && truth <= result.Upper) {
		t.Errorf("%s, which misses %v", claim, truth)
	}
	for _, other := range tr.results[result.Time] {
		if !(result.Lower <= other.Upper && other.Lower <= result.Upper) {
			t.Errorf("%s, apart from [%v, %v] by %s", claim, other.Lower, other.Upper, other.Method)
		}
	}
	tr.results[result.Time] = append(tr.results[result.Time], result)

	byDesign := result.Limit == solve.LimitMethod &&
		(method == solve.BoundingRegenerativeRandomization || method == solve.BoundingRegenerativeTransformation)
	underflows := result.Limit == solve.LimitRounding && result.Lower == 0 && result.Upper < 1e-280
	if !result.Precise && !byDesign && !underflows {
		t.Errorf("%s, at the limit %q", claim, result.Limit)
	}
}
