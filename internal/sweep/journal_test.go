package sweep

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/relc/relc/compile"
	"github.com/relc/relc/internal/output"
	"github.com/relc/relc/internal/study"
)

// testSweep has four points of three rows each, but for one point that fails.
func testSweep(t *testing.T) Sweep {
	const model = `
		param life = 1 yr
		component a[2] { fails after life; repaired after 1 d }
		measure outage = unreliability at 1 d, 1 yr
		measure mean = mttf
		require mean > 1 yr`
	grid := gridOf(t, "life=1 yr,-1 yr,2 yr + 1 h,4 yr")
	return Sweep{
		Grid: grid, Points: grid.Points(Shard{}), Fingerprint: "s1",
		Compile: func(settings map[string]string) (study.Study, error) {
			compiled, err := compile.Parse("a.rel", model, compile.Options{Set: settings})
			return study.Study{Model: compiled}, err
		},
	}
}

// complete resumes a file with the given content, and returns what it then holds.
func complete(t *testing.T, s Sweep, format output.Format, content []byte) (after []byte, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rows")
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	journal, err := s.Resume(path, format)
	if err == nil {
		if err := s.Run(t.Context(), journal.Finished, journal.Write); err != nil {
			t.Fatal(err)
		}
		err = journal.Close()
	}
	after, readErr := os.ReadFile(path)
	if readErr != nil {
		t.Fatal(readErr)
	}
	return after, err
}

func TestResumeAfterAKillAtAnyByte(t *testing.T) {
	s := testSweep(t)
	for format, read := range map[output.Format]func([]byte) ([]savedRow, error){output.CSV: s.readCSV, output.JSON: s.readJSON} {
		whole, err := complete(t, s, format, nil)
		if err != nil {
			t.Fatal(err)
		}
		before := 0
		for cut := range len(whole) + 1 {
			rows, err := read(whole[:cut])
			if err != nil || len(rows) < before {
				t.Fatalf("%d rows (%v) in\n%s", len(rows), err, whole[:cut])
			}
			if len(rows) == before && cut%301 != 1 {
				continue
			}
			before = len(rows)
			if after, err := complete(t, s, format, whole[:cut]); err != nil || !bytes.Equal(after, whole) {
				t.Fatalf("resuming\n%s\ngave (%v)\n%s\nand not\n%s", whole[:cut], err, after, whole)
			}
		}
		if before != 10 {
			t.Errorf("the whole file has %d rows, want 10", before)
		}
	}
}

func TestResumeKeepsFinishedRowsAndJoinsShards(t *testing.T) {
	for _, format := range []output.Format{output.CSV, output.JSON} {
		s := testSweep(t)
		whole, _ := complete(t, s, format, nil)
		var joined []byte
		for number := 2; number >= 1; number-- {
			shard := s
			shard.Points = s.Grid.Points(Shard{number, 2})
			part, _ := complete(t, shard, format, nil)
			joined = append(joined, part...)
		}
		// A row that was solved again would lose the mark.
		mark := func(text []byte) []byte { return bytes.ReplaceAll(text, []byte("proved"), []byte("undecided")) }
		if after, err := complete(t, s, output.Text, mark(joined)); err != nil || !bytes.Equal(after, mark(whole)) || bytes.Equal(after, whole) {
			t.Errorf("the joined shards became (%v)\n%s", err, after)
		}
	}
}

func TestResumeLeavesOtherFilesAlone(t *testing.T) {
	s := testSweep(t)
	csv, _ := complete(t, s, output.CSV, nil)
	json, _ := complete(t, s, output.JSON, nil)
	for _, test := range []struct{ content, want string }{
		{strings.ReplaceAll(string(csv), "s1", "s2"), "a different sweep"},
		{strings.ReplaceAll(string(csv), "35040", "35041"), "not a point of this sweep"},
		{strings.Replace(string(csv), "life", "n", 1), "not the CSV or JSON of a sweep"},
		{strings.Replace(string(csv), "true", "yes", 1), "line 2"},
		{string(json), "the other of --csv and --json"},
		{"notes without a line end", "not the CSV or JSON of a sweep"},
		{`{"name": "a"}`, "not the CSV or JSON of a sweep"},
	} {
		after, err := complete(t, s, output.CSV, []byte(test.content))
		if err == nil || !strings.Contains(err.Error(), test.want) || string(after) != test.content {
			t.Errorf("got %v, want %q; the file is now\n%s", err, test.want, after)
		}
	}
}
