package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/relc/relc/internal/ctmc"
)

// randomChain has rates over twelve decades, rows of many lengths, a state that all lead to, and one that leads to all.
func randomChain(random *rand.Rand, states, distinctRates int) *ctmc.Chain {
	rates := make([]float64, distinctRates)
	for i := range rates {
		rates[i] = math.Pow(10, 12*random.Float64()-9)
	}
	var builder ctmc.Builder
	for state := range states {
		targets := []int{0}
		for range random.IntN(12 + state%50/49*200) {
			targets = append(targets, min(states-1, max(0, state-40+random.IntN(80))))
		}
		if state%100 < 20 { // neighbours with neighbouring targets
			targets = []int{0, min(states-1, state+3), min(states-1, state+9)}
		}
		if state == states/2 {
			targets = random.Perm(states)
		}
		slices.Sort(targets)
		for _, target := range slices.Compact(targets) {
			builder.Add(target, rates[random.IntN(len(rates))])
		}
		builder.EndRow()
	}
	return builder.Chain([]ctmc.Mass{{State: 0, Probability: 1}}, 1e-15)
}

func randomVector(random *rand.Rand, n int) []float64 {
	vector := make([]float64, n)
	for i := range vector {
		if random.IntN(4) > 0 {
			vector[i] = math.Pow(10, -30*random.Float64())
		}
	}
	return vector
}

func exact(x float64) *big.Float { return new(big.Float).SetPrec(400).SetFloat64(x) }

func scaled(x *big.Float, share float64) *big.Float {
	factor := exact(share)
	return factor.Mul(x, factor.Add(factor, exact(1)))
}

// exactStep steps the chain whose rates are all off by the given share.
func exactStep(chain *ctmc.Chain, share float64, rate *big.Float, forward bool, in []float64) []*big.Float {
	out := make([]*big.Float, len(in))
	for state, x := range in {
		out[state] = exact(x)
	}
	for state := range in {
		for _, entry := range chain.Row(state) {
			chance := scaled(exact(chain.Rates[entry.Code]), share)
			chance.Quo(chance, rate)
			to, from := state, int(entry.Target)
			if forward {
				to, from = from, to
			}
			out[to].Add(out[to], exact(0).Mul(chance, exact(in[from])))
			out[state].Sub(out[state], exact(0).Mul(chance, exact(in[state])))
		}
	}
	return out
}

var directions = map[bool]func(*ctmc.Chain, Options) *Stepper{false: Backward, true: Forward}

func TestStepKeepsItsAccuracy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		chain, forward := randomChain(random, 1+random.IntN(200), 1+random.IntN(400)), trial%2 == 0
		stepper := directions[forward](chain, Options{Rate: chain.MaxExitRate() * float64(trial%3)})
		in, out := randomVector(random, chain.States()), make([]float64, chain.States())
		if trial%5 == 0 { // the fastest state alone shows the error of its diagonal
			clear(in)
			in[len(in)/2] = 1
		}
		stepper.Step(out, in)
		bound, rate := stepper.Accuracy(), exact(stepper.Rate())
		if bound.OneSided > 1e-14 {
			t.Errorf("trial %d: a step may err by %g", trial, bound.OneSided)
		}
		for _, share := range []float64{-chain.Roundoff, chain.Roundoff} {
			same := exactStep(chain, share, rate, forward, in)
			slower := exactStep(chain, share, scaled(rate, -bound.Rate), forward, in)
			faster := exactStep(chain, share, scaled(rate, bound.Rate), forward, in)
			for state, x := range out {
				if got := exact(x); scaled(got, bound.Strict).Cmp(same[state]) < 0 ||
					scaled(got, -bound.Strict).Cmp(same[state]) > 0 ||
					scaled(got, bound.OneSided).Cmp(slower[state]) < 0 ||
					scaled(got, -bound.OneSided).Cmp(faster[state]) > 0 {
					t.Fatalf("trial %d, state %d: got %g, want %.20g within %+v", trial, state, x, same[state], bound)
				}
			}
		}
	}
}

func TestStepIsTheSameForAnyWorkersAndWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	chain := randomChain(random, 20_000, 1000)
	pool := &Pool{workers: 5}
	defer pool.Close()
	for _, prepare := range directions {
		alone, together := prepare(chain, Options{}), prepare(chain, Options{Pool: pool})
		in4, out4 := make([]Quad, chain.States()), make([]Quad, chain.States())
		var want [4][]float64
		for lane := range want {
			in, got := randomVector(random, chain.States()), randomVector(random, chain.States())
			clear(in[len(in)/(lane+1):])
			want[lane] = make([]float64, len(in))
			alone.Step(want[lane], in)
			if together.Step(got, in); !slices.Equal(got, want[lane]) {
				t.Fatal("workers changed a step")
			}
			for state, x := range in {
				in4[state][lane] = x
			}
		}
		together.Step4(out4, in4)
		for state, got := range out4 {
			if got != (Quad{want[0][state], want[1][state], want[2][state], want[3][state]}) {
				t.Fatalf("state %d: Step4 differs from Step", state)
			}
		}
	}
}

func TestOmittedStatesAreZeroAndDoNotSetTheRate(t *testing.T) {
	chain := ctmc.Dense([][]float64{{0, 1, 1}, {2, 0, 0}, {0, 64, 0}})
	options := Options{Rate: 4, Omit: []bool{false, false, true}}
	out := []float64{9, 9, 9}
	if Backward(chain, options).Step(out, []float64{1, 2, 4}); !slices.Equal(out, []float64{2, 1.5, 0}) {
		t.Errorf("backward: %v", out)
	}
	if Forward(chain, options).Step(out, []float64{1, 2, 4}); !slices.Equal(out, []float64{1.5, 65.25, 0}) {
		t.Errorf("forward: %v", out)
	}
}

func TestDenormalsAreFlushed(t *testing.T) {
	stepper := Backward(ctmc.Dense([][]float64{{0, 1}, {0, 0}}), Options{Rate: 4})
	out := make([]float64, 2)
	if stepper.Step(out, []float64{0, 0x1p-1021}); !slices.Equal(out, []float64{0, 0x1p-1021}) {
		t.Errorf("got %v", out)
	}
}

func TestStepSkipsOnlyWhatItHasNotReached(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	chain := randomChain(random, 8000, 30)
	for forward, prepare := range directions {
		stepper := prepare(chain, Options{})
		for _, reached := range []int{0, 1, stepper.pieces[1].from, stepper.pieces[1].from + 1, 4001} {
			in, out := randomVector(random, chain.States()), randomVector(random, chain.States())
			clear(in[reached:])
			stepper.Step(out, in)
			for state, want := range exactStep(chain, 0, exact(stepper.Rate()), forward, in) {
				if want, _ := want.Float64(); math.Abs(out[state]-want) > 1e-11*want {
					t.Fatalf("%d reached, state %d: got %g, want %g", reached, state, out[state], want)
				}
			}
		}
	}
}

func TestBlocksMatchTheirPortableTwins(t *testing.T) {
	const sentinel = -1
	random := rand.New(rand.NewPCG(9, 10))
	runs := 0
	for states := 1; states < 400; states += 1 + states/8 {
		stepper := Forward(randomChain(random, states, 1+random.IntN(2000)), Options{})
		in, in4 := make([]float64, states), make([]Quad, states)
		for state := range in {
			for i := range in4[state] {
				in4[state][i] = math.Ldexp(random.Float64(), -1000*(states%2)-random.IntN(40))
			}
			in[state] = in4[state][0]
		}
		for _, piece := range stepper.pieces {
			block := piece.block
			runs += len(block.runs)
			got, got4 := slices.Repeat([]float64{sentinel}, states+2), slices.Repeat([]Quad{{sentinel}}, states+2)
			want, want4 := slices.Clone(got), slices.Clone(got4)
			block.step(got[1:], in)
			block.stepPortably(want[1:], in)
			block.step4(got4[1:], in4)
			block.step4Portably(want4[1:], in4)
			if !slices.Equal(got, want) || !slices.Equal(got4, want4) {
				t.Fatalf("the twins differ on %d states", states)
			}
		}
	}
	if runs == 0 {
		t.Error("no chain had a run")
	}
}
