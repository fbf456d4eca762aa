package solve_test

import (
	"math"
	"strings"
	"testing"

	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func in(states ...uint64) statespace.Condition {
	return func(state statespace.State) (bool, error) {
		for _, member := range states {
			if state[0] == member {
				return true, nil
			}
		}
		return false, nil
	}
}

func rewardOf(values ...float64) statespace.Reward {
	return statespace.Reward{Value: func(state statespace.State) (float64, error) { return values[state[0]], nil }}
}

func chainOf(t *testing.T, states int, transitions ...statespace.Transition) *statespace.Chain {
	t.Helper()
	initial := make([]float64, states)
	initial[0] = 1
	chain, err := statespace.NewChain(initial, transitions)
	if err != nil {
		t.Fatal(err)
	}
	return chain
}

func TestClosedForms(t *testing.T) {
	const fail, repair = 0.25, 2.0
	const both, down = fail + repair, fail / (fail + repair)
	repaired := chainOf(t, 2, statespace.Transition{From: 0, To: 1, Rate: fail}, statespace.Transition{From: 1, To: 0, Rate: repair})
	forked := chainOf(t, 3, statespace.Transition{From: 0, To: 1, Rate: 1}, statespace.Transition{From: 0, To: 2, Rate: 3})
	downAt := func(time float64) float64 { return -down * math.Expm1(-both*time) }
	for _, test := range []struct {
		chain *statespace.Chain
		query solve.Query
		want  float64
	}{
		{repaired, solve.Query{Kind: solve.Reliability, At: []float64{400}}, math.Exp(-100)},
		{repaired, solve.Query{Kind: solve.Unreliability, At: []float64{100}}, -math.Expm1(-25)},
		{repaired, solve.Query{Kind: solve.Availability, At: []float64{1e-9}}, 1 - downAt(1e-9)},
		{repaired, solve.Query{Kind: solve.Unavailability, Over: []float64{3}}, down - downAt(3)/(both*3)},
		{repaired, solve.Query{Kind: solve.MTTF}, 1 / fail},
		{repaired, solve.Query{Kind: solve.FailureFrequency}, down * repair},
		{repaired, solve.Query{Kind: solve.MeanUptime}, 1 / fail},
		{repaired, solve.Query{Kind: solve.MeanDowntime}, 1 / repair},
		{repaired, solve.Query{Kind: solve.Meets, Share: 1, Over: []float64{2}}, math.Exp(-2 * fail)},
		{repaired, solve.Query{Kind: solve.Expected, Reward: rewardOf(fail, -repair)}, 0},
		{repaired, solve.Query{Kind: solve.Accumulated, Reward: rewardOf(0, -7), Over: []float64{3}}, -7 * (3*down - downAt(3)/both)},
		{repaired, solve.Query{Kind: solve.Reaches, Target: in(1)}, 1},
		{repaired, solve.Query{Kind: solve.Avoids, Target: in(1), After: 2, At: []float64{5}}, (1 - downAt(2)) * math.Exp(-3*fail)},
		{repaired, solve.Query{Kind: solve.Reaches, Target: in(1), After: 2, At: []float64{2}}, downAt(2)},
		{repaired, solve.Query{Kind: solve.Reaches, Target: in(1), While: in(0), After: 2}, math.Exp(-2 * fail)},
		{repaired, solve.Query{Kind: solve.RewardTo, Target: in(1), Reward: rewardOf(-3, 9)}, -3 / fail},
		{forked, solve.Query{Kind: solve.Reaches, Target: in(2)}, 0.75},
		{forked, solve.Query{Kind: solve.Avoids, Target: in(2), While: in(0, 2), After: 1, At: []float64{2}}, 1 - 0.75*-math.Expm1(-8)},
		{forked, solve.Query{Kind: solve.Probability, Target: in(1)}, 0.25},
		{forked, solve.Query{Kind: solve.TimeTo, Target: in(2)}, math.Inf(1)},
		{forked, solve.Query{Kind: solve.RewardTo, Target: in(2), Reward: rewardOf(1, 0, 0)}, math.Inf(1)},
		{forked, solve.Query{Kind: solve.MeanDowntime}, math.Inf(1)},
		{forked, solve.Query{Kind: solve.Next, Target: in(1), After: 0.5, At: []float64{1}}, 0.25 * (math.Exp(-2) - math.Exp(-4))},
	} {
		results, err := solve.Chain(t.Context(), test.chain, in(0), []solve.Query{test.query}, solve.Options{})
		if err != nil {
			t.Fatal(err)
		}
		slack := 1e-15 * min(math.Abs(test.want), math.MaxFloat64) // of the closed form itself
		if got := results[0]; !got.Precise || got.Lower > test.want+slack || got.Upper < test.want-slack || width(got) > 1e-6*max(1, test.want) {
			t.Errorf("%+v: %+v, want %g", test.query, got, test.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	chain := chainOf(t, 2, statespace.Transition{From: 0, To: 1, Rate: 1})
	atOne := solve.Query{Kind: solve.Availability, At: []float64{1}}
	for want, test := range map[string]struct {
		query   solve.Query
		options solve.Options
	}{
		"at least 1e-14":               {atOne, solve.Options{Precision: 1e-15}},
		"not both":                     {atOne, solve.Options{Precision: 1e-3, Epsilon: 1e-3}},
		"brr and brt only":             {atOne, solve.Options{Spread: 2}},
		"`stationary`":                 {atOne, solve.Options{Method: "stationery"}},
		"the method auto would do":     {solve.Query{Kind: solve.MTTF}, solve.Options{Method: solve.StandardRandomization}},
		"the method interval would do": {solve.Query{Kind: solve.Meets, Over: []float64{1}}, solve.Options{Method: solve.RegenerativeRandomization}},
		"stationary does not apply":    {atOne, solve.Options{Method: solve.StationarityDetection}},
		"0/0":                          {query: solve.Query{Kind: solve.MeanUptime}},
		"takes no times":               {query: solve.Query{Kind: solve.MTTF, At: []float64{1}}},
		"needs a Target":               {query: solve.Query{Kind: solve.Reaches}},
		"not negative":                 {query: solve.Query{Kind: solve.Reliability, At: []float64{math.NaN()}}},
	} {
		_, err := solve.Chain(t.Context(), chain, in(0), []solve.Query{test.query}, test.options)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q in it", err, want)
		}
	}
}
