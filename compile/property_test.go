package compile_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

var (
	randomModels = flag.Int("models", 150, "the number of random models to test")
	randomStates = flag.Int("states", 600, "the most states that a random model may have, with all copies told apart")
)

var symmetries = []compile.Symmetry{compile.SymmetryFull, compile.SymmetryComponents, compile.SymmetryNone}

// TestRandomModels solves random models under each symmetry, and compares the results with those of the plain
// interpreter and a matrix exponential.
func TestRandomModels(t *testing.T) {
	tested := 0
	for seed := uint64(0); tested < *randomModels && !t.Failed(); seed++ {
		text := randomModel(seed)
		m, err := compile.Parse("random.rel", text, compile.Options{})
		if err != nil {
			t.Fatalf("seed %d:\n%s\n%v", seed, text, err)
		}
		tree := program.Of(m).Tree
		if plain := newPlainChain(tree, tree.Measures[0].Start, *randomStates); plain != nil && len(plain.states) > 3 {
			if tested++; !t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { compareWithPlain(t, text, tree, plain) }) {
				t.Log("\n" + text)
			}
		}
	}
}

func compareWithPlain(t *testing.T, text string, tree *model.Model, plain *plainChain) {
	var want []float64
	for _, measure := range tree.Measures {
		want = append(want, plain.measure(measure))
	}
	states := 0
	for _, symmetry := range symmetries {
		m, err := compile.Parse("random.rel", text, compile.Options{Symmetry: symmetry})
		if err != nil {
			t.Fatal(err)
		}
		solution, err := m.Solve(t.Context(), solve.Options{Precision: 1e-9})
		if err != nil {
			t.Fatal(err)
		}
		for i, result := range solution.Results {
			const oracleError = 1e-11
			if want[i] < result.Lower-oracleError || want[i] > result.Upper+oracleError || result.Upper-result.Lower > 1e-7 {
				t.Errorf("symmetry %s: %s is in [%v, %v], want %v", symmetry, result.Measure, result.Lower, result.Upper, want[i])
			}
		}
		chain := build(t, m, "m0")
		if chain.States() < states || float64(chain.States()) > math.Pow(10, program.Of(m).Log10States)+0.5 {
			t.Errorf("symmetry %s: %d states, after %d with more symmetry and with room for 10^%v", symmetry, chain.States(), states, program.Of(m).Log10States)
		}
		states = chain.States()
		checkStates(t, chain, m.Measures()[1].Reward)
		if symmetry == compile.SymmetryNone && !slices.Equal(chain.Classes(), plain.classes()) {
			t.Errorf("classes %v, want %v", chain.Classes(), plain.classes())
		}
	}
}

// checkStates checks that every state has a description of its own, and a reward within the range.
func checkStates(t *testing.T, chain *statespace.Chain, reward statespace.Reward) {
	checkRange(t, chain, reward)
	described := make(map[string]bool)
	for i := range chain.States() {
		if described[chain.Describe(i)] {
			t.Errorf("two states read %q", chain.Describe(i))
		}
		described[chain.Describe(i)] = true
	}
}

func (c *plainChain) classes() (sizes []int) {
	for _, s := range c.states {
		for c.class(s) >= len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[c.class(s)]++
	}
	return sizes
}

// measure computes a measure at one instant.
func (c *plainChain) measure(m *model.Measure) float64 {
	values, rates := make([]float64, len(c.states)), slices.Clone(c.rates)
	for i, s := range c.states {
		switch {
		case m.Reward != nil:
			values[i] = c.root.float(s, m.Reward)
		case m.Target != nil:
			values[i] = c.root.float(s, m.Target)
		case !c.root.up(s):
			values[i] = 1
		}
		if m.Kind == solve.Reaches && values[i] == 1 {
			rates[i] = nil
		}
	}
	if len(values) <= mostDenseStates {
		return floats.Dot(c.initial, denseExponential(rates, m.At[0], values))
	}
	return floats.Dot(c.initial, sparseExponential(rates, m.At[0], values))
}

const mostDenseStates = 150

// denseExponential returns exp(Qt)·v.
func denseExponential(rates []map[int]float64, time float64, v []float64) []float64 {
	generator := mat.NewDense(len(v), len(v), nil)
	for i, row := range rates {
		for j, rate := range row {
			generator.Set(i, j, rate*time)
		}
		generator.Set(i, i, -floats.Sum(generator.RawRowView(i)))
	}
	var transition mat.Dense
	var product mat.VecDense
	transition.Exp(generator)
	product.MulVec(&transition, mat.NewVecDense(len(v), v))
	return product.RawVector().Data
}

// sparseExponential does the same by Taylor's series, in steps so short that it converges at once.
func sparseExponential(rates []map[int]float64, time float64, v []float64) []float64 {
	type entry struct {
		from, to int
		rate     float64
	}
	var entries []entry
	exits := make([]float64, len(v))
	for i, row := range rates {
		for j, rate := range row {
			entries, exits[i] = append(entries, entry{i, j, rate}), exits[i]+rate
		}
	}
	steps := math.Ceil(slices.Max(exits) * time)
	for range int(steps) {
		term := slices.Clone(v)
		for k := 1.0; k < 24; k++ {
			next := make([]float64, len(v))
			for _, e := range entries {
				next[e.from] += e.rate * time / steps / k * (term[e.to] - term[e.from])
			}
			term = next
			floats.Add(v, term)
		}
	}
	return v
}
