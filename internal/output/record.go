package output

import (
	"errors"
	"strconv"

	"github.com/relc/relc/compile"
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
	Verdict     compile.Verdict  `json:"verdict,omitempty"`
	Reason      string           `json:"reason,omitempty"`
	Obstacle    string           `json:"obstacle,omitempty"`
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
		r.Unit, string(r.Limit), string(r.Verdict),
	}
}

// Record is the result for programs.
func (r Result) Record() Record {
	record := Record{
		Measure: r.Measure, Lower: Float(r.Lower), Upper: Float(r.Upper), Precise: r.Precise, Method: r.Method,
		States: r.States, Transitions: r.Transitions, Steps: r.Steps, Unit: r.Unit(), Limit: r.Limit, Reason: r.Reason,
		Verdict: r.Verdict, Obstacle: r.Obstacle,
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

// ParseRecord is the inverse of Record.Fields, for as many fields as there are RecordColumns.
func ParseRecord(fields []string) (Record, error) {
	r := Record{
		Measure: fields[0], Method: solve.Method(fields[5]),
		Unit: fields[9], Limit: solve.Limit(fields[10]), Verdict: compile.Verdict(fields[11]),
	}
	var failures [7]error
	if fields[1] != "" {
		r.Time = new(Float)
		failures[0] = r.Time.UnmarshalJSON([]byte(fields[1]))
	}
	failures[1], failures[2] = r.Lower.UnmarshalJSON([]byte(fields[2])), r.Upper.UnmarshalJSON([]byte(fields[3]))
	r.Precise, failures[3] = strconv.ParseBool(fields[4])
	r.States, failures[4] = strconv.Atoi(fields[6])
	r.Transitions, failures[5] = strconv.Atoi(fields[7])
	r.Steps, failures[6] = strconv.ParseInt(fields[8], 10, 64)
	if errors.Join(failures[:]...) != nil {
		return Record{}, errors.New("a field is not what its column calls for")
	}
	return r, nil
}

// Result is the inverse of Result.Record.
func (r Record) Result(quantity Quantity) Result {
	result := solve.Result{
		Measure: r.Measure, Lower: float64(r.Lower), Upper: float64(r.Upper), Precise: r.Precise, Method: r.Method,
		States: r.States, Transitions: r.Transitions, Steps: r.Steps, Limit: r.Limit, Reason: r.Reason,
		Obstacle: r.Obstacle, Details: make(map[string]float64, len(r.Details)),
	}
	if r.Time != nil {
		result.Time, result.Timed = float64(*r.Time), true
	}
	for name, value := range r.Details {
		result.Details[name] = float64(value)
	}
	return Result{result, quantity, r.Verdict}
}
