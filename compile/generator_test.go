package compile_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A sketch is the shape of a random part. Names are unique in a model, so a path means the same everywhere.
type sketch struct {
	name   string
	parent *sketch
	copies int
	parts  []*sketch
	states []string // of a component
	// A block may have a counter, a flag, a crew and an event, all named after it.
	counter, flag, crew, event bool
}

// A generator writes random models that are right, small, and between them use every construct of the language.
type generator struct {
	*rand.Rand
	all       []*sketch
	templates []string
	// room is how many more copies of components the model may have.
	room int
}

func randomModel(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.room = 3 + g.IntN(5)
	root := g.sketch(nil, 1)
	text := g.body(root) + "param pace = " + g.oneOf("0.5", "1", "3/2") + "\nstart shaken {\n" + g.actions(root, 2) + "}\n"
	from := g.oneOf("", " from shaken")
	for i, kind := range []string{"unavailability", "expected(" + g.reward(root) + ")", "expected(" + g.condition(root, 2) + ")", "reaches(" + g.condition(root, 1) + ")"} {
		text += fmt.Sprintf("measure m%d = %s at 0.8%s\n", i, kind, from)
	}
	return strings.Join(g.templates, "") + text
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) oneOf(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) maybe(percent int, text func() string) string {
	if g.chance(percent) {
		return text()
	}
	return ""
}

// sketch makes a block, of which the system has so many copies.
func (g *generator) sketch(parent *sketch, total int) *sketch {
	block := &sketch{name: "system", parent: parent, copies: 1, counter: g.chance(15), flag: g.chance(15), crew: g.chance(50), event: g.chance(30)}
	if parent != nil {
		block.name = fmt.Sprint("b", len(g.all))
	}
	g.all = append(g.all, block)
	for g.room >= total && (len(block.parts) == 0 || g.chance(50)) {
		copies := 1 + g.IntN(min(4, g.room/total))
		if len(block.path(nil)) < 3 && g.chance(50) {
			block.parts = append(block.parts, g.sketch(block, total*copies))
		} else {
			component := &sketch{name: fmt.Sprint("c", len(g.all)), parent: block, states: []string{"ok", "failed"}}
			if g.chance(25) {
				component.states = append(component.states, "worn")
			}
			g.all, g.room, block.parts = append(g.all, component), g.room-total*copies, append(block.parts, component)
		}
		block.parts[len(block.parts)-1].copies = copies
	}
	return block
}

func (s *sketch) isBlock() bool { return s.states == nil }

// path lists the parts from just inside a block down to this one. For nil, it starts inside the root.
func (s *sketch) path(from *sketch) []*sketch {
	if s == from || s.parent == nil {
		return nil
	}
	return append(s.parent.path(from), s)
}

func (s *sketch) within(outer *sketch) bool {
	return s != nil && (s == outer || s.parent.within(outer))
}

// pathTo writes a path to a part, or to a member of a block, from one of the blocks around both, and counts its copies.
func (g *generator) pathTo(scope, part *sketch, member string) (string, int) {
	anchor := part
	for !scope.within(anchor) || anchor == part && member == "" || anchor.parent != nil && g.chance(25) {
		anchor = anchor.parent
	}
	var names []string
	copies := 1
	for _, step := range part.path(anchor) {
		names, copies = append(names, step.name), copies*step.copies
	}
	if member != "" {
		names = append(names, part.name+"_"+member)
	}
	return strings.Join(names, "."), copies
}

// find returns a random part that passes a test, or nil.
func (g *generator) find(test func(*sketch) bool) *sketch {
	found := slices.DeleteFunc(slices.Clone(g.all), func(s *sketch) bool { return !test(s) })
	if len(found) == 0 {
		return nil
	}
	return found[g.IntN(len(found))]
}

// near returns a random part that passes a test, more often than not from the block of the scope.
func (g *generator) near(scope *sketch, test func(*sketch) bool) *sketch {
	if !scope.isBlock() {
		scope = scope.parent
	}
	if found := g.find(func(s *sketch) bool { return test(s) && s.within(scope) }); found != nil && g.chance(60) {
		return found
	}
	return g.find(test)
}

func (g *generator) component(scope *sketch) *sketch {
	return g.near(scope, func(s *sketch) bool { return !s.isBlock() })
}

// tests writes a path to conditions that never depend on dormancy, nor on whether a block outside the scope is up.
func (g *generator) tests(scope *sketch) string {
	if block := g.near(scope, func(s *sketch) bool { return s.flag }); block != nil && g.chance(20) {
		path, _ := g.pathTo(scope, block, "flag")
		return path
	}
	if block := g.find(func(s *sketch) bool { return s.isBlock() && s.parent.within(scope) }); block != nil && g.chance(40) {
		path, _ := g.pathTo(scope, block, "")
		return path
	}
	component := g.component(scope)
	path, _ := g.pathTo(scope, component, "")
	return path + g.oneOf("", "", "", " is down", " is "+g.oneOf(component.states...))
}

func (g *generator) structure(scope *sketch) string {
	tests := g.tests(scope)
	return g.oneOf("all of "+tests, "any of "+tests, "any of "+tests, "2 of ("+tests+", "+g.tests(scope)+")", "0.1 * count("+tests+") >= 0.1")
}

func (g *generator) condition(scope *sketch, depth int) string {
	switch choice := g.IntN(6); {
	case depth > 0 && choice == 0:
		return "(" + g.condition(scope, depth-1) + g.oneOf(" and ", " or ", " or not ") + g.condition(scope, depth-1) + ")"
	case depth > 0 && choice == 1:
		return g.whole(scope) + g.oneOf(" < ", " == ", " != ", " >= ") + g.oneOf("1", "2")
	case choice == 2:
		return g.oneOf("up", "down", "system is down", "system", "none of "+g.tests(scope))
	}
	return g.structure(scope)
}

// whole writes a whole number that is not negative.
func (g *generator) whole(scope *sketch) string {
	if block := g.near(scope, func(s *sketch) bool { return s.counter }); block != nil && g.chance(40) {
		path, _ := g.pathTo(scope, block, "counter")
		return g.oneOf("sum", "min", "max") + "(" + path + ")"
	}
	if g.chance(30) {
		path, _ := g.pathTo(scope, g.near(scope, (*sketch).isBlock), "load")
		return g.oneOf("sum", "max") + "(" + path + ")"
	}
	return "count(" + g.tests(scope) + ")"
}

func (g *generator) rate(scope *sketch) string {
	constant := g.oneOf("0.3", "1", "2", "pace", "70%")
	switch g.IntN(12) {
	case 0:
		return "(if " + g.oneOf(g.condition(scope, 1), "dormant") + " then " + constant + " else " + g.oneOf("0", "0.4") + ")"
	case 1:
		return fmt.Sprintf(g.oneOf("%s * (1 + %s)", "%s / (1 + %s)", "%s * sqrt(%s)", "%s * exp(-%s)", "%s * 0.5 ^ %s", "%s * log(2 + %s)"), constant, g.whole(scope))
	}
	return constant
}

func (g *generator) probability(scope *sketch) string {
	return g.oneOf("0.25", "90%", "0.5", "1", "1 / (1 + "+g.whole(scope)+")")
}

func (g *generator) reward(root *sketch) string {
	reward := fmt.Sprintf(g.oneOf("%s - 1.5 * %s", "abs(%s - %s)", "floor(%s / 2) + ceil(%s / 3)", "mod(%s, 2) * %s"), g.whole(root), g.whole(root))
	if block := g.find(func(s *sketch) bool { return s.event }); block != nil {
		path, _ := g.pathTo(root, block, "event")
		reward += " + rate(" + path + ")"
	}
	path, _ := g.pathTo(root, g.component(root), "idle")
	return reward + " + count(" + path + ") / copies(" + path + ")"
}

func (g *generator) actions(scope *sketch, depth int) (text string) {
	for range 1 + g.IntN(2) {
		text += g.action(scope, depth) + "\n"
	}
	return text
}

func (g *generator) action(scope *sketch, depth int) string {
	choice := g.IntN(6)
	if depth > 0 && choice == 0 {
		return g.oneOf("if "+g.condition(scope, 1), "with probability "+g.probability(scope)) + " {\n" + g.actions(scope, depth-1) + "}" +
			g.maybe(50, func() string { return " else {\n" + g.actions(scope, depth-1) + "}" })
	}
	if block := g.near(scope, func(s *sketch) bool { return s.counter }); block != nil && choice <= 2 {
		path, _ := g.pathTo(scope, block, "counter")
		return fmt.Sprintf("%s = mod(max(%[1]s) + 1 + %s, 3)", path, g.oneOf("0", g.whole(scope)))
	}
	if block := g.near(scope, func(s *sketch) bool { return s.flag }); block != nil && choice <= 3 {
		path, _ := g.pathTo(scope, block, "flag")
		return path + " = " + g.oneOf("none of "+path, g.condition(scope, 1))
	}
	component := g.component(scope)
	path, _ := g.pathTo(scope, component, "")
	return g.oneOf("", "1 of ", "2 of ", "3 of ", "("+g.whole(scope)+") of ") + path + ": " +
		g.oneOf("ok -> failed", "ok -> "+g.oneOf(component.states[1:]...), g.oneOf(component.states...)+" -> "+g.oneOf(component.states...))
}

func (g *generator) timing(scope *sketch, erlang bool) string {
	switch {
	case erlang && g.chance(10):
		return "after erlang(2, " + g.oneOf("1", "0.5") + ")"
	case g.chance(20):
		return "after " + g.oneOf("2", "pace", "1 + "+g.whole(scope))
	}
	return "at " + g.rate(scope)
}

func (g *generator) clauses(scope *sketch, crewPercent int) string {
	text := g.maybe(12, func() string { return " when " + g.condition(scope, 1) })
	if block := g.near(scope, func(s *sketch) bool { return s.crew }); block != nil && g.chance(crewPercent) {
		if path, copies := g.pathTo(scope, block, "crew"); copies == 1 {
			text += " by " + path + g.oneOf("", " priority 1", " priority 2", " priority 1 + "+g.whole(scope))
		}
	}
	return text
}

func (g *generator) withActions(scope *sketch, percent int) string {
	return g.maybe(percent, func() string { return " {\n" + g.actions(scope, 1) + "}" }) + "\n"
}

func (g *generator) within(component *sketch) string {
	return g.oneOf("", " within "+g.find(func(s *sketch) bool { return component.parent.within(s) }).name)
}

func (g *generator) componentBody(c *sketch) string {
	dormant := g.oneOf("", "", " dormant at 0.2", " dormant after 4")
	text := "let " + c.name + "_idle = dormant\n"
	switch g.IntN(6) {
	case 0:
		text += "fails at pace" + dormant + g.maybe(20, func() string { return " when " + g.condition(c, 0) }) + " common cause 30%" + g.within(c) + "\n"
	case 1:
		text += "fails " + g.timing(c, true) + dormant + " coverage " + g.probability(c) + g.within(c) + g.withActions(c, 20)
	default:
		text += "fails " + g.timing(c, true) + dormant + g.clauses(c, 5) + g.withActions(c, 25)
	}
	text += g.maybe(85, func() string {
		return "repaired " + g.oneOf("", "failed ") + g.timing(c, true) + g.clauses(c, 70) + g.withActions(c, 10)
	})
	if len(c.states) > 2 {
		text += g.oneOf("up state worn\n", "up state worn\n", "state worn\n")
		for range 2 {
			text += g.oneOf("ok -> worn ", "worn -> failed ", "failed -> worn ", "worn -> ok ") + g.timing(c, true) + g.clauses(c, 40) + g.withActions(c, 10)
		}
	}
	return text
}

func (g *generator) body(block *sketch) string {
	name := block.name
	text, ballast := "", ""
	for i := range []int{0, 0, 0, 0, 0, 0, 1, 1, 2, 130}[g.IntN(10)] { // vars that never change make states long and footprints large
		text += fmt.Sprintf("var %s_ballast%d: 0..2^%d = 0\n", name, i, g.IntN(49))
		ballast += fmt.Sprintf(" + %s_ballast%d", name, i)
	}
	text += "let " + name + "_load = count(" + g.tests(block) + ")" + ballast + "\n"
	for _, member := range []struct {
		has  bool
		text string
	}{
		{block.counter, "var " + name + "_counter: 0..2 = " + g.oneOf("0", "1") + "\n"},
		{block.flag, "var " + name + "_flag = " + g.oneOf("true", "false") + "\n"},
		{block.crew, "crew " + name + "_crew" + g.oneOf("", "", "[2]") + "\n"},
		{block.event, "event " + name + "_event " + g.timing(block, false) + g.clauses(block, 30) + " {\n" + g.actions(block, 2) + "}\n"},
		{g.chance(60), "up when " + g.structure(block) + g.maybe(30, func() string { return g.oneOf(" and ", " or ") + g.structure(block) }) + "\n"},
		{g.chance(12), "dormant when " + g.condition(block, 1) + "\n"},
		{g.chance(30) && (block.parent != nil || g.chance(20)), "replaced " + g.timing(block, false) + g.clauses(block, 50) + "\n"},
	} {
		if member.has {
			text += member.text
		}
	}
	for _, part := range block.parts {
		text += g.part(part)
	}
	return text + g.maybe(10, func() string { return "component " + name + "_none[0] { fails at 1 / 0 }\n" })
}

func (g *generator) part(part *sketch) string {
	kind, body := "block", ""
	if part.isBlock() {
		body = g.body(part)
	} else {
		kind, body = "component", g.componentBody(part)+g.maybe(10, func() string { return "dormant when " + g.condition(part, 1) + "\n" })
	}
	head := fmt.Sprintf("%s %s[%d]", kind, part.name, part.copies) + g.maybe(30, func() string { return fmt.Sprint(" active ", 1+g.IntN(part.copies)) })
	if part.parent.parent != nil || g.chance(70) {
		return head + " {\n" + body + "}\n"
	}
	// A template sees the names of the file, so a part of the root can be written as one.
	g.templates = append(g.templates, fmt.Sprintf("template %s T%s(speed, unused = 1) {\n%s}\n", kind, part.name, strings.ReplaceAll(body, "at 2", "at speed")))
	return head + ": T" + part.name + "(" + g.oneOf("", "speed = ") + g.rate(part.parent) + ")\n"
}
