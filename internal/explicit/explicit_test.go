package explicit

import (
	"context"
	"io"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/statespace"
)

type files map[string]string

func (f files) open(name string) (io.ReadCloser, error) {
	if text, ok := f[strings.TrimPrefix(name, "m")]; ok {
		return io.NopCloser(strings.NewReader(text)), nil
	}
	return nil, fs.ErrNotExist
}

func TestExportsReadBackExactly(t *testing.T) {
	const states = 300
	random := rand.New(rand.NewPCG(1, 2))
	initial, values := make([]float64, states), make([]float64, states)
	initial[7], initial[2] = 1.0/3, 2.0/3
	var transitions []statespace.Transition
	for range 5 * states {
		rate := math.Pow(10, 600*random.Float64()-305)
		transitions = append(transitions, statespace.Transition{From: random.IntN(states), To: random.IntN(states), Rate: rate})
		values[random.IntN(states)] = random.NormFloat64()
	}
	chain, err := statespace.NewChain(initial, transitions)
	if err != nil {
		t.Fatal(err)
	}
	reward := statespace.Reward{Value: func(state statespace.State) (float64, error) { return values[state[0]], nil }}
	written, err := chain.Export(context.Background(), filepath.Join(t.TempDir(), "m"), statespace.PRISM,
		statespace.Annotations{Rewards: []statespace.NamedReward{{Name: "a b", Reward: reward}, {Name: "a_b", Reward: reward}}})
	if err != nil {
		t.Fatal(err)
	}
	model, err := Read(func(name string) (io.ReadCloser, error) { return os.Open(name) }, written[0])
	if err != nil {
		t.Fatal(err)
	}
	if want := []Reward{{Name: "a_b", State: values}, {Name: "a_b_2", State: values}}; !reflect.DeepEqual(model.Rewards, want) {
		t.Error("the rewards differ")
	}
	if !reflect.DeepEqual(model.System.Initial, chain.System().Initial) {
		t.Errorf("the chain starts from %v", model.System.Initial)
	}
	for state := range states {
		if got, want := row(t, model, state), maps.Collect(chain.Row(state)); !maps.Equal(got, want) {
			t.Fatalf("row %d is %v, want %v", state, got, want)
		}
	}
}

func row(t *testing.T, model *Model, state int) map[int]float64 {
	var successors statespace.Successors
	if err := model.System.Successors(statespace.State{uint64(state)}, &successors); err != nil {
		t.Fatal(err)
	}
	rates := map[int]float64{}
	for i := range successors.Len() {
		target, rate, _ := successors.At(i)
		rates[int(target[0])] += rate
	}
	return rates
}

var sample = files{
	".tra":  "\ufeff# Transitions (CTMC)\r\n3 4\r\n0 1 .5 fail\r\n0 0 2\r\n\r\n2 0 1E-5\r2\t1 3",
	".lab":  "# Labels\n0=\"init\" 1=\"deadlock\" 2=\"up\" 3=\"outside\"\n0: 2\n1: 1 3\n2: 0 2\n",
	".sta":  "(x,b)\n0:(-1,true)\n1:(0,false)\n2:(5,true)\n",
	".srew": "# Reward structure \"r\"\n# State rewards\n3 1\n2 -4\n",
	".trew": "# Reward structure \"r\"\n3 2\n0 0 10\n0 1 2\n",
}

func TestReadsFilesAsPRISMAndPeopleWriteThem(t *testing.T) {
	model, err := Read(sample.open, "m.tra")
	if err != nil {
		t.Fatal(err)
	}
	start := model.System.Initial[0].State
	if up, _ := model.System.Up(start); !up || model.System.Describe(start) != "x=5, b=true" {
		t.Errorf("the start is %s, up %v", model.System.Describe(start), up)
	}
	if got := row(t, model, 2); !maps.Equal(got, map[int]float64{0: 1e-5, 1: 3}) {
		t.Errorf("row 2 is %v", got)
	}
	if want := []Reward{{"r", []float64{0, 0, -4}, []float64{21, 0, 0}}}; !reflect.DeepEqual(model.Rewards, want) {
		t.Errorf("the rewards are %v", model.Rewards)
	}
	if !slices.ContainsFunc(model.Warnings, func(w string) bool { return strings.Contains(w, "bounding chain") }) {
		t.Errorf("the warnings are %q", model.Warnings)
	}
}

func TestFaultsAreReportedInPlace(t *testing.T) {
	const twoStarts = "0=\"init\"\n0: 0\n1: 0\n"
	for want, changed := range map[string]files{
		"m.tra:1:1: error: the file is empty":              {".tra": ""},
		"m.tra:2:1: error: the model type is DTMC":         {".tra": "# Transitions (DTMC)\n3 0\n"},
		"m.tra:1:5: error: a third number":                 {".tra": "3 4 5\n"},
		"m.tra:1:3: error: a chain of 3 states and 99":     {".tra": "3 999999999999999\n"},
		"m.tra:2:3: error: there is no state 3":            {".tra": "3 1\n0 3 1\n"},
		"m.tra:2:5: error: a rate cannot be negative":      {".tra": "3 1\n0 1 -1\n"},
		`m.tra:2:5: error: expected a rate, found "0,5"`:   {".tra": "3 1\n0 1 0,5\n"},
		`m.tra:2:5: error: expected a rate, found "inf"`:   {".tra": "3 1\n0 1 inf\n"},
		"m.tra:2:5: error: 1e-999 is too close to zero":    {".tra": "3 1\n0 1 1e-999\n"},
		"m.tra:2:7: error: expected the name of an action": {".tra": "3 1\n0 1 1 000\n"},
		"m.tra:3:1: error: state 0 follows state 1":        {".tra": "3 2\n1 0 1\n0 1 1\n"},
		"m.tra:2:1: error: the file ends after 1 of 2":     {".tra": "3 2\n1 0 1\n"},
		"m.tra:2:1: error: more transitions follow":        {".tra": "3 0\n1 0 1\n"},
		"m.lab:2:4: error: the first line declares no":     {".lab": "0=\"init\"\n0: 1\n"},
		"m.lab: 2 states have the label":                   {".lab": twoStarts},
		"m.init:3:1: error: the initial probabilities add": {".lab": twoStarts, ".init": "0.5\n0.4\n0\n"},
		"m.init:3:1: error: state 2 has an initial":        {".lab": twoStarts, ".init": "0.5\n0\n0.5\n"},
		"m.sta:3:4: error: expected a whole number for x":  {".sta": "(x)\n0:(1)\n1:(true)\n"},
		"m.srew:1:1: error: these rewards are for 4":       {".srew": "4 0\n"},
		"m.trew:2:5: error: there is no transition":        {".trew": "3 1\n1 0 1\n"},
	} {
		all := maps.Clone(sample)
		maps.Copy(all, changed)
		if _, err := Read(all.open, "m.tra"); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample[".tra"], sample[".lab"], sample[".sta"], sample[".srew"], sample[".trew"], "1\n0\n0\n")
	f.Add("1 330333330", "", "", "", "", "")
	f.Add("330333330 0", "", "", "", "", "")
	f.Fuzz(func(t *testing.T, tra, lab, sta, srew, trew, init string) {
		model, err := Read(files{".tra": tra, ".lab": lab, ".sta": sta, ".srew": srew, ".trew": trew, ".init": init}.open, "m.tra")
		if err != nil {
			if !strings.HasPrefix(err.Error(), "m.") {
				t.Errorf("the error names no file: %v", err)
			}
			return
		}
		if chain, err := statespace.Build(context.Background(), model.System, statespace.Options{}); err == nil && chain.Describe(0) == "" {
			t.Error("the first state has no description")
		}
	})
}
