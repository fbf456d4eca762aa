package prism

import (
	"math"
	"slices"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

// A measureForm is how one of relc's own measures is written.
type measureForm struct {
	argument string   // SHARE, VALUE, CONDITION or none; those with a share or with none speak of the up states
	whens    []string // at, over, and "" for no time
}

var (
	atTimes, overTimes, untimed = []string{"at"}, []string{"over"}, []string{""}
	anyTime                     = []string{"at", "over", ""}

	measureForms = map[string]measureForm{
		"reliability": {"", atTimes}, "unreliability": {"", atTimes},
		"availability": {"", anyTime}, "unavailability": {"", anyTime},
		"mttf": {"", untimed}, "failure_frequency": {"", untimed}, "mean_uptime": {"", untimed}, "mean_downtime": {"", untimed},
		"meets": {"SHARE", overTimes}, "misses": {"SHARE", overTimes},
		"expected": {"VALUE", anyTime}, "accumulated": {"VALUE", overTimes},
		"reaches": {"CONDITION", []string{"at", ""}}, "time_to": {"CONDITION", untimed},
	}
)

func (f measureForm) usage(kind string) string {
	if f.argument != "" {
		kind += "(" + f.argument + ")"
	}
	usage := ""
	for i, when := range f.whens {
		if i > 0 {
			usage += " or "
		}
		if when != "" {
			when = " " + when + " TIMES"
		}
		usage += "`" + kind + when + "`"
	}
	return usage
}

// measure checks a query in the words of the .rel language.
func (c *checker) measure(m *syntax.Measure, name string) program.Measure {
	q := solve.Query{Name: name, Kind: solve.Kind(m.Kind.Text)}
	form, known := measureForms[m.Kind.Text]
	switch {
	case !known:
		c.errorf(m.Kind, "`%s` is neither a kind of measure nor a property such as `P=? [ F x=0 ]`%s",
			m.Kind.Text, hint(c, m.Kind.Text, measureForms))
	case (m.Argument != nil) != (form.argument != "") || !slices.Contains(form.whens, m.When.Text) || m.Percent && form.argument != "SHARE":
		c.errorf(m, "this measure is written %s", form.usage(m.Kind.Text))
	case form.argument == "CONDITION":
		q.Target = c.stateFormula(m.Argument)
	case form.argument == "VALUE":
		c.setValue(&q, m.Argument)
	case form.argument == "SHARE":
		q.Share, q.Shortfall = c.shareOfTime(m)
		fallthrough
	default:
		c.needUp(m)
	}
	for _, text := range m.Times {
		if time, _ := c.time(text); m.When.Text == "at" {
			q.At = append(q.At, time)
		} else {
			q.Over = append(q.Over, time)
		}
	}
	return program.Measure{Query: q, Text: m.Excerpt()}
}

func (c *checker) needUp(m *syntax.Measure) {
	switch {
	case !c.hasUp:
		c.errorf(m.Kind, "`%s` needs the states in which the system is up; name them with `--up CONDITION`, or with a label \"up\"", m.Kind.Text)
	case c.up == nil:
		c.valueOf(c.labels["up"]) // for its obstacles
	}
}

// setValue gives a query its reward. A condition counts 1 or 0, and its expectation is a probability.
func (c *checker) setValue(q *solve.Query, argument *syntax.Expr) {
	value := c.expression(argument, c.asking)
	if value != nil && value.Type() == expr.Bool && q.Kind == solve.Expected {
		q.Kind, q.Target = solve.Probability, c.condition(value)
	} else {
		q.Reward = c.reward(value, argument.Span)
	}
}

func (c *checker) shareOfTime(m *syntax.Measure) (share, shortfall float64) {
	value, ok := c.constant(m.Argument, c.asking, expr.Double, "a share of time")
	fraction, finite := value.Real()
	if m.Percent {
		fraction = fraction.Mul(exact.Ratio(1, 100))
	}
	share, shortfall = expr.Real(fraction).Float(), expr.Real(exact.Int(1).Sub(fraction)).Float()
	if ok && (!finite || !isShare(fraction) || math.IsNaN(share+shortfall)) {
		c.errorf(m.Argument, "a share of time lies between 0 and 1, such as `0.999` or `99.9%%`")
	}
	return share, shortfall
}
