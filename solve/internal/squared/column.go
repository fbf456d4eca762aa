package squared

import "github.com/relc/relc/internal/enclosure"

// A column encloses a vector whose entries, by position, lie between 0 and about 1.
type column struct{ lower, upper []float64 }

func newColumn(size int) column { return column{make([]float64, size), make([]float64, size)} }

func (c column) at(position int) enclosure.Real {
	return enclosure.Real{Lower: c.lower[position], Upper: c.upper[position]}
}

func columnOf(size int, entry func(position int) enclosure.Real) column {
	result := newColumn(size)
	for position := range size {
		bounds := entry(position).Clamp(0, 8)
		result.lower[position], result.upper[position] = bounds.Lower, bounds.Upper
	}
	return result
}

func (c column) plus(other column) column {
	return columnOf(len(c.lower), func(i int) enclosure.Real { return c.at(i).Add(other.at(i)) })
}

func (c column) scaled(factor enclosure.Real) column {
	return columnOf(len(c.lower), func(i int) enclosure.Real { return c.at(i).Mul(factor) })
}

func (c column) byState(o order) []enclosure.Real {
	values := make([]enclosure.Real, o.size())
	for position, state := range o.states {
		values[state] = c.at(position)
	}
	return values
}

// unscaled encloses a true number between two sums that are held at the matrix's scale.
func unscaled(lower, upper, relative float64) enclosure.Real {
	return enclosure.Real{Lower: lower, Upper: upper}.Widen(relative).Add(enclosure.Real{Lower: -least, Upper: least}).Scale(1 / one)
}
