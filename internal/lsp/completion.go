package lsp

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.lsp.dev/protocol"

	"github.com/relc/relc/internal/check"
	"github.com/relc/relc/lang"
)

func keywords(words string) []declaration { return declareAll("keyword", strings.Fields(words)...) }

const (
	blockKeywords     = "component block crew var let event up dormant replaced"
	fileKeywords      = blockKeywords + " param template import start measure require"
	componentKeywords = "fails repaired state up dormant let"
	operandKeywords   = "all any none not if true false up down dormant system"
	linkingKeywords   = "and or of is then else at after over when by priority coverage common within dormant active from"
	unitNames         = "ms s min h d week month yr FIT"
)

const (
	namePattern = `[\pL_][\pL\pM\pN_]*`
	pathPattern = `(` + namePattern + `(?:\.` + namePattern + `)*)`
)

// A situation is known by the text between the start of the statement and the word being typed.
type situation struct {
	pattern *regexp.Regexp
	offer   func(sc *scope, path []string) []declaration
}

// situations lists the most specific first.
var situations = sync.OnceValue(func() []situation {
	when := func(pattern string, offer func(*scope, []string) []declaration) situation {
		return situation{regexp.MustCompile(pattern), offer}
	}
	always := func(offered ...[]declaration) func(*scope, []string) []declaration {
		return func(*scope, []string) []declaration { return slices.Concat(offered...) }
	}
	visible := func(kinds ...string) func(*scope, []string) []declaration {
		return func(sc *scope, _ []string) []declaration { return only(sc.visible, kinds...) }
	}
	return []situation{
		when(`//|#|"|^\s*(?:param|let|var|crew|component|block|event|start|measure|state)\s+$`, always()),
		when(`^\s*$`, (*scope).openers),
		when(pathPattern+`\.$`, (*scope).members),
		when(pathPattern+`\s+is\s+$`, func(sc *scope, path []string) []declaration {
			return append(sc.states(path), keywords("up down")...)
		}),
		when(`^\s*(?:component|block)\s[^:]*:\s*$`, visible("template")),
		when(`^\s*var\s`, (*scope).operands),
		when(pathPattern+`\s*:\s*(?:`+namePattern+`\s*->\s*)?$`, (*scope).states),
		when(`->\s*$`, func(sc *scope, _ []string) []declaration { return statesIn(sc.body) }),
		when(`^\s*repaired\s+$`, func(sc *scope, _ []string) []declaration {
			return append(keywords("at after"), statesIn(sc.body)[1:]...)
		}),
		when(`^\s*(?:fails|replaced)\s+$`, always(keywords("at after"))),
		when(`^\s*(?:up|dormant)\s+$`, always(keywords("when state"))),
		when(`^\s*template\s+$`, always(keywords("component block"))),
		when(`^\s*measure\s[^=]*=\s*$`, always(declareAll("measure kind", check.MeasureKinds()...))),
		when(`^\s*require\s+$`, visible("measure")),
		when(`\bfrom\s+$`, visible("start")),
		when(`\bby\s+$`, visible("crew", "argument")),
		when(`\bwithin\s+$`, visible("block")),
		when(`\bcommon\s+$`, always(keywords("cause"))),
		when(`\bwith\s+$`, always(keywords("probability"))),
		when(`\brate\s*\(\s*$`, visible("event", "block")),
		when(`/\s*$`, func(sc *scope, _ []string) []declaration { return append(units(), sc.operands(nil)...) }),
		when(`(?:^|[^\pL\pN_])\d[\d_.eE]*\s*$`, always(units(), keywords(linkingKeywords))),
		when(`(?:[-+*^<>=(,\[]|\b(?:at|after|over|when|priority|coverage|cause|active|probability|and|or|not|of|if|then|else)\s)\s*$`,
			(*scope).operands),
		when(``, always(keywords(linkingKeywords))),
	}
})

func units() []declaration { return declareAll("unit", strings.Fields(unitNames)...) }

func only(declarations []declaration, kinds ...string) []declaration {
	return slices.DeleteFunc(slices.Clone(declarations), func(d declaration) bool { return !slices.Contains(kinds, d.kind) })
}

// openers returns what a statement or an action can start with.
func (sc *scope) openers([]string) []declaration {
	switch {
	case sc.inActions:
		return append(only(sc.visible, "component", "block", "var", "argument"), keywords("if with else")...)
	case sc.kind == lang.Component:
		return append(keywords(componentKeywords), statesIn(sc.body)...)
	case sc.kind == lang.Block:
		return keywords(blockKeywords)
	}
	return keywords(fileKeywords)
}

func (sc *scope) operands([]string) []declaration {
	return slices.Concat(only(sc.visible, "component", "block", "param", "let", "var", "argument", "crew"),
		declareAll("function", append(check.Functions(), "erlang")...), keywords(operandKeywords))
}

func (sc *scope) members(path []string) []declaration {
	body, _ := sc.bodyOf(path)
	return only(declaredIn(body), "component", "block", "let", "var", "crew", "event")
}

func (sc *scope) states(path []string) []declaration {
	if body, kind := sc.bodyOf(path); kind == lang.Component {
		return statesIn(body)
	}
	return nil
}

var itemKinds = map[string]protocol.CompletionItemKind{
	"keyword": protocol.CompletionItemKindKeyword, "unit": protocol.CompletionItemKindUnit,
	"function": protocol.CompletionItemKindFunction, "measure kind": protocol.CompletionItemKindFunction,
	"param": protocol.CompletionItemKindConstant, "state": protocol.CompletionItemKindEnumMember,
	"component": protocol.CompletionItemKindStruct, "block": protocol.CompletionItemKindModule,
	"template": protocol.CompletionItemKindClass, "event": protocol.CompletionItemKindEvent,
}

var wordBeingTyped = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(namePattern + `$`) })

// Completion offers all that fits the place. The editor narrows it to what has been typed.
func (s *server) Completion(_ context.Context, params *protocol.CompletionParams) (protocol.CompletionResult, error) {
	items := protocol.CompletionItemSlice{}
	d, open := s.documents[params.TextDocument.URI]
	if !open || d.file == nil {
		return items, nil
	}
	_, before, _ := d.text.split(params.Position)
	sc := s.scopeAt(d, d.text.fromEditor(params.Position))
	offered := map[string]bool{}
	for _, candidate := range sc.candidates(before) {
		if offered[candidate.name] {
			continue // an inner declaration hides it
		}
		offered[candidate.name] = true
		kind, special := itemKinds[candidate.kind]
		if !special {
			kind = protocol.CompletionItemKindVariable
		}
		items = append(items, protocol.CompletionItem{Label: candidate.name, Kind: kind, Detail: protocol.NewOptional(candidate.kind)})
	}
	return items, nil
}

// candidates returns what may follow the start of a line.
func (sc *scope) candidates(line string) []declaration {
	statement := wordBeingTyped().ReplaceAllString(line, "")
	if !strings.Contains(line, "//") && !strings.Contains(line, "#") {
		statement = statement[strings.LastIndexAny(statement, "{};")+1:]
	}
	for _, s := range situations() {
		if match := s.pattern.FindStringSubmatch(statement); match != nil {
			return s.offer(sc, strings.Split(match[len(match)-1], "."))
		}
	}
	return nil
}
