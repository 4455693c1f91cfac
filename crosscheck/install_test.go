package crosscheck

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func do(t *testing.T, dir string, command ...string) string {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%q: %v: %s", command, err, out)
	}
	return string(out)
}

// publish puts the working tree in a repository of its own, and points Git at that for the module's address.
// It returns the repository's path.
func publish(t *testing.T) string {
	t.Helper()
	clone := t.TempDir()
	root, _ := filepath.Abs("..")
	do(t, clone, "git", "init", "-q", "-b", "main")
	do(t, clone, "git", "--work-tree", root, "add", "-A")
	do(t, clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-q", "-m", "test")
	for name, value := range map[string]string{
		"GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": "url.file://" + clone + ".insteadOf", "GIT_CONFIG_VALUE_0": "https://github.com/fairtail/fairtail",
		"GIT_ALLOW_PROTOCOL": "file", "GOPRIVATE": "github.com/fairtail", "GONOPROXY": "github.com/fairtail",
	} {
		t.Setenv(name, value)
	}
	return clone
}

func TestAReleaseArchiveKnowsItsVersion(t *testing.T) {
	clone, dist := publish(t), t.TempDir()
	do(t, clone, "git", "reset", "-q", "--hard")
	do(t, clone, "git", "tag", "v1.2.3")
	t.Setenv("TARGETS", runtime.GOOS+"/"+runtime.GOARCH)
	t.Setenv("GOFLAGS", "-buildvcs=false")
	do(t, clone, "bash", "scripts/release.sh", dist)

	name := "fairtail-v1.2.3-" + runtime.GOOS + "-" + runtime.GOARCH
	do(t, dist, "tar", "-xzf", name+".tar.gz")
	if out := do(t, dist, filepath.Join(dist, name, "fairtail"), "--version"); out != "fairtail version v1.2.3\n" {
		t.Error(out)
	}
}

func TestInstallingAndImporting(t *testing.T) {
	publish(t)
	bin, elsewhere := t.TempDir(), t.TempDir()
	t.Setenv("GOBIN", bin)
	do(t, elsewhere, "go", "install", "github.com/fairtail/fairtail/cmd/fairtail@main")
	installed := filepath.Join(bin, "fairtail")
	for argument, want := range map[string]string{"demo": "kept its guarantees", "--version": "version v0.0.0-", "completion bash": "bash completion"} {
		if out := do(t, elsewhere, append([]string{installed}, strings.Fields(argument)...)...); !strings.Contains(out, want) {
			t.Errorf("%s: %s", argument, out)
		}
	}

	source, err := os.ReadFile("../examples/library/main.go")
	if err == nil {
		err = os.WriteFile(filepath.Join(elsewhere, "main.go"), source, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	do(t, elsewhere, "go", "mod", "init", "example.invalid/mine")
	do(t, elsewhere, "go", "get", "github.com/fairtail/fairtail/replay@main")
	const want = "shortest: the large packet leaves after 2.2 s\nwfq: the large packet leaves after 1.6 s\ngps: the large packet leaves after 2.0 s\n"
	if out := do(t, elsewhere, "go", "run", "."); out != want {
		t.Error(out)
	}
}
