package check

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

func (c *checker) checkFails(part *instance, syntax *lang.Fails) {
	mode := failureMode(syntax)
	line := &model.Line{Kind: model.Fails, Span: syntax.Span, Owner: part.Part, From: model.OK, To: part.states[mode.Text]}
	if line.To == model.OK {
		c.errorf(mode, "`fails` names the state that it enters, and that cannot be `ok`")
	} else if syntax.Mode != nil {
		c.observeState(mode, part.States[line.To])
	}
	probability := func(share *lang.Share, what string) model.Expr {
		return c.evaluated(inRole(c.plain(part.body, share.Value, what), model.AsProbability, share.Value))
	}
	c.checkRule(part, line, &syntax.Rule, func() {
		if dormant := syntax.Dormant; dormant != nil {
			if dormant.Phases != nil {
				c.errorf(dormant, "a dormant failure has the phases of its line; write `dormant after %s`", excerpt(dormant.Value))
			}
			line.DormantRate = c.timing(part.body, *dormant).expr
			c.evaluatedRate(line.DormantRate, *dormant)
		}
		if syntax.Coverage != nil {
			line.Coverage = probability(syntax.Coverage, "a coverage")
		}
		if syntax.CommonCause != nil {
			line.CommonCause = probability(syntax.CommonCause, "the share of a common cause")
			c.checkCommonCause(part, line, syntax)
		}
	})
	part.Lines = append(part.Lines, line)
}

// enclosingBlock finds the block that a `within` names or, without one, the block that holds the component.
func (c *checker) enclosingBlock(part *instance, within *lang.Name) *instance {
	if within == nil {
		return part.parent
	}
	found := c.resolveFirst(part.body, *within)
	if found == nil {
		return nil
	}
	if found.kind != blockKind || !part.Within(found.part.Part) {
		if !c.hypothetical {
			c.errorf(within, "`within` takes a block that encloses this component, and `%s` is not one", within.Text)
		}
		return nil
	}
	return found.part
}

// bindCoverage tells a block that it is down while the component is uncovered.
func (c *checker) bindCoverage(part *instance) {
	var first *lang.Share
	c.part = part
	for _, statement := range part.statements {
		line, ok := statement.(*lang.Fails)
		if !ok || line.Coverage == nil || c.stopped {
			continue
		}
		switch block := c.enclosingBlock(part, line.Coverage.Within); {
		case block == nil:
		case first == nil:
			first, part.CoveredBy, block.covered = line.Coverage, block.Part, append(block.covered, part)
		case block.Part != part.CoveredBy:
			c.report(lang.Errorf(line.Coverage, "a component has one state `uncovered`, so all its coverages must be within the same block").
				WithNote(first, "this one is within `%s`", part.CoveredBy.Name))
		}
	}
}

func (c *checker) checkCommonCause(part *instance, line *model.Line, syntax *lang.Fails) {
	clause := syntax.CommonCause
	for _, clash := range []struct {
		written bool
		what    string
	}{
		{syntax.Coverage != nil, "`coverage`"},
		{syntax.Timing.Phases != nil, "`erlang`"},
		{len(syntax.Actions) > 0, "actions"},
		{syntax.By != nil, "`by`"},
	} {
		if clash.written {
			c.errorf(clause, "`common cause` cannot go together with %s; write the shared failure as an `event`", clash.what)
		}
	}
	block := c.enclosingBlock(part, clause.Within)
	if block == nil {
		return
	}
	if line.Within = block.Part; c.dead {
		return
	}
	if part.CopiesIn(block.Part) == 1 {
		c.report(lang.Warningf(clause, "this common cause strikes a group of one, so it changes nothing; "+
			"to strike the copies of an enclosing block, add `within BLOCK`"))
	}
	seen := make(map[*model.Let]bool)
	if varying := varyingIn(part.Part, block.Part, seen, line.Rate, line.CommonCause); varying != nil {
		c.errorf(syntax.Timing, "the rate of a common cause must be the same for all the copies in `%s`, but this one depends on the copy of `%s`",
			block.Name, varying.Name)
	}
}

// varyingIn returns a part, with several copies in the block, on whose copy the expressions of a component depend.
// The component's own status does not count: all that a common cause strikes are up, and not dormant.
func varyingIn(component, block *model.Part, seen map[*model.Let]bool, exprs ...model.Expr) *model.Part {
	for _, e := range exprs {
		if e == nil {
			continue
		}
		inner := e.Operands()
		switch ref, isRef := e.(*model.Ref); {
		case !isRef || ref.From.Depth <= block.Depth || ref.From.CopiesIn(block) == 1 || seen[ref.Let]:
		case ref.Let != nil && ref.From == ref.Part:
			seen[ref.Let], inner = true, ref.Definitions()
		case ref.From != component:
			return ref.From
		}
		if varying := varyingIn(component, block, seen, inner...); varying != nil {
			return varying
		}
	}
	return nil
}
