package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/relc/relc/lang"
)

// TestDocs checks the fenced blocks of the README and the manual, by the words after the opening fence:
//
//	rel           a whole model, which must pass `relc check`
//	rel fragment  a part of a model, which must parse
//	rel wrong     a model that must be refused
//	… NAME.EXT    any block that ends in a file name is also saved for the page's later commands
//	console       lines that begin with "$ " run in sh, and the lines below them are their output
//	sh            commands that are not run, but whose relc flags must exist
//
// With -update it writes the outputs anew.
func TestDocs(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need sh")
	}
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range append(pages, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			page := manualPage{T: t, dir: t.TempDir()}
			if fresh := fencePattern.ReplaceAllStringFunc(string(text), page.checkFence); *update && fresh != string(text) {
				if err := os.WriteFile(path, []byte(fresh), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

var (
	fencePattern   = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	commandPattern = regexp.MustCompile(`(?m)(?:^|[ (/])relc ([a-z]+)((?:\\\n|[^|\n#])*)`)
	flagPattern    = regexp.MustCompile(` --([a-z-]+)`)
)

// A manualPage is a page under test, with the folder in which its commands run.
type manualPage struct {
	*testing.T
	dir string
}

// checkFence checks one block, and returns it as it should read.
func (p manualPage) checkFence(fence string) string {
	match := fencePattern.FindStringSubmatch(fence)
	words, body := append(strings.Fields(match[1]), ""), match[2]
	file := "model.rel"
	if i := slices.IndexFunc(words, func(word string) bool { return strings.Contains(word, ".") }); i >= 0 {
		file = words[i]
	}
	if words[0] == "rel" || file != "model.rel" {
		if err := os.WriteFile(filepath.Join(p.dir, file), []byte(body), 0o666); err != nil {
			p.Fatal(err)
		}
	}
	switch words[0] {
	case "rel":
		p.checkModel(file, body, words[1])
	case "sh":
		p.checkFlags(body)
	case "console":
		transcript := p.replay(body)
		if withoutLastDigits(transcript) == withoutLastDigits(body) {
			break
		}
		if !*update {
			p.Errorf("the page shows\n%s\nbut the commands give (-update writes this)\n%s", body, transcript)
		}
		return "```" + match[1] + "\n" + transcript + "```"
	}
	return fence
}

// withoutLastDigits shortens the raw ends of enclosures, whose last digits depend on whether the processor fuses
// multiplications and additions.
func withoutLastDigits(text string) string {
	return regexp.MustCompile(`("(?:lower|upper)": [\d.]{11})[\d.]*`).ReplaceAllString(text, "$1")
}

func (p manualPage) checkModel(file, text, kind string) {
	if kind == "fragment" {
		source, err := lang.NewSource(file, []byte(text))
		if err == nil {
			_, err = lang.Parse(source)
		}
		if err != nil {
			p.Errorf("a fragment does not parse:\n%v", err)
		}
		return
	}
	check := exec.Command("relc", "check", file)
	check.Dir = p.dir
	if said, err := check.CombinedOutput(); (err != nil) != (kind == "wrong") {
		p.Errorf("of the model\n%s\nrelc check says\n%s", text, said)
	}
}

func (p manualPage) checkFlags(script string) {
	for _, match := range commandPattern.FindAllStringSubmatch(script, -1) {
		cmd, err := findCommand(match[1])
		if err != nil {
			p.Errorf("%s: %v", match[0], err)
			continue
		}
		flags, _ := cmd.flags()
		for _, flag := range flagPattern.FindAllStringSubmatch(match[2], -1) {
			if flags.Lookup(flag[1]) == nil {
				p.Errorf("%s: there is no flag --%s", match[0], flag[1])
			}
		}
	}
}

// replay runs a transcript's commands in one shell, each seeing the exit status of the one before.
func (p manualPage) replay(transcript string) string {
	var script strings.Builder
	for line := range strings.Lines(transcript) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			script.WriteString("status=$?; printf %s " + shellQuote(line) + "; (exit $status)\n" + command)
		}
	}
	shell := exec.Command("sh", "-c", script.String()+"exit 0")
	shell.Dir = p.dir
	said, err := shell.CombinedOutput()
	if err != nil {
		p.Fatalf("%v\n%s", err, said)
	}
	return string(said)
}

func TestEveryCommandAndFlagIsInTheManual(t *testing.T) {
	text, err := os.ReadFile("../../docs/command.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range commands() {
		if !strings.Contains(string(text), "`relc "+cmd.name) {
			t.Errorf("relc %s is missing", cmd.name)
		}
		flags, _ := cmd.flags()
		flags.VisitAll(func(flag *pflag.Flag) {
			if !regexp.MustCompile("--" + flag.Name + "[ `]").Match(text) {
				t.Errorf("--%s of relc %s is missing", flag.Name, cmd.name)
			}
		})
	}
}
