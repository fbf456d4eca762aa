package output

import (
	"math"
	"strconv"

	"github.com/relc/relc/internal/enclosure"
)

// HoursPerYear is the length of the language's year.
const HoursPerYear = 8760

// A TimeUnit is a unit in which people like to read a span of time.
type TimeUnit struct {
	Name  string
	Hours float64
	// from is the least span, in hours, for which the unit is chosen.
	from float64
}

var timeUnits = []TimeUnit{
	{"yr", HoursPerYear, HoursPerYear},
	{"d", 24, 72},
	{"h", 1, 1},
	{"min", 1.0 / 60, 1.0 / 60},
	{"s", 1.0 / 3600, 0.1 / 3600},
	{"ms", 1.0 / 3600e3, 0},
}

// UnitFor picks the unit for a span of so many hours.
func UnitFor(hours float64) TimeUnit {
	for _, unit := range timeUnits {
		if hours >= unit.from {
			return unit
		}
	}
	return timeUnits[len(timeUnits)-1]
}

// Time words a point in time, given in hours, in the largest unit that makes it a short whole number.
func Time(hours float64) string {
	for _, unit := range timeUnits {
		count := math.Round(hours / unit.Hours)
		whole := count >= 1 && math.Abs(count*unit.Hours-hours) <= hours*1e-15
		short := count <= 1000 || unit.Hours == HoursPerYear && Rounded(count, 2) == Exact(count)
		if whole && (unit.Hours > 1 && short || unit.Hours < 1 && hours < 1 || unit.Hours == 1) {
			return Exact(count) + " " + unit.Name
		}
	}
	return Rounded(hours, 15) + " h"
}

// Unit names the unit of a value whose dimension is the given power of time: "h", "/h", "h^2", or "" for none.
func Unit(power int) string {
	switch {
	case power == 0:
		return ""
	case power < 0:
		return "/" + Unit(-power)
	case power == 1:
		return "h"
	}
	return "h^" + strconv.Itoa(power)
}

// WithUnit joins a number and a Unit as the language does: "8 h", "0.5/h".
func WithUnit(number, unit string) string {
	if unit == "" || unit[0] == '/' {
		return number + unit
	}
	return number + " " + unit
}

// Span words an enclosure of hours briefly, in the unit that suits it.
func Span(hours enclosure.Real) string {
	unit := UnitFor(hours.Upper)
	return Brief.Number(hours.Div(enclosure.Around(unit.Hours, enclosure.Unit))) + " " + unit.Name
}
