package independent

import (
	"context"
	"slices"

	"github.com/relc/relc/internal/enclosure"
)

// A weight is the probability of a state, or the rate of a change. Two independent parts never change at once, so
// weights multiply as the numbers probability + ε·flow with ε² = 0.
type weight struct{ probability, flow enclosure.Real }

var certain = weight{probability: enclosure.Exact(1)}

func (w weight) plus(v weight) weight {
	return weight{w.probability.Add(v.probability).Clamp(0, 1), w.flow.Add(v.flow)}
}

func (w weight) times(v weight) weight {
	product := weight{probability: w.probability.Mul(v.probability)}
	if w.flow.Upper > 0 || v.flow.Upper > 0 {
		product.flow = w.probability.Mul(v.flow).Add(w.flow.Mul(v.probability))
	}
	return product
}

// A distribution lists the values that a term may have. Its weights come from sums and products alone, so the small
// ones are as precise as the large.
type distribution []outcome

type outcome struct {
	value *term
	weight
}

// A tally adds up the weights of equal values.
type tally struct {
	distribution
	position map[*term]int
}

func (t *tally) add(value *term, w weight) {
	if w == (weight{}) {
		return
	}
	if i, known := t.position[value]; known {
		t.distribution[i].weight = t.distribution[i].plus(w)
		return
	}
	if t.position == nil {
		t.position = map[*term]int{}
	}
	t.position[value] = len(t.distribution)
	t.distribution = append(t.distribution, outcome{value, w})
}

// An evaluation finds distributions at one time. Operands that share no variable are combined by convolution, and
// those that do are split by the values of one.
type evaluation struct {
	*store
	ctx       context.Context
	variables map[*variable]distribution // of tuples; given for the groups
	known     map[*term]distribution
	work      int
	abandoned bool // once it is set, distributions lack outcomes
}

// The most work of one evaluation, and the most terms, which keep it to a few seconds and some hundred megabytes.
const (
	maxWork  = 30_000_000
	maxTerms = 1_000_000
)

// quickWork is allowed even after the context has ended, so that what is known of the groups is not lost.
const quickWork = 200_000

func (e *evaluation) spend(work int) bool {
	e.work += work
	e.abandoned = e.abandoned || e.work > maxWork || e.made > maxTerms || e.work > quickWork && e.ctx.Err() != nil
	return !e.abandoned
}

func (e *evaluation) of(t *term) distribution {
	if len(t.support) == 0 {
		return distribution{{t, certain}}
	}
	if _, known := e.known[t]; !known && e.spend(len(t.support)+len(t.operands)) {
		e.known[t] = e.compute(t)
	}
	return e.known[t]
}

func (e *evaluation) compute(t *term) distribution {
	if t.kind == atom {
		return e.mix(e.ofVariable(t.variable), func(values *term) *term { return values.operands[t.index] })
	}
	clusters, shared := clustersOf(t.operands)
	if t.kind == fold && len(clusters) > 1 {
		var result distribution
		for i, cluster := range clusters {
			operands := make([]*term, len(cluster))
			for j, index := range cluster {
				operands[j] = t.operands[index]
			}
			if next := e.of(e.make(t.operator, operands...)); i == 0 {
				result = next
			} else {
				result = e.convolve(result, next, func(a, b *term) *term { return e.make(t.operator, a, b) })
			}
		}
		return result
	}
	for _, cluster := range clusters {
		if alone := cluster[0]; len(cluster) == 1 && len(t.operands[alone].support) > 0 {
			operands := slices.Clone(t.operands)
			return e.mix(e.of(t.operands[alone]), func(value *term) *term {
				operands[alone] = value
				return e.make(t.operator, operands...)
			})
		}
	}
	return e.mix(e.ofVariable(shared), func(values *term) *term {
		return assignment{e.store, shared, values, map[*term]*term{}}.in(t)
	})
}

// clustersOf partitions the indices of terms so that no two clusters share a variable. It also returns the first of
// the variables that are in several terms.
func clustersOf(terms []*term) (clusters [][]int, shared *variable) {
	groups, user := table[int]{}, map[*variable]int{}
	for i, t := range terms {
		for _, v := range t.support {
			if earlier, used := user[v]; used {
				groups.of(earlier).unite(groups.of(i))
				if shared == nil || v.number < shared.number {
					shared = v
				}
			}
			user[v] = i
		}
	}
	position := map[*group]int{}
	for i := range terms {
		g := groups.of(i)
		if _, known := position[g]; !known {
			position[g], clusters = len(clusters), append(clusters, nil)
		}
		clusters[position[g]] = append(clusters[position[g]], i)
	}
	return clusters, shared
}

// mix is the distribution of a term that depends on the outcome of something independent of it.
func (e *evaluation) mix(cases distribution, given func(value *term) *term) distribution {
	var result tally
	for _, first := range cases {
		if e.abandoned {
			break
		}
		then := e.of(given(first.value))
		e.spend(len(then))
		for _, second := range then {
			result.add(second.value, first.times(second.weight))
		}
	}
	return result.distribution
}

func (e *evaluation) convolve(left, right distribution, combine func(a, b *term) *term) distribution {
	var result tally
	for _, a := range left {
		if !e.spend(len(right)) {
			break
		}
		for _, b := range right {
			if w := a.times(b.weight); w != (weight{}) {
				result.add(combine(a.value, b.value), w)
			}
		}
	}
	return result.distribution
}

// ofVariable is given for a group. For copies, it is the distribution of one, convolved by repeated doubling.
func (e *evaluation) ofVariable(v *variable) distribution {
	if result, known := e.variables[v]; known {
		return result
	}
	var folded []*term
	combine := func(a, b *term) *term {
		folded = folded[:0]
		for i, op := range v.folds {
			folded = append(folded, e.make(op, a.operands[i], b.operands[i]))
		}
		return e.make(e.tuples, folded...)
	}
	one := e.of(e.make(e.tuples, v.inEachCopy...))
	var power func(copies int) distribution
	power = func(copies int) distribution {
		switch {
		case copies == 1:
			return one
		case copies%2 == 1:
			return e.convolve(power(copies-1), one, combine)
		}
		half := power(copies / 2)
		return e.convolve(half, half, combine)
	}
	e.variables[v] = power(v.copies)
	return e.variables[v]
}
