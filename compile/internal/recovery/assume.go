package recovery

import (
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// An assumption is that one copy of a component or a var is in a given place. A nil assumption says nothing.
type assumption struct {
	*place
	// scope is a part around the copy, such that whoever reads an expression is in the same copy of it.
	scope       *model.Part
	definitions map[model.Expr]model.Expr
}

func assume(at *place, scope *model.Part) *assumption {
	if at.part.IsBlock && at.variable == nil {
		return nil
	}
	return &assumption{at, scope, map[model.Expr]model.Expr{}}
}

// rangeOf encloses the values of an expression in the states in which the assumption holds.
func (p *proof) rangeOf(e model.Expr, given *assumption) enclosure.Real {
	if given != nil {
		e = given.rewrite(e)
	}
	return p.ranges.Of(e)
}

// rateOf encloses the rate of a line in one running copy of its owner that has the worker that it needs.
func (p *proof) rateOf(line *model.Line, given *assumption) enclosure.Real {
	rate := p.rangeOf(line.Rate, given)
	if line.DormantRate != nil {
		rate = rate.Hull(p.rangeOf(line.DormantRate, given))
	}
	if line.Kind == model.Fails && (line.CommonCause != nil || line.DormantRate == nil && mayBeDormant(line.Owner)) {
		rate.Lower = 0
	}
	if line.When != nil {
		rate = rate.Mul(p.rangeOf(line.When, given))
	}
	return enclosure.Real{Lower: max(rate.Lower, 0), Upper: max(rate.Upper, 0)}
}

func mayBeDormant(part *model.Part) bool {
	return part != nil && (part.DormantWhen != nil || part.Active != model.AllActive || mayBeDormant(part.Parent))
}

// rewrite returns an expression that is good only for its range.
func (a *assumption) rewrite(e model.Expr) model.Expr {
	switch e := e.(type) {
	case *model.Ref:
		if own := a.ownValue(e); own != nil {
			return own
		}
	case *model.AtLeast:
		return &model.AtLeast{Count: a.rewrite(e.Count), Items: a.items(e.Items, model.Count)}
	case *model.Reduce:
		return &model.Reduce{Reduction: e.Reduction, Items: a.items(e.Items, e.Reduction)}
	}
	return model.MapOperands(e, a.rewrite)
}

// items tells the assumed copy apart from the others that an item reaches.
func (a *assumption) items(items []model.Expr, reduction model.Reduction) (rewritten []model.Expr) {
	for _, item := range items {
		own, others := a.rewrite(item), model.CopiesOf(item)-1
		rewritten = append(rewritten, own)
		switch {
		case own == item || others == 0:
		case reduction == model.Count || reduction == model.Sum:
			rewritten = append(rewritten, &model.Arithmetic{Op: lang.Times, Left: model.Const{Value: exact.Int(others)}, Right: item})
		default:
			rewritten = append(rewritten, item)
		}
	}
	return rewritten
}

// ownValue is what a Ref reads in the assumed copy or the block around it, or nil if that is not known.
func (a *assumption) ownValue(ref *model.Ref) model.Expr {
	if !a.part.Within(ref.Part) || !a.scope.Within(ref.From) && ref.From.CopiesIn(a.scope) > 1 {
		return nil
	}
	switch ref.Attribute {
	case model.IsUp:
		return a.isUp(ref.Part)
	case model.IsDown:
		return &model.Not{Operand: a.isUp(ref.Part)}
	case model.InState:
		return model.Truth(ref.State == a.state)
	case model.LetValue:
		return a.defined(ref.Let.Value, ref.Part)
	case model.VarValue:
		if ref.Var == a.variable {
			return model.Const{Value: exact.Int(a.variable.Low + int64(a.state))}
		}
	}
	return nil
}

func (a *assumption) isUp(part *model.Part) model.Expr {
	if part.IsBlock {
		return a.defined(part.Up, part)
	}
	return model.Truth(part.States[a.state].Up)
}

// defined rewrites a definition, once, in the copy of its owner that holds the assumed copy. It stays behind a Ref so
// that its range is found once too.
func (a *assumption) defined(definition model.Expr, owner *model.Part) model.Expr {
	if _, done := a.definitions[definition]; !done {
		inside := &assumption{a.place, owner, a.definitions}
		a.definitions[definition] = &model.Ref{
			Reach:     model.Reach{From: owner, Part: owner},
			Attribute: model.LetValue,
			Let:       &model.Let{Owner: owner, Value: inside.rewrite(definition)},
		}
	}
	return a.definitions[definition]
}
