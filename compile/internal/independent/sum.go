package independent

import (
	"cmp"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// maxAddends is the most terms into which a reward is split.
const maxAddends = 100_000

// An addend is a multiple of a number.
type addend struct {
	value  model.Expr
	factor enclosure.Real
}

// planSum is for an expected reward, which is split into a sum. An addend that reads several groups needs its
// distribution, which is known only at an instant and in the long run.
func (q *inquiry) planSum() (plan, error) {
	addends := q.appendAddends(nil, q.measure.Reward, enclosure.Exact(1))
	if len(addends) > maxAddends {
		return nil, errInseparable
	}
	plans := make([]plan, len(addends))
	for i, addend := range addends {
		var err error
		switch home := q.home(addend.value); {
		case home != several:
			plans[i] = q.planReward(cmp.Or(home, &group{}), addend.value)
		case len(q.measure.Over) > 0:
			err = errInseparable
		default:
			plans[i], err = q.planDistribution(addend.value, false, distribution.mean)
		}
		if err != nil {
			return nil, err
		}
	}
	return func() ([]estimate, error) {
		sums := make([]estimate, q.times())
		for i, plan := range plans {
			estimates, err := plan()
			if err != nil {
				return nil, err
			}
			for time, e := range estimates {
				sums[time].value = sums[time].value.Add(e.value.Mul(addends[i].factor))
				if len(addends) == 1 {
					sums[time].magnitude = e.magnitude * max(addends[i].factor.Lower, -addends[i].factor.Upper, 0)
				}
			}
		}
		return sums, nil
	}, nil
}

func (q *inquiry) planReward(g *group, reward model.Expr) plan {
	return func() (estimates []estimate, err error) {
		answers, err := q.ask(g, nil, model.Measure{Kind: q.measure.Kind, Reward: reward, Argument: q.measure.Argument})
		if err != nil {
			return nil, err
		}
		for _, value := range answers[0] {
			estimates = append(estimates, estimate{value: value})
		}
		return estimates, nil
	}
}

// appendAddends splits a number that reads several groups for as long as it is linear.
func (q *inquiry) appendAddends(addends []addend, e model.Expr, factor enclosure.Real) []addend {
	if q.home(e) != several || len(addends) > maxAddends {
		return append(addends, addend{e, factor})
	}
	switch e := e.(type) {
	case *model.Ref:
		return q.appendAddends(addends, unfolded(e), factor)
	case *model.Reduce:
		if e.Reduction == model.Sum || e.Reduction == model.Count {
			for _, item := range e.Items {
				addends = q.appendItem(addends, e.Reduction, item, factor)
			}
			return addends
		}
	case *model.Arithmetic:
		left, leftFixed := e.Left.(model.Const)
		right, rightFixed := e.Right.(model.Const)
		switch {
		case e.Op == lang.Plus:
			return q.appendAddends(q.appendAddends(addends, e.Left, factor), e.Right, factor)
		case e.Op == lang.Minus:
			return q.appendAddends(q.appendAddends(addends, e.Left, factor), e.Right, factor.Neg())
		case e.Op == lang.Times && leftFixed:
			return q.appendAddends(addends, e.Right, factor.Mul(left.Value.Enclosure()))
		case e.Op == lang.Times && rightFixed:
			return q.appendAddends(addends, e.Left, factor.Mul(right.Value.Enclosure()))
		case e.Op == lang.Divide && rightFixed && right.Value.Enclosure().Lower > 0:
			return q.appendAddends(addends, e.Left, factor.Div(right.Value.Enclosure()))
		}
	}
	return append(addends, addend{e, factor})
}

// appendItem adds all the copies of an item of a sum or a count.
func (q *inquiry) appendItem(addends []addend, reduction model.Reduction, item model.Expr, factor enclosure.Real) []addend {
	switch within, part := q.inOneCopy(item); {
	case model.CopiesOf(item) == 0:
		return addends
	case within != nil:
		return q.appendItem(addends, reduction, within, factor.Scale(float64(part.Copies)))
	case model.CopiesOf(item) == 1 && reduction == model.Sum:
		return q.appendAddends(addends, item, factor)
	}
	return append(addends, addend{&model.Reduce{Reduction: reduction, Items: []model.Expr{item}}, factor})
}
