package compile_test

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// This file is the plain twin of package machine: the language's meaning written down with no thought of speed. It
// tells every copy apart, packs nothing and remembers nothing.

// A piece is one copy of a part. Its values in a plainState are its state, whether it is active, the phase of each of
// its lines, and its vars.
type piece struct {
	*model.Part
	parent *piece
	inside []*piece // itself and all in it
	at     int
}

// The states of a block, and of all inside one that awaits replacement.
const (
	awaiting = -1
	stopped  = -2
)

type plainState []int8

// A spread is a distribution of states, in which one may appear several times.
type spread []outcome

type outcome struct {
	state  plainState
	weight float64
}

func (s spread) then(step func(plainState) spread) (result spread) {
	for _, before := range s {
		for _, after := range step(slices.Clone(before.state)) {
			if after.weight > 0 {
				result = append(result, outcome{after.state, before.weight * after.weight})
			}
		}
	}
	return result
}

func surely(s plainState) spread { return spread{{s, 1}} }

func newPiece(part *model.Part, parent *piece, size *int) *piece {
	p := &piece{Part: part, parent: parent, at: *size}
	*size += 2 + len(part.Lines) + len(part.Vars)
	p.inside = []*piece{p}
	for _, inner := range part.Parts {
		for range inner.Copies {
			p.inside = append(p.inside, newPiece(inner, p, size).inside...)
		}
	}
	return p
}

func (p *piece) activeAt() int              { return p.at + 1 }
func (p *piece) phaseAt(l *model.Line) int  { return p.at + 2 + slices.Index(p.Lines, l) }
func (p *piece) varAt(v *model.Var) int     { return p.at + 2 + len(p.Lines) + slices.Index(p.Vars, v) }
func (p *piece) state(s plainState) int     { return int(s[p.at]) }
func (p *piece) isActive(s plainState) bool { return s[p.activeAt()] == 1 }

func (p *piece) reach(r model.Reach) (found []*piece) {
	for p.Part != r.From {
		p = p.parent
	}
	for _, inner := range p.inside {
		if inner.Part == r.Part {
			found = append(found, inner)
		}
	}
	return found
}

func (p *piece) root() *piece {
	for p.parent != nil {
		p = p.parent
	}
	return p
}

func (p *piece) enter(s plainState, state int) {
	if p.state(s) != state {
		s[p.at] = int8(state)
		clear(s[p.at+2:][:len(p.Lines)])
	}
}

// reset makes a block new, or stops it.
func (p *piece) reset(s plainState, own, inner int) {
	for _, q := range p.inside {
		q.enter(s, inner)
		s[q.activeAt()] = 0
		for _, v := range q.Vars {
			s[q.varAt(v)] = int8(v.Initial)
		}
	}
	s[p.at] = int8(own)
}

func (p *piece) up(s plainState) bool {
	if p.state(s) < 0 {
		return false
	}
	if p.IsBlock {
		return p.holds(s, p.Up)
	}
	return p.States[p.state(s)].Up
}

func (p *piece) dormant(s plainState) bool {
	return p != nil && (p.Active != model.AllActive && !p.isActive(s) || p.DormantWhen != nil && p.holds(s, p.DormantWhen) || p.parent.dormant(s))
}

func (p *piece) holds(s plainState, e model.Expr) bool { return e == nil || !p.value(s, e).IsZero() }

func (p *piece) float(s plainState, e model.Expr) float64 { return must(p.value(s, e).Float()) }

func must[T any, E comparable](value T, failure E) T {
	if failure != *new(E) {
		panic(failure)
	}
	return value
}

func truth(b bool) exact.Number { return map[bool]exact.Number{true: exact.Int(1)}[b] }

func (p *piece) value(s plainState, e model.Expr) exact.Number {
	switch e := e.(type) {
	case model.Const:
		return e.Value
	case model.Truth:
		return truth(bool(e))
	case *model.Ref:
		return p.values(s, e)[0]
	case *model.Not:
		return truth(!p.holds(s, e.Operand))
	case *model.Logic:
		decisive := e.Op == lang.Or
		return truth(slices.ContainsFunc(e.Terms, func(term model.Expr) bool { return p.holds(s, term) == decisive }) == decisive)
	case *model.Compare:
		return truth(must(e.Apply(p.value(s, e.Left), p.value(s, e.Right))))
	case *model.AtLeast:
		return truth(p.float(s, &model.Reduce{Reduction: model.Count, Items: e.Items}) >= p.float(s, e.Count))
	case *model.If:
		return p.value(s, map[bool]model.Expr{true: e.Then, false: e.Else}[p.holds(s, e.Condition)])
	case *model.Arithmetic:
		return must(e.Apply(p.value(s, e.Left), p.value(s, e.Right)))
	case *model.Call:
		return must(e.Apply(p.value(s, e.Argument)))
	case *model.Checked:
		return p.value(s, e.Value)
	case *model.Reduce:
		var result exact.Number
		for i, x := range p.values(s, e.Items...) {
			result = e.Reduction.Apply(result, i == 0, x, 1)
		}
		return result
	}
	panic(e)
}

func (p *piece) values(s plainState, items ...model.Expr) (values []exact.Number) {
	for _, item := range items {
		ref, isRef := item.(*model.Ref)
		if !isRef {
			values = append(values, p.value(s, item))
			continue
		}
		for _, q := range p.reach(ref.Reach) {
			values = append(values, q.attribute(s, ref))
		}
	}
	return values
}

func (p *piece) attribute(s plainState, ref *model.Ref) exact.Number {
	switch ref.Attribute {
	case model.IsUp, model.IsDown:
		return truth(p.up(s) == (ref.Attribute == model.IsUp))
	case model.IsDormant:
		return truth(p.dormant(s))
	case model.InState:
		return truth(p.state(s) == ref.State)
	case model.VarValue:
		return exact.Int(int(s[p.varAt(ref.Var)]))
	case model.LetValue:
		return p.value(s, ref.Let.Value)
	}
	return p.ownRate(s, ref.Event).Mul(p.share(s, ref.Event))
}

// ownRate is the rate of a line before its share of a crew.
func (p *piece) ownRate(s plainState, l *model.Line) (rate exact.Number) {
	switch {
	case p.state(s) != map[bool]int{true: awaiting, false: l.From}[l.Kind == model.Replaced] || !p.holds(s, l.When):
	case l.Kind == model.Fails && p.dormant(s):
		if l.DormantRate != nil {
			rate = p.value(s, l.DormantRate)
		}
	case l.CommonCause != nil:
		rate = p.value(s, l.Rate).Mul(exact.Int(1).Sub(p.value(s, l.CommonCause)))
	default:
		rate = p.value(s, l.Rate)
	}
	return rate.Mul(exact.Int(l.Phases))
}

// crewOf returns the copy of the crew's owner that serves a piece.
func (p *piece) crewOf(crew *model.Crew) *piece {
	for !crew.Owner.Within(p.Part) {
		p = p.parent
	}
	return p.reach(model.Reach{From: p.Part, Part: crew.Owner})[0]
}

// priority is that of the job to which a line belongs, or 0 if it cannot fire. For a component, it is the best of all
// its lines for the crew.
func (p *piece) priority(s plainState, line *model.Line) (best float64) {
	for _, l := range p.Lines {
		if l.Crew == line.Crew && (l == line || !p.IsBlock) && !p.ownRate(s, l).IsZero() {
			priority := math.MaxFloat64
			if l.Priority != nil {
				priority = p.float(s, l.Priority)
			}
			if best == 0 || priority < best {
				best = priority
			}
		}
	}
	return best
}

func (p *piece) share(s plainState, line *model.Line) exact.Number {
	if line.Crew == nil || p.ownRate(s, line).IsZero() {
		return exact.Int(1)
	}
	workers, rivals, own := line.Crew.Workers, 0, p.priority(s, line)
	for _, q := range p.root().inside {
		for _, l := range q.Lines {
			if l.Crew != line.Crew || q.crewOf(l.Crew) != p.crewOf(l.Crew) {
				continue
			}
			if priority := q.priority(s, l); priority == own {
				rivals++
			} else if priority > 0 && priority < own {
				workers--
			}
			if !q.IsBlock {
				break
			}
		}
	}
	return exact.Ratio(min(max(workers, 0), rivals), rivals)
}

// anyOf changes k of the pieces, each set of k being as likely as any other.
func anyOf(s plainState, pieces []*piece, k int, change func(*piece, plainState)) spread {
	if k <= 0 || len(pieces) == 0 {
		return surely(s)
	}
	taken, chance := slices.Clone(s), min(1, float64(k)/float64(len(pieces)))
	change(pieces[0], taken)
	return append(
		spread{{taken, chance}}.then(func(s plainState) spread { return anyOf(s, pieces[1:], k-1, change) }),
		spread{{s, 1 - chance}}.then(func(s plainState) spread { return anyOf(s, pieces[1:], k, change) })...)
}

func (p *piece) act(from spread, actions []model.Action) spread {
	for _, action := range actions {
		from = from.then(func(s plainState) spread { return p.do(s, action) })
	}
	return from
}

func (p *piece) do(s plainState, action model.Action) spread {
	switch a := action.(type) {
	case *model.Move:
		eligible := slices.DeleteFunc(p.reach(a.Reach), func(q *piece) bool { return q.state(s) != a.FromState })
		k := len(eligible)
		if a.Count != nil {
			k = int(p.float(s, a.Count))
		}
		return anyOf(s, eligible, k, func(q *piece, s plainState) { q.enter(s, a.ToState) })
	case *model.Set:
		value := int8(p.float(s, a.Value))
		for _, q := range p.reach(a.Reach) {
			if q.state(s) == 0 {
				s[q.varAt(a.Var)] = value
			}
		}
	case *model.Branch:
		chance := p.float(s, a.Expr())
		return append(p.act(spread{{s, chance}}, a.Then), p.act(spread{{s, 1 - chance}}, a.Else)...)
	}
	return surely(s)
}

func (p *piece) settle(s plainState) spread {
	for {
		down := slices.DeleteFunc(slices.Clone(p.inside), func(q *piece) bool { return q.Replaced == nil || q.state(s) != 0 || q.up(s) })
		for _, q := range slices.Backward(down) {
			q.reset(s, awaiting, stopped)
		}
		if len(down) == 0 {
			break
		}
	}
	result := surely(s)
	for _, block := range p.inside {
		for _, part := range block.Parts {
			if part.Active != model.AllActive {
				result = result.then(func(s plainState) spread { return block.fill(s, part) })
			}
		}
	}
	return result
}

func (p *piece) fill(s plainState, part *model.Part) spread {
	var spares []*piece
	vacancies := part.Active
	for _, q := range p.reach(model.Reach{From: p.Part, Part: part}) {
		switch {
		case !q.up(s):
			s[q.activeAt()] = 0
		case q.isActive(s):
			vacancies--
		default:
			spares = append(spares, q)
		}
	}
	return anyOf(s, spares, vacancies, func(q *piece, s plainState) { s[q.activeAt()] = 1 })
}

func (p *piece) fire(s plainState, l *model.Line) spread {
	switch {
	case l.Kind == model.Replaced:
		p.reset(s, 0, 0)
	case l.Kind == model.Event:
	case int(s[p.phaseAt(l)]) < l.Phases-1:
		s[p.phaseAt(l)]++
		return surely(s)
	default:
		missed, coverage := slices.Clone(s), 1.0
		if l.Coverage != nil {
			coverage = p.float(s, l.Coverage)
		}
		s[p.phaseAt(l)] = 0
		p.enter(s, l.To)
		p.enter(missed, p.Uncovered)
		return p.act(spread{{s, coverage}, {missed, 1 - coverage}}, l.Actions)
	}
	return p.act(surely(s), l.Actions)
}

// transitions returns the successors of a state of the root, weighted by their rates.
func (p *piece) transitions(s plainState) (all spread) {
	for _, q := range p.inside {
		for _, l := range q.Lines {
			rate := must(q.ownRate(s, l).Mul(q.share(s, l)).Float())
			if rate > 0 {
				all = append(all, spread{{s, rate}}.then(func(s plainState) spread { return q.fire(s, l) })...)
			}
			if l.CommonCause != nil {
				all = append(all, q.strike(s, l)...)
			}
		}
	}
	return all.then(p.settle)
}

// strike returns the common cause of a line, if this is the first copy that it strikes.
func (p *piece) strike(s plainState, l *model.Line) spread {
	victims := slices.DeleteFunc(p.reach(model.Reach{From: l.Within, Part: p.Part}), func(q *piece) bool {
		return q.state(s) != model.OK || q.dormant(s) || !q.holds(s, l.When)
	})
	if len(victims) == 0 || victims[0] != p {
		return nil
	}
	struck := slices.Clone(s)
	for _, q := range victims {
		q.enter(struck, l.To)
	}
	return spread{{struck, p.float(s, l.Rate) * p.float(s, l.CommonCause)}}
}

// A plainChain is a model's whole chain, from one start.
type plainChain struct {
	root    *piece
	states  []plainState
	initial []float64
	rates   []map[int]float64
}

// newPlainChain returns nil if the chain has more than so many states.
func newPlainChain(tree *model.Model, start *model.Start, most int) *plainChain {
	size, index := 0, make(map[string]int)
	c := &plainChain{root: newPiece(tree.Root, nil, &size)}
	number := func(s plainState) int {
		key := make([]byte, len(s))
		for i, value := range s {
			key[i] = byte(value)
		}
		if _, known := index[string(key)]; !known {
			index[string(key)], c.states, c.initial = len(c.states), append(c.states, s), append(c.initial, 0)
		}
		return index[string(key)]
	}
	fresh := make(plainState, size)
	c.root.reset(fresh, 0, 0)
	initial := c.root.settle(fresh)
	if start != nil {
		initial = c.root.act(initial, start.Actions).then(c.root.settle)
	}
	for _, o := range initial {
		i := number(o.state)
		c.initial[i] += o.weight
	}
	for i := 0; i < len(c.states); i++ {
		if len(c.states) > most {
			return nil
		}
		c.rates = append(c.rates, make(map[int]float64))
		for _, o := range c.root.transitions(c.states[i]) {
			if j := number(o.state); j != i {
				c.rates[i][j] += o.weight
			}
		}
	}
	return c
}

// class counts the components that are down, and the blocks that await replacement.
func (c *plainChain) class(s plainState) (failed int) {
	for _, p := range c.root.inside {
		if p.state(s) == awaiting || !p.IsBlock && p.state(s) >= 0 && !p.up(s) {
			failed++
		}
	}
	return failed
}
