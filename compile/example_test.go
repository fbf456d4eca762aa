package compile_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/examples"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

func Example() {
	model, err := compile.Load("pumps.rel", compile.Options{FS: examples.FS(), Set: map[string]string{"beta": "5%"}})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), solve.Options{}, "life")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from %.5g to %.5g hours\n", solution.Results[0].Lower, solution.Results[0].Upper)
	// Output: from 3.2463e+05 to 3.2463e+05 hours
}

func ExampleParse() {
	const text = `
		component shards[20] { fails at 0.405%/yr; repaired after 6.5 d }
		up when 17 of shards
		measure loss = unreliability at 1 yr, 10 yr
		require loss < 1e-9`
	model, err := compile.Parse("erasure.rel", text, compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range solution.Results {
		fmt.Printf("%s at %g h: %.4g\n", result.Measure, result.Time, result.Upper)
	}
	fmt.Println(solution.Requirements[0].Verdict)
	// Output:
	// loss at 8760 h: 2.843e-11
	// loss at 87600 h: 2.93e-10
	// proved
}

func ExampleParse_diagnostics() {
	_, err := compile.Parse("pump.rel", "component pump { fails at 1000 h }", compile.Options{})
	if diagnostics, ok := errors.AsType[lang.Diagnostics](err); ok {
		fmt.Println(diagnostics[0].Span.Position(), diagnostics[0].Message)
	}
	// Output: pump.rel:1:24 `at` takes a rate, but `1000 h` is a time; write `fails after 1000 h`
}

func ExampleModel_SystemOf() {
	model, err := compile.Load("multiprocessor.rel", compile.Options{FS: examples.FS()})
	if err != nil {
		log.Fatal(err)
	}
	system, stop, err := model.SystemOf("ur")
	if err != nil {
		log.Fatal(err)
	}
	chain, err := statespace.Build(context.Background(), system, statespace.Options{Stop: stop})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(chain.States(), "states,", chain.Transitions(), "transitions")
	// Output: 562 states, 3228 transitions
}
