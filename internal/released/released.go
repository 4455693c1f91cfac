// Package released helps tests to keep the promise that what was released keeps working.
//
// Each kind of promise has a text file with one line for each thing promised:
// a Go name with its type, a flag, a scenario key or a column. A test
// describes today's program in the same words, and [Keeps] fails if a line has
// gone. The tests of Go names, keys and columns are here. Those of the commands
// are beside the commands.
package released

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

// Lines returns the promises in a file, the oldest first.
func Lines(t testing.TB, path string) []string {
	t.Helper()
	text := string(testenv.Read(t, path))
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// Keeps fails the test for each line of the file that is not among today's.
// With FAIRTAIL_UPDATE set, it appends the lines that are new. It never removes one.
func Keeps(t testing.TB, path string, today []string) {
	t.Helper()
	promised := Lines(t, path)
	for _, line := range Without(promised, today) {
		t.Errorf("this was released, and is gone or changed: %s", line)
	}
	if os.Getenv("FAIRTAIL_UPDATE") == "" {
		return
	}
	all := slices.Concat(promised, Without(today, promised))
	testenv.Must(t, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o600))
}

// Without returns the lines that are not among the others.
func Without(lines, others []string) []string {
	known := make(map[string]bool, len(others))
	for _, line := range others {
		known[line] = true
	}
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return known[line] })
}
