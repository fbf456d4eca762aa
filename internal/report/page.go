package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/chart"
	"github.com/relc/relc/internal/enclosure"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/program"
)

//go:embed page.html style.css
var templates embed.FS

// A page is a report in words and lengths, ready for the template.
type page struct {
	Title, File, Summary, Version string
	CutShort                      string
	Highlights                    []highlight
	Requirements                  []requirementRow
	Results                       []resultRow
	Shortfalls                    []string
	Diagram                       *box
	Curves                        section[[]figure]
	Scenarios                     section[[]scenarioRow]
	Effects                       section[effectChart]
	Untried                       int
	Classes                       section[classChart]
	Methods                       []methodRow
	Params                        []paramRow
	Source                        []sourceLine
	Warnings                      []string
}

// A section has content, or says why not.
type section[T any] struct {
	Content T
	Missing string
}

func present[T, Content any](f finding[T], word func(T) Content) section[Content] {
	if f.missing != "" {
		return section[Content]{Missing: f.missing}
	}
	return section[Content]{Content: word(f.value)}
}

type requirementRow struct {
	Claim   string
	Verdict compile.Verdict
}

type paramRow struct {
	Name, Value string
	Replaced    bool
}

type sourceLine struct{ Code, Comment string }

type figure struct {
	Name    string
	Picture template.HTML
}

// Write prints the report as HTML.
func (r *Report) Write(w io.Writer) error {
	layout, err := template.ParseFS(templates, "page.html", "style.css")
	if err != nil {
		return err
	}
	p := page{
		Version: r.Version, CutShort: r.CutShort,
		Results: r.resultRows(), Highlights: r.highlights(), Shortfalls: output.Shortfalls(r.Solution.Results),
		Scenarios: present(r.explanation, scenarioRows), Effects: present(r.ranking, newEffectChart),
		Classes: present(r.survey, newClassChart), Methods: r.methodRows(), Untried: r.untried,
	}
	p.Curves.Missing = r.curves.missing
	for _, panel := range r.curves.value {
		picture, err := chart.Inline(panel)
		if err != nil {
			return err
		}
		p.Curves.Content = append(p.Curves.Content, figure{panel.Title, template.HTML(picture)})
	}
	for _, requirement := range r.Solution.Requirements {
		p.Requirements = append(p.Requirements, requirementRow{output.Claim(requirement), requirement.Verdict})
	}
	r.describeModel(&p)
	return layout.Execute(w, p)
}

func (r *Report) describeModel(p *page) {
	compiled := program.Of(r.study.Model)
	p.File = r.Name
	if compiled.Source != nil {
		p.File = compiled.Source.Name()
		p.Source = sourceLines(compiled.Source.Text())
	}
	p.File = output.Printable(filepath.Base(p.File))
	p.Title = cmp.Or(strings.TrimSuffix(p.File, filepath.Ext(p.File)), p.File)
	for _, line := range p.Source {
		if strings.TrimSpace(line.Code) != "" || line.Comment == "" {
			break
		}
		p.Summary += strings.TrimLeft(line.Comment, "/#") + " "
	}
	if compiled.Tree != nil {
		p.Diagram = diagram(compiled.Tree.Root)
	}
	for _, param := range compiled.Params {
		_, replaced := r.Settings[param.Name]
		p.Params = append(p.Params, paramRow{param.Name, param.Text, replaced})
	}
	for _, warning := range compiled.Warnings {
		p.Warnings = append(p.Warnings, output.Headline(warning))
	}
}

// sourceLines sets apart the comments that run to the end of a line. One after a quotation mark is left as code.
func sourceLines(text string) (lines []sourceLine) {
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		at := len(line)
		for _, opener := range []string{"//", "#"} {
			if i := strings.Index(line[:at], opener); i >= 0 && !strings.Contains(line[:i], `"`) {
				at = i
			}
		}
		lines = append(lines, sourceLine{line[:at], line[at:]})
	}
	return lines
}

// A bar is an enclosure as lengths, in percent of a track: solid as far as is proven, then pale.
type bar struct{ Solid, Pale string }

func percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }

// barOf draws a magnitude against the length of a whole track.
func barOf(x enclosure.Real, whole float64) bar {
	x = x.Clamp(0, whole)
	return bar{Solid: percent(x.Lower / whole), Pale: percent((x.Upper - x.Lower) / whole)}
}

type scenarioRow struct {
	Events []string
	Share  string
	Bar    bar
	Rest   bool
}

func scenarioRows(e output.Explanation) (rows []scenarioRow) {
	if e.Failure.Upper == 0 {
		return nil
	}
	for _, s := range e.Scenarios {
		row := scenarioRow{Events: s.Events, Share: output.Share(s.Share), Bar: barOf(s.Share, 1)}
		if len(s.Events) == 0 {
			row.Events = []string{output.StartsDown}
		}
		rows = append(rows, row)
	}
	rest := "all other sequences"
	if !e.Finished {
		rest += ", among which may be a likelier one"
	}
	return append(rows, scenarioRow{[]string{rest}, output.Share(e.Unlisted), barOf(e.Unlisted, 1), true})
}

// An effectChart has two groups, each on its own scale, since a part that never fails dwarfs a change of 10%.
type effectChart struct {
	Measure, Value, Basis string
	Groups                []effectGroup
}

type effectGroup struct {
	Title   string
	Rows    []effectRow
	Omitted int
}

type effectRow struct {
	Subject, Position, Change, Effect string
	// Falls and Rises are the parts of the enclosure below and above 0.
	Falls, Rises bar
}

func newEffectChart(ranking output.Ranking) effectChart {
	base := ranking.Result(ranking.Base)
	c := effectChart{Measure: base.Label(), Value: base.Value(ranking.Digits), Basis: ranking.Basis()}
	var parts, others []analysis.Effect
	for _, effect := range ranking.Effects {
		switch {
		case effect.Err != nil:
		case effect.Lever.Kind == program.PartLever:
			parts = append(parts, effect)
		default:
			others = append(others, effect)
		}
	}
	groups := []effectGroup{newEffectGroup("Rates, params and crews", others), newEffectGroup("Perfect parts", parts)}
	c.Groups = slices.DeleteFunc(groups, func(g effectGroup) bool { return len(g.Rows) == 0 })
	return c
}

func newEffectGroup(title string, effects []analysis.Effect) effectGroup {
	const mostRows = 8
	group := effectGroup{Title: title, Omitted: max(0, len(effects)-mostRows)}
	effects = effects[:len(effects)-group.Omitted]
	longest := math.SmallestNonzeroFloat64
	for _, effect := range effects {
		if size := max(-effect.Relative.Lower, effect.Relative.Upper); size < math.Inf(1) {
			longest = max(longest, size)
		}
	}
	for _, effect := range effects {
		group.Rows = append(group.Rows, effectRow{
			Subject: output.Subject(effect.Lever), Position: filepath.Base(output.Position(effect.Lever)), Change: effect.Change,
			Effect: output.Percent(effect.Relative, output.Signed),
			Falls:  barOf(effect.Relative.Neg(), longest), Rises: barOf(effect.Relative, longest),
		})
	}
	return group
}

type classChart struct {
	Size    string
	Classes []classRow
	Partial bool
}

type classRow struct {
	Failed         int
	States, Length string
}

func newClassChart(survey output.Survey) classChart {
	const mostRows = 24
	c := classChart{Size: survey.Size(), Partial: !survey.Complete || len(survey.Classes) > mostRows}
	classes := survey.Classes[:min(len(survey.Classes), mostRows)]
	for failed, states := range classes {
		c.Classes = append(c.Classes, classRow{failed, output.Count(states), percent(float64(states) / float64(max(1, slices.Max(classes))))})
	}
	return c
}
