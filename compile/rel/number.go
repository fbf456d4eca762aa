package rel

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/relc/relc/lang"
)

// A Number is an expression whose value is a number, with or without a unit. The zero value is 0.
type Number struct{ expr lang.Expr }

// Numeric is what can stand for a number.
type Numeric interface{ int | float64 | Number }

// A Term is a number or a condition.
type Term interface {
	Numeric | bool | Condition
}

func syntax[T Term](term T) lang.Expr {
	switch term := any(term).(type) {
	case int:
		return &lang.Number{Value: big.NewRat(int64(term), 1)}
	case float64:
		value, _ := new(big.Rat).SetString(strconv.FormatFloat(term, 'g', -1, 64)) // nil, which is refused, unless finite
		return &lang.Number{Value: value}
	case bool:
		return &lang.Bool{Value: term}
	case Condition:
		if term.expr == nil {
			return syntax(false)
		}
		return term.expr
	case Number:
		if term.expr != nil {
			return term.expr
		}
	}
	return syntax(0)
}

func syntaxOfAll[T Term](terms []T) []lang.Expr {
	exprs := make([]lang.Expr, len(terms))
	for i, term := range terms {
		exprs[i] = syntax(term)
	}
	return exprs
}

func named(name string) lang.Name { return lang.Name{Text: name} }

func pathOf(path string) *lang.Path {
	parsed := new(lang.Path)
	for name := range strings.SplitSeq(path, ".") {
		parsed.Names = append(parsed.Names, named(name))
	}
	return parsed
}

func binary[A, B Term](a A, op lang.Operator, b B) lang.Expr {
	return &lang.Binary{Op: op, Left: syntax(a), Right: syntax(b)}
}

func call(function string, arguments ...lang.Expr) Number {
	return Number{&lang.Call{Function: named(function), Arguments: arguments}}
}

func inUnit[N Numeric](x N, unit string) Number { return Mul(x, Number{&lang.Unit{Name: unit}}) }

// Num is a Go number as a Number.
func Num[N int | float64](x N) Number { return Number{syntax(x)} }

// Value is the param, argument, let or var that a path leads to, where that is a number.
func Value(path string) Number { return Number{pathOf(path)} }

// Percent is x/100.
func Percent[N Numeric](x N) Number { return Div(x, 100) }

// Milliseconds is a time.
func Milliseconds[N Numeric](x N) Number { return inUnit(x, "ms") }

// Seconds is a time.
func Seconds[N Numeric](x N) Number { return inUnit(x, "s") }

// Minutes is a time.
func Minutes[N Numeric](x N) Number { return inUnit(x, "min") }

// Hours is a time.
func Hours[N Numeric](x N) Number { return inUnit(x, "h") }

// Days is a time.
func Days[N Numeric](x N) Number { return inUnit(x, "d") }

// Weeks is a time.
func Weeks[N Numeric](x N) Number { return inUnit(x, "week") }

// Months is a time, at 730 hours each.
func Months[N Numeric](x N) Number { return inUnit(x, "month") }

// Years is a time, at 8760 hours each.
func Years[N Numeric](x N) Number { return inUnit(x, "yr") }

// PerHour is a rate. For other units, divide: Div(0.01, Weeks(1)).
func PerHour[N Numeric](x N) Number { return Div(x, Hours(1)) }

// PerYear is a rate.
func PerYear[N Numeric](x N) Number { return Div(x, Years(1)) }

// FIT is a rate, in failures in 10⁹ hours.
func FIT[N Numeric](x N) Number { return inUnit(x, "FIT") }

// Add is a + b.
func Add[A, B Numeric](a A, b B) Number { return Number{binary(a, lang.Plus, b)} }

// Sub is a − b.
func Sub[A, B Numeric](a A, b B) Number { return Number{binary(a, lang.Minus, b)} }

// Mul is a·b.
func Mul[A, B Numeric](a A, b B) Number { return Number{binary(a, lang.Times, b)} }

// Div is a/b.
func Div[A, B Numeric](a A, b B) Number { return Number{binary(a, lang.Divide, b)} }

// Pow is a to the power b.
func Pow[A, B Numeric](a A, b B) Number { return Number{binary(a, lang.Power, b)} }

// Mod is the remainder of a/b, with the sign of b.
func Mod[A, B Numeric](a A, b B) Number { return call("mod", syntax(a), syntax(b)) }

// Neg is −x.
func Neg[N Numeric](x N) Number { return Number{&lang.Unary{Op: lang.Minus, Operand: syntax(x)}} }

// Abs is the magnitude of x.
func Abs[N Numeric](x N) Number { return call("abs", syntax(x)) }

// Floor is the greatest whole number that is not above x.
func Floor[N Numeric](x N) Number { return call("floor", syntax(x)) }

// Ceil is the least whole number that is not below x.
func Ceil[N Numeric](x N) Number { return call("ceil", syntax(x)) }

// Exp is eˣ.
func Exp[N Numeric](x N) Number { return call("exp", syntax(x)) }

// Log is the natural logarithm.
func Log[N Numeric](x N) Number { return call("log", syntax(x)) }

// Sqrt is the square root.
func Sqrt[N Numeric](x N) Number { return call("sqrt", syntax(x)) }

// Sum adds numbers. A [Value] may stand for several copies here.
func Sum(numbers ...Number) Number { return call("sum", syntaxOfAll(numbers)...) }

// Min is the least of some numbers. A [Value] may stand for several copies here.
func Min(numbers ...Number) Number { return call("min", syntaxOfAll(numbers)...) }

// Max is the greatest of some numbers. A [Value] may stand for several copies here.
func Max(numbers ...Number) Number { return call("max", syntaxOfAll(numbers)...) }

// Count is the number of conditions that hold. [Holds] and [Is] may stand for several copies here.
func Count(conditions ...Condition) Number { return call("count", syntaxOfAll(conditions)...) }

// Copies is the number of copies that a path stands for.
func Copies(path string) Number { return call("copies", pathOf(path)) }

// RateOf is the current rate of an event. It is allowed only in measures and the lets that they use.
func RateOf(event string) Number { return call("rate", pathOf(event)) }

// Choose is `if condition then a else b`, of numbers. For conditions, use [And] and [Or].
func Choose[A, B Numeric](condition Condition, a A, b B) Number {
	return Number{&lang.Conditional{Condition: syntax(condition), Then: syntax(a), Else: syntax(b)}}
}
