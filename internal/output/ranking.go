package output

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/program"
	"github.com/relc/relc/solve"
)

// A Ranking is what moves a measure, with the meaning of its numbers.
type Ranking struct {
	analysis.Ranking
	Quantity Quantity
	Digits   int
}

// Result gives one of the ranking's results its meaning.
func (r Ranking) Result(result solve.Result) Result {
	return Result{Result: result, Quantity: r.Quantity}
}

// Results lists the base and every changed value.
func (r Ranking) Results() []Result {
	results := []Result{r.Result(r.Base)}
	for _, effect := range r.Effects {
		if effect.Err == nil {
			results = append(results, r.Result(effect.Result))
		}
	}
	return results
}

// Basis words what the relative effects are shares of.
func (r Ranking) Basis() string {
	if r.OfComplement {
		return "1 - " + r.Base.Measure
	}
	return r.Base.Measure
}

// Subject words what an effect changes.
func Subject(lever program.Lever) string {
	switch owners := lever.Owners; {
	case lever.Kind == program.ParamLever || lever.Kind == program.CrewLever:
		return string(lever.Kind) + " " + lever.Name
	case len(owners) == 1:
		return owners[0] + ": " + lever.Name
	case len(owners) > 1:
		return fmt.Sprintf("%s and %d more: %s", owners[0], len(owners)-1, lever.Name)
	}
	return lever.Name
}

// Position is the file:line:column of a lever, or "" if it has none.
func Position(lever program.Lever) string {
	if lever.Span.Source == nil {
		return ""
	}
	return lever.Span.Position().String()
}

// Signed words a change briefly, with its sign.
func Signed(x enclosure.Real) string {
	text := Brief.Number(x)
	if x.Lower > 0 && !strings.HasPrefix(text, "[") && !math.IsInf(x.Lower, 1) {
		return "+" + text
	}
	return text
}

// Percent words a share. One that is not told apart from 0, but is small, reads "within ±0.01%".
func Percent(share enclosure.Real, word func(enclosure.Real) string) string {
	x := share.Scale(100)
	size := max(-x.Lower, x.Upper)
	switch {
	case math.IsInf(x.Lower, 0) && x.Lower == x.Upper:
		return Exact(x.Lower)
	case x.Lower < 0 && x.Upper > 0 && size < 0.1:
		return "within ±" + ceiling(size) + "%"
	}
	return word(x) + "%"
}

// ceiling words an upper bound on a small percentage, with one digit and no exponent.
func ceiling(percent float64) string {
	if percent < 0.001 {
		return "0.001"
	}
	return directed(percent, 1, +1).trimmed().bound()
}

// Headline is the first line of an error.
func Headline(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// Write prints the ranking.
func (r Ranking) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		return r.writeJSON(w)
	case CSV:
		return r.writeCSV(w)
	}
	base := r.Result(r.Base)
	if _, err := fmt.Fprintf(w, "%s is %s\n\n", Printable(base.Label()), base.Value(r.Digits)); err != nil {
		return err
	}
	if len(r.Effects) == 0 {
		_, err := io.WriteString(w, "the model has nothing to change\n")
		return err
	}
	table := Table{Headings: []string{"what", "where", "change", "effect", Printable("share of " + r.Basis())}}
	for _, effect := range r.Effects {
		cells := []string{Subject(effect.Lever), Position(effect.Lever), effect.Change}
		if effect.Err != nil {
			table.AddRemark(cells, "failed: "+Headline(effect.Err))
			continue
		}
		table.Add(append(cells, WithUnit(Signed(effect.Difference), base.Unit()), Percent(effect.Relative, Signed))...)
	}
	return table.Write(w)
}

// Bounds are an enclosure for programs.
type Bounds struct {
	Lower Float `json:"lower"`
	Upper Float `json:"upper"`
}

func boundsOf(x enclosure.Real) Bounds { return Bounds{Float(x.Lower), Float(x.Upper)} }

func (b Bounds) fields() []string { return []string{b.Lower.String(), b.Upper.String()} }

type effectRecord struct {
	Kind     program.LeverKind `json:"kind"`
	Name     string            `json:"name"`
	Owners   []string          `json:"owners,omitempty"`
	Position string            `json:"position"`
	Change   string            `json:"change"`
	*effectNumbers
	Error string `json:"error,omitempty"`
}

// effectNumbers has the difference as its own lower and upper.
type effectNumbers struct {
	Bounds
	Relative Bounds `json:"relative"`
	Value    Bounds `json:"value"`
	Precise  bool   `json:"precise"`
}

func (r Ranking) records() []effectRecord {
	records := make([]effectRecord, len(r.Effects))
	for i, e := range r.Effects {
		records[i] = effectRecord{
			Kind: e.Lever.Kind, Name: e.Lever.Name, Owners: e.Lever.Owners, Position: Position(e.Lever), Change: e.Change,
		}
		if e.Err != nil {
			records[i].Error = Headline(e.Err)
			continue
		}
		records[i].effectNumbers = &effectNumbers{
			boundsOf(e.Difference), boundsOf(e.Relative), boundsOf(r.Result(e.Result).Enclosure()), r.Base.Precise && e.Result.Precise,
		}
	}
	return records
}

func (r Ranking) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Base         Record         `json:"base"`
		OfComplement bool           `json:"of_complement"`
		Effects      []effectRecord `json:"effects"`
	}{r.Result(r.Base).Record(), r.OfComplement, r.records()})
}

func (r Ranking) writeCSV(w io.Writer) error {
	numbered := []string{"lower", "upper", "relative_lower", "relative_upper", "value_lower", "value_upper", "precise"}
	rows := [][]string{slices.Concat([]string{"kind", "name", "owners", "position", "change"}, numbered, []string{"error"})}
	for _, e := range r.records() {
		numbers := make([]string, len(numbered))
		if e.effectNumbers != nil {
			numbers = slices.Concat(e.fields(), e.Relative.fields(), e.Value.fields(), []string{strconv.FormatBool(e.Precise)})
		}
		words := []string{string(e.Kind), e.Name, strings.Join(e.Owners, " "), e.Position, e.Change}
		rows = append(rows, slices.Concat(words, numbers, []string{e.Error}))
	}
	return WriteCSV(w, rows...)
}
