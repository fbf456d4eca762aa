package statespace

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// boundedQueue has two kept states, a stopped one and the outside.
func boundedQueue(t *testing.T) *Chain {
	system := queue(0.1, 1e-7)
	system.Initial = Distribution{{State{0}, 0.75}, {State{5}, 0.25}}
	system.Up = func(state State) (bool, error) { return state[0] == 0, nil }
	system.Describe = func(state State) string { return []string{"idle", "a \"b\" \\N &lt;\x00"}[state[0]] }
	return build(t, system, Options{MaxFailed: new(1), Stop: []Condition{func(state State) (bool, error) { return state[0] == 5, nil }}})
}

func TestFormats(t *testing.T) {
	annotations := Annotations{
		StopLabels: []string{"down"},
		Rewards:    []NamedReward{{"λ cost", Reward{Value: func(state State) (float64, error) { return float64(state[0]) / 3, nil }}}},
	}
	for format := range writers {
		var got strings.Builder
		if err := boundedQueue(t).Write(context.Background(), &got, format, annotations); err != nil {
			t.Fatal(err)
		}
		if want, err := os.ReadFile(filepath.Join("testdata", "queue."+string(format)+".txt")); err != nil || got.String() != string(want) {
			t.Errorf("%s (%v):\n%s", format, err, got.String())
		}
	}
}

func TestExportReplacesAllOfAnEarlierOneOrNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	export := func(ctx context.Context, chain *Chain, rewards ...NamedReward) ([]string, error) {
		_, err := chain.Export(ctx, "m.tra", PRISM, Annotations{Rewards: rewards})
		files, _ := filepath.Glob("*")
		return files, err
	}
	one := NamedReward{"one", Reward{Value: func(State) (float64, error) { return 1, nil }}}
	first := []string{"m.init", "m.lab", "m.sta", "m.tra", "m1.srew", "m2.srew"}
	if files, err := export(context.Background(), boundedQueue(t), one, one); err != nil || !slices.Equal(files, first) {
		t.Errorf("at first: %v, %v", files, err)
	}
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	other := build(t, workshop(2).system(), Options{})
	if files, err := export(ended, other, one); !errors.Is(err, context.Canceled) || !slices.Equal(files, first) {
		t.Errorf("cancelled: %v, %v", files, err)
	}
	if files, err := export(context.Background(), other, one); err != nil || !slices.Equal(files, []string{"m.lab", "m.srew", "m.sta", "m.tra"}) {
		t.Errorf("replaced: %v, %v", files, err)
	}
}

func TestWriteReportsAClosedPipe(t *testing.T) {
	reader, writer := io.Pipe()
	if err := reader.Close(); err != nil {
		t.Fatal(err)
	}
	for format := range writers {
		if err := boundedQueue(t).Write(context.Background(), writer, format, Annotations{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s: %v", format, err)
		}
	}
}
