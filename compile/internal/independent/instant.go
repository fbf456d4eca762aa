package independent

import (
	"slices"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// planProbability is for the probability of a condition at an instant or in the long run.
func (q *inquiry) planProbability(condition model.Expr) (plan, error) {
	return q.planDistribution(condition, false, func(d distribution) estimate {
		holds, _ := d.probabilities()
		return estimate{value: holds}
	})
}

// planFrequency is for the long-run flow from up to down, or the time up or down for each such failure.
func (q *inquiry) planFrequency() (plan, error) {
	frequency, err := q.planDistribution(q.subject(), true, func(d distribution) estimate {
		up, down := d.probabilities()
		flow := d.weightOf(change{truth(true), truth(false)}).flow
		time := map[solve.Kind]enclosure.Real{solve.MeanUptime: up, solve.MeanDowntime: down}
		if share, divided := time[q.measure.Kind]; divided {
			return estimate{value: share.Div(flow)}
		}
		return estimate{value: flow}
	})
	return func() ([]estimate, error) {
		estimates, err := frequency()
		if err == nil && q.measure.Kind != solve.FailureFrequency && estimates[0].value.Upper == 0 {
			return nil, errInseparable // it is 0/0, which package solve reports
		}
		return estimates, err
	}, err
}

// probabilities are those of a condition and of its opposite.
func (d distribution) probabilities() (holds, fails enclosure.Real) {
	holds = d.weightOf(change{truth(true), truth(true)}).probability
	fails = d.weightOf(change{}).probability
	return holds.Intersect(fails.Complement()), fails.Intersect(holds.Complement())
}

func (d distribution) weightOf(value change) weight {
	if i := slices.IndexFunc(d, func(o outcome) bool { return o.value.value == value }); i >= 0 {
		return d[i].weight
	}
	return weight{}
}

// mean is the expectation of a number.
func (d distribution) mean() (mean estimate) {
	for _, o := range d {
		value := o.value.value.before
		mean.value = mean.value.Add(value.Enclosure().Mul(o.probability))
		mean.magnitude = enclosure.AddDown(mean.magnitude, value.Abs().Enclosure().Mul(o.probability).Lower)
	}
	return mean
}

// planDistribution summarises the distribution of an expression at each time, with the flows between its values
// if they are asked for. Those are known only if each group is seen to have two values.
func (q *inquiry) planDistribution(e model.Expr, flows bool, summarise func(distribution) estimate) (plan, error) {
	t := newTranslation(q.survey)
	top := t.term(e)
	if t.tooVaried || len(t.groups) == 0 || flows && slices.ContainsFunc(t.groups, func(v *variable) bool { return v.outcomes() > 2 }) {
		return nil, errInseparable
	}
	return func() ([]estimate, error) {
		variables := make([]map[*variable]distribution, q.times())
		for i := range variables {
			variables[i] = map[*variable]distribution{}
		}
		for _, v := range t.groups {
			found, err := q.distributionsOf(t.store, v, flows)
			if err != nil {
				return nil, err
			}
			for i, d := range found {
				variables[i][v] = d
			}
		}
		estimates := make([]estimate, q.times())
		for i := range estimates {
			evaluator := &evaluation{store: t.store, ctx: q.ctx, variables: variables[i], known: map[*term]distribution{}}
			d := evaluator.of(top)
			if evaluator.abandoned || slices.ContainsFunc(d, func(o outcome) bool { return o.value.kind == fault }) {
				return nil, errInseparable
			}
			estimates[i] = summarise(d)
		}
		return estimates, nil
	}, nil
}

// distributionsOf asks a group for the probability of each tuple of values, at each time.
func (q *inquiry) distributionsOf(s *store, v *variable, flows bool) ([]distribution, error) {
	tuples := v.tuples()
	var measures []model.Measure
	for _, values := range tuples {
		measures = append(measures, model.Measure{Kind: solve.Probability, Target: v.has(values)})
	}
	var up model.Expr
	if flows = flows && len(tuples) == 2; flows {
		up, measures = measures[1].Target, append(measures, model.Measure{Kind: solve.FailureFrequency})
	}
	answers, err := q.ask(v.group, up, measures...)
	if err != nil {
		return nil, err
	}
	found := make([]distribution, q.times())
	for time := range found {
		var outcomes tally
		for i, values := range tuples {
			var others enclosure.Real
			for j := range tuples {
				if j != i {
					others = others.Add(answers[j][time])
				}
			}
			outcomes.add(s.tupleOf(values, values), weight{probability: answers[i][time].Intersect(others.Complement())})
		}
		if flows { // in the long run, as many changes go one way as the other
			outcomes.add(s.tupleOf(tuples[0], tuples[1]), weight{flow: answers[2][time]})
			outcomes.add(s.tupleOf(tuples[1], tuples[0]), weight{flow: answers[2][time]})
		}
		found[time] = outcomes.distribution
	}
	return found, nil
}

// tuples lists the values that a group's observables may have together.
func (v *variable) tuples() [][]int {
	tuples := [][]int{nil}
	for _, o := range v.observed {
		var longer [][]int
		for _, start := range tuples {
			for value := o.low; value <= o.high; value++ {
				longer = append(longer, append(slices.Clone(start), value))
			}
		}
		tuples = longer
	}
	return tuples
}

// has is the condition that a group's observables have the given values.
func (v *variable) has(values []int) model.Expr {
	all := &model.Logic{Op: lang.And}
	for i, o := range v.observed {
		switch {
		case !model.IsCondition(o.value):
			all.Terms = append(all.Terms, &model.Compare{Op: lang.Equal, Left: o.value, Right: whole(values[i])})
		case values[i] == 0:
			all.Terms = append(all.Terms, opposite(o.value))
		default:
			all.Terms = append(all.Terms, o.value)
		}
	}
	if len(all.Terms) == 1 {
		return all.Terms[0]
	}
	return all
}

func (s *store) tupleOf(before, after []int) *term {
	values := make([]*term, len(before))
	for i := range values {
		values[i] = s.constant(change{exact.Int(before[i]), exact.Int(after[i])})
	}
	return s.make(s.tuples, values...)
}
