package lang

// The limits lie far above real use. They bound the time, memory and stack that
// any text can cost the parser, and whoever walks its tree.
const (
	maxFileTokens      = 2_000_000
	maxStatementTokens = 200_000
	maxBraceDepth      = 200
	maxExpressionDepth = 1000 // open brackets, conditionals and prefix operators
	maxNumberLength    = 1000
	maxExponent        = 1000
	maxErrors          = 100
)

// withinLimits reports a statement that is too long or too deep for the
// grammar, which recurses without a limit of its own.
func (p *parser) withinLimits(head phrase) bool {
	if len(head) > maxStatementTokens {
		p.errorf(p.spanOf(head[0]), "this statement is longer than the limit of %d words, numbers and signs; "+
			"split it with `let`", maxStatementTokens)
		return false
	}
	depth, prefixes := 0, 0
	var outer []int // the depth just inside each open bracket
	for _, t := range head {
		switch {
		case t.is("(", "["):
			depth++
			outer = append(outer, depth)
		case t.is("if"):
			depth++
		case t.is(",") && len(outer) > 0:
			depth = outer[len(outer)-1]
		case t.is(")", "]") && len(outer) > 0:
			depth, outer = outer[len(outer)-1]-1, outer[:len(outer)-1]
		}
		if t.is("-", "not") {
			prefixes++
		} else if !t.is("(", "if") {
			prefixes = 0
		}
		if depth+prefixes > maxExpressionDepth {
			p.errorf(p.spanOf(t), "this expression is nested deeper than the limit of %d levels; split it with `let`",
				maxExpressionDepth)
			return false
		}
	}
	return true
}
