package solve

import (
	"context"
	"runtime"
	"sync"

	"github.com/relc/relc/internal/ctmc"
	"github.com/relc/relc/solve/internal/interval"
	"github.com/relc/relc/solve/internal/regenerative"
	"github.com/relc/relc/statespace"
)

// A Diagnosis tells how stiff a chain is, and how well it suits the regenerative methods.
type Diagnosis struct {
	// MaxExitRate is Λ. Standard randomization takes about Λt steps.
	MaxExitRate float64
	// Regenerative describes the state in which the methods would regenerate. It is empty if none qualifies.
	Regenerative string
	// RateRatio is R′: the greatest exit rate over the least, among the other up states. The steps of regenerative
	// randomization grow in proportion to it. It is 0 if no state qualifies.
	RateRatio float64
	// NotForBRR names the property of class C″ that fails (Carrasco 2002), and NotForBRT that of class C′₁
	// (Carrasco 2011). For a chain of the class it is empty, and that method is quick and tight.
	NotForBRR, NotForBRT string
}

// Diagnose examines a chain of the given system. Class C″ speaks of the chain up to the first failure.
func Diagnose(ctx context.Context, chain *statespace.Chain, system statespace.System) (Diagnosis, error) {
	matrix := ctmc.Of(chain)
	diagnosis := Diagnosis{MaxExitRate: matrix.MaxExitRate()}
	if system.Up == nil {
		diagnosis.NotForBRR = "no states are named as up"
		diagnosis.NotForBRT = diagnosis.NotForBRR
		return diagnosis, nil
	}
	up, err := chain.Holds(ctx, system.Up)
	if err != nil {
		return Diagnosis{}, err
	}
	runtime.GC() // what follows takes half as much memory as the chain, and can reuse what building it left behind
	var beside sync.WaitGroup
	beside.Go(func() { diagnosis.NotForBRT = interval.OutsideClass(matrix, up, allUp(chain)) })
	failing := regenerative.Diagnose(matrix.Stopped(not(up)), chain.Class, chain.Describe)
	beside.Wait()
	diagnosis.RateRatio, diagnosis.NotForBRR = failing.Ratio, failing.Violation
	if failing.State != regenerative.NoPreference {
		diagnosis.Regenerative = chain.Describe(failing.State)
	}
	return diagnosis, ctx.Err()
}
