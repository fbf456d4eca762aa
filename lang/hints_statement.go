package lang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/relc/relc/internal/spelling"
)

// foreignStatements maps words that newcomers open a line with to what to write instead.
var foreignStatements = func() map[string]string {
	advice := map[string]string{}
	for words, text := range map[string]string{
		"const constant parameter define":       "write `param NAME = VALUE`",
		"include use":                           "write `import \"FILE\"`",
		"group subsystem":                       "write `block NAME { ... }`",
		"system model":                          "the file itself is the system, so write its parts and `up when` with nothing around them",
		"down":                                  "say when the block is up: `up when not (CONDITION)`",
		"mttf mtbf failure failure_rate lambda": "inside a component, write `fails after MEAN_TIME` or `fails at RATE`",
		"mttr repair repairs repair_rate mu":    "inside a component, write `repaired after MEAN_TIME` or `repaired at RATE`",
		"availability unavailability reliability unreliability": "write `measure NAME = KIND`, as in `measure a = availability`",
		"ctmc dtmc module formula":                              "a model in the PRISM language needs a file name that ends in `.sm` or `.prism`",
		"end endmodule":                                         "a body ends with `}`",
		"active":                                                "it goes before the brace: `component NAME[3] active 2 { ... }`",
		"when by coverage common":                               "as a clause, it follows the timing of a line and comes before its actions",
		"priority within at after over":                         "move it to the end of the line above",
	} {
		for word := range strings.FieldsSeq(words) {
			advice[word] = text
		}
	}
	return advice
}()

// unknownStatement reports a line that opens with no keyword.
func (p *parser) unknownStatement(it item, where place) {
	first := it.head[0]
	p.errorf(p.spanOf(first), "%s", unknownStatementMessage(it, where))
	p.partBody(it, first.text)
}

func unknownStatementMessage(it item, where place) string {
	first, second := it.head[0], it.head.at(1)
	word := strings.ToLower(first.text)
	_, isKeyword := statementForms[word]
	advice := foreignStatements[word]
	switch {
	case first.kind == strayToken:
		return strayHint(mistake{head: it.head})
	case first.is("%"), first.is("-") && second.is("-"):
		return "a comment starts with `//` or `#`"
	case first.is("-"):
		return "a line that starts with `-` does not continue the one above; move the `-` to the end of that line"
	case second.is("=") && first.kind == nameToken && (where != inComponent || advice == ""):
		if where == inFile {
			return fmt.Sprintf("a definition starts with a keyword; write `param %s = ...` for a constant, or `let %[1]s = ...`", first.text)
		}
		return fmt.Sprintf("a definition starts with a keyword; write `let %s = ...`", first.text)
	case isKeyword:
		return fmt.Sprintf("keywords are lower case; write `%s`, not `%s`", word, first.text)
	case word == "mttf" && len(it.head) == 1:
		advice = foreignStatements["availability"]
	case advice == "" && it.head.has(":") && it.head.has("->"):
		return "this is an action; put it in the braces of an `event`, a `start` or a component's line"
	}
	if advice != "" {
		return fmt.Sprintf("a statement cannot start with %s; %s", quote(first), advice)
	}
	keywords := keywordsIn(where)
	if hint := spelling.Hint(first.text, keywords); hint != "" {
		return "unknown statement " + quote(first) + hint
	}
	if it.body != nil && first.kind == nameToken && where != inComponent && (len(it.head) == 1 || second.is("[")) {
		return fmt.Sprintf("a part starts with a keyword; write `component %s` or `block %[1]s`", first.text)
	}
	return fmt.Sprintf("a statement cannot start with %s; here one starts with %s", quote(first), strings.Join(keywords, ", "))
}

func keywordsIn(where place) []string {
	var keywords []string
	for keyword, form := range statementForms {
		if form.places&where != 0 && keyword != arrowKeyword {
			keywords = append(keywords, keyword)
		}
	}
	slices.Sort(keywords)
	return keywords
}

// misplacedStatement reports a statement in a body where it has no meaning.
func (p *parser) misplacedStatement(head phrase, keyword string, where place) {
	if p.unbalanced {
		return
	}
	subject, span := "`"+keyword+"`", p.spanOf(head[0])
	if keyword == arrowKeyword {
		subject = "a transition between states"
	}
	switch places := statementForms[keyword].places; {
	case where == inActions:
		p.errorf(span, "%s is a statement, but these braces hold actions; move it out of them", subject)
	case places == inComponent:
		p.errorf(span, "%s belongs inside a component; put it in `component NAME { ... }`", subject)
	case keyword == "param":
		p.errorf(span, "`param` belongs at the top level of the file; move it there, or write `let` for a local name")
	case places == inFile:
		p.errorf(span, "%s belongs at the top level of the file; move it out of the braces", subject)
	case keyword == "up":
		p.errorf(span, "`up when` belongs in a block or at the top level; move it below the component's `}`")
	case keyword == "replaced":
		p.errorf(span, "`replaced` is for blocks; in a component, write `repaired`")
	case keyword == "component", keyword == "block":
		p.errorf(span, "a component cannot hold parts; declare the outer one as a `block`")
	default:
		p.errorf(span, "%s belongs in a block or at the top level; move it out of the component", subject)
	}
}
