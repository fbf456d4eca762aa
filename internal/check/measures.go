package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
)

// A form is how a kind of measure is written.
type form struct {
	argument          argumentType
	at, over, untimed bool
	// dimension is that of the value in a model with units, apart from that of a reward.
	dimension int
	example   string
}

type argumentType int

const (
	noArgument argumentType = iota
	rewardArgument
	conditionArgument
	shareArgument
)

var forms = map[solve.Kind]form{
	solve.Reliability:      {at: true},
	solve.Unreliability:    {at: true},
	solve.Availability:     {at: true, over: true, untimed: true},
	solve.Unavailability:   {at: true, over: true, untimed: true},
	solve.MTTF:             {untimed: true, dimension: 1},
	solve.FailureFrequency: {untimed: true, dimension: -1},
	solve.MeanUptime:       {untimed: true, dimension: 1},
	solve.MeanDowntime:     {untimed: true, dimension: 1},
	solve.Expected:         {argument: rewardArgument, at: true, over: true, untimed: true, example: "(count(disks))"},
	solve.Accumulated:      {argument: rewardArgument, over: true, dimension: 1, example: "(down)"},
	solve.Reaches:          {argument: conditionArgument, at: true, untimed: true, example: "(down)"},
	solve.TimeTo:           {argument: conditionArgument, untimed: true, dimension: 1, example: "(down)"},
	solve.Meets:            {argument: shareArgument, over: true, example: "(99.9%)"},
	solve.Misses:           {argument: shareArgument, over: true, example: "(99.9%)"},
}

// otherKinds are what engineers also call a measure, and what to write here.
var otherKinds = map[string]string{
	"mttr": "write `mean_downtime`", "mdt": "write `mean_downtime`", "mut": "write `mean_uptime`",
	"mtbf":     "write `mean_uptime` for the time between outages, or `mttf` for the time until the first",
	"downtime": "write `unavailability` for the share of time, or `accumulated(down) over 1 yr` for the time itself",
	"uptime":   "write `availability` for the share of time, or `accumulated(up) over 1 yr` for the time itself",
}

// MeasureKinds returns the names of the kinds of measure.
func MeasureKinds() []string {
	var names []string
	for kind := range forms {
		names = append(names, string(kind))
	}
	slices.Sort(names)
	return names
}

// checkMeasures checks starts, measures and requirements, and settles the model's units on the way.
func (c *checker) checkMeasures() {
	statements := c.system.part.statements
	starts := c.checkStarts(statements)
	measures := make(map[string]*model.Measure)
	add := func(name lang.Name, query *lang.Query) {
		measure := c.checkQuery(name, query, starts)
		if earlier := measures[name.Text]; earlier != nil {
			c.report(lang.Errorf(name, "the measure `%s` is already declared", name.Text).WithNote(earlier.Span, "here"))
			return
		}
		measures[name.Text], c.model.Measures = measure, append(c.model.Measures, measure)
	}
	for _, statement := range statements {
		if measure, ok := statement.(*lang.Measure); ok {
			c.observeName(measure.Name, measure.Name.Span, "measure")
			add(measure.Name, measure.Query)
		}
	}
	c.decideUnits()
	if len(measures) == 0 {
		for _, query := range defaultQueries(c.model.HasUnits) {
			add(query.Kind, query)
		}
	}
	c.addTimeDimensions()
	for _, statement := range statements {
		if requirement, ok := statement.(*lang.Require); ok {
			c.checkRequirement(requirement, measures)
		}
	}
	if len(c.options.Queries) > 0 {
		c.replaceMeasures(starts)
	}
}

func defaultQueries(hasUnits bool) []*lang.Query {
	query := func(kind solve.Kind, times ...lang.Expr) *lang.Query {
		return &lang.Query{Kind: lang.Name{Text: string(kind)}, Times: times}
	}
	if !hasUnits {
		return []*lang.Query{query(solve.MTTF), query(solve.Unavailability)}
	}
	return []*lang.Query{query(solve.MTTF), query(solve.Unreliability, &lang.Unit{Name: "yr"}), query(solve.Unavailability)}
}

// replaceMeasures puts Options.Queries in the place of the file's measures and requirements.
func (c *checker) replaceMeasures(starts map[string]*model.Start) {
	c.model.Measures, c.model.Requirements = nil, nil
	with, without := len(c.units.with), len(c.units.without)
	seen := make(map[string]bool)
	for _, text := range c.options.Queries {
		source, err := lang.NewSource("--query", []byte(text))
		var query *lang.Query
		if err == nil {
			query, err = lang.ParseQuery(source)
		}
		if name := strings.TrimSpace(text); err != nil {
			c.reportAll(lang.Span{}, err)
		} else if !seen[name] {
			seen[name] = true
			c.model.Measures = append(c.model.Measures, c.checkQuery(lang.Name{Span: query.Span, Text: name}, query, starts))
		}
	}
	if with+without == 0 && len(c.units.with) > 0 {
		c.model.HasUnits = true // the model had nothing to say
	}
	c.judgeUnits(with, without)
	c.addTimeDimensions()
}

func (c *checker) addTimeDimensions() {
	for _, measure := range c.model.Measures {
		if c.model.HasUnits {
			measure.Dimension += forms[measure.Kind].dimension
		}
	}
}

func (c *checker) checkStarts(statements []lang.Statement) map[string]*model.Start {
	starts := make(map[string]*model.Start)
	for _, statement := range statements {
		syntax, ok := statement.(*lang.Start)
		if !ok {
			continue
		}
		start := &model.Start{Name: syntax.Name.Text, Span: syntax.Name.Span}
		c.observeName(syntax.Name, start.Span, "start")
		c.forbidRate(c.aside(func() { start.Actions = c.actions(c.system.part.body, syntax.Actions) }))
		if earlier := starts[start.Name]; earlier != nil {
			c.report(lang.Errorf(syntax.Name, "the start `%s` is already declared", start.Name).WithNote(earlier.Span, "here"))
		}
		starts[start.Name], c.starts = start, append(c.starts, start)
	}
	return starts
}

func (c *checker) checkQuery(name lang.Name, query *lang.Query, starts map[string]*model.Start) *model.Measure {
	measure := &model.Measure{Name: name.Text, Span: name.Span, Text: query.Kind.Text}
	shape, known := forms[solve.Kind(query.Kind.Text)]
	if !known {
		advice := c.hint(query.Kind.Text, MeasureKinds)
		if other, ok := otherKinds[strings.ToLower(query.Kind.Text)]; ok {
			advice = "; " + other
		} else if advice == "" {
			advice = "; the kinds are " + strings.Join(MeasureKinds(), ", ")
		}
		c.errorf(query.Kind, "unknown kind of measure `%s`%s", query.Kind.Text, advice)
		return measure
	}
	measure.Kind = solve.Kind(query.Kind.Text)
	c.checkArgument(measure, shape, query)
	c.checkTimes(measure, shape, query)
	if from := query.Start; from != nil {
		if measure.Start = starts[from.Text]; measure.Start == nil {
			c.errorf(from, "unknown start `%s`%s", from.Text, c.hint(from.Text, func() []string { return slices.Collect(maps.Keys(starts)) }))
		} else {
			c.observeName(*from, measure.Start.Span, "start")
		}
	}
	return measure
}

func (c *checker) checkArgument(measure *model.Measure, shape form, query *lang.Query) {
	s, e := c.system.part.body, query.Argument
	if (e == nil) != (shape.argument == noArgument) {
		if e == nil {
			c.errorf(query.Kind, "`%[1]s` needs an argument, as in `%[1]s%[2]s`", measure.Kind, shape.example)
		} else {
			c.errorf(e, "`%s` is about the whole system and takes no argument; for a condition of your own, use `expected`, `reaches` or `time_to`", measure.Kind)
		}
		measure.Kind = ""
		return
	}
	if e == nil {
		return
	}
	measure.Argument = e.Extent()
	if written := measure.Argument.Excerpt(); written != "" {
		measure.Text += "(" + written + ")"
	}
	switch shape.argument {
	case conditionArgument:
		measure.Target = c.evaluated(c.condition(s, e))
	case shareArgument:
		const what = "the share of time"
		if share, ok := c.fixed(inRole(c.plain(s, e, what), model.AsProbability, e), e, what).constant(); ok {
			measure.Share, measure.Shortfall = c.float(share, e), c.float(exact.Int(1).Sub(share), e)
		}
	default:
		c.checkReward(measure, c.single(s, e))
	}
}

func (c *checker) checkReward(measure *model.Measure, reward value) {
	switch e := c.evaluated(reward); {
	case !reward.valid():
		measure.Kind = ""
	case !reward.isCondition:
		measure.Reward, measure.Dimension = e, reward.dimension
	case measure.Kind == solve.Expected:
		measure.Kind, measure.Target = solve.Probability, e
	default:
		measure.Reward = countOf(e)
	}
}

func (c *checker) checkTimes(measure *model.Measure, shape form, query *lang.Query) {
	name, times := query.Kind.Text, &measure.At
	if query.Over {
		times = &measure.Over
	}
	preposition := map[bool]string{true: "at", false: "over"}[shape.at]
	switch {
	case len(query.Times) == 0 && !shape.untimed:
		c.errorf(query, "`%s` needs a time, as in `%s %s 1 yr`", name, measure.Text, preposition)
	case len(query.Times) == 0:
	case !shape.at && !shape.over:
		c.errorf(query.Times[0], "`%s` takes no time", name)
	case query.Over && !shape.over || !query.Over && !shape.at:
		c.errorf(query, "`%s` takes its times after `%s`: write `%s %s %s`", name, preposition, measure.Text, preposition, excerpt(query.Times[0]))
	}
	for _, e := range query.Times {
		if list, ok := e.(*lang.Binary); ok && list.Op == lang.And {
			c.errorf(e, "commas separate times: write `%s, %s`", excerpt(list.Left), excerpt(list.Right))
			continue
		}
		v := c.fixed(c.number(c.system.part.body, e), e, "a time")
		if time, ok := v.constant(); ok && c.timed(v, 1, e) {
			if *times = append(*times, c.float(time, e)); (*times)[len(*times)-1] < 0 {
				c.errorf(e, "a time cannot be negative, but this one is %v", v)
			}
		}
	}
}

func (c *checker) checkRequirement(syntax *lang.Require, measures map[string]*model.Measure) {
	const what = "the bound of a requirement"
	name, measure := syntax.Measure, measures[syntax.Measure.Text]
	bound := c.fixed(c.number(c.system.part.body, syntax.Bound), syntax.Bound, what)
	if !slices.Contains([]lang.Operator{lang.Less, lang.LessOrEqual, lang.Greater, lang.GreaterOrEqual}, syntax.Op) {
		c.errorf(syntax, "a requirement compares with `<`, `<=`, `>` or `>=`, and not with `%s`", syntax.Op)
	}
	if measure == nil {
		advice := c.hint(name.Text, func() []string { return slices.Collect(maps.Keys(measures)) })
		if _, isKind := forms[solve.Kind(name.Text)]; isKind {
			advice = "; declare it first, as in `measure " + name.Text + " = " + name.Text + " …`"
		}
		c.errorf(name, "unknown measure `%s`%s", name.Text, advice)
		return
	}
	c.observeName(name, measure.Span, "measure")
	x, ok := bound.constant()
	if !ok || measure.Kind == "" {
		return
	}
	if !bound.hasDimension(measure.Dimension) {
		c.errorf(syntax.Bound, "the units differ: `%s` is %s, but %s is %s", name.Text, describeDimension(measure.Dimension), quote(syntax.Bound), bound.describe())
	}
	c.float(x, syntax.Bound)
	text := syntax.Bound.Extent().Excerpt()
	if text == "" {
		text = bound.String()
	}
	c.model.Requirements = append(c.model.Requirements, model.Requirement{Measure: measure, Relation: syntax.Op, Bound: x, Text: text})
}
