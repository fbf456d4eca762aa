package sweep

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/lang"
)

// MaxPoints is the size of the largest sweep.
const MaxPoints = 1_000_000

// A Value is one setting of a param.
type Value struct {
	// Text is what `--set` would be given.
	Text string
	// Number is the value in hours, to the power TimePower, if Text is a number with or without a unit.
	Number    float64
	TimePower int
	IsNumber  bool
	// count and unit are the two parts of such a Text.
	count float64
	unit  string
}

// String is the value for programs: its number if it has one, and otherwise its text.
func (v Value) String() string {
	if v.IsNumber {
		return output.Exact(v.Number)
	}
	return v.Text
}

func newValue(text string) Value {
	value := Value{Text: text}
	if literal, err := parseLiteral(text); err == nil {
		value.Number, _ = new(big.Rat).Mul(literal.count, literal.size).Float64()
		value.TimePower, value.IsNumber = literal.timePower, !math.IsInf(value.Number, 0)
		value.count, _ = literal.count.Float64()
		value.unit = strings.TrimSpace(literal.suffix)
	}
	return value
}

// An Axis is a param with the values that it takes.
type Axis struct {
	Name   string
	Values []Value
}

// ParseAxis reads NAME=VALUES. The values are a list, with commas between expressions or ranges. A range is
// FIRST..LAST in steps of 1, FIRST..LAST:N for N evenly spaced values, or FIRST..LAST:N:log for a constant ratio.
func ParseAxis(text string) (Axis, error) {
	name, list, ok := strings.Cut(text, "=")
	axis := Axis{Name: strings.TrimSpace(name)}
	if !ok || axis.Name == "" {
		return Axis{}, errors.New("write NAME=VALUES, as in n=1,2,5 or n=1..8 or rate=1e-6/h..1e-3/h:20:log")
	}
	seen := map[string]bool{}
	for _, item := range SplitList(list) {
		texts, err := expand(item)
		if err != nil {
			return Axis{}, err
		}
		for _, text := range texts {
			value := newValue(text)
			if seen[value.String()] {
				return Axis{}, fmt.Errorf("the value %s comes twice", text)
			}
			seen[value.String()] = true
			axis.Values = append(axis.Values, value)
		}
		if len(axis.Values) > MaxPoints {
			return Axis{}, errTooMany
		}
	}
	return axis, nil
}

var errTooMany = fmt.Errorf("a sweep has at most %s points", output.Count(MaxPoints))

// SplitList cuts text at the commas outside brackets, and trims the parts.
func SplitList(text string) []string {
	var parts []string
	depth, start := 0, 0
	for i, r := range text {
		switch {
		case r == '(' || r == '[':
			depth++
		case r == ')' || r == ']':
			depth--
		case r == ',' && depth <= 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// expand lists the values of a range, or the one value of anything else.
func expand(item string) ([]string, error) {
	if item == "" {
		return nil, errors.New("a value is missing")
	}
	firstText, rest, isRange := strings.Cut(item, "..")
	if !isRange {
		return []string{item}, nil
	}
	if strings.HasPrefix(rest, ".") {
		return nil, errors.New("a range has two dots, as in 1..8 or 0.1..0.5:5")
	}
	lastText, spacing, spaced := strings.Cut(rest, ":")
	first, firstErr := parseLiteral(firstText)
	last, lastErr := parseLiteral(lastText)
	switch {
	case firstErr != nil:
		return nil, firstErr
	case lastErr != nil:
		return nil, lastErr
	case first.timePower != last.timePower:
		return nil, fmt.Errorf("the ends of %s have different dimensions; give each its unit", item)
	}
	// The values are written in the unit of the first.
	end := new(big.Rat).Mul(last.count, new(big.Rat).Quo(last.size, first.size))
	if size, _ := end.Float64(); math.IsInf(size, 0) {
		return nil, fmt.Errorf("%s is too large", lastText)
	}
	var counts []float64
	var err error
	if spaced {
		counts, err = spread(first.count, end, spacing)
	} else {
		counts, err = wholeSteps(first.count, end)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", item, err)
	}
	texts := make([]string, len(counts))
	for i, count := range counts {
		texts[i] = output.Exact(count) + first.suffix
	}
	return texts, nil
}

func wholeSteps(first, last *big.Rat) ([]float64, error) {
	length := new(big.Rat).Sub(last, first)
	if !first.IsInt() || !last.IsInt() {
		return nil, errors.New("the ends are not whole numbers, so add the number of values, as in 0.1..0.5:5")
	}
	if length.Abs(length).Cmp(big.NewRat(MaxPoints, 1)) >= 0 {
		return nil, fmt.Errorf("%w; add the number of values, as in 1..1e9:10", errTooMany)
	}
	return linear(first, last, int(length.Num().Int64())+1), nil
}

// spread reads the N or N:log that ends a range.
func spread(first, last *big.Rat, spacing string) ([]float64, error) {
	countText, scale, scaled := strings.Cut(spacing, ":")
	n, err := strconv.Atoi(strings.TrimSpace(countText))
	switch {
	case err != nil || n < 2:
		return nil, errors.New("the colon is followed by the number of values, 2 or more, as in 1..100:5 or 1..100:5:log")
	case n > MaxPoints:
		return nil, errTooMany
	case !scaled:
		return linear(first, last, n), nil
	case strings.TrimSpace(scale) != "log":
		return nil, errors.New("only `log` may follow the number of values")
	}
	from, _ := first.Float64()
	to, _ := last.Float64()
	if from <= 0 || to <= 0 {
		return nil, errors.New("a logarithmic range needs ends above 0")
	}
	values := make([]float64, n)
	for i := range values {
		exponent := math.Log10(from) + (math.Log10(to)-math.Log10(from))*float64(i)/float64(n-1)
		values[i] = tidy(math.Pow(10, exponent), math.Abs(math.Log(to/from))/float64(n))
	}
	values[0], values[n-1] = from, to
	return values, nil
}

func linear(first, last *big.Rat, n int) []float64 {
	step := new(big.Rat).Sub(last, first)
	step.Mul(step, big.NewRat(1, int64(max(n-1, 1))))
	stride, _ := step.Float64()
	values := make([]float64, n)
	for i, at := 0, new(big.Rat).Set(first); i < n; i, at = i+1, at.Add(at, step) {
		values[i], _ = at.Float64()
		if digits, exact := at.FloatPrec(); i > 0 && i < n-1 && (!exact || digits > 300) {
			values[i] = tidy(values[i], math.Abs(stride/values[i]))
		}
	}
	return values
}

// tidy rounds a value that has no end of digits to ten, or more if its neighbours are relatively close.
func tidy(value, relativeStep float64) float64 {
	digits := min(max(10, 4-math.Log10(relativeStep)), 17)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', int(digits)-1, 64), 64)
	return rounded
}

// A literal is count × size × hour^timePower, where the suffix names the last two.
type literal struct {
	count, size *big.Rat
	timePower   int
	suffix      string
}

var literalPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(%?)\s*(/?)\s*(\pL*)$`)
})

func parseLiteral(text string) (literal, error) {
	text = strings.TrimSpace(text)
	match := literalPattern().FindStringSubmatch(strings.ReplaceAll(strings.Join(strings.Fields(text), " "), "−", "-"))
	if match == nil || match[3] != "" && match[4] == "" {
		return literal{}, fmt.Errorf("%q cannot end a range: write a number, with or without a unit", text)
	}
	number, percent, per, name := strings.ReplaceAll(match[1], "_", ""), match[2], match[3], match[4]
	if _, err := strconv.ParseFloat(number, 64); err != nil {
		return literal{}, fmt.Errorf("%s is too large", text)
	}
	l := literal{size: big.NewRat(1, 1), suffix: percent + per + name}
	l.count, _ = new(big.Rat).SetString(number)
	if name != "" {
		if l.size, l.timePower = (&lang.Unit{Name: name}).Size(); l.size == nil {
			return literal{}, fmt.Errorf("unknown unit `%s` in %s", name, text)
		}
	}
	if per != "" {
		l.size, l.timePower = l.size.Inv(l.size), -l.timePower
	} else if name != "" {
		l.suffix = percent + " " + name
	}
	if percent != "" {
		l.size.Mul(l.size, big.NewRat(1, 100))
	}
	return l, nil
}
