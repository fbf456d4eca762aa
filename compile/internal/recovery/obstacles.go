package recovery

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// checkHome makes sure that the new system is the one state in which W is zero.
func checkHome(root *model.Part, initial statespace.Distribution, scale Scale) error {
	if len(initial) > 1 {
		return errors.New("the copies that `active` chooses from are told apart, so the repaired system is not one state; " +
			"count them with `--symmetry full`")
	}
	awaits := func(block *model.Part) bool { // any block within the given one
		return scale(func(o model.Occupant) float64 {
			if o.Var == nil && o.Part.Within(block) {
				return 1
			}
			return 0
		})(initial[0].State) > 0
	}
	for block := root; awaits(block); {
		inner := slices.IndexFunc(block.Parts, awaits)
		if inner < 0 {
			return obstacle(block.Span, "`%s` is down even when it is new", block.Path())
		}
		block = block.Parts[inner]
	}
	return nil
}

// checkWaysBack makes sure that moves which nothing can hold up lead home from every place.
func (p *proof) checkWaysBack() error {
	for _, u := range p.units {
		places := u.occupied()
		returns := map[*place]bool{u.home: true}
		leadsBack := func(targets []*place) bool {
			return !slices.ContainsFunc(targets, func(at *place) bool { return !returns[at] && !at.fleeting })
		}
		for known := 0; known < len(returns); slices.Reverse(places) {
			known = len(returns)
			for _, at := range places {
				if slices.ContainsFunc(at.steps, func(s step) bool { return p.isSure(s) && leadsBack(s.to) }) ||
					slices.ContainsFunc(at.aids, func(help aid) bool { return leadsBack(help.to) }) {
					returns[at] = true
				}
			}
		}
		if stuck := slices.DeleteFunc(places, func(at *place) bool { return returns[at] }); len(stuck) > 0 {
			return p.whyStuck(stuck)
		}
	}
	return nil
}

func (p *proof) isSure(s step) bool {
	return s.rate.Lower > 0 && (s.line.Crew == nil || p.service[s.line.Crew] > 0)
}

// whyStuck blames a line that may be held up, if there is one.
func (p *proof) whyStuck(places []*place) error {
	for _, at := range places {
		for _, step := range at.steps {
			if !p.isSure(step) {
				return p.whyUnsure(at, step)
			}
		}
	}
	at := places[0]
	if len(at.pushes) > 0 {
		return obstacle(at.span(), "only actions bring %v back, and they are not sure to come", at)
	}
	return obstacle(at.span(), "nothing brings %v back", at)
}

func (p *proof) whyUnsure(at *place, s step) error {
	line := s.line
	switch {
	case s.rate.Lower == 0 && line.When != nil:
		return obstacle(line.Span, "the way back for %v has a condition that may not hold", at)
	case s.rate.Lower == 0:
		return obstacle(line.Span, "the way back for %v has a rate that may be 0", at)
	case line.Crew.Workers == 0:
		return obstacle(line.Crew.Span, "%v waits for `%s`, which has no workers", at, line.Crew.Name)
	}
	for _, chore := range p.lines {
		if chore.Crew == line.Crew && isChore(chore) {
			return obstacle(chore.Span, "%v waits for `%s`, which may be kept busy with work that is no repair", at, line.Crew.Name)
		}
	}
	return obstacle(line.Span, "%v waits for `%s`, whose block may itself await replacement", at, line.Crew.Name)
}

// checkDrift returns the rate at which W falls, p − ρ.
func (p *proof) checkDrift() (float64, error) {
	added, done := 0.0, math.Inf(1)
	var slowest *place
	var most float64
	var culprit string
	var culpritSpan lang.Span
	add := func(rate float64, name string, at lang.Span) {
		if added = enclosure.AddUp(added, rate); !(rate <= most) {
			most, culprit, culpritSpan = rate, name, at
		}
	}
	for _, u := range p.units {
		adds := 0.0
		for _, at := range u.occupied() {
			drift := p.driftAt(at)
			if adds = max(adds, drift.adds); at != u.home && !(drift.does >= done) {
				done, slowest = drift.does, at
			}
		}
		add(enclosure.MulUp(adds, copiesOf(u.part, nil)), u.name(), u.home.span())
	}
	for _, line := range p.lines {
		if line.Kind == model.Event {
			rate := enclosure.MulUp(p.rateOf(line, nil).Upper, copiesOf(line.Owner, nil))
			add(enclosure.MulUp(rate, p.workOfActions(line)), line.Owner.Member(line.Name), line.Span)
		}
	}
	if fall := enclosure.AddDown(min(done, math.MaxFloat64), -added); fall > 0 {
		return fall, nil
	}
	if !(done > 0.5) {
		return 0, obstacle(slowest.span(), "the work on %v may never end: it can be held up, or cause more work than it does", slowest)
	}
	return 0, obstacle(culpritSpan, "repair work may arrive %.3g times as fast as it is sure to be done, the greatest part of it from `%s`",
		added/done, culprit)
}

func (u *unit) name() string {
	if u.variable != nil {
		return u.part.Member(u.variable.Name)
	}
	return u.part.Path()
}

// String words a copy in its place.
func (at *place) String() string {
	switch {
	case at.variable != nil && at.variable.IsCondition:
		return fmt.Sprintf("`%s = %t`", at.name(), at.state == 1)
	case at.variable != nil:
		return fmt.Sprintf("`%s = %d`", at.name(), at.variable.Low+int64(at.state))
	case at.part.IsBlock:
		return fmt.Sprintf("`%s` awaiting replacement", at.name())
	case at.isPhaseOfOK():
		return fmt.Sprintf("`%s` partway through an Erlang delay", at.name())
	}
	return fmt.Sprintf("`%s` in the state `%s`", at.name(), at.part.States[at.state].Name)
}

func (at *place) span() lang.Span {
	switch {
	case at.variable != nil:
		return at.variable.Span
	case at.part.IsBlock:
		return at.part.Replaced.Span
	case at.isPhaseOfOK():
		return at.part.Span
	}
	return at.part.States[at.state].Span
}
