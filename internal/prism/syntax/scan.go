package syntax

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/relc/relc/internal/memory"
	"github.com/relc/relc/lang"
)

// The kinds of token. What is not the language is a stray, so that the parser can say what to write instead.
const (
	nameToken     lexer.TokenType = iota + 1
	primedToken                   // a name and its prime
	functionToken                 // the name of a built-in function, before a bracket
	keywordToken
	numberToken
	stringToken
	operatorToken // a binary operator
	signToken
	strayToken
)

// The limits lie far above real use, and bound the time, memory and stack that a text can cost.
const (
	maxTokens          = 2_000_000
	maxStatementTokens = 200_000
	maxNesting         = 500
	maxErrors          = 100
)

// Functions are the names of the built-in functions.
var Functions = strings.Fields("min max floor ceil round pow mod log")

var fixedTokens = func() map[string]lexer.TokenType {
	kinds := map[string]lexer.TokenType{}
	for kind, texts := range map[lexer.TokenType]string{
		keywordToken: `bool clock const ctmc double dtmc endinit endinvariant endmodule endobservables endrewards
			endsystem false filter formula func global init int invariant label mdp module nondeterministic observable
			observables pomdp popta prob probabilistic pta rate rewards stochastic system true
			A C E F G I P Pmax Pmin R Rmax Rmin S U W X`,
		operatorToken: "=> <=> | & = != < <= > >= + - * / ^",
		signToken:     "-> .. << >> ( ) [ ] { } , ; : ? !",
		strayToken:    "== && || ** /* := <> =<",
	} {
		for text := range strings.FieldsSeq(texts) {
			kinds[text] = kind
		}
	}
	return kinds
}()

type token struct {
	kind      lexer.TokenType
	text      string
	start     int
	opensLine bool
}

func (t token) end() int { return t.start + len(t.text) }

func (t token) is(texts ...string) bool { return slices.Contains(texts, t.text) }

// A phrase is a run of tokens.
type phrase []token

// at returns the zero token beyond either end.
func (p phrase) at(i int) token {
	if i < 0 || i >= len(p) {
		return token{}
	}
	return p[i]
}

func (p phrase) last() token { return p.at(len(p) - 1) }

func (p phrase) index(texts ...string) int {
	return slices.IndexFunc(p, func(t token) bool { return t.is(texts...) })
}

func scan(source *lang.Source) (phrase, error) {
	var tokens phrase
	text, opensLine := source.Text(), true
	mostTokens, note := memory.Tokens(maxTokens)
	for at := 0; at < len(text); {
		first, size := utf8.DecodeRuneInString(text[at:])
		switch {
		case unicode.IsSpace(first):
			opensLine = opensLine || first == '\n'
		case strings.HasPrefix(text[at:], "//"):
			size = lengthWhile(text[at:], func(r rune) bool { return r != '\n' })
		case len(tokens) == mostTokens:
			return nil, lang.Diagnostics{lang.Errorf(lang.Span{Source: source, Start: at, End: at + size},
				"the file is longer than the limit of %d words, numbers and signs%s", mostTokens, note)}
		default:
			var kind lexer.TokenType
			kind, size = measure(text[at:])
			tokens, opensLine = append(tokens, token{kind, text[at : at+size], at, opensLine}), false
		}
		at += size
	}
	for i, t := range tokens {
		if t.is(Functions...) && tokens.at(i+1).is("(") {
			tokens[i].kind = functionToken
		}
	}
	return tokens, nil
}

// measure returns the kind and the length of the token that opens a text.
func measure(text string) (lexer.TokenType, int) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case first == '_' || unicode.IsLetter(first):
		n := lengthWhile(text, func(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.N, unicode.M) })
		if kind, reserved := fixedTokens[text[:n]]; reserved {
			return kind, n
		} else if strings.HasPrefix(text[n:], "'") {
			return primedToken, n + 1
		}
		return nameToken, n
	case digits(strings.TrimPrefix(text, ".")) > 0:
		return numberToken, numberLength(text)
	case first == '"':
		n := 1 + lengthWhile(text[1:], func(r rune) bool { return r != '"' && r != '\n' })
		if n > 1 && strings.HasPrefix(text[n:], `"`) {
			return stringToken, n + 1
		}
	}
	for n := min(len(text), len("<=>")); n > 0; n-- {
		if kind, ok := fixedTokens[text[:n]]; ok {
			return kind, n
		}
	}
	return strayToken, size
}

func numberLength(text string) int {
	n := digits(text)
	if fraction, ok := strings.CutPrefix(text[n:], "."); ok && digits(fraction) > 0 {
		n += 1 + digits(fraction)
	}
	for _, opening := range []string{"e", "e-", "e+", "E", "E-", "E+"} {
		if exponent, ok := strings.CutPrefix(text[n:], opening); ok && digits(exponent) > 0 {
			return n + len(opening) + digits(exponent)
		}
	}
	return n
}

func digits(text string) int {
	return lengthWhile(text, func(r rune) bool { return '0' <= r && r <= '9' })
}

func lengthWhile(text string, test func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, test))
}
