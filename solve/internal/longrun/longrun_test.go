package longrun

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/oracle"
	"github.com/relc/relc/solve/internal/ordering"
	"github.com/relc/relc/solve/internal/task"
)

func runTo(precision float64) task.Run {
	return task.Run{Goal: task.Goal{Relative: precision}, Workers: 2, MaxWork: 1e11, MaxMemory: 2 << 30}
}

// check wants an answer that meets the goal and holds a value, which is known to within the slack.
func check(t testing.TB, name string, run task.Run, got task.Answer, want, slack float64) {
	t.Helper()
	if !got.Value.Overlaps(enclosure.Around(want, slack)) || got.Limit != task.None || !run.MetBy(got.Value) {
		t.Errorf("%s: got %+v, want %v", name, got, want)
	}
	if (want == 0 || math.IsInf(want, 1)) && got.Value != enclosure.Exact(want) {
		t.Errorf("%s: got %v, want exactly %v", name, got.Value, want)
	}
}

func drawChain(random *rand.Rand) *ctmc.Chain {
	shape := oracle.Shape{
		States: 4 + random.IntN(6), Absorbing: random.IntN(3),
		Stiffness: math.Pow(10, float64(random.IntN(10))), Unrepaired: 0.3 * float64(random.IntN(3)),
	}
	chain := shape.Draw(random)
	if random.IntN(3) == 0 {
		return chain.From([]ctmc.Mass{{State: 1, Probability: 0.25}, {State: chain.States() - 1, Probability: 0.75}})
	}
	return chain
}

func drawReward(random *rand.Rand, states int) []float64 {
	reward := make([]float64, states)
	for range 1 + random.IntN(3) {
		reward[random.IntN(states)] = math.Pow(10, 6*random.Float64()-3)
	}
	return reward
}

func TestRandomChainsAgreeWithTheOracle(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 50 {
		chain, run := drawChain(random), runTo([]float64{1e-6, 1e-13}[trial%2])
		rewards := [][]float64{drawReward(random, chain.States()), drawReward(random, chain.States())}
		stop := make([]bool, chain.States())
		stop[random.IntN(len(stop))] = trial%3 > 0
		averages, totals := Average(t.Context(), run, chain, rewards), Total(t.Context(), run, chain, stop, rewards)
		for k, reward := range rewards {
			check(t, "average", run, averages[k], oracle.LongRun(chain, reward), 0)
			check(t, "total", run, totals[k], oracle.Total(chain, stop, reward), 0)
		}
	}
}

// perturbed moves every rate to one end of the chain's roundoff.
func perturbed(random *rand.Rand, b *block) *block {
	nudge := func(rates []float64) []float64 {
		rates = slices.Clone(rates)
		for i := range rates {
			rates[i] *= 1 + 0.999*b.Roundoff*float64(2*random.IntN(2)-1)
		}
		return rates
	}
	rows := *b.Chain
	rows.Rates, rows.Roundoff = nudge(rows.Rates), 0
	return newBlock(&rows, nudge(b.leak), b.wanted)
}

func drawBlock(random *rand.Rand, states int, leaks bool) *block {
	stiffness := 8 * random.Float64()
	rate := func() float64 { return math.Pow(10, -stiffness*random.Float64()) }
	var builder ctmc.Builder
	for state := range states {
		builder.Add((state+1)%states, rate())
		for range 3 {
			builder.Add(random.IntN(min(states, state+3)), rate())
		}
		builder.EndRow()
	}
	rows := builder.Chain(nil, 1e-11)
	if !leaks {
		return newBlock(rows, nil, []int32{0})
	}
	return newBlock(rows, drawReward(random, states), []int32{0, int32(states - 1)})
}

func newAttempt(ctx context.Context, run task.Run, b *block, source []float64) *attempt {
	values := [][]enclosure.Real{slices.Repeat([]enclosure.Real{unknown}, len(b.wanted))}
	return &attempt{solver: &solver{ctx: ctx, run: run}, block: b, sources: [][]float64{source}, goal: run.Goal, values: values}
}

func TestEachMethodHoldsEveryChainWithinTheRoundoff(t *testing.T) {
	methods := map[string]func(*attempt){
		"elimination": func(a *attempt) { a.byElimination(quickPrice) },
		"few sweeps":  func(a *attempt) { a.bySweeps(3, 0) },
		"sweeps":      func(a *attempt) { a.bySweeps(100, 1000) },
		"levels":      (*attempt).byLevels,
	}
	const trials = 120
	random, precise := rand.New(rand.NewPCG(3, 4)), map[string]int{}
	for trial := range trials {
		b := drawBlock(random, []int{2, 7, 30, 150}[trial%4], trial%8 < 4)
		source, near := drawReward(random, b.States()), perturbed(random, b)
		want := (&solver{ctx: t.Context(), run: runTo(1)}).eliminate(near, ordering.Identity(b.States())).enclose(source)
		for name, method := range methods {
			a := newAttempt(t.Context(), runTo(1e-6), b, source)
			method(a)
			for i, got := range a.values[0] {
				if !got.Overlaps(want[i]) {
					t.Errorf("trial %d, %s: got %v, want %v", trial, name, got, want[i])
				}
			}
			if len(a.open()) == 0 {
				precise[name]++
			}
		}
	}
	if precise["elimination"] < trials || precise["sweeps"] < trials/2 || precise["levels"] < trials*3/4 {
		t.Errorf("of %d trials, these were precise: %v", trials, precise)
	}
}

// line is a birth–death chain whose rates are given for each state.
func line(states int, up, down func(state int) float64) *ctmc.Chain {
	var builder ctmc.Builder
	for state := range states {
		if state > 0 {
			builder.Add(state-1, down(state))
		}
		if state < states-1 {
			builder.Add(state+1, up(state))
		}
		builder.EndRow()
	}
	return builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 0)
}

func only(state, states int) []float64 {
	reward := make([]float64, states)
	reward[state] = 1
	return reward
}

func TestProbabilitiesBeyondTheRangeOfFloats(t *testing.T) {
	const states = 100_000
	run := runTo(1e-6)
	inward := func(state int) float64 { return []float64{1, 2}[2*state/states] }
	outward := func(state int) float64 { return 3 - inward(state) }
	wells := line(states, inward, outward) // the middle has a probability of 2^−50000
	got := Average(t.Context(), run, wells, [][]float64{only(0, states), only(states-701, states), only(states/2, states)})
	check(t, "the near end", run, got[0], 0.25, 0)
	check(t, "near the far end", run, got[1], 0x1p-702, 0)
	if middle := got[2].Value; middle.Lower != 0 || middle.Upper == 0 || middle.Upper > task.Floor {
		t.Errorf("the middle: got %v", middle)
	}
	stop := make([]bool, states)
	stop[states-1] = true
	crossing := Total(t.Context(), run, wells, stop, [][]float64{only(0, states)})[0]
	if crossing.Value.Lower < 1e307 || math.IsInf(crossing.Value.Lower, 1) || crossing.Limit != task.Rounding {
		t.Errorf("a finite time that overflows: got %+v", crossing)
	}
}

// hardChains are too wide for a quick elimination. The values asked for are those of the first queue.
var hardChains = map[string][]queue{
	"stiff":                 {{5, 1e-5, 1}, {4, 1e-3, 1}, {4, 1e-4, 2}, {4, 1e-3, 1}, {4, 1e-2, 1}, {3, 1e-3, 1}},
	"tiny":                  {{10, 1e-20, 1}, {4, 1e-3, 1}, {4, 1e-4, 2}, {4, 1e-3, 1}, {4, 1e-2, 1}},
	"no dominant state":     {{9, 1, 1.1}, {9, 1, 1}, {9, 2, 1}, {9, 1, 1}},
	"nearly decomposable":   {{6, 1e-9, 2e-9}, {5, 1e-5, 1e-5}, {6, 1, 1}, {6, 2, 1}, {6, 1, 1}},
	"decomposable and rare": {{5, 1e-9, 1e-4}, {5, 1e-5, 1e-3}, {6, 1, 1}, {6, 2, 1}, {6, 1, 1}},
	"diffusive":             {{120, 1, 1.01}, {120, 1, 1}},
}

func TestLargeChainsMeetTheirClosedForms(t *testing.T) {
	for name, queues := range hardChains {
		t.Run(name, func(t *testing.T) {
			m, run, first := independent(queues...), runTo(1e-6), queues[0]
			full := func(c counts) bool { return c[0] == first.size }
			rewards := [][]float64{m.indicator(full), m.indicator(func(c counts) bool { return c[0] == 0 })}
			got := Average(t.Context(), run, m.Chain, rewards)
			check(t, "full", run, got[0], first.share(first.size), 1e-12)
			check(t, "empty", run, got[1], first.share(0), 1e-12)
			time := Total(t.Context(), run, m.Chain, m.where(full), [][]float64{m.indicator(always)})[0]
			check(t, "time to fill", run, time, first.timeToFill(), 1e-12)
			t.Log(m.States(), got[0].Steps, time.Steps)

			run.Workers = 1
			if alone := Average(t.Context(), run, m.Chain, rewards); !reflect.DeepEqual(alone, got) {
				t.Errorf("one worker got %v, and two %v", alone, got)
			}
		})
	}
}

func TestWearThatIsNeverRepaired(t *testing.T) {
	wear := queue{30, 1e-7, 0}
	m, run := independent(wear, queue{4, 1e-3, 1}, queue{4, 1e-3, 1}, queue{4, 1, 1}, queue{4, 1e-2, 1}), runTo(1e-6)
	worn := m.where(func(c counts) bool { return c[0] == wear.size })
	got := Total(t.Context(), run, m.Chain, worn, [][]float64{m.indicator(always)})[0]
	check(t, "life", run, got, wear.timeToFill(), 1e-12)
}

func TestLimitsLeaveATrueEnclosure(t *testing.T) {
	queues := hardChains["nearly decomposable"]
	m := independent(queues...)
	empty := m.indicator(func(c counts) bool { return c[0] == 0 })
	full := m.where(func(c counts) bool { return c[0] == queues[0].size })
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for limit, tighten := range map[task.Limit]func(*task.Run) context.Context{
		task.Cancelled: func(*task.Run) context.Context { return cancelled },
		task.Work:      func(run *task.Run) context.Context { run.MaxWork = 5e6; return t.Context() },
		task.Memory:    func(run *task.Run) context.Context { run.MaxMemory = 1e5; return t.Context() },
		task.Rounding:  func(run *task.Run) context.Context { run.Relative = 1e-16; return t.Context() },
	} {
		run := runTo(1e-6)
		ctx := tighten(&run)
		average := Average(ctx, run, m.Chain, [][]float64{empty})[0]
		if average.Limit != limit || !average.Value.Overlaps(enclosure.Around(queues[0].share(0), 1e-14)) {
			t.Errorf("limit %d: the average is %+v", limit, average)
		}
		total := Total(ctx, run, m.Chain, full, [][]float64{m.indicator(always)})[0]
		if total.Limit != limit || !total.Value.Overlaps(enclosure.Around(queues[0].timeToFill(), 1e-14)) {
			t.Errorf("limit %d: the total is %+v", limit, total)
		}
	}
}
