package independent

import (
	"math"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A variable is a tuple of random values that is independent of the others in its term: what is observed of one
// group, or what is gathered from all the copies of a separable part.
type variable struct {
	number int

	group    *group
	observed []observable

	copies     int
	inEachCopy []*term
	folds      []*operator
}

// An observable is a condition or a whole number in one group.
type observable struct {
	value     model.Expr
	low, high int
}

// maxOutcomes is the most tuples of values that one group may be asked about.
const maxOutcomes = 256

func (v *variable) outcomes() int {
	outcomes := 1
	for _, o := range v.observed {
		outcomes = min(outcomes*(o.high-o.low+1), maxOutcomes+1)
	}
	return outcomes
}

// A translation turns expressions into terms, whose atoms are the greatest subexpressions that read one group.
type translation struct {
	*survey
	*store
	ranges    model.Ranges
	terms     map[model.Expr]*term
	refs      map[model.Ref]*term
	ofGroup   map[*group]*variable
	ofPart    map[*model.Part]*variable
	groups    []*variable
	negation  *operator
	tooVaried bool // whether some group has too many values, or values that are not whole
}

func newTranslation(s *survey) *translation {
	return &translation{
		survey: s, store: newStore(), terms: map[model.Expr]*term{}, refs: map[model.Ref]*term{},
		ofGroup: map[*group]*variable{}, ofPart: map[*model.Part]*variable{},
		negation: &operator{kind: apply, operation: &model.Not{}},
	}
}

func (t *translation) term(e model.Expr) *term {
	if t.terms[e] == nil {
		t.terms[e] = t.translate(e)
	}
	return t.terms[e]
}

func (t *translation) translate(e model.Expr) *term {
	switch e := e.(type) {
	case model.Const:
		return t.number(e.Value)
	case model.Truth:
		return t.number(truth(bool(e)))
	case *model.Fault:
		return t.fault
	case *model.Not:
		return t.make(t.negation, t.term(e.Operand))
	case *model.Ref:
		return t.ref(e)
	}
	if g, ok := t.inOne(e); ok && model.IsCondition(e) {
		return t.observe(g, e)
	}
	if count, items, ok := asThreshold(e); ok {
		return t.atLeast(count, items)
	}
	switch e := e.(type) {
	case *model.AtLeast:
		return t.term(&model.Compare{Op: lang.GreaterOrEqual, Left: &model.Reduce{Reduction: model.Count, Items: e.Items}, Right: e.Count})
	case *model.Reduce:
		return t.reduce(&operator{kind: fold, reduction: e.Reduction}, e.Items, false)
	}
	var operands []*term
	for _, operand := range e.Operands() {
		operands = append(operands, t.term(operand))
	}
	return t.make(&operator{kind: apply, operation: e}, operands...)
}

// ref translates a Ref to one copy. Those that read the same thing get the same term.
func (t *translation) ref(e *model.Ref) *term {
	if e.Attribute == model.IsDown {
		return t.make(t.negation, t.ref(&model.Ref{Reach: e.Reach, Attribute: model.IsUp}))
	}
	key := *e
	key.From = nil
	if t.refs[key] == nil {
		if g, ok := t.inOne(e); ok && (model.IsCondition(e) || t.stateOf(e) != nil || e.Part.Stoppable()) {
			t.refs[key] = t.observe(g, e)
		} else {
			t.refs[key] = t.term(unfolded(e))
		}
	}
	return t.refs[key]
}

// asThreshold reads a condition as "at least a fixed number of the items hold", if it is one.
func asThreshold(e model.Expr) (count int, items []model.Expr, ok bool) {
	var bound model.Expr
	switch e := e.(type) {
	case *model.Logic:
		if e.Op == lang.And {
			return len(e.Terms), e.Terms, true
		}
		return 1, e.Terms, true
	case *model.AtLeast:
		bound, items = e.Count, e.Items
	case *model.Compare:
		counted, isReduce := e.Left.(*model.Reduce)
		if !isReduce || counted.Reduction != model.Count || e.Op != lang.GreaterOrEqual && e.Op != lang.Greater {
			return 0, nil, false
		}
		if bound, items = e.Right, counted.Items; e.Op == lang.Greater {
			count = 1
		}
	}
	fixed, isConst := bound.(model.Const)
	whole, isWhole := fixed.Value.Int64()
	return count + int(min(max(whole, -1), int64(copiesOf(items))+1)), items, isConst && isWhole
}

// atLeast counts the items that hold or those that do not, whichever decides sooner.
func (t *translation) atLeast(count int, items []model.Expr) *term {
	total := copiesOf(items)
	if count <= 0 || count > total {
		return t.number(truth(count <= 0))
	}
	limit, relation := count, lang.GreaterOrEqual
	if failures := total - count + 1; failures < count {
		limit, relation = failures, lang.Less
	}
	counted := t.reduce(&operator{kind: fold, reduction: model.Count, limit: limit}, items, relation == lang.Less)
	return t.make(&operator{kind: apply, operation: &model.Compare{Op: relation}}, counted, t.number(exact.Int(limit)))
}

// reduce folds all the copies of the items, or of their opposites. What a count takes from one group is observed
// as one number.
func (t *translation) reduce(op *operator, items []model.Expr, opposite bool) *term {
	var batches [][]model.Expr
	position := map[*group]int{}
	for _, item := range items {
		if model.CopiesOf(item) == 0 {
			continue
		}
		g, ok := t.inOne(item)
		if i, known := position[g]; ok && known && op.reduction == model.Count {
			batches[i] = append(batches[i], item)
		} else {
			position[g], batches = len(batches), append(batches, []model.Expr{item})
		}
	}
	if len(batches) == 0 {
		return t.number(exact.Number{})
	}
	operands := make([]*term, len(batches))
	for i, batch := range batches {
		operands[i] = t.batch(op, batch, opposite)
	}
	return t.make(op, operands...)
}

// batch folds one item, or several of one group.
func (t *translation) batch(op *operator, items []model.Expr, opposite bool) *term {
	if within, part := t.inOneCopy(items[0]); within != nil {
		return t.gather(part, op, t.reduce(op, []model.Expr{within}, opposite))
	}
	total := copiesOf(items)
	switch {
	case total == 1 && opposite:
		return t.make(t.negation, t.term(items[0]))
	case total == 1:
		return t.term(items[0])
	}
	var value model.Expr = &model.Reduce{Reduction: op.reduction, Items: items}
	if opposite {
		value = &model.Arithmetic{Op: lang.Minus, Left: whole(total), Right: value}
	}
	if op.limit > 0 {
		value = &model.Reduce{Reduction: model.Min, Items: []model.Expr{value, whole(op.limit)}}
	}
	return t.observe(t.home(items[0]), value)
}

func whole(n int) model.Expr { return model.Const{Value: exact.Int(n)} }

// gather is the atom for a fold over the copies of a separable part.
func (t *translation) gather(part *model.Part, op *operator, inEachCopy *term) *term {
	v := t.ofPart[part]
	if v == nil {
		v = &variable{number: len(t.ofGroup) + len(t.ofPart), copies: part.Copies}
		t.ofPart[part] = v
	}
	for i, known := range v.folds {
		if *known == *op && v.inEachCopy[i] == inEachCopy {
			return t.make(&operator{kind: atom, variable: v, index: i})
		}
	}
	v.folds, v.inEachCopy = append(v.folds, op), append(v.inEachCopy, inEachCopy)
	return t.make(&operator{kind: atom, variable: v, index: len(v.folds) - 1})
}

// observe is the atom for a condition or a number that reads one group.
func (t *translation) observe(g *group, e model.Expr) *term {
	values := t.ranges.Of(e)
	if !model.IsCondition(e) && !t.ranges.Whole(e) || values.Width() >= maxOutcomes || math.Abs(values.Lower) > math.MaxInt32 {
		t.tooVaried = true
		return t.fault
	}
	v := t.ofGroup[g]
	if v == nil {
		v = &variable{number: len(t.ofGroup) + len(t.ofPart), group: g}
		t.ofGroup[g], t.groups = v, append(t.groups, v)
	}
	v.observed = append(v.observed, observable{e, int(math.Ceil(values.Lower)), int(values.Upper)})
	t.tooVaried = t.tooVaried || v.outcomes() > maxOutcomes
	return t.make(&operator{kind: atom, variable: v, index: len(v.observed) - 1})
}
