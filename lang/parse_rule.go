package lang

import "slices"

func (p *parser) fails(it item, s *changeSyntax) Statement {
	fails := &Fails{Span: p.extent(it), Mode: p.optionalName(s.Mode), Rule: p.rule(it, s.Rule)}
	for _, clause := range s.Rule.Clauses {
		switch {
		case clause.Coverage != nil:
			fails.Coverage = p.share(clause, clause.Coverage)
		case clause.CommonCause != nil:
			fails.CommonCause = p.share(clause, clause.CommonCause)
		case clause.Dormant != nil:
			fails.Dormant = new(p.timing(clause.Dormant))
		}
	}
	return fails
}

func (p *parser) share(clause *clauseSyntax, s *shareSyntax) *Share {
	return &Share{Span: p.cover(clause.Tokens...), Value: p.expression(s.Value), Within: p.optionalName(s.Within)}
}

func (p *parser) repaired(it item, s *changeSyntax) Statement {
	return &Repaired{Span: p.extent(it), Mode: p.optionalName(s.Mode), Rule: p.rule(it, s.Rule)}
}

func (p *parser) arrow(it item, s *arrowSyntax) Statement {
	return &Arrow{Span: p.extent(it), From: p.name(s.From), To: p.name(s.To), Rule: p.rule(it, s.Rule)}
}

func (p *parser) event(it item, s *eventSyntax) Statement {
	p.requireBody(it, "the actions of the event")
	return &Event{Span: p.extent(it), Name: p.name(s.Name), Rule: p.rule(it, s.Rule)}
}

func (p *parser) replaced(it item, s *replacedSyntax) Statement {
	return &Replaced{Span: p.extent(it), Rule: p.rule(item{head: it.head}, s.Rule)}
}

// rule lowers what timed lines share, and checks the clauses, which may come in any order.
func (p *parser) rule(it item, s *ruleSyntax) Rule {
	rule := Rule{Timing: p.timing(s.Timing)}
	seen := map[string]Span{}
	for _, clause := range s.Clauses {
		span, keyword := p.cover(clause.Tokens...), clause.Tokens[0].Value
		if clause.CommonCause != nil {
			keyword = "common cause"
		}
		if first, repeated := seen[keyword]; repeated {
			fix := "keep one of them"
			if clause.When != nil {
				fix = "join the conditions with `and`"
			}
			p.report(Errorf(span, "this line already has a `%s` clause; %s", keyword, fix).WithNote(first, "the first is here"))
		}
		seen[keyword] = span
		switch {
		case clause.When != nil:
			rule.When = p.expression(clause.When)
		case clause.Crew != nil:
			rule.By = &Assignment{Span: span, Crew: p.path(clause.Crew), Priority: p.expression(clause.Priority)}
		case keywordOf(it.head) != "fails":
			p.errorf(span, "`%s` describes a failure; move it to the `fails` line of a component", keyword)
		}
	}
	rule.Actions = p.actions(it.body)
	return rule
}

func (p *parser) timing(s *timingSyntax) Timing {
	timing := Timing{Span: p.cover(s.Tokens...), After: s.After}
	term := s.Value.First
	if s.After && len(s.Value.Rest) == 0 && term.Group == nil && isErlang(term.Primary) && len(term.Primary.Arguments) == 2 {
		timing.Phases, timing.Value = p.expression(term.Primary.Arguments[0]), p.expression(term.Primary.Arguments[1])
	} else {
		timing.Value = p.expression(s.Value)
	}
	return timing
}

func isErlang(s *primarySyntax) bool {
	return s != nil && s.Call && len(s.Path.Tokens) == 1 && s.Path.Tokens[0].Value == "erlang"
}

// actions lowers a body of actions, which may be nil.
func (p *parser) actions(b *body) []Action {
	if b == nil {
		return nil
	}
	var actions []Action
	for items := b.items; len(items) > 0 && !p.gaveUp; {
		length := 1
		for length < len(items) && opensBranch(items[length-1].head) && items[length].head[0].is("else") {
			length++
		}
		if action := p.action(items[:length]); action != nil {
			actions = append(actions, action)
		}
		items = items[length:]
	}
	return actions
}

// opensBranch reports whether an `else` may follow the item with this head.
func opensBranch(head phrase) bool {
	if head.at(0).is("else") {
		head = head[1:]
	}
	return head.at(0).is("if") || head.at(0).is("with") && len(head) > 1 && !head[1].is("=", ":", ".", "of")
}

// action lowers one item, with the `else` items that follow it. It returns nil
// if the head is wrong.
func (p *parser) action(chain []item) Action {
	it := chain[0]
	var action Action
	switch first, second := it.head[0], it.head.at(1); {
	case len(chain) > maxExpressionDepth:
		p.errorf(p.spanOf(first), "this chain is longer than the limit of %d branches", maxExpressionDepth)
	case first.is("else"):
		p.errorf(p.spanOf(first), "this `else` follows no `if { ... }` or `with probability { ... }`")
	case opensBranch(it.head):
		return p.branch(chain)
	case second.is("->") && first.kind == nameToken && it.head.has("at", "after"), surelyOpensStatement(it.head):
		p.misplacedStatement(it.head, keywordOf(it.head), inActions)
	case it.head.has("->", "=>") || it.head.has(":") && !it.head.has("="):
		p.usage = "[K of] COMPONENT: STATE -> STATE"
		action = lower(p, it, p.move)
	default:
		p.usage = "VAR = VALUE, or COMPONENT: STATE -> STATE"
		action = lower(p, it, p.set)
	}
	if action != nil {
		p.refuseBody(it)
	}
	return action
}

func (p *parser) move(it item, s *moveSyntax) Action {
	move := &Move{Span: p.extent(it), Path: p.path(s.Path), From: p.name(s.From), To: p.name(s.To)}
	if s.Count != nil {
		move.Count = p.primary(s.Count)
	}
	return move
}

func (p *parser) set(it item, s *setSyntax) Action {
	return &Set{Span: p.extent(it), Var: p.path(s.Var), Value: p.expression(s.Value)}
}

func (p *parser) branch(chain []item) Action {
	const usage = "(if CONDITION | with probability P) { ACTIONS } [else { ACTIONS }]"
	it := chain[0]
	p.usage = usage
	s := match[branchSyntax](p, it.head)
	if s != nil {
		p.requireBody(it, "the actions of this branch")
	}
	then := p.actions(it.body)
	var otherwise []Action
	if rest := slices.Clone(chain[1:]); len(rest) > 0 {
		p.usage = usage
		otherwise = p.elseBranch(rest)
	}
	if s == nil {
		return nil
	}
	span := p.extent(it)
	span.End = p.extent(chain[len(chain)-1]).End
	if s.Condition != nil {
		return &If{Span: span, Condition: p.expression(s.Condition), Then: then, Else: otherwise}
	}
	return &Chance{Span: span, Probability: p.expression(s.Probability), Then: then, Else: otherwise}
}

// elseBranch lowers a chain that opens with `else`, which it takes off.
func (p *parser) elseBranch(chain []item) []Action {
	it := chain[0]
	if !opensBranch(it.head) {
		if len(it.head) > 1 {
			it.head, it.body = it.head[:1], nil
		}
		p.requireBody(it, "the actions of this branch")
		return p.actions(it.body)
	}
	chain[0].head = it.head[1:]
	if action := p.branch(chain); action != nil {
		return []Action{action}
	}
	return nil
}
