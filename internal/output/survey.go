package output

import (
	"io"
	"strconv"
	"strings"
)

// A Survey is the size and shape of a chain.
type Survey struct {
	States      int   `json:"states"`
	Transitions int   `json:"transitions"`
	Classes     []int `json:"classes"`
	// Complete reports that no state was left out.
	Complete bool `json:"complete"`
}

// Write prints the survey.
func (s Survey) Write(w io.Writer, format Format) error {
	if format == JSON {
		return WriteJSON(w, s)
	}
	var classes []string
	for _, size := range s.Classes {
		classes = append(classes, strconv.Itoa(size))
	}
	if format == CSV {
		return WriteCSV(w, []string{"states", "transitions", "classes", "complete"},
			[]string{strconv.Itoa(s.States), strconv.Itoa(s.Transitions), strings.Join(classes, " "), strconv.FormatBool(s.Complete)})
	}
	var table Table
	table.Add("states", Count(s.States))
	table.Add("transitions", Count(s.Transitions))
	table.Add("classes", strings.Join(classes, ", "))
	return table.Write(w)
}
