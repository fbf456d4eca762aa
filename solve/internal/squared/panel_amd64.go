package squared

import "golang.org/x/sys/cpu"

var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// tripleWork is the cost of one i, j and k of a squaring, in multiply-adds of a sparse step.
func tripleWork() float64 {
	if vectorized {
		return 0.3
	}
	return 3
}

func multiply(products *[2]strip, upper, lower []float64, panel []panelRow) {
	if vectorized {
		multiplyAVX2(products, &upper[0], &lower[0], &panel[0], len(panel))
	} else {
		multiplyPortable(products, upper, lower, panel)
	}
}

func deviate(spread, center *strip, middle, radius []float64, panel []panelRow) {
	if vectorized {
		deviateAVX2(spread, center, &middle[0], &radius[0], &panel[0], len(panel))
	} else {
		deviatePortable(spread, center, middle, radius, panel)
	}
}

//go:noescape
func multiplyAVX2(products *[2]strip, upper, lower *float64, panel *panelRow, rows int)

//go:noescape
func deviateAVX2(spread, center *strip, middle, radius *float64, panel *panelRow, rows int)
