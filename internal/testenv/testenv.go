// Package testenv finds what some tests need from outside the repository.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing skips a test for want of something. Where FAIRTAIL_NO_SKIP is set, as in CI, it fails the test instead.
func Missing(t testing.TB, format string, args ...any) {
	t.Helper()
	if os.Getenv("FAIRTAIL_NO_SKIP") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Data returns the path of a file or folder among the real traces.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("FAIRTAIL_DATA")
	if dir == "" {
		Missing(t, "needs real traces: set FAIRTAIL_DATA to their folder (see docs/development.md)")
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(t, "needs %s in FAIRTAIL_DATA, which must be an absolute path: %v", name, err)
	}
	return path
}

// Program returns the path of an outside program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "needs the program %s on the PATH", name)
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
