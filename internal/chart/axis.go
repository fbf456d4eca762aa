package chart

import (
	"math"

	"gonum.org/v1/plot"

	"github.com/relc/relc/internal/output"
)

// farthest keeps the arithmetic of an axis finite. Values beyond it run off the panel, as infinity does.
const farthest = 1e290

// SpansDecades reports whether the positive values, of which no others but 0 may be given, differ a hundredfold.
func SpansDecades(values []float64) bool {
	least, greatest := extent(values, true)
	lowest, _ := extent(values, false)
	return lowest >= 0 && greatest >= 99.99*least
}

// extent is the range of the values that an axis can show. It is empty, with least > greatest, if there are none.
func extent(values []float64, logarithmic bool) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if math.Abs(v) < farthest && (!logarithmic || v > 1/farthest) {
			least, greatest = min(least, v), max(greatest, v)
		}
	}
	return least, greatest
}

// fit sets an axis to show the values, with the given share of their range to spare at each end.
func fit(axis *plot.Axis, values []float64, logarithmic bool, spare float64) {
	least, greatest := extent(values, logarithmic)
	if logarithmic && least < greatest {
		factor := math.Exp(spare * (math.Log(greatest) - math.Log(least)))
		axis.Min, axis.Max = least/factor, greatest*factor
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		return
	}
	if least > greatest {
		least, greatest = 0, 1
	}
	size := max(-least, greatest)
	margin := max(spare*(greatest-least), size*1e-14)
	if greatest-least < 1/farthest {
		margin = max(size*1e-3, 1/farthest)
		if size == 0 {
			margin = 1
		}
	}
	axis.Min, axis.Max = least-margin, greatest+margin
	if least >= 0 {
		axis.Min = max(axis.Min, 0)
	}
	axis.Tick.Marker = plot.TickerFunc(linearTicks)
}

// linearTicks labels a handful of round values, with as many digits as it takes to tell them apart.
func linearTicks(least, greatest float64) []plot.Tick {
	rough := (greatest - least) / 6
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	var ticks []plot.Tick
	first := math.Ceil(least / step)
	for i := range int(math.Floor(greatest/step)-first) + 1 {
		value := (first + float64(i)) * step
		ticks = append(ticks, plot.Tick{Value: value, Label: output.Rounded(value, 15)})
	}
	return ticks
}

// logTicks labels up to seven powers of ten, and marks the multiples between them while there is room.
func logTicks(least, greatest float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(least))), int(math.Ceil(math.Log10(greatest)))
	stride := (last-first-1)/7 + 1
	var ticks []plot.Tick
	for exponent := first; exponent <= last; exponent++ {
		for multiple := 1; multiple < 10; multiple++ {
			tick := plot.Tick{Value: float64(multiple) * math.Pow10(exponent)}
			if multiple == 1 && exponent%stride == 0 {
				tick.Label = output.Rounded(tick.Value, 1)
			}
			if (tick.Label != "" || stride == 1) && tick.Value >= least && tick.Value <= greatest {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
