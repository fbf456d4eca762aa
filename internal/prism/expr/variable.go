package expr

import (
	"math/bits"
	"strconv"

	"github.com/relc/relc/statespace"
)

// A Variable is an int or a bool of the state. It is stored as its distance from Low, in a field of one word.
type Variable struct {
	Name string
	Type Type
	// Low and High are the ends of its range; a bool has 0 and 1.
	Low, High int64
	// Unbounded says that the model gave no range, so that it is that of PRISM's ints of 32 bits.
	Unbounded bool

	word  int
	shift uint
	mask  uint64
}

// A Layout gives variables their fields. The zero value has none yet.
type Layout struct {
	word int
	used uint
}

// Place gives the variable a field as wide as its range needs.
func (l *Layout) Place(v *Variable) {
	width := uint(bits.Len64(v.Width()))
	if l.used+width > 64 {
		l.word, l.used = l.word+1, 0
	}
	v.word, v.shift, v.mask = l.word, l.used%64, 1<<width-1
	l.used += width
}

// Words is the length of a state.
func (l *Layout) Words() int { return l.word + 1 }

// Width is High − Low: the greatest content of the field.
func (v *Variable) Width() uint64 { return uint64(v.High - v.Low) }

// Field returns the content of the variable's field: its value less Low.
func (v *Variable) Field(s statespace.State) uint64 { return s[v.word] >> (v.shift & 63) & v.mask }

// Toggle flips the given bits of the variable's field.
func (v *Variable) Toggle(s statespace.State, bits uint64) { s[v.word] ^= bits << (v.shift & 63) }

// Get returns the variable's value.
func (v *Variable) Get(s statespace.State) int64 { return int64(v.Field(s)) + v.Low }

// Set gives the variable a value of its range.
func (v *Variable) Set(s statespace.State, value int64) { v.Toggle(s, v.Field(s)^uint64(value-v.Low)) }

// Format writes a value of the variable as a model would.
func (v *Variable) Format(value int64) string {
	if v.Type == Bool {
		return strconv.FormatBool(value != 0)
	}
	return strconv.FormatInt(value, 10)
}
