package sweep

import (
	"slices"
	"strings"
	"testing"
)

func TestParseAxis(t *testing.T) {
	for values, want := range map[string]string{
		"1,2, 5":               "1 | 2 | 5",
		"1..4,8":               "1 | 2 | 3 | 4 | 8",
		"2..-1":                "2 | 1 | 0 | -1",
		"3..3":                 "3",
		"1h..9h:5":             "1 h | 3 h | 5 h | 7 h | 9 h",
		"30 min..2 h:4":        "30 min | 60 min | 90 min | 120 min",
		"0.1..0.4:4":           "0.1 | 0.2 | 0.3 | 0.4",
		".5..1:2":              "0.5 | 1",
		"0..1:4":               "0 | 0.3333333333 | 0.6666666667 | 1",
		"90%..1:3":             "90% | 95% | 100%",
		"1%/yr..3%/yr":         "1%/yr | 2%/yr | 3%/yr",
		"1e-6/h..1e-3/h:4:log": "1e-6/h | 1e-5/h | 1e-4/h | 0.001/h",
		"1..16:5:log":          "1 | 2 | 4 | 8 | 16",
		"1000 FIT..2e-6/h:2":   "1000 FIT | 2000 FIT",
		"true,false":           "true | false",
		"max(1, 2),1/720/h":    "max(1, 2) | 1/720/h",
	} {
		axis, err := ParseAxis("x=" + values)
		var texts []string
		for _, value := range axis.Values {
			texts = append(texts, value.Text)
		}
		if got := strings.Join(texts, " | "); err != nil || got != want {
			t.Errorf("%s gives %s (%v), want %s", values, got, err, want)
		}
	}
}

func TestValuesAreInHours(t *testing.T) {
	for text, want := range map[string]string{"2 d": "48", "30min": "0.5", "5%": "0.05", "50 FIT": "5e-8", "48/d": "2", "a+1": "a+1"} {
		if got := newValue(text).String(); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestWrongAxes(t *testing.T) {
	for text, want := range map[string]string{
		"x":                 "NAME=VALUES",
		"x=":                "missing",
		"x=1,,2":            "missing",
		"x=60min,1h":        "twice",
		"x=1...5":           "two dots",
		"x=0.1..0.5":        "add the number of values",
		"x=1..9h:3":         "different dimensions",
		"x=1..2 parsecs":    "unknown unit",
		"x=1..n":            "cannot end a range",
		"x=1..9:1":          "2 or more",
		"x=1..9:log":        "number of values",
		"x=1..9:3:exp":      "only `log`",
		"x=0..9:3:log":      "above 0",
		"x=1..1e12":         "at most",
		"x=1..2:999999999":  "at most",
		"x=1..1e999:2":      "too large",
		"x=1ms..1e308 yr:3": "too large",
		"x=1e-999..1:3:log": "above 0",
	} {
		if _, err := ParseAxis(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", text, err, want)
		}
	}
}

func gridOf(t *testing.T, axes ...string) (grid Grid) {
	t.Helper()
	for _, text := range axes {
		axis, err := ParseAxis(text)
		if err != nil {
			t.Fatal(err)
		}
		grid = append(grid, axis)
	}
	return grid
}

func TestShardsPartitionTheGrid(t *testing.T) {
	grid := gridOf(t, "a=1..2", "b=1..3")
	describe := func(shard Shard) (points []string) {
		for _, point := range grid.Points(shard) {
			points = append(points, grid.Describe(point))
		}
		return points
	}
	whole := []string{"a=1, b=1", "a=1, b=2", "a=1, b=3", "a=2, b=1", "a=2, b=2", "a=2, b=3"}
	if got := describe(Shard{}); !slices.Equal(got, whole) {
		t.Errorf("the grid is %q", got)
	}
	for of := 1; of <= 8; of++ {
		var joined []string
		for number := 1; number <= of; number++ {
			joined = append(joined, describe(Shard{number, of})...)
		}
		if slices.Sort(joined); !slices.Equal(joined, whole) {
			t.Errorf("%d shards hold %q", of, joined)
		}
	}
}
