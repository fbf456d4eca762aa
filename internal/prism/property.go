package prism

import (
	"cmp"
	"math"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// property turns a property into a measure, named after it or else by its text.
func (c *checker) property(p *syntax.Property) question {
	var q question
	switch {
	case p.Refusal != nil:
		c.refuse(*p.Refusal)
	case p.Operator.Text == "P":
		q.Query = c.pathProbability(p)
	case p.Operator.Text == "R":
		q.Query = c.expectedReward(p)
	case p.Left == nil || p.Temporal.Text != "":
		c.errorf(p, "`S` takes a condition on states, as in `S=? [ x=0 ]`")
	default:
		q.Query = solve.Query{Kind: solve.Probability, Target: c.stateFormula(p.Left)}
	}
	q.Text = p.Excerpt()
	q.Query.Name = cmp.Or(p.Name.Text, q.Text)
	if p.Threshold != nil {
		q.requirement = c.threshold(p, q.Query.Name)
	}
	return q
}

func (c *checker) stateFormula(e *syntax.Expr) statespace.Condition {
	return c.condition(c.typed(e, c.asking, expr.Bool, "a state formula"))
}

func (c *checker) pathProbability(p *syntax.Property) solve.Query {
	operator := p.Temporal.Text
	switch {
	case operator == "" && p.Left != nil:
		c.refuse(lang.Errorf(p.Left, "a path without `F`, `G`, `U` or `X` is not supported"))
		return solve.Query{}
	case operator == "I" || operator == "C" || operator == "S":
		c.errorf(p.Temporal, "`%s` belongs to the operator `R`; `P` takes `F`, `G`, `U` or `X`", operator)
		return solve.Query{}
	case p.Right == nil || (p.Left != nil) != (operator == "U"):
		c.errorf(p, "a path is `F condition`, `G condition`, `X condition` or `condition U condition`, with any time bound after the letter")
		return solve.Query{}
	}
	target := c.typed(p.Right, c.asking, expr.Bool, "a state formula")
	q := solve.Query{Kind: solve.Reaches}
	q.After, q.At = c.interval(p)
	if p.Left != nil && (p.Left.Kind != syntax.Truth || p.Left.Text != "true") {
		q.While = c.stateFormula(p.Left)
	}
	switch {
	case operator == "X":
		q.Kind = solve.Next
	case q.While == nil && len(q.At) == 1 && q.At[0] == q.After:
		q.Kind, q.After = solve.Probability, 0
	case operator == "G":
		q.Kind, target = solve.Avoids, apply(expr.Not, p.Right.Span, target)
	}
	q.Target = c.condition(target)
	return q
}

// interval returns the start of a time bound, and its end if it has one. Whether the bound is strict matters only
// at 0, since a CTMC jumps at any other given instant with probability 0.
func (c *checker) interval(p *syntax.Property) (from float64, to []float64) {
	known := true
	if p.From != nil {
		from, known = c.time(p.From)
	}
	end := from
	if p.To != nil {
		var ok bool
		end, ok = c.time(p.To)
		to, known = []float64{end}, known && ok
	}
	switch {
	case known && end < from:
		c.errorf(p.To, "this interval ends at %g, before it starts at %g", end, from)
	case known && p.Strict && end == 0:
		c.refuse(lang.Errorf(p.Temporal, "a strict time bound of 0 is not supported; write `<=0` or `>=0`"))
	}
	return from, to
}

func (c *checker) time(e *syntax.Expr) (float64, bool) {
	value, ok := c.constant(e, c.asking, expr.Double, "a time")
	if ok && !(value.Float() >= 0) {
		c.errorf(e, "a time must be finite and not negative, but this is %v", value)
		return 0, false
	}
	c.timeRoundings = max(c.timeRoundings, value.Roundings())
	return value.Float(), ok
}

func (c *checker) expectedReward(p *syntax.Property) solve.Query {
	var q solve.Query
	unbounded, bare := p.From == nil && p.To == nil, p.Left == nil && p.Right == nil
	switch operator := p.Temporal.Text; {
	case operator == "I" && bare && p.To != nil && p.From == p.To:
		q.Kind = solve.Expected
		_, q.At = c.interval(p)
	case operator == "C" && bare && p.To != nil && p.From == nil:
		q.Kind = solve.Accumulated
		_, q.Over = c.interval(p)
	case operator == "S" && bare && unbounded:
		q.Kind = solve.Expected
	case operator == "F" && p.Left == nil && p.Right != nil && unbounded:
		q.Kind, q.Target = solve.RewardTo, c.stateFormula(p.Right)
	case operator == "C" && bare && unbounded:
		c.refuse(lang.Errorf(p.Temporal, "the total reward `C` is not supported; bound it with `C<=time`, or stop it with `F condition`"))
		return q
	default:
		c.refuse(lang.Errorf(p, "this reward property is not supported; `R` takes `I=time`, `C<=time`, `F condition` or `S`"))
		return q
	}
	if structure := c.rewardsOf(p); structure != nil {
		earned := structure.total
		if q.At != nil {
			earned = structure.state // no transition falls on a given instant
		}
		q.Reward, c.obstacles = c.reward(earned, structure.place), append(c.obstacles, structure.obstacles...)
	}
	return q
}

func (c *checker) threshold(p *syntax.Property, measure string) *program.Requirement {
	value, ok := c.constant(p.Threshold, c.asking, expr.Double, "a threshold")
	bound, _ := value.Real()
	switch {
	case !ok:
		return nil
	case math.IsNaN(value.Float()):
		c.errorf(p.Threshold, "a threshold must be a finite number, but this is %v", value)
	case p.Operator.Text != "R" && !isShare(bound):
		c.errorf(p.Threshold, "the threshold of a probability must lie between 0 and 1, but this is %v", value)
	}
	return &program.Requirement{
		Measure: measure, Relation: lang.Operator(p.Relation),
		Bound: bound.Enclosure(), Nearest: value.Float(), Text: p.Threshold.Excerpt(),
	}
}

func isShare(x exact.Number) bool { return x.Enclosure().Lower >= 0 && x.Enclosure().Upper <= 1 }
