package output

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/relc/relc/internal/analysis"
	"github.com/relc/relc/internal/enclosure"
)

// An Explanation is how a system fails.
type Explanation struct{ analysis.Explanation }

// Words for the explanations that have no events.
const (
	CannotFail = "the system cannot fail"
	StartsDown = "the system starts down"
)

// Share words a share of the failures.
func Share(share enclosure.Real) string {
	return Percent(share, func(x enclosure.Real) string {
		if x.Upper < 0.01 && x.Upper > 2*x.Lower {
			return "under " + ceiling(x.Upper)
		}
		return Brief.Number(x)
	})
}

// Write prints the explanation.
func (e Explanation) Write(w io.Writer, format Format) error {
	switch {
	case format == JSON:
		return e.writeJSON(w)
	case format == CSV:
		return e.writeCSV(w)
	case e.Failure.Upper == 0:
		_, err := io.WriteString(w, CannotFail+"\n")
		return err
	}
	table := Table{Headings: []string{"share", "from new to down"}}
	for _, scenario := range e.Scenarios {
		if len(scenario.Events) == 0 {
			table.Add(Share(scenario.Share), StartsDown)
		}
		for i, event := range scenario.Events {
			if i == 0 {
				table.Add(Share(scenario.Share), event)
			} else {
				table.Add("", "  then "+event)
			}
		}
	}
	table.Add(Share(e.Unlisted), "all other sequences")
	return table.Write(w)
}

func (e Explanation) writeJSON(w io.Writer) error {
	type scenario struct {
		Events []string `json:"events"`
		State  string   `json:"state"`
		Bounds
	}
	scenarios := make([]scenario, len(e.Scenarios))
	for i, s := range e.Scenarios {
		scenarios[i] = scenario{append([]string{}, s.Events...), s.State, boundsOf(s.Share)}
	}
	return WriteJSON(w, struct {
		Scenarios []scenario `json:"scenarios"`
		Unlisted  Bounds     `json:"unlisted"`
		Precise   bool       `json:"precise"`
		Finished  bool       `json:"finished"`
	}{scenarios, boundsOf(e.Unlisted), e.Failure.Precise, e.Finished})
}

func (e Explanation) writeCSV(w io.Writer) error {
	rows := [][]string{{"rank", "lower", "upper", "events", "state"}}
	for i, s := range e.Scenarios {
		words := []string{strings.Join(s.Events, "; "), s.State}
		rows = append(rows, slices.Concat([]string{strconv.Itoa(i + 1)}, boundsOf(s.Share).fields(), words))
	}
	return WriteCSV(w, append(rows, slices.Concat([]string{"unlisted"}, boundsOf(e.Unlisted).fields(), []string{"", ""}))...)
}
