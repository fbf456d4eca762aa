package output

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/relc/relc/solve"
)

// A Survey is the size and shape of a chain.
type Survey struct {
	// Built reports that States and Transitions were counted, and Complete that they leave nothing out. A chain that
	// is built and not complete is a bounding chain.
	Built, Complete     bool
	States, Transitions int
	// Classes are the sizes of S_0, S_1, …: only the first, if the chain was not built.
	Classes []int
	// Magnitude is the decimal logarithm of an upper estimate of the states of a chain that was not built, or 0.
	Magnitude float64
	// Limit is the budget of time or memory that kept the chain from being built, if one did.
	Limit solve.Limit
	// Diagnosis is nil unless the chain is complete.
	Diagnosis *solve.Diagnosis
	// Hours reports that rates are per hour.
	Hours bool
}

// Size words the number of states and transitions.
func (s Survey) Size() string {
	switch {
	case s.Built:
		return Plural(s.States, "state") + " and " + Plural(s.Transitions, "transition")
	case s.Magnitude > 0:
		return "up to about " + s.estimate() + " states"
	}
	return "too many states to count"
}

// estimate has one digit, and may exceed any float64.
func (s Survey) estimate() string {
	exponent, fraction := math.Modf(s.Magnitude)
	return decimal{int64(math.Round(math.Pow(10, fraction))), int(exponent)}.trimmed().String()
}

// Write prints the survey.
func (s Survey) Write(w io.Writer, format Format) error {
	switch format {
	case JSON:
		return WriteJSON(w, s.record())
	case CSV:
		return s.writeCSV(w)
	}
	var table Table
	switch {
	case !s.Built:
		table.Add("states", s.uncounted())
	case s.Complete:
		table.Add("states", Count(s.States))
		table.Add("transitions", Count(s.Transitions))
	default:
		table.Add("states", Count(s.States)+", of which one stands for all that were left out")
		table.Add("transitions", Count(s.Transitions))
	}
	for k, size := range s.Classes {
		table.Add(fmt.Sprintf("class S_%d", k), Count(size))
	}
	if !s.Built && len(s.Classes) > 0 {
		table.Add("...")
	}
	if s.Diagnosis != nil {
		s.addDiagnosis(&table)
	}
	return table.Write(w)
}

func (s Survey) uncounted() string {
	text := "unknown"
	if s.Magnitude > 0 {
		text = "up to about " + s.estimate()
	}
	if s.Limit == "" {
		text += "; too many to count unless --exhaustive is given"
	}
	return text
}

func (s Survey) addDiagnosis(table *Table) {
	d, unit := s.Diagnosis, Quantity{Hours: s.Hours, TimePower: -1}.Unit()
	table.Add("Λ", Rounded(d.MaxExitRate, 6)+unit+", the greatest exit rate")
	if d.RateRatio > 0 {
		table.Add("R′", Rounded(d.RateRatio, 6)+", the greatest exit rate over the least, away from the regenerative state")
	}
	table.Add("regenerative", cmp.Or(d.Regenerative, "no state qualifies"))
	membership := func(violation string, method solve.Method) string {
		if violation != "" {
			return "no: " + violation
		}
		return "yes: " + string(method) + " is quick and tight"
	}
	table.Add("in class C″", membership(d.NotForBRR, solve.BoundingRegenerativeRandomization))
	table.Add("in class C′₁", membership(d.NotForBRT, solve.BoundingRegenerativeTransformation))
}

type surveyRecord struct {
	States      *int  `json:"states"`
	Transitions *int  `json:"transitions"`
	Classes     []int `json:"classes"`
	Complete    bool  `json:"complete"`
	// EstimatedStates is "inf" beyond the range of a float64.
	EstimatedStates Float `json:"estimated_states,omitempty"`
	*diagnosisRecord
}

type diagnosisRecord struct {
	MaxExitRate  Float       `json:"max_exit_rate"`
	RateRatio    Float       `json:"rate_ratio,omitempty"`
	Regenerative string      `json:"regenerative_state,omitempty"`
	BRR          classRecord `json:"brr_class"`
	BRT          classRecord `json:"brt_class"`
}

type classRecord struct {
	Member bool   `json:"member"`
	Reason string `json:"reason,omitempty"`
}

func (s Survey) record() surveyRecord {
	record := surveyRecord{Classes: append([]int{}, s.Classes...), Complete: s.Complete}
	if s.Built {
		record.States, record.Transitions = &s.States, &s.Transitions
	} else if s.Magnitude > 0 {
		estimate, _ := strconv.ParseFloat(s.estimate(), 64)
		record.EstimatedStates = Float(estimate)
	}
	if d := s.Diagnosis; d != nil {
		record.diagnosisRecord = &diagnosisRecord{
			Float(d.MaxExitRate), Float(d.RateRatio), d.Regenerative,
			classRecord{d.NotForBRR == "", d.NotForBRR}, classRecord{d.NotForBRT == "", d.NotForBRT},
		}
	}
	return record
}

// writeCSV prints one row, with spaces between the sizes of the classes. What is not known is empty.
func (s Survey) writeCSV(w io.Writer) error {
	var states, transitions, estimate, rate, ratio, brr, brt string
	if s.Built {
		states, transitions = strconv.Itoa(s.States), strconv.Itoa(s.Transitions)
	} else if s.Magnitude > 0 {
		estimate = s.estimate()
	}
	if d := s.Diagnosis; d != nil {
		rate, brr, brt = Exact(d.MaxExitRate), strconv.FormatBool(d.NotForBRR == ""), strconv.FormatBool(d.NotForBRT == "")
		if d.RateRatio > 0 {
			ratio = Exact(d.RateRatio)
		}
	}
	classes := strings.Trim(fmt.Sprint(s.Classes), "[]")
	return WriteCSV(w,
		[]string{"states", "transitions", "classes", "complete", "estimated_states", "max_exit_rate", "rate_ratio", "brr_class", "brt_class"},
		[]string{states, transitions, classes, strconv.FormatBool(s.Complete), estimate, rate, ratio, brr, brt})
}
