package kronecker

import (
	"context"
	"fmt"

	"github.com/relc/relc/compile/internal/machine"
	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/paths"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// memoryShare is the part of the memory budget for a submodel's chain; its matrices take several times as much.
const memoryShare = 4

// A form is the Kronecker form of a model from one start, with the machine and the states of each submodel.
type form struct {
	*division
	model    paths.Model
	machines []*machine.Machine
	chains   []*statespace.Chain
	limit    solve.Limit // what kept a submodel from being listed in full
}

func (d *division) explore(ctx context.Context, start *model.Start, layout machine.Options, options solve.Options) (*form, error) {
	starts, err := d.divideStart(start)
	if err != nil {
		return nil, err
	}
	f := &form{division: d, model: paths.Model{Events: make([]paths.Event, d.events), Roundoff: machine.Roundoff}}
	for i, own := range d.submodels {
		layout.Subset = &own.Subset
		running, err := machine.New(&model.Model{Root: d.root}, layout)
		if err != nil {
			return nil, err
		}
		system, err := running.System()
		if err == nil && starts[i] != nil {
			system.Initial, err = running.Start(starts[i])
		}
		if err != nil {
			return nil, err
		}
		chain, err := statespace.Build(ctx, system, statespace.Options{
			MaxStates: options.MaxStates, MaxMemory: memory.Budget(options.MaxMemory) / memoryShare, Workers: options.Workers,
		})
		if err != nil {
			return nil, explain(err, own)
		}
		if f.limit = limitOf(ctx, chain); f.limit != "" {
			break
		}
		f.machines, f.chains = append(f.machines, running), append(f.chains, chain)
		if err := f.addPart(own, system); err != nil {
			return nil, err
		}
	}
	return f, nil
}

// explain notes that a submodel which runs by itself may reach more states than it does in the system.
func explain(fault error, own *submodel) error {
	if len(own.shares) == 0 {
		return fault
	}
	return fmt.Errorf("%w\nthe method paths runs `%s` by itself, as if the other parts never held it back; if they prevent this, the method auto would do",
		fault, own.name)
}

func limitOf(ctx context.Context, chain *statespace.Chain) solve.Limit {
	switch chain.Limit() {
	case statespace.Complete:
		return ""
	case statespace.StateLimit:
		return solve.LimitStates
	case statespace.Cancelled:
		return paths.Interruption(ctx)
	}
	return solve.LimitMemory
}

// divideStart returns, for each submodel, its actions of a start, or nil.
func (d *division) divideStart(start *model.Start) ([]*model.Start, error) {
	starts := make([]*model.Start, len(d.submodels))
	if start == nil {
		return starts, nil
	}
	for _, action := range start.Actions {
		concerned := d.actsOn(action)
		own := d.only(concerned)
		if own == nil {
			return nil, refusal(start.Span, "the start `%s` is not of product form, since one of its actions concerns both `%s` and `%s`",
				start.Name, concerned[0].name, concerned[1].name)
		}
		if starts[own.index] == nil {
			starts[own.index] = &model.Start{Name: start.Name, Span: start.Span}
		}
		starts[own.index].Actions = append(starts[own.index].Actions, action)
	}
	return starts, nil
}

// addPart sorts the transitions of a submodel into its local ones and its shares of the events. A share keeps its
// self-loops, in which the submodel lets the others move.
func (f *form) addPart(own *submodel, system statespace.System) error {
	chain, running := f.chains[own.index], f.machines[own.index]
	part := paths.Part{Initial: make([]float64, chain.States()), Local: make(paths.Matrix, chain.States())}
	for state, probability := range chain.Initial() {
		part.Initial[state] = probability
	}
	shares := map[*model.Line]paths.Matrix{}
	for _, share := range own.shares {
		shares[share.line] = make(paths.Matrix, chain.States())
		event := &f.model.Events[share.event]
		event.Rate, event.Factors = 1, append(event.Factors, paths.Factor{Part: own.index, Weights: shares[share.line]})
	}
	var successors statespace.Successors
	for state := range chain.States() {
		successors.Reset()
		if err := system.Successors(chain.State(state), &successors); err != nil {
			return err
		}
		for i := range successors.Len() {
			target, rate, cause := successors.At(i)
			next, _ := chain.Index(target) // the chain is complete
			matrix, shared := shares[running.LineOf(cause)]
			if !shared {
				matrix = part.Local
			}
			if rate > 0 && (shared || next != state) {
				matrix[state] = append(matrix[state], paths.Entry{Target: next, Weight: rate})
			}
		}
	}
	f.model.Parts = append(f.model.Parts, part)
	return nil
}
