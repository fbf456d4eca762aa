package lang

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
	"github.com/relc/relc/internal/memory"
)

// The kinds of token. The scanner refuses nothing: what is not the language
// becomes a stray token, so that the parser can say what to write in its place.
const (
	nameToken     lexer.TokenType = iota + 1 // a word that is not reserved
	reservedToken                            // a reserved word that is no binary operator
	operatorToken                            // a binary operator, or a minus sign
	numberToken
	unitToken // the name of a unit, after a number on the same line
	stringToken
	signToken
	strayToken
	commentToken
)

// A token is a word, number, sign or comment. The zero token is the end of a statement.
type token struct {
	kind      lexer.TokenType
	text      string
	start     int
	breaks    int  // line ends since the token or comment before
	opensLine bool // nothing but comments stands before it on its line
}

func (t token) end() int { return t.start + len(t.text) }

func (t token) is(texts ...string) bool { return slices.Contains(texts, t.text) }

// isWord reports whether the token is a name or a keyword.
func (t token) isWord() bool {
	first, _ := utf8.DecodeRuneInString(t.text)
	return startsName(first)
}

// fixedTokens gives the kind of each reserved word and sign. The signs of other
// languages are listed so that each is scanned whole.
var fixedTokens = func() map[string]lexer.TokenType {
	kinds := map[string]lexer.TokenType{}
	for kind, texts := range map[lexer.TokenType]string{
		reservedToken: "if then else not of is true false up down dormant system all any none",
		operatorToken: "or and == != < <= > >= + - * / ^",
		signToken:     "( ) [ ] { } , ; : = . .. -> %",
		strayToken:    "&& || ** => =< <> := += -= *= ++ ===",
	} {
		for text := range strings.FieldsSeq(texts) {
			kinds[text] = kind
		}
	}
	return kinds
}()

// scan splits a source into tokens and comments.
func scan(source *Source) (tokens, comments []token, err error) {
	mostTokens, note := memory.Tokens(maxFileTokens)
	text := source.text
	const usualTokenSize = 3
	tokens = make([]token, 0, min(len(text)/usualTokenSize, mostTokens))
	var previous token
	opensLine := true
	for at := 0; ; {
		space := text[at : at+lengthWhile(text[at:], unicode.IsSpace)]
		if at += len(space); at == len(text) {
			return tokens, comments, nil
		}
		kind, length := measureToken(text[at:])
		next := token{kind: kind, text: text[at : at+length], start: at, breaks: strings.Count(space, "\n")}
		opensLine = opensLine || next.breaks > 0
		at += length
		switch {
		case len(tokens)+len(comments) == mostTokens:
			return nil, nil, Diagnostics{Errorf(source.span(next, next),
				"the file is longer than the limit of %d words, numbers and signs%s; use copies and templates", mostTokens, note)}
		case kind != commentToken:
			if _, isUnit := units[next.text]; isUnit && previous.kind == numberToken && !opensLine {
				next.kind = unitToken
			}
			next.opensLine, opensLine = opensLine, false
			tokens, previous = append(tokens, next), next
		case strings.HasPrefix(next.text, "/*") && !strings.HasSuffix(next.text[2:], "*/"):
			return nil, nil, Diagnostics{Errorf(source.span(next, next), "this comment is never closed; end it with `*/`")}
		default:
			comments = append(comments, next)
			opensLine = opensLine || strings.Contains(next.text, "\n")
		}
	}
}

// measureToken returns the kind and length of the token that opens text.
func measureToken(text string) (lexer.TokenType, int) {
	if length := commentLength(text); length > 0 {
		return commentToken, length
	}
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case startsName(first):
		length := lengthWhile(text, continuesName)
		if kind, reserved := fixedTokens[text[:length]]; reserved {
			return kind, length
		}
		return nameToken, length
	case digitAt(text, 0), first == '.' && digitAt(text, 1):
		return numberToken, numberLength(text)
	case first == '"':
		inside, closer := quotedLength(text[1:], first)
		if closer == 0 {
			return strayToken, 1 + inside
		}
		return stringToken, 1 + inside + closer
	}
	for length := min(len(text), len("===")); length > 0; length-- {
		if kind, ok := fixedTokens[text[:length]]; ok {
			return kind, length
		}
	}
	return strayToken, size
}

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

func digitAt(text string, i int) bool { return i < len(text) && '0' <= text[i] && text[i] <= '9' }

// numberLength takes in all that looks like one number, such as `1.000.000`,
// but stops before the `..` of a range.
func numberLength(text string) int {
	n := 0
	for n < len(text) && (digitAt(text, n) || text[n] == '_' || text[n] == '.' && !strings.HasPrefix(text[n:], "..")) {
		n++
	}
	if n == len(text) || text[n] != 'e' && text[n] != 'E' {
		return n
	}
	exponent := n + 1
	if exponent < len(text) && (text[exponent] == '-' || text[exponent] == '+') {
		exponent++
	}
	for digitAt(text, exponent) {
		exponent++
		n = exponent
	}
	return n
}

// span returns the text from the start of one token to the end of another.
func (s *Source) span(first, last token) Span {
	return Span{Source: s, Start: first.start, End: last.end()}
}

// A phrase is a run of tokens. Reading past either end gives the zero token.
type phrase []token

func (p phrase) at(i int) token {
	if i < 0 || i >= len(p) {
		return token{}
	}
	return p[i]
}

func (p phrase) last() token { return p.at(len(p) - 1) }

// has reports whether any token is one of the texts.
func (p phrase) has(texts ...string) bool {
	return slices.ContainsFunc(p, func(t token) bool { return t.is(texts...) })
}
