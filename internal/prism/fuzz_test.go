package prism

import (
	"context"
	"errors"
	"testing"

	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// FuzzCompile requires any text to be compiled or refused with a place, and what is compiled to run.
func FuzzCompile(f *testing.F) {
	f.Add(readFile(f, "testdata/shop.sm"), readFile(f, "testdata/shop.props"), "")
	f.Add(unit+` label "up"=!down;`, "const double T;", "meets(99.9%) over 1, 2")
	f.Add(ring(3), `label "a"=x0>1; P<0.5 [ "a" U[1,2] x1=2 ] filter(min, S=? [ "deadlock" ])`, "")
	f.Add(besideModule("init x=1 & !b endinit rewards [go] b:x/3; endrewards"), "", "R{1}>=2 [ F x=3 ]")
	f.Add(inModule("u:int; [] u<3 => b -> log(x+2,2)^0.5:(u'=mod(u,2)) + func(min,1,1/x):(x'=round(x/2));"), "", "expected(b ? u : 0.5) at 1")
	f.Fuzz(func(t *testing.T, model, properties, query string) {
		source, err := lang.NewSource("m.sm", []byte(model))
		var options Options
		if options.Properties, _ = lang.NewSource("p.props", []byte(properties)); err != nil {
			return
		}
		if properties == "" {
			options.Properties = nil
		}
		if query != "" {
			options.Queries = []string{query}
		}
		p, err := Compile(source, options)
		if err != nil {
			if problems, _ := errors.AsType[lang.Diagnostics](err); len(problems) == 0 || problems.Error() == "" {
				t.Fatalf("an error without a diagnostic: %v", err)
			}
			return
		}
		chain, err := statespace.Build(context.Background(), p.System, statespace.Options{MaxStates: 50, Workers: 1})
		if err != nil {
			return
		}
		for _, measure := range p.Measures {
			if reward := measure.Query.Reward; reward.Value != nil {
				if value, err := reward.Value(start(p)); err == nil && !(reward.Range.Min <= value && value <= reward.Range.Max) {
					t.Fatalf("the reward %v lies outside %v", value, *reward.Range)
				}
			}
			if measure.Query.Target != nil {
				_, _ = chain.Holds(context.Background(), measure.Query.Target) // a fault is fine, a panic is not
			}
		}
	})
}
