package lang

import "math/big"

// A Unit follows a number, as in `8 h`. After `/` it is an expression of its
// own, worth one of the unit: the parser reads every bare unit name there as a
// Unit, and leaves it to the compiler to object if the model also declares that
// name. In brackets, as in `x / (d)`, a name is always a [Path].
type Unit struct {
	Span
	Name string
}

// Size returns the unit as scale × hour^power: power is 1 for a time and -1
// for FIT. The scale is nil if the name is not that of a unit.
func (u *Unit) Size() (scale *big.Rat, power int) {
	size, ok := units[u.Name]
	if !ok {
		return nil, 0
	}
	return big.NewRat(size.numerator, size.denominator), size.power
}

type unitSize struct {
	numerator, denominator int64
	power                  int
}

var (
	second = unitSize{1, 3600, 1}
	minute = unitSize{1, 60, 1}
	hour   = unitSize{1, 1, 1}
	day    = unitSize{24, 1, 1}
	week   = unitSize{168, 1, 1}
	month  = unitSize{730, 1, 1}
	year   = unitSize{8760, 1, 1}

	units = map[string]unitSize{
		"ms": {1, 3_600_000, 1},
		"s":  second, "sec": second, "secs": second, "second": second, "seconds": second,
		"min": minute, "minute": minute, "minutes": minute,
		"h": hour, "hr": hour, "hrs": hour, "hour": hour, "hours": hour,
		"d": day, "day": day, "days": day,
		"week": week, "weeks": week,
		"month": month, "months": month,
		"yr": year, "year": year, "years": year,
		"FIT": {1, 1_000_000_000, -1},
	}
)
