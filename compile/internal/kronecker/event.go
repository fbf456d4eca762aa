package kronecker

import (
	"cmp"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// mostTerms limits the unfolding of a guard or a rate, which lets can make exponentially long.
const mostTerms = 100_000

var (
	zero = model.Const{Value: exact.Int(0)}
	one  = model.Const{Value: exact.Int(1)}
)

// A factoring splits a line into one share for each submodel that it concerns. The share of the part that owns the
// line takes its place there, and fires for every copy. The others are events of the system.
type factoring struct {
	*division
	event  *model.Line
	shares map[*submodel]*model.Line
	first  *submodel // takes the constants
	terms  int
}

func (d *division) synchronise(line *model.Line, concerned group, own *submodel) error {
	f := &factoring{division: d, event: line, shares: map[*submodel]*model.Line{}, first: concerned[0]}
	if cause := f.obstacle(); cause != "" {
		return f.refuse(cause, concerned)
	}
	if own != nil {
		substitute := *line
		substitute.When, substitute.Rate, substitute.Actions = nil, one, nil
		own.Substitutes[line] = f.enter(own, &substitute)
	}
	if line.When != nil {
		if err := f.guard(line.When, true); err != nil {
			return err
		}
	}
	if err := f.rate(line.Rate, lang.Times); err != nil {
		return err
	}
	for _, action := range line.Actions {
		share, touched := f.share(f.actsOn(action))
		if share == nil {
			return f.refuse("one of its actions, taken alone, concerns both", touched)
		}
		share.Actions = append(share.Actions, action)
	}
	d.events++
	return nil
}

// obstacle names a clause of the line that does not split.
func (f *factoring) obstacle() string {
	line := f.event
	beyond := func(concerned group) bool { return len(concerned.with(f.first)) > 1 }
	switch {
	case line.Crew != nil:
		return "it needs a crew"
	case line.CommonCause != nil:
		return "it has a common cause"
	case line.DormantRate != nil && beyond(f.reads(line.Rate, line.DormantRate)):
		return "it has another rate while dormant"
	case line.Coverage != nil && beyond(f.reads(line.Coverage).with(f.actsOn(line.Actions...)...)):
		return "it has a coverage"
	case line.Phases > 1 && beyond(f.actsOn(line.Actions...)):
		return "its actions come only after the last of several phases"
	}
	return ""
}

func (f *factoring) refuse(cause string, concerned group) error {
	return refusal(f.event.Span, "this line joins `%s` and `%s` and is not of product form, since %s", concerned[0].name, concerned[1].name, cause)
}

func (f *factoring) enter(own *submodel, line *model.Line) *model.Line {
	f.shares[own], own.shares = line, append(own.shares, share{line, f.events})
	return line
}

// share returns the line's share in the one submodel of a group, or nil if there are several, and that group.
func (f *factoring) share(concerned group) (*model.Line, group) {
	f.terms++
	if len(concerned) > 1 {
		return nil, concerned
	}
	own := concerned.with(f.first)[0]
	if f.shares[own] == nil {
		event := &model.Line{Kind: model.Event, Span: f.event.Span, Owner: f.root, Name: cmp.Or(f.event.Name, f.event.Owner.Path()), Rate: one, Phases: 1}
		own.Events = append(own.Events, f.enter(own, event))
	}
	return f.shares[own], concerned
}

// guard splits the demand that a condition holds, or that it does not.
func (f *factoring) guard(condition model.Expr, holds bool) error {
	share, concerned := f.share(f.reads(condition))
	if share != nil {
		if !holds {
			condition = &model.Not{Operand: condition}
		}
		if share.When == nil {
			share.When = &model.Logic{Op: lang.And}
		}
		all := share.When.(*model.Logic)
		all.Terms = append(all.Terms, condition)
		return nil
	}
	terms, holds := conjuncts(condition, holds)
	if terms == nil || f.terms > mostTerms {
		return f.refuse("its guard is not a conjunction of conditions on one of them each", concerned)
	}
	for _, term := range terms {
		if err := f.guard(term, holds); err != nil {
			return err
		}
	}
	return nil
}

// conjuncts returns conditions that all hold, or all fail, exactly when the given one holds or fails as asked.
func conjuncts(condition model.Expr, holds bool) (terms []model.Expr, allHold bool) {
	switch e := condition.(type) {
	case *model.Not:
		return e.Operands(), !holds
	case *model.Logic:
		if holds == (e.Op == lang.And) {
			return e.Terms, holds
		}
	case *model.Ref:
		if definition := unfold(e); definition != nil {
			return []model.Expr{definition}, holds
		}
	case *model.AtLeast:
		return conjunctsOfCount(e, holds), holds
	}
	return nil, holds
}

// conjunctsOfCount splits `all of` where it holds, and `any of` where it fails.
func conjunctsOfCount(e *model.AtLeast, holds bool) (terms []model.Expr) {
	wanted := func(items ...model.Expr) model.Const {
		if !holds {
			return one
		}
		copies := 0
		for _, item := range items {
			copies += model.CopiesOf(item)
		}
		return model.Const{Value: exact.Int(copies)}
	}
	if e.Count != model.Expr(wanted(e.Items...)) {
		return nil
	}
	for _, item := range e.Items {
		switch {
		case model.CopiesOf(item) == 1:
			terms = append(terms, item)
		case len(e.Items) > 1:
			terms = append(terms, &model.AtLeast{Count: wanted(item), Items: []model.Expr{item}})
		}
	}
	return terms
}

// rate splits a factor of the rate, or with lang.Divide a divisor.
func (f *factoring) rate(factor model.Expr, op lang.Operator) error {
	share, concerned := f.share(f.reads(factor))
	if share != nil {
		checked := &model.Checked{Span: f.event.Span, Role: model.AsRate, Value: factor}
		share.Rate = &model.Arithmetic{Span: f.event.Span, Op: op, Left: share.Rate, Right: checked}
		return nil
	}
	if f.terms <= mostTerms {
		switch e := factor.(type) {
		case *model.Checked:
			return f.rate(e.Value, op)
		case *model.Ref:
			if definition := unfold(e); definition != nil {
				return f.rate(definition, op)
			}
		case *model.Arithmetic:
			if e.Op == lang.Times || e.Op == lang.Divide {
				return cmp.Or(f.rate(e.Left, op), f.rate(e.Right, within(op, e.Op)))
			}
		}
	}
	return f.refuse("its rate is not a product of numbers that read one of them each", concerned)
}

// within is the effect of an inner operation on the right operand, inside an outer one: a divisor's divisor multiplies.
func within(outer, inner lang.Operator) lang.Operator {
	if outer == inner {
		return lang.Times
	}
	return lang.Divide
}
