package lang

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/alecthomas/participle/v2/lexer"
)

// number lowers a literal with its unit or percent sign.
func (p *parser) number(tokens []lexer.Token) Expr {
	number := &Number{Span: p.cover(tokens...), Value: new(big.Rat)}
	if err := setDecimal(number.Value, tokens[0].Value); err != nil {
		p.errorf(p.cover(tokens[0]), "%v", err)
	}
	if suffix := tokens[len(tokens)-1]; suffix.Type == unitToken {
		number.Unit = &Unit{Span: p.cover(suffix), Name: suffix.Value}
	} else if suffix.Value == "%" {
		number.Value.Quo(number.Value, big.NewRat(100, 1))
	}
	return number
}

// setDecimal sets value to a scanned number, exactly.
func setDecimal(value *big.Rat, text string) error {
	if len(text) > maxNumberLength {
		return fmt.Errorf("this number is longer than the limit of %d characters", maxNumberLength)
	}
	if _, exponent, ok := strings.Cut(strings.ToLower(text), "e"); ok {
		if n, err := strconv.Atoi(exponent); err != nil || n < -maxExponent || n > maxExponent {
			return fmt.Errorf("this exponent is beyond the limit of ±%d", maxExponent)
		}
	}
	if _, ok := value.SetString(text); !ok {
		value.SetInt64(0)
		return fmt.Errorf("`%s` is not a number; use one decimal point, and `_` only between digits, as in `1_000_000.5`", text)
	}
	return nil
}

// commaMessage explains a comma that stands between digits.
func commaMessage(left, right string) string {
	if len(right) == 3 && isDigits(right) && isDigits(left) && left != "0" {
		return fmt.Sprintf("a number cannot hold a comma; write `%s_%s` for thousands, or `%[1]s.%[2]s` for a decimal point", left, right)
	}
	if isDigits(left) && !strings.Contains(right, ".") {
		return fmt.Sprintf("a number cannot hold a decimal comma; write `%s.%s`", left, right)
	}
	return "a number cannot hold a comma; use a decimal point, and `_` for thousands, as in `1_000.5`"
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789_") == "" }

// commaInNumber reports whether the token at i is a comma with a number hard on either side.
func commaInNumber(head phrase, i int) bool {
	left, right := head.at(i-1), head.at(i+1)
	return head.at(i).is(",") && left.kind == numberToken && right.kind == numberToken && left.end()+1 == right.start
}

// checkCommas refuses `1,000` and `0,05` in any list: nobody writes an item with a leading zero.
func (p *parser) checkCommas(head phrase) {
	for i := range head {
		if commaInNumber(head, i) && head[i+1].text[0] == '0' && digitAt(head[i+1].text, 1) {
			p.refuseComma(p.source.span(head[i-1], head[i+1]), head[i-1].text, head[i+1].text)
		}
	}
}

// numberWithCommas matches what some country writes as one number.
var numberWithCommas = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([\d_]+,\d+([eE].*)?|\d{1,3}(,\d{3})+(\.\d*)?|\d{1,3}\.\d{3},\d+)$`)
})

// checkTimes refuses `1,5 h`, which could be one time or two, but not `1,10,100`.
func (p *parser) checkTimes(times []*expressionSyntax) {
	for len(times) > 1 {
		run := []lexer.Token{times[0].First.Tokens[0]}
		for ; len(times) > 1 && isBareNumber(times[0]); times = times[1:] {
			next := times[1].First.Tokens[0]
			if next.Type != numberToken || next.Pos.Offset != p.cover(run...).End+len(",") {
				break
			}
			run = append(run, next)
		}
		if span := p.cover(run...); len(run) > 1 && numberWithCommas().MatchString(span.Excerpt()) {
			p.refuseComma(p.cover(run[:2]...), run[0].Value, run[1].Value)
		}
		times = times[1:]
	}
}

func isBareNumber(s *expressionSyntax) bool {
	return len(s.Rest) == 0 && len(s.First.Tokens) == 1 && s.First.Tokens[0].Type == numberToken
}

func (p *parser) refuseComma(span Span, left, right string) {
	p.errorf(span, "%s; if these are two numbers, put a space after the comma", commaMessage(left, right))
}
