package rel_test

import (
	"context"
	"fmt"
	"log"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/compile/rel"
	"github.com/relc/relc/solve"
)

// Three pumps, of which two run and one stands by, are kept by one fitter.
func Example() {
	station := rel.File(
		rel.Crew("fitter", 1),
		rel.Component("pumps", 3,
			rel.Fails(rel.After(rel.Hours(1000)), rel.Coverage(0.99)),
			rel.Repaired(rel.After(rel.Hours(8)), rel.By("fitter")),
		).Active(rel.Num(2)),
		rel.UpWhen(rel.AtLeast(2, rel.Holds("pumps"))),
		rel.Measure("outage", rel.Unreliability().At(rel.Days(30))),
		rel.Require("outage", "<", rel.Percent(5)),
	)
	model, err := compile.Build(station, compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f %s\n", solution.Results[0].Upper, solution.Requirements[0].Verdict)
	// Output: 0.0354 proved
}

// Go can do the work of a template, and more: here each server is older than the one before.
func ExampleBlock() {
	var rack []rel.BlockStatement
	var working []rel.Condition
	for age := range 5 {
		name := fmt.Sprint("server", age)
		rack = append(rack, rel.Component(name, 1, rel.Fails(rel.At(rel.PerYear(1+age))), rel.Repaired(rel.After(rel.Days(1)))))
		working = append(working, rel.Holds(name))
	}
	rack = append(rack, rel.UpWhen(rel.AtLeast(4, working...)))
	model, err := compile.Build(rel.File(rel.Block("rack", 1, rack...), rel.Measure("down", rel.Unavailability())), compile.Options{})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := model.Solve(context.Background(), solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", solution.Results[0].Upper)
	// Output: 0.000617
}
