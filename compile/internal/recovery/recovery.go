// Package recovery proves that a model keeps coming back to its new state, and bounds the mean time that it takes.
//
// Each copy of a component, of a var and of a block that is replaced is in one place: a state with the phases of its
// delays, a value, or awaiting replacement. A place has a weight, the repair work that it stands for, which is zero
// only in the place where the copy starts. Let W be the sum of the weights of all copies. Suppose that
//
//   - failures, relapses, common causes and actions together add work at a rate of at most ρ, and
//   - wherever W > 0, work is done at a rate of at least p > ρ, by a copy that needs no worker or by a busy crew.
//
// Then W falls at a rate of p − ρ or more until it is zero, which takes a mean time of at most W/(p − ρ) (Foster's
// criterion). Rates and guards enter through their ranges, given the place of the copy itself.
//
// The weights are only proposed, as mean repair times that make p about 1. Both rates are then computed from them
// with outward rounding, so the bound holds whatever the weights are.
//
// Replacement needs no term of its own: everything that can bring a block down weighs at least as much as the wait
// for its replacement, so W does not rise when the block's contents give way to that wait.
package recovery

import (
	"errors"
	"fmt"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// A proof is the weights of a model's places, and what moves copies between them.
type proof struct {
	ranges model.Ranges
	units  []*unit
	ofPart map[*model.Part]*unit
	ofVar  map[*model.Var]*unit
	lines  []*model.Line // all that may fire
	// effects are those of each line's actions.
	effects map[*model.Line][]effect
	// service is the least number of workers that a crew spends on counted work, while there is any.
	service map[*model.Crew]float64
}

// A Scale makes a function that adds up a weight over all that is not as new in a state.
type Scale func(weight func(model.Occupant) float64) func(statespace.State) float64

// Prove returns the proof for a model whose new system has the given distribution, or an error that says what in the
// model prevents it.
func Prove(m *model.Model, initial statespace.Distribution, scale Scale) (statespace.Recovery, error) {
	p := &proof{
		ofPart: map[*model.Part]*unit{}, ofVar: map[*model.Var]*unit{},
		effects: map[*model.Line][]effect{}, service: map[*model.Crew]float64{},
	}
	if err := p.findUnits(m.Root); err != nil {
		return statespace.Recovery{}, err
	}
	if err := checkHome(m.Root, initial, scale); err != nil {
		return statespace.Recovery{}, err
	}
	p.connect(m)
	p.shareCrews()
	if err := p.checkWaysBack(); err != nil {
		return statespace.Recovery{}, err
	}
	p.weigh()
	fall, err := p.checkDrift()
	if err != nil {
		return statespace.Recovery{}, err
	}
	const summing = 1 + 1e-9 // covers the roundings of more weights than a state has bits
	hoursPerWeight := enclosure.DivUp(summing, fall)
	work := scale(func(o model.Occupant) float64 { return p.placeOf(o).weight })
	return statespace.Recovery{
		Home:        initial[0].State,
		MeanTime:    func(state statespace.State) float64 { return work(state) * hoursPerWeight },
		FailureRate: p.failureRate(m.Root),
	}, nil
}

func (p *proof) placeOf(o model.Occupant) *place {
	switch {
	case o.Var != nil:
		return p.ofVar[o.Var].places[o.Value-o.Var.Low][0]
	case o.Part.IsBlock:
		return p.ofPart[o.Part].places[awaiting][0]
	}
	return p.ofPart[o.Part].places[o.Value][o.Phases]
}

// obstacle is the error for something that prevents the proof.
func obstacle(at lang.Span, format string, args ...any) error {
	message := fmt.Sprintf(format, args...)
	if at.Source == nil {
		return errors.New(message)
	}
	return fmt.Errorf("%s (%v)", message, at.Position())
}

// failureRate bounds the total rate of the lines that may bring the system down.
func (p *proof) failureRate(root *model.Part) float64 {
	influence := model.InfluenceOn(&model.Ref{Reach: model.Reach{From: root, Part: root}, Attribute: model.IsUp})
	total := 0.0
	for _, line := range p.lines {
		if influence.Of(line)&model.Falls != 0 {
			rate := p.rateOf(line, nil).Scale(float64(line.Phases)).Scale(copiesOf(line.Owner, nil))
			total = enclosure.AddUp(total, rate.Upper)
		}
	}
	if math.IsInf(total, 1) {
		return 0
	}
	return max(total, math.SmallestNonzeroFloat64)
}

// copiesOf counts the copies of a part in one copy of an outer one, or in the system, and cannot overflow.
func copiesOf(part, outer *model.Part) float64 {
	copies := 1.0
	for ; part != outer; part = part.Parent {
		copies = enclosure.MulUp(copies, float64(part.Copies))
	}
	return copies
}
