package independent

import (
	"cmp"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// planSurvival is for the probability that a condition has held throughout, or for its complement.
func (q *inquiry) planSurvival(c *coupling, condition model.Expr, survives bool) func() (plan, error) {
	if neverReturns(q.Model.Root, condition) {
		if !survives {
			condition = opposite(condition)
		}
		return func() (plan, error) { return q.planProbability(condition) }
	}
	var tangled []model.Expr
	newSurvey(c).eachLink(condition, 1, func(link model.Expr, home *group, _ int) {
		if home == several {
			tangled = append(tangled, link)
		}
	})
	for _, link := range tangled {
		g := &group{}
		eachRef(link, func(ref *model.Ref) { c.read(g, ref.From, ref) })
	}
	return func() (plan, error) { return q.planSeries(condition, survives) }
}

// neverReturns reports whether no line can make a condition hold again.
func neverReturns(root *model.Part, condition model.Expr) bool {
	var ranges model.Ranges
	influence := model.InfluenceOn(condition)
	for part := range root.All() {
		for _, line := range part.Lines {
			idle := line.Kind != model.Fails && line.Kind != model.Replaced && ranges.Of(line.Rate).Upper == 0
			if !part.Absent() && !idle && influence.Of(line)&model.Rises != 0 {
				return false
			}
		}
	}
	return true
}

// eachLink visits conditions that together are the given one, split until each reads one group if it can be. Each
// must hold in a number of independent copies.
func (s *survey) eachLink(condition model.Expr, copies int, visit func(link model.Expr, home *group, copies int)) {
	seen := map[bool]map[model.Expr]bool{true: {}, false: {}}
	var split func(e model.Expr, holds bool, copies int)
	var splitItem func(item model.Expr, holds bool, copies int)
	split = func(e model.Expr, holds bool, copies int) {
		count, items, isThreshold := asThreshold(e)
		ref, isRef := e.(*model.Ref)
		not, isNot := e.(*model.Not)
		switch divisible := s.home(e) == several; {
		case isNot:
			split(not.Operand, !holds, copies)
		case divisible && isRef:
			split(unfolded(ref), holds, copies)
		case divisible && isThreshold && (holds && count == copiesOf(items) || !holds && count == 1):
			if !seen[holds][e] {
				seen[holds][e] = true
				for _, item := range items {
					splitItem(item, holds, copies)
				}
			}
		case holds:
			visit(e, s.home(e), copies)
		default:
			visit(opposite(e), s.home(e), copies)
		}
	}
	splitItem = func(item model.Expr, holds bool, copies int) {
		switch within, part := s.inOneCopy(item); {
		case model.CopiesOf(item) == 0:
		case within != nil:
			splitItem(within, holds, copies*part.Copies)
		case model.CopiesOf(item) == 1:
			split(item, holds, copies)
		case holds:
			split(&model.AtLeast{Count: whole(model.CopiesOf(item)), Items: []model.Expr{item}}, true, copies)
		default:
			split(&model.AtLeast{Count: whole(1), Items: []model.Expr{item}}, false, copies)
		}
	}
	split(condition, true, copies)
}

// A stage of a series is all that must hold in one group.
type stage struct {
	group  *group
	links  []model.Expr
	copies int
}

// planSeries multiplies the reliabilities of the groups.
func (q *inquiry) planSeries(condition model.Expr, survives bool) (plan, error) {
	var stages []*stage
	ofGroup := map[*group]*stage{}
	q.eachLink(condition, 1, func(link model.Expr, home *group, copies int) {
		if ofGroup[home] == nil {
			ofGroup[home] = &stage{group: cmp.Or(home, &group{}), copies: copies}
			stages = append(stages, ofGroup[home])
		}
		ofGroup[home].links = append(ofGroup[home].links, link)
	})
	if ofGroup[several] != nil {
		return nil, errInseparable
	}
	return func() ([]estimate, error) {
		logarithms := make([]enclosure.Real, q.times())
		for _, stage := range stages {
			if err := q.addLogReliability(logarithms, stage); err != nil {
				return nil, err
			}
		}
		estimates := make([]estimate, len(logarithms))
		for i, logarithm := range logarithms {
			if estimates[i].value = logarithm.Expm1().Neg().Clamp(0, 1); survives {
				estimates[i].value = logarithm.Exp().Intersect(estimates[i].value.Complement())
			}
		}
		return estimates, nil
	}, nil
}

// addLogReliability asks for the reliability itself only if it is too small to follow from the unreliability.
func (q *inquiry) addLogReliability(sums []enclosure.Real, s *stage) error {
	up := s.links[0]
	if len(s.links) > 1 {
		up = &model.Logic{Op: lang.And, Terms: s.links}
	}
	lost, err := q.ask(s.group, up, model.Measure{Kind: solve.Unreliability})
	if err != nil {
		return err
	}
	var kept [][]enclosure.Real
	for i, unreliability := range lost[0] {
		logarithm := unreliability.Neg().Log1p()
		if unreliability.Upper > 0.9 && kept == nil {
			if kept, err = q.ask(s.group, up, model.Measure{Kind: solve.Reliability}); err != nil {
				return err
			}
		}
		if kept != nil {
			logarithm = logarithm.Intersect(kept[0][i].Log())
		}
		sums[i] = sums[i].Add(logarithm.Scale(float64(s.copies)))
	}
	return nil
}
