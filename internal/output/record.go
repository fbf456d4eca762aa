package output

import (
	"strconv"

	"github.com/relc/relc/solve"
)

// A Record is a result as programs read it, in JSON or CSV.
type Record struct {
	Measure string `json:"measure"`
	// Time is nil for a measure without times.
	Time        *Float           `json:"time"`
	Lower       Float            `json:"lower"`
	Upper       Float            `json:"upper"`
	Precise     bool             `json:"precise"`
	Method      solve.Method     `json:"method"`
	States      int              `json:"states"`
	Transitions int              `json:"transitions"`
	Steps       int64            `json:"steps"`
	Unit        string           `json:"unit,omitempty"`
	Limit       solve.Limit      `json:"limit,omitempty"`
	Verdict     string           `json:"verdict,omitempty"`
	Reason      string           `json:"reason,omitempty"`
	Details     map[string]Float `json:"details,omitempty"`
}

// RecordColumns are the headings of Record.Fields.
var RecordColumns = []string{
	"measure", "time", "lower", "upper", "precise", "method", "states", "transitions", "steps", "unit", "limit", "verdict",
}

// Fields are the record's CSV fields.
func (r Record) Fields() []string {
	time := ""
	if r.Time != nil {
		time = r.Time.String()
	}
	return []string{
		r.Measure, time, r.Lower.String(), r.Upper.String(), strconv.FormatBool(r.Precise), string(r.Method),
		strconv.Itoa(r.States), strconv.Itoa(r.Transitions), strconv.FormatInt(r.Steps, 10),
		r.Unit, string(r.Limit), r.Verdict,
	}
}

// Record is the result for programs, without a verdict.
func (r Result) Record() Record {
	record := Record{
		Measure: r.Measure, Lower: Float(r.Lower), Upper: Float(r.Upper), Precise: r.Precise, Method: r.Method,
		States: r.States, Transitions: r.Transitions, Steps: r.Steps, Unit: r.Unit(), Limit: r.Limit, Reason: r.Reason,
	}
	if r.Timed {
		record.Time = new(Float(r.Time))
	}
	if len(r.Details) > 0 {
		record.Details = make(map[string]Float, len(r.Details))
	}
	for name, value := range r.Details {
		record.Details[name] = Float(value)
	}
	return record
}
