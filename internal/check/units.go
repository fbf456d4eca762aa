package check

import "github.com/relc/relc/lang"

// A unitLedger decides whether a model has units: it gives every rate and time one, or uses none at all.
type unitLedger struct {
	// with and without are the rates and times that have a unit, and those that are not 0 and have none.
	with, without []timedPlace
	// literal is the first unit in the main file.
	literal *lang.Span
}

// A timedPlace is an expression that is a time (dimension 1) or a rate (dimension −1).
type timedPlace struct {
	lang.Expr
	dimension int
}

func (l *unitLedger) sawLiteral(at lang.Span, inMainFile bool) {
	if l.literal == nil && inMainFile {
		l.literal = &at
	}
}

// timed checks that a number is a time or a rate, with a unit or without.
func (c *checker) timed(v value, dimension int, e lang.Expr) bool {
	switch ledger := &c.units; {
	case !v.valid():
		return false
	case v.zero:
	case v.dimension != dimension && v.dimension != 0:
		c.errorf(e, "%s is needed here, but %s is %s", describeDimension(dimension), quote(e), v.describe())
		return false
	case c.hypothetical:
	case v.dimension == dimension:
		ledger.with = append(ledger.with, timedPlace{e, dimension})
	default:
		ledger.without = append(ledger.without, timedPlace{e, dimension})
	}
	return true
}

// decideUnits settles whether the model has units. If it is of two minds, the minority is wrong.
func (c *checker) decideUnits() {
	ledger := &c.units
	c.model.HasUnits = len(ledger.with) >= len(ledger.without) && (len(ledger.with) > 0 || ledger.literal != nil)
	if !c.model.HasUnits && len(ledger.with) == 0 && ledger.literal != nil {
		c.report(lang.Errorf(*ledger.literal, "this is a unit, but the model's rates and times have none; give units to all of them, or to none").
			WithNote(ledger.without[0], "this one has no unit"))
	}
	c.judgeUnits(0, 0)
}

// judgeUnits reports the rates and times that go against the model's choice, but for the first few of each sort.
func (c *checker) judgeUnits(skipWith, skipWithout int) {
	ledger := &c.units
	wrong, right, note := ledger.with[skipWith:], ledger.without, "this one has no unit"
	if c.model.HasUnits {
		wrong, right, note = ledger.without[skipWithout:], ledger.with, "this one has a unit"
	}
	for _, place := range wrong {
		d := lang.Errorf(place, "%s has a unit, but the model's other rates and times have none; give units to all of them, or to none", quote(place.Expr))
		if c.model.HasUnits {
			d = lang.Errorf(place, "%s has no unit, but the model uses units; give it one, as in %s", quote(place.Expr), place.withUnit())
		}
		if len(right) > 0 {
			d = d.WithNote(right[0], "%s", note)
		}
		c.report(d)
	}
}

func (p timedPlace) withUnit() string {
	number := "2"
	if _, isLiteral := p.Expr.(*lang.Number); isLiteral && p.Extent().Source != nil {
		number = excerpt(p.Expr)
	}
	if p.dimension == 1 {
		return "`" + number + " h`"
	}
	return "`" + number + "/h`"
}
