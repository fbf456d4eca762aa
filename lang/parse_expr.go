package lang

// The levels of precedence, from loosest to tightest.
const (
	orLevel = iota
	andLevel
	notLevel
	comparisonLevel
	sumLevel
	productLevel
	negationLevel
	powerLevel
)

var binaryLevels = map[Operator]int{
	Or: orLevel, And: andLevel,
	Equal: comparisonLevel, NotEqual: comparisonLevel,
	Less: comparisonLevel, LessOrEqual: comparisonLevel, Greater: comparisonLevel, GreaterOrEqual: comparisonLevel,
	Plus: sumLevel, Minus: sumLevel, Times: productLevel, Divide: productLevel, Power: powerLevel,
}

// expression lowers a chain of operators. An absent expression stays nil.
func (p *parser) expression(s *expressionSyntax) Expr {
	if s == nil {
		return nil
	}
	c := chain{parser: p, rest: s.Rest}
	return c.climb(s.First, orLevel, false)
}

func (p *parser) expressions(list []*expressionSyntax) []Expr {
	var exprs []Expr
	for _, s := range list {
		exprs = append(exprs, p.expression(s))
	}
	return exprs
}

// A chain is the operators and terms of an expression that are still to be placed.
type chain struct {
	*parser
	rest []*linkSyntax
	end  int // of the last term placed, with its brackets
}

// climb builds the expression that starts at a term and takes in every operator
// of at least the given level. A divisor may be a unit.
func (c *chain) climb(first *termSyntax, lowest int, divisor bool) Expr {
	start := first.Tokens[0].Pos.Offset
	left := c.operand(first, lowest, divisor)
	compared := false
	for len(c.rest) > 0 {
		link := c.rest[0]
		op := Operator(link.Op.Value)
		level := binaryLevels[op]
		if level < lowest {
			break
		}
		if level == comparisonLevel && compared {
			c.errorf(c.cover(link.Op), "comparisons do not chain; write `a < b and b < c`")
		}
		compared = level == comparisonLevel
		if op == Power {
			c.checkPower(first, link)
		} else {
			level++ // left to right
		}
		c.rest = c.rest[1:]
		right := c.climb(link.Term, level, op == Divide)
		left = &Binary{Span: Span{Source: c.source, Start: start, End: c.end}, Op: op, Left: left, Right: right}
	}
	return left
}

// operand lowers a term. A prefix operator takes in what binds tighter than itself.
func (c *chain) operand(s *termSyntax, lowest int, divisor bool) Expr {
	span := c.cover(s.Tokens...)
	c.end = span.End
	if _, isUnit := units[s.Tokens[0].Value]; isUnit && divisor && len(s.Tokens) == 1 {
		return &Unit{Span: span, Name: s.Tokens[0].Value}
	}
	if s.Prefix == "" {
		return c.term(s, span)
	}
	level := negationLevel
	if Operator(s.Prefix) == Not {
		level = notLevel
	}
	operand := c.climb(s.Operand, max(level, lowest), false)
	span.End = c.end
	return &Unary{Span: span, Op: Operator(s.Prefix), Operand: operand}
}

// checkPower refuses `1e-5 h^-1`, which looks like a rate of 1e-5 but would be one of 1e5.
func (p *parser) checkPower(base *termSyntax, power *linkSyntax) {
	exponent := power.Term.Tokens
	negative := exponent[0].Value == "-" || exponent[0].Value == "(" && exponent[1].Value == "-"
	if len(base.Tokens) == 2 && base.Tokens[1].Type == unitToken && negative {
		number, unit := base.Tokens[0].Value, base.Tokens[1].Value
		p.errorf(p.cover(base.Tokens[0], exponent[len(exponent)-1]),
			"the power would apply to the number as well as the unit; write `%s/%s` for a rate, or put `(%[1]s %[2]s)` in brackets",
			number, unit)
	}
}

func (p *parser) term(s *termSyntax, span Span) Expr {
	switch {
	case s.Conditional != nil:
		c := s.Conditional
		return &Conditional{Span: span, Condition: p.expression(c.Condition), Then: p.expression(c.Then), Else: p.expression(c.Else)}
	case s.Quantified != nil:
		return &Of{Span: span, Quantifier: Quantifier(s.Quantifier), Items: p.group(s.Quantified)}
	case s.Group != nil:
		return &Of{Span: span, Quantifier: AtLeast, Count: p.primary(s.Primary), Items: p.group(s.Group)}
	}
	return p.primary(s.Primary)
}

func (p *parser) group(s *groupSyntax) []Expr {
	if s.Path != nil {
		return []Expr{p.test(s.Path, s.State)}
	}
	return p.expressions(s.List)
}

func (p *parser) primary(s *primarySyntax) Expr {
	span := p.cover(s.Tokens...)
	switch {
	case s.Number:
		return p.number(s.Tokens)
	case s.Call:
		return p.call(s, span)
	case s.Path != nil:
		return p.test(s.Path, s.State)
	case s.Bracketed != nil:
		return p.expression(s.Bracketed)
	case s.Word == "true", s.Word == "false":
		return &Bool{Span: span, Value: s.Word == "true"}
	}
	return &Status{Span: span, Kind: StatusKind(s.Word)}
}

func (p *parser) call(s *primarySyntax, span Span) Expr {
	path := p.path(s.Path)
	if isErlang(s) {
		p.errorf(span, "an Erlang delay is a whole timing; write `after erlang(PHASES, MEAN_TIME)`")
	} else if len(path.Names) > 1 {
		p.errorf(path, "`%s` is not a function; a function takes the path as its argument, as in `count(disks)`", path)
	}
	return &Call{Span: span, Function: path.Names[0], Arguments: p.expressions(s.Arguments)}
}

// test lowers a path, with `is STATE` if a state is given.
func (p *parser) test(path *pathSyntax, state *stateSyntax) Expr {
	if state == nil {
		return p.path(path)
	}
	return &Is{Span: p.cover(path.Tokens[0], state.Name), Path: p.path(path), State: p.name(state.Name)}
}

func (p *parser) path(s *pathSyntax) *Path {
	path := &Path{Span: p.cover(s.Tokens...)}
	for _, t := range s.Tokens {
		if t.Value != "." {
			path.Names = append(path.Names, p.name(t))
		}
	}
	return path
}
