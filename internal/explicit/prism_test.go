package explicit_test

import (
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func TestPRISMReadsAnExportAndAgrees(t *testing.T) {
	if _, err := exec.LookPath("prism"); err != nil {
		t.Skip(err)
	}
	model, err := compile.Load("pumps.rel", compile.Options{FS: examples.FS()})
	if err != nil {
		t.Fatal(err)
	}
	system, base := model.System(), filepath.Join(t.TempDir(), "pumps")
	failed := statespace.Reward{Value: func(state statespace.State) (float64, error) { return float64(system.Class(state)), nil }}
	chain, err := statespace.Build(t.Context(), system, statespace.Options{})
	if err == nil {
		_, err = chain.Export(t.Context(), base, statespace.PRISM, statespace.Annotations{Rewards: []statespace.NamedReward{{Name: "out", Reward: failed}}})
	}
	if err != nil {
		t.Fatal(err)
	}
	ours, err := solve.System(t.Context(), system, []solve.Query{
		{Kind: solve.Unreliability, At: []float64{1000}},
		{Kind: solve.Unavailability},
		{Kind: solve.Accumulated, Reward: failed, Over: []float64{1000}},
	}, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	output, err := exec.CommandContext(t.Context(), "prism", "-importmodel", base+".all", "-ctmc", "-sparse", "-gs", "-epsilon", "1e-9",
		"-pf", `P=? [F<=1000 "down"]; S=? [!"up"]; R{"out"}=? [C<=1000]`).CombinedOutput()
	theirs := regexp.MustCompile(`Result: (\S+)`).FindAllSubmatch(output, -1)
	if err != nil || len(theirs) != len(ours) {
		t.Fatalf("%v\n%s", err, output)
	}
	for i, result := range ours {
		if value, err := strconv.ParseFloat(string(theirs[i][1]), 64); err != nil || math.Abs(value-result.Lower) > 2e-6*value {
			t.Errorf("PRISM gives %s for [%g, %g]", theirs[i][1], result.Lower, result.Upper)
		}
	}
}
