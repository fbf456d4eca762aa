package squared

import (
	"context"
	"math"

	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/kernel"
)

// A matrix holds a probability of 1 as one, and no entry between 0 and least. Then no product of two entries
// overflows or underflows, although probabilities reach down to 1e-307.
const (
	one   = 0x1p510
	least = 0x1p-510
)

// rowDefect bounds the share by which a normalized row misses one.
const rowDefect = 3 * enclosure.Unit

// A matrix encloses a stochastic matrix: each true entry is within its radius of its middle.
type matrix struct {
	order                  order
	stride                 int
	middle, radius         []float64
	nextMiddle, nextRadius []float64
}

func newMatrix(o order) *matrix {
	stride := (o.size() + panelWidth - 1) / panelWidth * panelWidth
	zeros := func() []float64 { return make([]float64, (o.size()+1)*stride) } // a spare row, as rows go in pairs
	return &matrix{o, stride, zeros(), zeros(), zeros(), zeros()}
}

func (m *matrix) row(position int) (middle, radius []float64) {
	from, to := position*m.stride, (position+1)*m.stride
	return m.middle[from:to], m.radius[from:to]
}

// normalize makes a row sum to one, lifts its entries clear of underflow, and adds to the radii all that this
// moves, and the given relative error of the middles.
func (m *matrix) normalize(position int, relative float64) {
	middle, radius := m.row(position)
	middle = middle[:m.order.end[position]]
	var total enclosure.Double
	for _, entry := range middle {
		total = total.Plus(entry)
	}
	factor := one / total.High
	relative += math.Abs(factor-1) + 2*enclosure.Unit
	generous := 1 + enclosure.Roundings(2*len(middle)+16) // for the radii's own rounding
	for j, entry := range middle {
		middle[j] = entry * factor
		spread := radius[j] + relative*entry
		if middle[j] < least {
			spread, middle[j] = spread+middle[j], 0
		}
		if spread > 0 {
			spread = min(max(spread*generous, least), one)
		}
		radius[j] = spread
	}
}

// square doubles the matrix's time. It is spoiled if the context has ended.
func (m *matrix) square(ctx context.Context, pool *kernel.Pool) {
	size := m.order.size()
	skipped := m.skippedRadii(pool)
	panels := make([][]panelRow, pool.Workers())
	pool.Run(m.stride/panelWidth, func(worker, index int) {
		if ctx.Err() != nil {
			return
		}
		if panels[worker] == nil {
			panels[worker] = make([]panelRow, size)
		}
		m.squarePanel(panels[worker], index*panelWidth, skipped[index*size:][:size])
	})
	m.middle, m.nextMiddle, m.radius, m.nextRadius = m.nextMiddle, m.middle, m.nextRadius, m.radius
	pool.Run(size, func(_, position int) { m.normalize(position, enclosure.Roundings(m.order.end[position]+1)) })
}

// skippedRadii sums each row's radii over the positions that cannot reach a panel, by panel and then by row.
func (m *matrix) skippedRadii(pool *kernel.Pool) []float64 {
	size := m.order.size()
	skipped := make([]float64, m.stride/panelWidth*size)
	pool.Run(size, func(_, position int) {
		_, radius := m.row(position)
		sum, k := 0.0, 0
		for left := 0; left < size; left += panelWidth {
			for ; k < m.order.first[left]; k++ {
				sum += radius[k]
			}
			skipped[left/panelWidth*size+position] = sum
		}
	})
	return skipped
}

// squarePanel computes the columns of the square from left on, panelWidth of them.
func (m *matrix) squarePanel(panel []panelRow, left int, skipped []float64) {
	size, first := m.order.size(), m.order.first[left]
	for k := first; k < size; k++ {
		middle, radius := m.row(k)
		panel[k] = panelRow{strip(middle[left:]), strip(radius[left:])}
	}
	for pair := first; pair < size; pair += 2 {
		end := m.order.end[min(pair+1, size-1)]
		upper, _ := m.row(pair)
		lower, _ := m.row(pair + 1)
		var products [2]strip
		multiply(&products, upper[first:end], lower[first:end], panel[first:end])
		for i := pair; i < min(pair+2, size); i++ {
			center, spread := &products[i-pair], strip{}
			for j := range center {
				center[j] /= one
			}
			middle, radius := m.row(i)
			deviate(&spread, center, middle[first:end], radius[first:end], panel[first:end])
			for j := range min(panelWidth, m.order.end[i]-left) {
				at := i*m.stride + left + j
				m.nextMiddle[at] = center[j]
				m.nextRadius[at] = spread[j]/one + center[j]*(skipped[i]/one+rowDefect)
				if spread[j] > 0 {
					m.nextRadius[at] += least
				}
			}
		}
	}
}

// times encloses the product with a column.
func (m *matrix) times(c column) column {
	return columnOf(m.order.size(), func(position int) enclosure.Real {
		middle, radius := m.row(position)
		end := m.order.end[position]
		var lower, upper float64
		for k, entry := range middle[:end] {
			if entry > radius[k] {
				lower += (entry - radius[k]) * c.lower[k]
			}
			upper += (entry + radius[k]) * c.upper[k]
		}
		return unscaled(lower, upper, enclosure.Roundings(end+2))
	})
}
