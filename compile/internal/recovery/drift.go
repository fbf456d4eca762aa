package recovery

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
)

// A drift is what a copy in one place does to W.
type drift struct {
	// adds bounds the rate at which it adds work, whether or not it has a worker.
	adds float64
	// does is the least rate of work that is done, beside what is added, in a state whose copies away from home are
	// all in places like this one. If that takes a crew, it is spread over the crew's jobs.
	does float64
}

func (p *proof) driftAt(at *place) drift {
	alone, shared := 0.0, 0.0 // the change in W without any worker, and the fall that only one copy is sure of
	for _, step := range at.steps {
		if step.line.Crew == nil {
			alone = enclosure.AddUp(alone, p.change(at, step))
		}
	}
	for _, help := range at.aids {
		fall := enclosure.MulDown(help.rate, max(0, enclosure.AddDown(at.weight, -heaviest(help.to))))
		if help.shared {
			shared = enclosure.AddDown(shared, fall)
		} else {
			alone = enclosure.AddUp(alone, -fall)
		}
	}
	worst, byCrew := alone, 0.0
	for i, crew := range at.crews() {
		served := 0.0
		for _, step := range at.steps {
			if step.line.Crew == crew {
				served = enclosure.AddUp(served, p.change(at, step))
			}
		}
		worst = enclosure.AddUp(worst, max(served, 0))
		if fall := enclosure.MulDown(max(-served, 0), p.service[crew]); i == 0 || fall < byCrew {
			byCrew = fall
		}
	}
	return drift{adds: max(worst, 0), does: enclosure.AddDown(max(-worst, 0), max(shared, byCrew))}
}

func (at *place) crews() (crews []*model.Crew) {
	for _, step := range at.steps {
		if crew := step.line.Crew; crew != nil && !slices.Contains(crews, crew) {
			crews = append(crews, crew)
		}
	}
	return crews
}

// change bounds from above a step's rate times its change in W.
func (p *proof) change(at *place, s step) float64 {
	after := heaviest(s.to)
	if s.uncovered != nil {
		surplus := enclosure.Exact(s.uncovered.weight).Sub(enclosure.Exact(after))
		after = enclosure.AddUp(after, surplus.Mul(s.coverage.Complement()).Upper)
	}
	if s.fires {
		after = enclosure.AddUp(after, p.workOfActions(s.line))
	}
	return s.rate.Scale(enclosure.AddUp(after, -at.weight)).Upper
}

// workOfActions bounds the expected work that a line's actions add.
func (p *proof) workOfActions(line *model.Line) float64 {
	total := 0.0
	for _, effect := range p.effects[line] {
		most := 0.0
		for _, jump := range effect.jumps {
			for _, from := range jump.from {
				if from.reached {
					most = max(most, enclosure.MulUp(jump.probability, enclosure.AddUp(heaviest(jump.to), -from.weight)))
				}
			}
		}
		total = enclosure.AddUp(total, enclosure.MulUp(effect.copies, most))
	}
	return total
}

func heaviest(places []*place) float64 {
	weight := 0.0
	for _, at := range places {
		weight = max(weight, at.weight)
	}
	return weight
}

// weigh raises the weights from zero until each place does work at a rate of about 1, or the patience runs out. The
// wait for a block's replacement comes before the block's contents, which must weigh as much.
func (p *proof) weigh() {
	const patience = 2_000_000 // visits to places
	var places []*place
	for _, u := range p.units {
		for _, at := range slices.Backward(slices.Concat(u.places...)) {
			if at.reached && at != u.home {
				places = append(places, at)
			}
		}
	}
	for visits, raised := 0, true; raised && visits < max(patience, 20*len(places)); visits += len(places) + 100 {
		raised = false
		for _, at := range places {
			before := at.weight
			if len(at.waits) > 0 && !at.isPhaseOfOK() {
				at.weight = max(at.weight, at.waits[0].weight)
			}
			if !at.fleeting {
				p.raise(at)
			}
			raised = raised || at.weight > before
		}
	}
}

// raise gives a place about the least weight at which it does work at a rate of 1, if there is one.
func (p *proof) raise(at *place) {
	const tolerance, greatestWeight = 1e-4, 1e100
	low := at.weight
	does := func(weight float64) float64 {
		at.weight = weight
		return p.driftAt(at).does
	}
	if does(low) >= 1-tolerance {
		return
	}
	rise := 1 / at.fastestExit()
	for does(low+rise) < 1 {
		if rise *= 2; rise > greatestWeight {
			at.weight = low
			return
		}
	}
	high := low + rise
	for range 60 {
		if does(high) <= 1+tolerance/4 {
			return
		}
		if middle := (low + high) / 2; does(middle) < 1 {
			low = middle
		} else {
			high = middle
		}
	}
	at.weight = high
}

// fastestExit is about the greatest rate that surely moves a copy from its place.
func (at *place) fastestExit() float64 {
	rate := 0.0
	for _, step := range at.steps {
		rate += step.rate.Lower
	}
	for _, help := range at.aids {
		rate += help.rate
	}
	return min(rate*(1-1e-12), math.MaxFloat64)
}
