package compile_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The manual's page on the Go API may show only code that an Example runs.
func TestManualShowsRunnableCode(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(string(text)), " ")
	}
	examples := read("example_test.go") + read("rel/example_test.go") + read("../solve/example_test.go")
	blocks := regexp.MustCompile("```go (.*?) ```").FindAllStringSubmatch(read("../docs/go-api.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the page has no code")
	}
	for _, block := range blocks {
		if !strings.Contains(examples, block[1]) {
			t.Errorf("no example has: %s", block[1])
		}
	}
}
