package compile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/statespace"
)

// firstStates returns the first states of a breadth-first search.
func firstStates(b testing.TB, system statespace.System, n int) []statespace.State {
	b.Helper()
	states, seen := []statespace.State{system.Initial[0].State}, make(map[string]bool)
	var out statespace.Successors
	for i := 0; i < len(states) && len(states) < n; i++ {
		out.Reset()
		if err := system.Successors(states[i], &out); err != nil {
			b.Fatal(err)
		}
		for j := range out.Len() {
			if target, _, _ := out.At(j); !seen[fmt.Sprint(target)] {
				seen[fmt.Sprint(target)], states = true, append(states, slices.Clone(target))
			}
		}
	}
	return states
}

// BenchmarkState times each function of a system on one state.
func BenchmarkState(b *testing.B) {
	for _, test := range []struct {
		name    string
		options compile.Options
	}{
		{name: "raid"},
		{name: "raid", options: compile.Options{Set: map[string]string{"subsystems": "100"}}},
		{name: "multiprocessor", options: compile.Options{Symmetry: compile.SymmetryComponents}},
		{name: "cluster", options: compile.Options{Set: map[string]string{"n": "128"}}},
		{name: "datacenter"},
		{name: "information_service"},
	} {
		system := loadExample(b, test.name+".rel", test.options).System()
		states := firstStates(b, system, 50_000)
		var out statespace.Successors
		for _, function := range []struct {
			name string
			call func(statespace.State)
		}{
			{"successors", func(s statespace.State) { out.Reset(); _ = system.Successors(s, &out) }},
			{"up", func(s statespace.State) { _, _ = system.Up(s) }},
			{"class", func(s statespace.State) { system.Class(s) }},
		} {
			b.Run(test.name+"/"+function.name, func(b *testing.B) {
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					function.call(states[i%len(states)])
				}
			})
		}
	}
}

// manyParts writes a model of so many parts, no two alike, that share a crew and all read the whole system.
func manyParts(parts int) string {
	var text strings.Builder
	text.WriteString(`crew technician
template component Part(rate) { fails at rate; repaired at 1 by technician }
template block Pair(rate) {
  component units[3] active 2: Part(rate)
  up when any of units
  replaced at 1 by technician
  dormant when system is down
}
`)
	for i := range parts / 2 {
		fmt.Fprintf(&text, "block pair%d: Pair(%de-9)\n", i, i+1)
	}
	return text.String()
}

// BenchmarkCompile shows that the time to compile grows in step with the model.
func BenchmarkCompile(b *testing.B) {
	for _, parts := range []int{1000, 10_000} {
		text := manyParts(parts)
		b.Run(fmt.Sprint(parts, " parts"), func(b *testing.B) {
			for b.Loop() {
				if _, err := compile.Parse("many.rel", text, compile.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
