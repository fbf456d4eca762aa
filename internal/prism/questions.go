package prism

import (
	"context"
	"errors"
	"slices"

	"github.com/relc/relc/internal/prism/expr"
	"github.com/relc/relc/internal/prism/syntax"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/lang"
	"github.com/relc/relc/solve"
	"github.com/relc/relc/statespace"
)

// A question is a measure, with its requirement if it has one, or else with what stands in its way.
type question struct {
	program.Measure
	requirement *program.Requirement
	obstacles   lang.Diagnostics
}

type questions []question

var errNoQuestion = errors.New("nothing is asked of this model; give a properties file with `--props`, " +
	"a query such as `-q 'P=? [ F<=10 x=0 ]'`, or the states in which it is up with `--up`")

func (c *checker) checkUp(system *statespace.System) {
	var up *expr.Expr
	if c.up != nil {
		c.require(func() { up = c.typed(c.up, c.asking, expr.Bool, "`--up`") })
	} else if label := c.labels["up"]; label != nil {
		up = label.value
	}
	system.Up, c.hasUp = c.condition(up), c.up != nil || c.labels["up"] != nil
}

// checkQuestions takes the queries or, without any, the properties or, without those, the default measures.
func (c *checker) checkQuestions() questions {
	var asked questions
	switch {
	case len(c.queries) > 0:
		for _, q := range c.queries {
			c.require(func() { asked = append(asked, c.query(q)) })
		}
	case len(c.properties.Properties) > 0:
		asked = c.propertiesFile()
	case c.hasUp:
		for _, kind := range []solve.Kind{solve.MTTF, solve.Unavailability} {
			measure := &syntax.Measure{Kind: syntax.Name{Text: string(kind)}}
			next := question{obstacles: c.isolate(func() { c.needUp(measure) })}
			next.Query, next.Text = solve.Query{Name: string(kind), Kind: kind}, string(kind)
			asked = append(asked, next)
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(asked, func(q question) bool {
		again := seen[q.Query.Name]
		seen[q.Query.Name] = true
		return again
	})
}

func (c *checker) query(q query) question {
	if q.Measure != nil {
		return question{Measure: c.measure(q.Measure, q.text)}
	}
	c.checkName(q.Property)
	return c.property(q.Property)
}

// propertiesFile warns of each property that is refused, unless all are: then the file is of no use.
func (c *checker) propertiesFile() questions {
	var asked questions
	var refusals lang.Diagnostics
	for _, property := range c.properties.Properties {
		c.checkName(property)
		c.refusal = nil
		var next question
		met := c.isolate(func() { next = c.property(property) })
		next.obstacles = met
		if asked = append(asked, next); c.refusal != nil {
			refusals = append(refusals, *c.refusal)
		}
	}
	for _, refusal := range refusals {
		if len(refusals) < len(asked) {
			refusal.Severity = lang.Warning
		}
		c.problems = append(c.problems, refusal)
	}
	return asked
}

func (c *checker) checkName(property *syntax.Property) {
	if earlier, taken := c.propertyNames[property.Name.Text]; taken {
		c.duplicate("property", property.Name, earlier)
	} else if property.Name.Text != "" {
		c.propertyNames[property.Name.Text] = property.Name
	}
}

// refuse records that the property being checked is not one that relc solves.
func (c *checker) refuse(reason lang.Diagnostic) {
	c.refusal, c.obstacles = &reason, append(c.obstacles, reason)
}

// addTo gives a program the measures and requirements, and a solver that reports the obstacles of what it is asked.
func (asked questions) addTo(p *program.Program) {
	obstacles := map[string]lang.Diagnostics{}
	for _, q := range asked {
		p.Measures, obstacles[q.Query.Name] = append(p.Measures, q.Measure), q.obstacles
		if q.requirement != nil && q.obstacles == nil {
			p.Requirements = append(p.Requirements, *q.requirement)
		}
	}
	p.Solver = func(ctx context.Context, queries []solve.Query, options solve.Options) ([]solve.Result, error) {
		if len(queries) == 0 {
			return nil, errNoQuestion
		}
		var met lang.Diagnostics
		solvable := false
		for _, query := range queries {
			met, solvable = append(met, obstacles[query.Name]...), solvable || obstacles[query.Name] == nil
		}
		if met = met.Sorted(); met == nil {
			return solve.System(ctx, p.System, queries, options)
		}
		if solvable {
			met[len(met)-1] = met[len(met)-1].WithNote(lang.Span{}, "the other properties can be solved; pick them with `-m NAME`")
		}
		return nil, met
	}
}
