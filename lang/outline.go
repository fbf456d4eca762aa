package lang

import "strings"

// An item is a statement or an action before its grammar is known: a head,
// and perhaps a body in braces. Cutting a file into items first lets the parser
// go on after a mistake, and tells the formatter all it needs.
type item struct {
	head phrase
	body *body
}

type body struct {
	open, close token
	items       []item
}

// An outliner cuts tokens into items.
type outliner struct {
	*parser
	rest    phrase
	missing int // how many more `{` than `}` are still unaccounted for
}

func (p *parser) outline(tokens phrase) []item {
	o := outliner{parser: p, rest: tokens}
	for _, t := range tokens {
		if t.is("{") {
			o.missing++
		} else if t.is("}") {
			o.missing--
		}
	}
	p.unbalanced = o.missing != 0
	items := o.items(0, 0)
	for len(o.rest) > 0 && !p.gaveUp {
		p.errorf(p.spanOf(o.take()), "this `}` closes nothing; remove it, or add the `{` that is missing above")
		items = append(items, o.items(0, 0)...)
	}
	return items
}

func (o *outliner) take() token {
	t := o.rest[0]
	o.rest = o.rest[1:]
	return t
}

// items reads up to a `}`, or up to a line that starts at or before the margin.
func (o *outliner) items(depth, margin int) []item {
	var items []item
	for len(o.rest) > 0 && !o.gaveUp && !o.rest[0].is("}") && !o.outdented(o.rest[0], margin+1) {
		if o.rest[0].is(";") {
			o.take()
			continue
		}
		first, length := o.rest[0], headLength(o.rest)
		next := item{head: o.rest[:length]}
		if o.rest = o.rest[length:]; o.rest.at(0).is("{") {
			next.body = o.body(first, depth+1)
		}
		if length == 0 {
			o.errorf(o.spanOf(first), "this `{` belongs to no statement; it must follow a line such as `component NAME`")
			continue
		}
		items = append(items, next)
	}
	return items
}

// body reads from `{` to `}`. In a file that lacks a `}`, the indentation
// tells which body it is missing from.
func (o *outliner) body(owner token, depth int) *body {
	b := &body{open: o.take()}
	if depth > maxBraceDepth {
		o.errorf(o.spanOf(b.open), "braces are nested deeper than the limit of %d levels", maxBraceDepth)
		o.gaveUp = true
		return b
	}
	margin := 0
	if o.missing > 0 && owner.opensLine && !o.outdented(o.rest.at(0), o.indentation(owner)+1) {
		margin = o.indentation(owner)
	}
	b.items = o.items(depth, margin)
	if o.rest.at(0).is("}") && !o.outdented(o.rest[0], margin) {
		b.close = o.take()
		return b
	}
	o.missing--
	o.errorf(o.spanOf(b.open), "this `{` is never closed; add a `}` after its last line")
	return b
}

// outdented reports whether, with a `}` missing, a line starts left of a column.
func (o *outliner) outdented(t token, column int) bool {
	return o.missing > 0 && t.opensLine && o.indentation(t) < column
}

// indentation returns the column of a token that opens a line, counting from 1.
func (o *outliner) indentation(t token) int {
	return t.start - strings.LastIndexByte(o.source.text[:t.start], '\n')
}

// headLength counts the tokens of the statement that opens the phrase, up to its body.
func headLength(tokens phrase) int {
	brackets := 0
	for i, t := range tokens {
		if t.is("{", "}", ";") {
			return i
		}
		if i > 0 && t.opensLine {
			goesOn := brackets > 0 || needsMore(tokens[i-1]) || continuesLine(tokens[i:])
			if !goesOn || !tokens[i-1].is("->") && surelyOpensStatement(tokens[i:]) {
				return i
			}
		}
		if t.is("(", "[") {
			brackets++
		} else if t.is(")", "]") && brackets > 0 {
			brackets--
		}
	}
	return len(tokens)
}

// needsMore reports whether a statement cannot end with the token.
func needsMore(t token) bool {
	return t.kind == operatorToken || t.is(",", "=", ":", ".", "..", "->", "not", "of", "is", "if", "then", "else", "&&", "||")
}

// continuesLine reports whether a line opens with a binary operator or a clause.
func continuesLine(line phrase) bool {
	first, second := line.at(0), line.at(1)
	switch first.text {
	case "-":
		return false
	case "of", "is", "then", "else", "&&", "||":
		return true
	case "when", "by", "coverage", "from": // unless it names a state, a part or a var
		return !second.is("->", "=", ":", ".", "of")
	case "common":
		return second.is("cause")
	case "dormant":
		return second.is("at", "after")
	}
	return first.kind == operatorToken
}

// surelyOpensStatement reports whether a line starts as no part of an
// expression can. It keeps an unfinished line from swallowing those below.
func surelyOpensStatement(line phrase) bool {
	first, second := line.at(0), line.at(1)
	if second.opensLine {
		return false
	}
	switch first.text {
	case "up":
		return second.is("state") || second.is("when")
	case "dormant":
		return second.is("when")
	case "import":
		return second.kind == stringToken
	case "fails", "repaired", "replaced":
		if second.is("at", "after") {
			return true
		}
	}
	_, isKeyword := statementForms[first.text]
	return isKeyword && second.kind == nameToken && !second.is(clauseWords...)
}

// clauseWords are the contextual keywords that may follow an expression or a name.
var clauseWords = []string{"at", "after", "over", "when", "by", "priority", "coverage", "common", "within", "from", "active"}
