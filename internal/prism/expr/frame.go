package expr

import (
	"encoding/binary"
	"sync"

	"github.com/relc/relc/statespace"
)

// A Frame is one goroutine's place of evaluation. The zero value is ready for Enter, and serves the closures of one
// Compiler only.
type Frame struct {
	State statespace.State
	// Fault is the first error since Enter. The closure that met it returned an arbitrary value.
	Fault error

	visit   uint64 // counts the calls of Enter
	slots   []slot // the values of shared nodes
	answers map[string]answer
	key     []byte
}

// A slot holds a value for as long as its visit is the frame's.
type slot struct {
	visit uint64
	answer
}

// An answer is a value of any type: a double, or else a whole number.
type answer struct {
	whole  int64
	double float64
}

// maxAnswers bounds a frame's memory of exact evaluations.
const maxAnswers = 1 << 16

// Enter makes the frame evaluate in a state.
func (f *Frame) Enter(state statespace.State) {
	f.State, f.Fault = state, nil
	f.visit++
}

// Fail records an error, unless there is one already.
func (f *Frame) Fail(err error) {
	if f.Fault == nil {
		f.Fault = err
	}
}

func (f *Frame) recall(index int) (answer, bool) {
	if index >= len(f.slots) || f.slots[index].visit != f.visit {
		return answer{}, false
	}
	return f.slots[index].answer, true
}

func (f *Frame) keep(index int, value answer) {
	if index >= len(f.slots) {
		f.slots = append(f.slots, make([]slot, index+1-len(f.slots))...)
	}
	f.slots[index] = slot{f.visit, value}
}

// exactly returns a closure that asks the exact evaluator, once for each combination of the variables that e reads.
func (c *Compiler) exactly(e *Expr) func(*Frame) answer {
	c.questions++
	question, variables := c.questions, sync.OnceValue(e.Variables)
	return func(f *Frame) answer {
		if f.Fault != nil {
			return answer{}
		}
		f.key = binary.AppendUvarint(f.key[:0], question)
		for _, v := range variables() {
			f.key = binary.AppendUvarint(f.key, v.Field(f.State))
		}
		if known, ok := f.answers[string(f.key)]; ok {
			return known
		}
		value, err := e.Exact(f.State)
		if err != nil {
			f.Fail(err)
			return answer{}
		}
		return f.learn(e.typ, value)
	}
}

func (f *Frame) learn(t Type, value Number) answer {
	var result answer
	if t == Double {
		result.double = value.Float()
	} else {
		result.whole = value.Int()
	}
	if f.answers == nil || len(f.answers) >= maxAnswers {
		f.answers = map[string]answer{}
	}
	f.answers[string(f.key)] = result
	return result
}
