// Package testenv finds what some tests need from outside the repository.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// need is a kind of thing that a test takes from outside.
type need string

const (
	programs need = "programs"
	data     need = "data"
	cluster  need = "slurm"
)

// missing skips a test for want of something. It fails the test instead if FAIRTAIL_NO_SKIP is 1, or lists the need.
func missing(t testing.TB, what need, format string, args ...any) {
	t.Helper()
	required := strings.Split(os.Getenv("FAIRTAIL_NO_SKIP"), ",")
	if slices.Contains(required, "1") || slices.Contains(required, string(what)) {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Slurm lets a test go on only where FAIRTAIL_SLURM says that the cluster at hand is there for it.
func Slurm(t testing.TB) {
	t.Helper()
	if os.Getenv("FAIRTAIL_SLURM") == "" {
		missing(t, cluster, "set FAIRTAIL_SLURM=1 to submit a few small jobs to the Slurm cluster at hand")
	}
}

// Data returns the path of a file or folder among the real traces.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("FAIRTAIL_DATA")
	if dir == "" {
		missing(t, data, "needs real traces: set FAIRTAIL_DATA to their folder (see docs/development.md)")
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, data, "needs %s in FAIRTAIL_DATA, which must be an absolute path: %v", name, err)
	}
	return path
}

// Program returns the path of an outside program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, programs, "needs the program %s on the PATH", name)
	}
	return path
}

// Output runs an outside program, and returns what it prints.
func Output(t testing.TB, name string, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(Program(t, name), args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v: %s", name, args, err, &complaints)
	}
	return out
}

// Read returns the content of a file.
func Read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	Must(t, err)
	return content
}

// LiveBytes returns the size of all that is reachable on the heap.
func LiveBytes() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
