package output

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/relc/relc/solve"
)

func TestTime(t *testing.T) {
	for hours, want := range map[float64]string{
		0: "0 h", 0.5: "30 min", 1.5: "1.5 h", 24: "1 d", 100: "100 h", 720: "30 d", 8760: "1 yr", 50000: "50000 h",
		1.0 / 360: "10 s", 5e8: "5e8 h", 8760e4: "10000 yr", 8760e9: "1e9 yr", 1e24: "1e24 h",
	} {
		if got := Time(hours); got != want {
			t.Errorf("%v hours read %q, want %q", hours, got, want)
		}
	}
}

func TestGloss(t *testing.T) {
	for _, test := range []struct {
		quantity           Quantity
		time, lower, upper float64
		want               string
	}{
		{Quantity{Kind: solve.Availability}, 0, 0.99975425, 0.99975426, "3.61 nines, down 2.15 h a year"},
		{Quantity{Kind: solve.Availability}, 0, 0.99990001, 1, "at least 4.0 nines, down [0, 52.6] min a year"},
		{Quantity{Kind: solve.Unavailability}, 24, 0.999999e-4, 1.000001e-4, "4.00 nines"},
		{Quantity{Kind: solve.Unavailability, Over: true, Hours: true}, 720, 2e-3, 2e-3, "2.70 nines, down 1.44 h in all"},
		{Quantity{Kind: solve.Unavailability}, 1, 0, 1e-305, "at least 300 nines"},
		{Quantity{Kind: solve.Availability}, 0, 0, 1, ""},
		{Quantity{Kind: solve.MTTF, Hours: true, TimePower: 1}, 0, 324634, 324635, "37.1 yr"},
		{Quantity{Kind: solve.MTTF, TimePower: 1}, 0, 324634, 324635, ""},
		{Quantity{Kind: solve.FailureFrequency, Hours: true, TimePower: -1}, 0, 3.0814e-6, 3.0815e-6, "0.0270/yr"},
	} {
		result := Result{Result: solve.Result{Time: test.time, Timed: test.time > 0, Lower: test.lower, Upper: test.upper}, Quantity: test.quantity}
		if got := result.Gloss(); got != test.want {
			t.Errorf("%+v reads %q, want %q", test, got, test.want)
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	fields := []string{"=1+1", " @SUM(A1)", "-2+3", "+x", "'quoted", "-1.5e-7", "-inf", "a,\"b\"\nc", ""}
	var text strings.Builder
	if err := WriteCSV(&text, fields); err != nil {
		t.Fatal(err)
	}
	const want = "'=1+1,' @SUM(A1),'-2+3,'+x,''quoted,-1.5e-7,-inf,\"a,\"\"b\"\"\nc\",\n"
	if text.String() != want {
		t.Fatalf("got %q, want %q", text.String(), want)
	}
	back, err := csv.NewReader(strings.NewReader(want)).Read()
	if err != nil {
		t.Fatal(err)
	}
	for i, field := range back {
		if CSVText(field) != fields[i] {
			t.Errorf("%q read back as %q", fields[i], CSVText(field))
		}
	}
}

func TestTable(t *testing.T) {
	table := Table{Headings: []string{"name", "unused", "value"}}
	table.Add("泵站泵", "", "1")
	table.Add("a\x1b[2J\nb", "", "2")
	var text strings.Builder
	if err := table.Write(&text); err != nil {
		t.Fatal(err)
	}
	const want = "name        value\n泵站泵      1\na\\x1b[2J b  2\n"
	if text.String() != want {
		t.Errorf("got\n%swant\n%s", text.String(), want)
	}
}
