package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// A generator makes random expressions whose literals invite ties, cancellation, overflow and division by zero.
type generator struct {
	*rand.Rand
	ints []*Variable
	flag *Variable
}

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) expression(t Type, depth int) *Expr {
	of := func(op Op, types ...Type) *Expr {
		var operands []*Expr
		for _, t := range types {
			operands = append(operands, g.expression(t, depth-1-g.IntN(2)))
		}
		return New(op, lang.Span{}, operands...)
	}
	number := pick(g, Int, Double)
	switch choice := g.IntN(10); {
	case depth <= 0:
		return g.leaf(t)
	case choice == 0:
		return Share(g.expression(t, depth))
	case choice == 1:
		return of(If, Bool, t, t)
	case t == Bool && choice == 2:
		return of(Not, Bool)
	case t == Bool && choice < 5:
		return of(pick(g, And, Or, Equal), Bool, Bool)
	case t == Bool:
		return of(pick(g, Equal, Less, LessOrEqual), number, pick(g, Int, Double))
	case choice == 2:
		return of(Negate, t)
	case t == Int && choice < 5:
		return of(pick(g, Floor, Ceil, Round), Double)
	case t == Int:
		return of(pick(g, Add, Add, Multiply, Min, Max, Mod, Power), Int, Int)
	case choice == 3:
		return of(pick(g, Divide, Divide, Divide, Log), number, Int)
	}
	return of(pick(g, Add, Add, Add, Add, Multiply, Multiply, Divide, Min, Max, Power), Double, number)
}

func (g generator) leaf(t Type) *Expr {
	switch {
	case t == Bool:
		return Read(g.flag)
	case t == Int && g.IntN(3) > 0:
		return Read(pick(g, g.ints...))
	case t == Int:
		return Integer(pick[int64](g, -1, 0, 1, 2, 3, 10, 10, 1<<40))
	case g.IntN(2) == 0:
		return New(Multiply, lang.Span{}, g.leaf(Double), g.leaf(Int))
	}
	value, _ := ParseNumber(pick(g, "0", "0.1", "0.1", "-0.1", "0.3", "-0.3", "0.5", "1", "-1", "2", "1e-200", "1e200"))
	return Literal(Double, value, lang.Span{})
}

func TestFastEvaluationAgreesWithExact(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(1, 2)), flag: &Variable{Type: Bool, High: 1}, ints: []*Variable{
		{Type: Int, High: 10}, {Type: Int, Low: -3, High: 4}, {Type: Int, Low: 1, High: 3},
		{Type: Int, Low: math.MinInt32, High: math.MaxInt32, Unbounded: true},
	}}
	var layout Layout
	variables := append([]*Variable{g.flag}, g.ints...)
	for _, v := range variables {
		layout.Place(v)
	}
	compared := 0
	for trial := range 6000 {
		e := g.expression(pick(g, Bool, Int, Double, Double), 1+g.IntN(5))
		fast := new(Compiler).Double(e)
		var frame Frame
		for range 8 {
			state := make(statespace.State, layout.Words())
			for _, v := range variables {
				low := max(v.Low, -5)
				v.Set(state, low+g.Int64N(min(v.High, 12)-low+1))
			}
			want, err := e.Exact(state)
			frame.Enter(state)
			got := fast.Value(&frame)
			if frame.Fault != nil && err == nil {
				t.Fatalf("trial %d: %v, but the value is %v", trial, frame.Fault, want)
			}
			if err != nil {
				continue
			}
			compared++
			if !approximates(got, fast.Roundings, want) {
				t.Fatalf("trial %d: got %v with %d roundings, want %v", trial, got, fast.Roundings, want)
			}
			if want.isReal() && !e.Range().Overlaps(want.real.Enclosure()) || !want.isReal() && !e.bounds.improper {
				t.Fatalf("trial %d: %v lies outside %+v", trial, want, e.bounds)
			}
		}
	}
	if compared < 30_000 {
		t.Errorf("only %d values were compared", compared)
	}
}

func approximates(got float64, roundings int, want Number) bool {
	if math.IsNaN(got) {
		return math.IsNaN(want.Float())
	}
	allowed := fromFloat(enclosure.Roundings(roundings) * (1 + 0x1p-30)).real.Mul(want.real.Abs())
	order, err := fromFloat(got).real.Sub(want.real).Abs().Cmp(allowed)
	return want.isReal() && (order <= 0 || err != nil)
}

func TestLogarithmsThatAreFractionsAreExact(t *testing.T) {
	for _, c := range []struct{ x, base, want exact.Number }{
		{exact.Int(8), exact.Int(2), exact.Int(3)},
		{exact.Int(1), exact.Int(7), exact.Int(0)},
		{exact.Ratio(1, 1000), exact.Int(10), exact.Int(-3)},
		{exact.Int(8), exact.Int(4), exact.Ratio(3, 2)},
	} {
		if got, err := logarithm(c.x, c.base); err != nil || got != c.want {
			t.Errorf("log(%v, %v) = %v, %v; want %v", c.x, c.base, got, err, c.want)
		}
	}
}

func TestLayoutKeepsFieldsApart(t *testing.T) {
	var layout Layout
	var variables []*Variable
	for _, width := range []int64{1, 0, 1<<31 - 1, 1<<32 - 1, 0, 5, 1 << 53, 1 << 20, 1} {
		v := &Variable{Type: Int, Low: -2, High: width - 2}
		layout.Place(v)
		variables = append(variables, v)
	}
	for _, full := range variables {
		state := make(statespace.State, layout.Words())
		full.Set(state, full.High)
		for _, v := range variables {
			if want := map[bool]int64{true: v.High, false: v.Low}[v == full]; v.Get(state) != want {
				t.Errorf("with %+v at its greatest, %+v reads %d", full, v, v.Get(state))
			}
		}
	}
}
