package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/relc/relc/internal/model"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/lang"
)

// mostBoxes keeps the diagram of a huge model within what a reader can use.
const mostBoxes = 150

// A shape is one element of a reliability block diagram: a box, or other shapes in series or in parallel.
type shape struct {
	Box      *box
	Series   []shape
	Parallel []shape
	// Need says how many of the copies in a box, or of the parallel branches, must be up.
	Need string
}

// Width is the number of components that the shape has side by side.
func (s shape) Width() int {
	if s.Box != nil && s.Box.Inside != nil {
		return s.Box.Inside.Width()
	}
	width := 0
	for _, link := range s.Series {
		width += link.Width()
	}
	for _, branch := range s.Parallel {
		width = max(width, branch.Width())
	}
	return max(width, 1)
}

// A box is a part, with all its copies.
type box struct {
	Name, Template, Standby string
	Copies                  int
	IsBlock                 bool
	Lines, Crews            []string
	// Inside is the block's condition as a diagram. If that is no network of its parts, Condition has its text.
	Inside    *shape
	Condition string
	// Others are the parts that Inside does not show, and Omitted counts those for which there was no room.
	Others  []shape
	Omitted int
}

// A draughtsman draws each part in full once, and the inside of each template once.
type draughtsman struct {
	drawn     map[*model.Part]bool
	templates map[string]bool
}

func diagram(root *model.Part) *box {
	d := draughtsman{drawn: map[*model.Part]bool{}, templates: map[string]bool{}}
	return d.box(root)
}

func (d *draughtsman) box(part *model.Part) *box {
	b := &box{Name: part.Name, Template: part.Template, Copies: part.Copies, IsBlock: part.IsBlock}
	if part.Active != model.AllActive && part.Active < part.Copies {
		b.Standby = fmt.Sprintf("%d active, %d on standby", part.Active, part.Copies-part.Active)
	}
	again := d.drawn[part] || d.templates[part.Template]
	d.drawn[part] = true
	if again {
		return b
	}
	d.templates[part.Template] = part.Template != ""
	for _, line := range part.Lines {
		b.Lines = append(b.Lines, oneLine(line.Span))
	}
	b.Lines = slices.Compact(b.Lines)
	for _, crew := range part.Crews {
		b.Crews = append(b.Crews, crew.Name+": "+output.Plural(crew.Workers, "worker"))
	}
	if part.IsBlock {
		d.fill(b, part)
	}
	return b
}

// oneLine is the text of a line without its actions.
func oneLine(span lang.Span) string {
	text, _, _ := strings.Cut(span.Excerpt(), "{")
	return strings.Join(strings.Fields(text), " ")
}

func (d *draughtsman) fill(b *box, block *model.Part) {
	switch {
	case len(d.drawn)+len(block.Parts) <= mostBoxes && isNetwork(block, block.Up):
		b.Inside = new(d.network(block.Up))
	case block.UpWhen.Source != nil:
		b.Condition = oneLine(block.UpWhen)
	default:
		b.Condition = "all parts are up"
	}
	for _, part := range block.Parts {
		switch {
		case d.drawn[part] || part.Copies == 0:
		case len(d.drawn) >= mostBoxes:
			b.Omitted++
		default:
			b.Others = append(b.Others, shape{Box: d.box(part)})
		}
	}
}

// isNetwork reports whether a condition only joins the block's own parts with `and`, `or` and `k of`.
func isNetwork(block *model.Part, condition model.Expr) bool {
	var terms []model.Expr
	switch e := condition.(type) {
	case *model.Ref:
		return e.Attribute == model.IsUp && e.Part.Parent == block
	case *model.Logic:
		terms = structuralTerms(e)
	case *model.AtLeast:
		if _, constant := e.Count.(model.Const); constant {
			terms = e.Items
		}
	}
	return len(terms) > 0 && !slices.ContainsFunc(terms, func(term model.Expr) bool { return !isNetwork(block, term) })
}

// structuralTerms leaves out of a conjunction the terms that `coverage` adds, which the parts' lines show.
func structuralTerms(logic *model.Logic) []model.Expr {
	return slices.DeleteFunc(slices.Clone(logic.Terms), func(term model.Expr) bool {
		not, negated := term.(*model.Not)
		if !negated || logic.Op != lang.And {
			return false
		}
		refs := model.Refs(not.Operand)
		return len(refs) > 0 && !slices.ContainsFunc(refs, func(ref *model.Ref) bool {
			return ref.Attribute != model.InState || ref.Part.CoveredBy == nil || ref.State != ref.Part.Uncovered
		})
	})
}

// network draws a condition that isNetwork accepts.
func (d *draughtsman) network(condition model.Expr) shape {
	switch e := condition.(type) {
	case *model.Logic:
		terms := structuralTerms(e)
		if e.Op == lang.And {
			return series(d.networks(terms))
		}
		return shape{Parallel: d.networks(terms), Need: need(1, len(terms))}
	case *model.AtLeast:
		return d.vote(e)
	}
	return shape{Box: d.box(condition.(*model.Ref).Part)}
}

func (d *draughtsman) networks(conditions []model.Expr) []shape {
	shapes := make([]shape, len(conditions))
	for i, condition := range conditions {
		shapes[i] = d.network(condition)
	}
	return shapes
}

func (d *draughtsman) vote(vote *model.AtLeast) shape {
	needed, total := int(math.Ceil(vote.Count.(model.Const).Value.Enclosure().Lower)), 0
	for _, item := range vote.Items {
		total += model.CopiesOf(item)
	}
	shapes := d.networks(vote.Items)
	if needed == total {
		for i, item := range vote.Items {
			if copies := model.CopiesOf(item); copies > 1 {
				shapes[i].Need = need(copies, copies)
			}
		}
		return series(shapes)
	}
	if len(shapes) == 1 && shapes[0].Box != nil {
		return shape{Box: shapes[0].Box, Need: need(needed, total)}
	}
	return shape{Parallel: shapes, Need: need(needed, total)}
}

// series joins shapes end to end, in one flat row.
func series(shapes []shape) shape {
	var row []shape
	for _, s := range shapes {
		if s.Series != nil {
			row = append(row, s.Series...)
		} else {
			row = append(row, s)
		}
	}
	return shape{Series: row}
}

func need(needed, total int) string {
	if needed == total {
		return fmt.Sprintf("all %d needed", total)
	}
	return fmt.Sprintf("%d of %d needed", needed, total)
}
