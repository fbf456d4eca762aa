package expr

import (
	"math"
	"sync"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/statespace"
)

// A Compiler turns expressions into closures that share their formulas. The zero value is ready for use.
// The closures may run on several goroutines at once, each with a Frame of its own.
type Compiler struct {
	wholes    map[*Expr]func(*Frame) int64 // of shared nodes
	doubles   map[*Expr]Approximation
	slots     int
	questions uint64
	frames    sync.Pool
}

// Condition compiles a bool to stand alone.
func (c *Compiler) Condition(e *Expr) statespace.Condition {
	return standalone(c, c.Bool(e))
}

// Reward compiles a number to stand alone, and also returns the bound on its roundings.
func (c *Compiler) Reward(e *Expr, place lang.Span) (statespace.Reward, int) {
	approximation := c.Double(e)
	value := standalone(c, func(f *Frame) float64 {
		x := approximation.Value(f)
		if math.IsNaN(x) {
			f.Fail(Unusable("reward", e, place, f.State))
		}
		return x
	})
	// The range is to hold the computed values as well as the true ones.
	hull := e.Range().Widen(enclosure.Roundings(approximation.Roundings))
	return statespace.Reward{Value: value, Range: &statespace.Range{Min: hull.Lower, Max: hull.Upper}}, approximation.Roundings
}

func standalone[T any](c *Compiler, closure func(*Frame) T) func(statespace.State) (T, error) {
	return func(state statespace.State) (T, error) {
		f, ok := c.frames.Get().(*Frame)
		if !ok {
			f = new(Frame)
		}
		f.Enter(state)
		value := closure(f)
		err := f.Fault
		c.frames.Put(f)
		return value, err
	}
}

// Unusable explains why a number, such as a rate, has no float64 in a state.
func Unusable(what string, e *Expr, place lang.Span, state statespace.State) error {
	value, err := e.Exact(state)
	switch {
	case err != nil:
		return err
	case !value.isReal():
		return lang.Diagnostics{lang.Errorf(place, "this %s is %v; look for a division by zero", what, value)}
	}
	return lang.Diagnostics{lang.Errorf(place, "this %s is %v, which no floating-point number approximates", what, value)}
}

func (c *Compiler) newSlot() int {
	c.slots++
	return c.slots - 1
}

func (c *Compiler) sharedWhole(e *Expr) func(*Frame) int64 {
	if closure, ok := c.wholes[e]; ok {
		return closure
	}
	inner, index := c.Int(e.operands[0]), c.newSlot()
	if c.wholes == nil {
		c.wholes = map[*Expr]func(*Frame) int64{}
	}
	c.wholes[e] = func(f *Frame) int64 {
		value, ok := f.recall(index)
		if !ok {
			value.whole = inner(f)
			f.keep(index, value)
		}
		return value.whole
	}
	return c.wholes[e]
}

func (c *Compiler) sharedDouble(e *Expr) Approximation {
	if approximation, ok := c.doubles[e]; ok {
		return approximation
	}
	inner, index := c.Double(e.operands[0]), c.newSlot()
	if c.doubles == nil {
		c.doubles = map[*Expr]Approximation{}
	}
	c.doubles[e] = Approximation{Roundings: inner.Roundings, Value: func(f *Frame) float64 {
		value, ok := f.recall(index)
		if !ok {
			value.double = inner.Value(f)
			f.keep(index, value)
		}
		return value.double
	}}
	return c.doubles[e]
}

func choose[T any](condition func(*Frame) bool, then, otherwise func(*Frame) T) func(*Frame) T {
	return func(f *Frame) T {
		if condition(f) {
			return then(f)
		}
		return otherwise(f)
	}
}
