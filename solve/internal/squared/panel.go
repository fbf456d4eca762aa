package squared

import "math"

// panelWidth is the number of columns that are squared together. A panel of a few thousand rows stays in cache.
const panelWidth = 16

type strip = [panelWidth]float64

type panelRow struct{ middle, radius strip }

// multiplyPortable sets products to two rows of middles times the middles of a panel.
func multiplyPortable(products *[2]strip, upper, lower []float64, panel []panelRow) {
	*products = [2]strip{}
	for k := range panel {
		for j, entry := range &panel[k].middle {
			products[0][j] += upper[k] * entry
			products[1][j] += lower[k] * entry
		}
	}
}

// deviatePortable sets spread to Σₖ Eᵢₖ·|Mₖⱼ − cⱼ| + (Mᵢₖ + Eᵢₖ)·Eₖⱼ, for one row i of middles M and radii E.
func deviatePortable(spread, center *strip, middle, radius []float64, panel []panelRow) {
	*spread = strip{}
	for k := range panel {
		row, most := &panel[k], middle[k]+radius[k]
		for j := range spread {
			spread[j] += radius[k]*math.Abs(row.middle[j]-center[j]) + most*row.radius[j]
		}
	}
}
