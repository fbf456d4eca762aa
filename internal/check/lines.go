package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/relc/relc/internal/exact"
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// checkRule fills in what all lines share, but for the rate of an event, and then checks the line's own clauses.
func (c *checker) checkRule(part *instance, line *model.Line, rule *lang.Rule, clauses func()) {
	s := part.body
	c.forbidRate(c.aside(func() {
		if rule.When != nil {
			line.When = c.evaluated(c.condition(s, rule.When))
			c.dead = c.dead || line.When == model.Truth(false)
		}
		if line.Kind != model.Event {
			line.Rate = c.timing(s, rule.Timing).expr
		}
		c.evaluatedRate(line.Rate, rule.Timing)
		line.Phases = c.phases(part, rule.Timing)
		if rule.By != nil {
			c.checkAssignment(s, line, rule.By)
		}
		if clauses != nil {
			clauses()
		}
		line.Actions = c.actions(s, rule.Actions)
	}))
}

// timing returns the rate of a timing.
func (c *checker) timing(s *scope, timing lang.Timing) value {
	v := c.number(s, timing.Value)
	want, word, other := -1, "at", "after"
	if timing.After {
		want, word, other = 1, "after", "at"
	}
	if v.valid() && !v.zero && v.dimension == -want && timing.Phases == nil {
		c.errorf(timing, "`%s` takes %s, but %s is %s; %swrite `%s %s`", word, describeDimension(want), quote(timing.Value), v.describe(),
			fractionAdvice(timing), verbBefore(timing.Span)+other, excerpt(timing.Value))
		return invalid
	}
	if !c.timed(v, want, timing.Value) {
		return invalid
	}
	if !timing.After {
		return inRole(v, model.AsRate, timing.Value)
	}
	mean := inRole(v, model.AsMeanTime, timing.Value)
	return value{expr: arithmetic(timing.Value, lang.Divide, model.Const{Value: exact.Int(1)}, mean.expr), dimension: -v.dimension}
}

// fractionAdvice is for `after 1/2 h`, which may well be meant as half an hour.
func fractionAdvice(timing lang.Timing) string {
	quotient, ok := timing.Value.(*lang.Binary)
	if !ok || quotient.Op != lang.Divide || !timing.After {
		return ""
	}
	divisor, ok := quotient.Right.(*lang.Number)
	if !ok || divisor.Unit == nil {
		return ""
	}
	number := lang.Span{Source: divisor.Source, Start: divisor.Start, End: divisor.Unit.Start}
	return fmt.Sprintf("a unit binds to its number first, so for a time write `(%s/%s) * 1 %s`, and for a rate ",
		excerpt(quotient.Left), excerpt(number), divisor.Unit.Name)
}

// verbBefore returns the keyword that stands just before a timing, with a space, if one does.
func verbBefore(timing lang.Span) string {
	if timing.Source == nil {
		return ""
	}
	before := timing.Source.Text()[:timing.Start]
	for _, verb := range []string{"fails ", "repaired ", "replaced ", "dormant "} {
		if strings.HasSuffix(before, verb) {
			return verb
		}
	}
	return ""
}

// evaluatedRate reports a constant rate that has no value, or none that a solver could use.
func (c *checker) evaluatedRate(rate model.Expr, timing lang.Timing) {
	if constant, ok := c.evaluated(value{expr: rate}).(model.Const); ok && !c.dead {
		if _, err := constant.Value.Float(); err != nil {
			c.errorf(timing.Value, "this makes a rate of %v: %v", constant.Value, err)
		}
	}
}

func (c *checker) phases(part *instance, timing lang.Timing) int {
	if timing.Phases == nil {
		return 1
	}
	if part.IsBlock {
		c.errorf(timing, "`erlang` is allowed only on a component's line; count the phases in a var instead")
		return 1
	}
	phases, _ := c.wholeConstant(part.body, timing.Phases, "the number of phases", 1, maxPhases)
	return max(1, int(phases))
}

// checkPhases limits the combinations of phases in each state of a component.
func (c *checker) checkPhases(part *instance) {
	combinations := make(map[int]int)
	for _, line := range part.Lines {
		if line.Phases > 1 {
			if combinations[line.From] = max(1, combinations[line.From]) * line.Phases; combinations[line.From] > maxPhases {
				c.errorf(line.Span, "the Erlang delays that leave `%s` have more than %d combinations of phases", part.States[line.From].Name, maxPhases)
				return
			}
		}
	}
}

func (c *checker) checkAssignment(s *scope, line *model.Line, by *lang.Assignment) {
	if by.Priority != nil {
		c.aside(func() {
			line.Priority = c.evaluated(inRole(c.plain(s, by.Priority, "a priority"), model.AsPriority, by.Priority))
		}).markWhole()
	}
	if name := by.Crew.Names[0].Text; len(by.Crew.Names) == 1 && s.lookUp(name) == nil && c.explainUnknown(s, by.Crew.Names[0]) == "" {
		c.errorf(by.Crew, "unknown crew `%[1]s`; declare it with `crew %[1]s`", name)
		return
	}
	found := c.resolve(s, by.Crew)
	if found == nil {
		return
	}
	if found.kind != crewKind {
		c.errorf(by.Crew, "`by` takes a crew, but %s is %s", quote(by.Crew), found.kind.withArticle())
		return
	}
	if reach, ok := c.reach(found.from, found.scope.part, by.Crew); ok && reach.Copies() != 1 && !c.dead {
		c.errorf(by.Crew, "%s stands for %d crews, one for each copy of its block; a line needs exactly one", quote(by.Crew), reach.Copies())
	}
	line.Crew = found.crew
}

func (c *checker) checkArrow(part *instance, syntax *lang.Arrow) {
	line := &model.Line{Kind: model.Arrow, Span: syntax.Span, Owner: part.Part}
	line.From, _ = c.state(part, syntax.From)
	line.To, _ = c.state(part, syntax.To)
	c.checkRule(part, line, &syntax.Rule, nil)
	part.Lines = append(part.Lines, line)
}

func (c *checker) checkRepaired(part *instance, syntax *lang.Repaired) {
	line := model.Line{Kind: model.Repaired, Span: syntax.Span, Owner: part.Part, To: model.OK}
	c.checkRule(part, &line, &syntax.Rule, nil)
	states := c.repairedStates(part, syntax)
	c.spend(syntax, len(states)+len(part.statements)/16)
	for _, state := range states {
		each := line
		each.From = state
		part.Lines = append(part.Lines, &each)
	}
}

func (c *checker) repairedStates(part *instance, syntax *lang.Repaired) []int {
	if syntax.Mode != nil {
		state, ok := c.state(part, *syntax.Mode)
		if ok && state == model.OK {
			c.errorf(syntax.Mode, "`repaired` names the state that it leaves, and that cannot be `ok`")
		}
		return []int{state}
	}
	var entered []int
	ownLine := make(map[int]bool)
	for _, statement := range part.statements {
		switch statement := statement.(type) {
		case *lang.Fails:
			if entered = append(entered, part.states[failureMode(statement).Text]); statement.Coverage != nil {
				entered = append(entered, part.Uncovered)
			}
		case *lang.Repaired:
			if statement.Mode != nil {
				ownLine[part.states[statement.Mode.Text]] = true
			}
		}
	}
	if len(entered) == 0 {
		c.errorf(syntax, "`repaired` repairs what a `fails` line enters, and there is none; add one, or name the state, as in `repaired failed …`")
		return nil
	}
	slices.Sort(entered)
	if entered = slices.DeleteFunc(slices.Compact(entered), func(state int) bool { return ownLine[state] }); len(entered) == 0 {
		c.report(lang.Warningf(syntax, "this line repairs nothing: every failure has a `repaired` line of its own"))
	}
	return entered
}

// eventTiming works out the rate of an event.
func (c *checker) eventTiming(event *symbol, use lang.Node) value {
	if !c.need(&event.definition, use, func() {
		event.value = c.timing(event.scope, event.timing)
		c.forbidRate(c.current)
	}) {
		return invalid
	}
	return event.value
}

func (c *checker) checkEvent(part *instance, event *symbol, syntax *lang.Event) {
	event.event.Rate = c.eventTiming(event, event.name).expr
	c.checkRule(part, event.event, &syntax.Rule, nil)
	part.Lines = append(part.Lines, event.event)
}

func (c *checker) checkReplaced(part *instance, syntax *lang.Replaced) {
	if part.Replaced != nil {
		c.reportSecond(syntax, part.Replaced.Span, "`replaced` line")
	}
	if len(syntax.Actions) > 0 {
		c.errorf(syntax, "`replaced` takes no actions")
	}
	part.Replaced = &model.Line{Kind: model.Replaced, Span: syntax.Span, Owner: part.Part}
	c.checkRule(part, part.Replaced, &syntax.Rule, nil)
	part.Lines = append(part.Lines, part.Replaced)
}
