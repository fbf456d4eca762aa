package check

import (
	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/lang"
)

// A Symbol is one occurrence of a name, for an editor. The names in a template occur once for each of its instances.
type Symbol struct {
	// Use and Declaration are the same at a declaration. A state that no line names, such as `ok`, is declared by the
	// component's name or by the line that brings it about.
	Use, Declaration lang.Span
	// Kind is the word for it: "param", "argument", "let", "var", "crew", "event", "component", "block", "state",
	// "template", "measure" or "start".
	Kind string
	// Value is a constant with its unit, such as "0.5/h", or empty. Type is "a rate", "a condition" and so on, or empty.
	Value, Type string
	// Scope is the statement inside which the name is visible by itself, or the zero Span for the whole file.
	Scope lang.Span
}

// An occurrence waits for the end of the check, when the value of its name is known.
type occurrence struct {
	Symbol
	of *symbol
}

func (c *checker) observe(name lang.Name, of *symbol) {
	if c.options.Observe != nil {
		c.occurrences = append(c.occurrences, occurrence{Symbol{Use: name.Span, Declaration: of.name.Span, Kind: string(of.kind), Scope: of.scope.span}, of})
	}
}

func (c *checker) observeName(name lang.Name, declaration lang.Span, kind string) {
	if c.options.Observe != nil {
		c.occurrences = append(c.occurrences, occurrence{Symbol: Symbol{Use: name.Span, Declaration: declaration, Kind: kind}})
	}
}

func (c *checker) observeState(name lang.Name, state *model.State) {
	c.observeName(name, state.Span, "state")
}

func (c *checker) reportSymbols() {
	for _, o := range c.occurrences {
		if o.of != nil && o.of.alias != nil {
			o.of = o.of.alias.symbol
		}
		if o.of != nil && o.of.value.valid() {
			o.Value, o.Type = o.of.value.String(), o.of.value.describe()
		}
		c.options.Observe(o.Symbol)
	}
}

func (c *checker) listParams() {
	for _, param := range c.params {
		c.model.Params = append(c.model.Params, &model.Param{
			Name: param.name.Text, Span: param.name.Span, Value: param.value.expr, Dimension: param.value.dimension, Whole: param.whole,
		})
	}
}
