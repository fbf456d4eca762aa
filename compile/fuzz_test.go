package compile_test

import (
	"io/fs"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/statespace"
)

func fuzzSeeds(t testing.TB) (seeds []string) {
	for _, example := range examples.List() {
		text, err := fs.ReadFile(examples.FS(), example.File)
		if err != nil {
			t.Fatal(err)
		}
		seeds = append(seeds, string(text))
	}
	for _, text := range faultyModels(t) {
		seeds = append(seeds, text)
	}
	for seed := range uint64(20) {
		seeds = append(seeds, randomModel(seed))
	}
	slices.Sort(seeds)
	return seeds
}

// FuzzCompile asks that nothing panics or hangs, in compiling and in the first states, and that rewards keep to their
// ranges. Pass -fuzzminimizetime 1x, or most of a run goes into shrinking inputs.
func FuzzCompile(f *testing.F) {
	for i, text := range fuzzSeeds(f) {
		f.Add(text, uint64(0))
		f.Add(text, uint64(i))
	}
	f.Fuzz(compileGarbled)
}

var fuzzWord = regexp.MustCompile(`[\pL_][\pL\d_]*|\d[\d_]*(\.\d+)?(e-?\d+)?`)

// garble swaps some names for other names of the text, and some numbers for awkward ones. Unlike a change of bytes,
// that mostly gets past the parser.
func garble(text string, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	numbers := []string{"0", "1", "2", "3", "0.5", "(-1)", "40", "1e6", "1e300", "1e-300", "(1/0)", "sqrt(2)", "count(up)"}
	for range seed % 4 {
		words := fuzzWord.FindAllStringIndex(text, -1)
		if len(words) == 0 {
			break
		}
		at, other := words[random.IntN(len(words))], words[random.IntN(len(words))]
		word := text[other[0]:other[1]]
		if text[at[0]] <= '9' {
			word = numbers[random.IntN(len(numbers))]
		}
		text = text[:at[0]] + word + text[at[1]:]
	}
	return text
}

func compileGarbled(t *testing.T, text string, seed uint64) {
	options := compile.Options{FS: fstest.MapFS{}, Symmetry: symmetries[seed%uint64(len(symmetries))]}
	m, err := compile.Parse("fuzz.rel", garble(text, seed), options)
	if err != nil || m.System().Words > 100 {
		return
	}
	chain, err := statespace.Build(t.Context(), m.System(), statespace.Options{MaxStates: 40, Workers: 1})
	if err != nil {
		return
	}
	for i := range chain.States() {
		if chain.Describe(i) == "" {
			t.Errorf("state %d has no description", i)
		}
	}
	for _, measure := range m.Measures() {
		checkRange(t, chain, measure.Reward)
	}
}

func checkRange(t *testing.T, chain *statespace.Chain, reward statespace.Reward) {
	outside, partial := chain.Outside()
	for i := range chain.States() {
		if reward.Value == nil || partial && i == outside {
			continue
		}
		if value, err := reward.Value(chain.State(i)); err == nil && !(reward.Range.Min <= value && value <= reward.Range.Max) {
			t.Errorf("the reward %v is outside its range %v", value, *reward.Range)
		}
	}
}
