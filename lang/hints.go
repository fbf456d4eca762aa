package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/relc/relc/internal/spelling"
)

// hints recognise common mistakes inside a statement, and word their cause and
// fix. Each returns "" for a mistake that it does not know; the first to answer wins.
var hints = []func(mistake) string{
	foreignSignHint, strayHint, capitalHint, digitGroupHint, testHint, groupHint, reservedHint,
	declarationHint, timingHint, measureHint, actionHint, operatorHint, misspeltClauseHint, unitHint, endHint,
}

var foreignSigns = map[string]string{
	"&&": "and", "&": "and", "∧": "and", "||": "or", "|": "or", "∨": "or", "!": "not", "~": "not", "¬": "not",
	"**": "^", "=>": "->", "=<": "<=", "<>": "!=", ":=": "=", "===": "==", "—": "-",
}

func foreignSignHint(m mistake) string {
	found := m.near(0)
	sign, foreign := foreignSigns[found.text]
	switch {
	case found.is("=>") && m.expected != "`->`":
		return "`=>` is not an operator; write `>=` to compare, or `not a or b` for an implication"
	case foreign:
		return fmt.Sprintf("`%s` is not part of the language; write `%s`", found.text, sign)
	case found.is("+=", "-=", "*=", "++"), found.is("-") && m.near(1).is("-") && m.index+2 == len(m.head):
		return fmt.Sprintf("there is no short form of assignment; write `%s = %[1]s %c ...`", m.near(-1).text, found.text[0])
	case found.is("?"):
		return "`?` is not part of the language; write `if CONDITION then A else B`"
	}
	return ""
}

func strayHint(m mistake) string {
	found := m.near(0)
	first, _ := utf8.DecodeRuneInString(found.text)
	switch {
	case m.expected == aFileName && !strings.HasPrefix(found.text, `"`):
		return "the file name goes in double quotes, as in `import \"parts.rel\"`"
	case found.kind == stringToken:
		return "quotes are only for the file name of an `import`; a name is letters, digits and `_`, without quotes"
	case found.kind != strayToken:
		return ""
	case first == '"':
		return "this quote is never closed; add `\"` before the end of the line"
	case first == '\'' && m.near(-1).kind == numberToken:
		return "group digits with `_`, as in `10_000`"
	case first == '\x1b':
		return "this is a terminal's colour code; copy the text again without colours"
	case first == '·':
		return "`·` could be a product or a decimal point; write `*` or `.`"
	case first == '\\':
		return "`\\` is not needed to continue a line; break the line after an operator or a comma"
	case strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", first):
		return "write a power with `^` or an exponent, as in `10^-5` or `1e-5`, and a rate with `/`, as in `1e-5/h`"
	}
	return fmt.Sprintf("the character %#U is not part of the language; remove it, or put it in a comment", first)
}

func capitalHint(m mistake) string {
	for _, t := range []token{m.near(0), m.near(-1)} {
		word := strings.ToLower(t.text)
		_, reserved := fixedTokens[word]
		isKeyword := reserved || slices.Contains(clauseWords, word) || strings.Contains(m.expected, "`"+word+"`")
		if word != t.text && isKeyword {
			return fmt.Sprintf("keywords are lower case; write `%s`, not `%s`", word, t.text)
		}
	}
	return ""
}

func digitGroupHint(m mistake) string {
	found, previous := m.near(0), m.near(-1)
	switch {
	case commaInNumber(m.head, m.index):
		return commaMessage(previous.text, m.near(1).text)
	case previous.kind == numberToken && found.kind == numberToken && len(found.text) >= 3 && isDigits(previous.text):
		return fmt.Sprintf("a number cannot hold a space; write `%s_%s`", previous.text, found.text)
	case previous.kind == unitToken && found.kind == numberToken && m.near(1).kind == unitToken:
		return "put `+` between the parts of one time, or `,` between several times"
	}
	return ""
}

// testHint covers the ways of asking for a part's state.
func testHint(m mistake) string {
	found, previous := m.near(0), m.near(-1)
	switch {
	case previous.is("is") && found.is("not"):
		return fmt.Sprintf("`not` goes before the test: `not %s is %s`", m.near(-2).text, m.near(1).text)
	case previous.is("is") && found.is("dormant"):
		return "`dormant` is not a state, and speaks only of the part in whose body it stands; " +
			"write `let idle = dormant` there, and use `idle` here"
	case previous.is(".") && found.is("up", "down"):
		return fmt.Sprintf("write `%s is %s`", m.near(-2).text, found.text)
	case m.expected == "" && previous.kind == nameToken && found.is("up", "down") && !m.near(1).is("when", "state"):
		return fmt.Sprintf("write `%s is %s`", previous.text, found.text)
	case found.is("are"):
		return "write `is`, for several copies too, as in `all of disks is up`"
	case found.is("is") && previous.is(")"):
		return "`is` tests one path; repeat it inside the list, as in `any of (a is failed, b is failed)`"
	case found.is("[") && previous.kind == nameToken && m.index > 2:
		return fmt.Sprintf("copies cannot be told apart; write `any of %s`, `all of %[1]s` or `2 of %[1]s`, "+
			"or declare separate parts", previous.text)
	}
	return ""
}

// groupHint covers the ways of saying "k out of n".
func groupHint(m mistake) string {
	found, previous := m.near(0), m.near(-1)
	switch {
	case m.expected == "`of`" && previous.is("all", "any", "none"):
		return fmt.Sprintf("`%s` needs `of`, as in `%[1]s of disks` or `%[1]s of (a, b)`", previous.text)
	case previous.is("of") && found.kind == numberToken, found.is("out") && m.near(1).is("of"):
		return "write the number needed, `of`, and the part, as in `2 of disks`; the number of copies comes from its declaration"
	case previous.is("at") && found.is("least"):
		return "`2 of disks` already means at least 2; remove `at least`"
	case previous.is("at") && found.is("most"), previous.is("exactly"):
		return "compare the number that are up, as in `count(disks) <= 2` or `count(disks) == 2`"
	case previous.is("of") && found.is("["):
		return "a list goes in round brackets, as in `2 of (a, b, c)`"
	case previous.is("count", "copies", "sum") && found.kind == nameToken:
		return fmt.Sprintf("a function needs brackets: `%s(%s)`", previous.text, found.text)
	}
	return ""
}

func reservedHint(m mistake) string {
	found := m.near(0)
	wantsName := strings.HasPrefix(m.expected, aName) || m.index == 0 && m.near(1).is("->", "=") ||
		m.index == 1 && m.expected == aTiming && m.near(1).is("at", "after") ||
		m.head.at(0).is("template") && m.near(-1).is("(")
	switch {
	case !wantsName || !found.isWord() || found.kind == nameToken || m.near(1).is("of"):
		return ""
	case found.is("up", "down") && m.head.has("->"):
		return fmt.Sprintf("`%s` is a reserved word, not a state; a component starts in `ok`, and `fails` leads to `failed`", found.text)
	}
	return fmt.Sprintf("`%s` is a reserved word and cannot be a name; choose another, such as `%[1]s_1`", found.text)
}

func declarationHint(m mistake) string {
	keyword, found, previous := m.head.at(0), m.near(0), m.near(-1)
	hasCopies := keyword.is("component", "block", "crew")
	_, declares := statementForms[keyword.text]
	switch {
	case m.index == 1 && m.expected == aName && found.kind == numberToken:
		return "a name cannot start with a digit; a number of copies follows the name, as in `disks[2]`"
	case m.index != 2 || !declares || previous.kind != nameToken || keyword.is("up", "dormant", "require"):
		return ""
	case found.is("-", ".") && m.near(1).start == found.end():
		return fmt.Sprintf("a name cannot hold `%s`; write `%s_%s`", found.text, previous.text, m.near(1).text)
	case hasCopies && (found.kind == numberToken || found.is("(", "*", "=", "x") && m.near(1).kind == numberToken):
		return fmt.Sprintf("the number goes in square brackets: `%s %s[2]`", keyword.text, previous.text)
	case hasCopies && found.is("fails", "repaired"):
		return "the lines of a component go in braces, as in `component pump { fails after 1000 h }`"
	case hasCopies && found.is("=") && !keyword.is("crew"):
		return fmt.Sprintf("a template follows a colon: `%s %s: %s(...)`", keyword.text, previous.text, m.near(1).text)
	case found.kind == nameToken && !found.is(clauseWords...) && (m.near(1).is("=", "[", ":") || hasCopies && len(m.head) == 3):
		return fmt.Sprintf("a name cannot hold a space; write `%s_%s`", previous.text, found.text)
	}
	return ""
}

func timingHint(m mistake) string {
	keyword, found, previous := m.head.at(0), m.near(0), m.near(-1)
	switch {
	case m.expected == aTiming && previous.is("dormant") && found.is("when"):
		return "`dormant when` is a statement of its own; put it on a new line"
	case m.expected == aTiming && (found.is("by", "when", "coverage") || previous.is("by", "when", "coverage")):
		return "the timing comes first, then the clauses, as in `repaired after 8 h by fitters`"
	case m.expected == aTiming && m.index == 2 && keyword.is("fails", "repaired") && !m.head.has("at", "after"):
		return fmt.Sprintf("write `%s at RATE` or `%[1]s after MEAN_TIME`, not `%[1]s %s`%s", keyword.text, previous.text,
			spelling.Hint(previous.text, []string{"at", "after"}))
	case previous.is("rate") && m.near(-2).is("at") && m.expected == "" && found.kind == numberToken:
		return "the rate follows `at` directly; remove `rate`"
	case found.is("priority") && !m.head[:m.index].has("by"):
		return "`priority` orders the jobs of a crew; write `by CREW priority N`"
	case found.is("with") && m.near(1).is("coverage", "priority", "common"):
		return "remove `with`"
	case found.is("if") && m.index > 0 && (m.expected == "" || m.expected == "`when`"):
		return "a condition follows `when`; write `when` in place of `if`"
	case found.is("per"):
		return fmt.Sprintf("write a rate with `/`, as in `%s/h`", previous.text)
	}
	return ""
}

func measureHint(m mistake) string {
	keyword, found := m.head.at(0), m.near(0)
	switch {
	case keyword.is("measure") && m.expected == "`=`" && (m.index == len(m.head) || found.is("at", "over", "(")):
		return fmt.Sprintf("a measure needs a name and `=`: `measure NAME = %s`", m.near(-1).text)
	case keyword.is("require") && m.index == 2 && found.is("at", "over", "("):
		return "`require` takes the name of a measure; declare `measure NAME = ...` and write `require NAME < ...`"
	case m.index > 0 && m.head.at(2).is("=") && keyword.is("measure") && m.index == 4 && found.kind == operatorToken:
		return "a measure is one kind, not a formula; for a complement use `unavailability`, `unreliability` or `misses`"
	}
	return ""
}

func actionHint(m mistake) string {
	found := m.near(0)
	if _, isStatement := statementForms[keywordOf(m.head)]; isStatement && !found.is("->") {
		return ""
	}
	switch {
	case m.head.at(0).is("if") && found.is("then"):
		return "an action's branches go in braces, without `then`: `if CONDITION { ... } else { ... }`"
	case !m.head.has("->"):
		return ""
	case m.index == 0 && found.is("all"):
		return "an action moves every such copy already; remove `all of`"
	case m.index == 0 && found.is("any"):
		return "write `1 of` to move one copy at random"
	case m.expected == "`of`" && found.kind == operatorToken:
		return "a computed number of copies goes in brackets, as in `(n - 1) of disks: ok -> failed`"
	case m.expected == "`of`" && m.near(-1).kind == nameToken:
		return "an action names the component and both states, as in `pump: ok -> failed`"
	}
	return ""
}

func operatorHint(m mistake) string {
	found, previous := m.near(0), m.near(-1)
	switch {
	case found.is("=") && (m.index > 2 || m.head.at(0).is("if")) && m.expected != aValue && m.expected != "`..`":
		return "`=` gives a value to a name; write `==` to compare"
	case found.is("==") && m.expected == "`=`":
		return "`==` compares; write `=` to give a value"
	case found.is("%"), previous.is("%") && found.kind == numberToken:
		return "`%` only follows a number, as a percentage; write `mod(a, b)` for a remainder, or `//` for a comment"
	case found.is("x") && m.near(1).kind == numberToken, previous.kind == numberToken && found.is("("),
		previous.kind == numberToken && strings.HasPrefix(found.text, "x1"):
		return "write `*` to multiply"
	case m.expected == "`else`" && m.index == len(m.head):
		return "`if ... then ...` needs an `else` and a value for when the condition does not hold"
	}
	return ""
}

func misspeltClauseHint(m mistake) string {
	found := m.near(0)
	if found.kind != nameToken || m.index+1 == len(m.head) || m.expected != "" && m.expected != aTiming {
		return ""
	}
	if hint := spelling.Hint(found.text, append([]string{"and", "dormant"}, clauseWords...)); hint != "" && len(found.text) > 2 {
		return "unexpected " + quote(found) + hint
	}
	return ""
}

// otherUnits are names that people use for units of the language.
var otherUnits = map[string]string{
	"m": "`min` or `month`", "mins": "`min`", "mo": "`month`", "w": "`week`", "wk": "`week`", "wks": "`weeks`",
	"y": "`yr`", "yrs": "`yr`", "a": "`yr`",
}

func unitHint(m mistake) string {
	found, previous := m.near(0), m.near(-1)
	_, isUnit := units[found.text]
	switch {
	case found.kind != nameToken || found.is(clauseWords...) || surelyOpensStatement(m.head[m.index:]):
		return ""
	case isUnit && (previous.kind == nameToken || previous.is(")")) && m.expected != aTiming:
		return fmt.Sprintf("a unit follows only a number; write `* 1 %s` after a name or a bracket", found.text)
	case previous.kind != numberToken || m.expected == "`of`":
		return ""
	case otherUnits[found.text] != "":
		return fmt.Sprintf("unknown unit %s; write %s", quote(found), otherUnits[found.text])
	}
	if hint := spelling.Hint(found.text, slices.Collect(maps.Keys(units))); hint != "" {
		return "unknown unit " + quote(found) + hint
	}
	if m.head.has("when") && !m.head.has("*", "/", "<", ">", "<=", ">=", "==") {
		return fmt.Sprintf("write `%s of %s`", previous.text, found.text)
	}
	return fmt.Sprintf("unknown unit %s; the units are ms, s, min, h, d, week, month, yr and FIT, and a product needs `*`", quote(found))
}

// endHint covers statements that end too late or too soon.
func endHint(m mistake) string {
	found := m.near(0)
	switch {
	case m.expected == "" && found.is(",") && (m.index+1 == len(m.head) || surelyOpensStatement(m.head[m.index+1:])):
		return "statements are separated by a new line or `;`; remove this comma"
	case m.expected == "" && m.index > 0 && surelyOpensStatement(m.head[m.index:]):
		return quote(found) + " starts a new statement; put it on a new line, or after `;`"
	case m.expected == "" && found.is(")", "]"):
		return "this " + quote(found) + " closes nothing; remove it, or add the bracket that opens it"
	case m.index == len(m.head) && m.expected == aValue && m.near(-1).is("when"):
		return "expected a condition after `when`; to go on below, move `when` to the start of the next line"
	}
	return ""
}
