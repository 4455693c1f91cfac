package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

// failsUnder runs fairtail after a ulimit command, and wants one line that says all the parts, and no new file.
func failsUnder(t *testing.T, ulimit, dir string, args []string, parts ...string) {
	t.Helper()
	before := matches(dir, "*")
	cmd := exec.Command("sh", slices.Concat([]string{"-c", ulimit + ` && exec fairtail "$@"`, "sh"}, args)...)
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != exitFailure || !oneComplaint.Match(out) {
		t.Fatalf("%s: %v: %.500s", args, cmd.ProcessState, out)
	}
	testenv.Says(t, fmt.Errorf("%s", out[:len(out)-1]), parts...)
	if after := matches(dir, "*"); !slices.Equal(after, before) {
		t.Errorf("%s: left %q", args, after)
	}
}

func TestARunStopsBeforeItReachesAnRlimit(t *testing.T) {
	dir := t.TempDir()
	// The one large packet keeps the backlog from being foreseen.
	const mixed = `{duration: 100s, link: {load: 5}, flows: [{name: a, constant: {rate: 1Mbit, packet: 1MB}},
  {name: b, poisson: {rate: 100Mbit, packet: 100B}}]}`
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "mixed.yaml"), []byte(mixed), 0o600))
	args := []string{"replay", "mixed.yaml"}
	failsUnder(t, "ulimit -v 1600000", dir, args, "a backlog of", "raise ulimit -v")
	failsUnder(t, "ulimit -d 250000", dir, args, "a backlog of", "raise ulimit -d")

	// These flows pass their floor, and then their engines and results take several large blocks.
	const many = `{duration: 1s, flows: [{name: a, copies: 200000, constant: {rate: 8kbit}}]}`
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "many.yaml"), []byte(many), 0o600))
	failsUnder(t, "ulimit -d 270000", dir, []string{"replay", "many.yaml"}, "200,000 flows")
}

func TestReadingStopsWhenTheFlowsOrTheValuesAreTooMany(t *testing.T) {
	dir := t.TempDir()
	var flows strings.Builder
	flows.WriteString("time,bytes,flow\n")
	for i := range 250_000 {
		fmt.Fprintf(&flows, "%d,100,f%d\n", i, i)
	}
	values := strings.Repeat("1\n2\n", 1_000_000)
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "flows.csv"), []byte(flows.String()), 0o600))
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "values.txt"), []byte(values), 0o600))
	const limit = "--max-memory=40MB"
	failsUnder(t, "true", dir, []string{"info", "flows.csv", limit}, "the input's flows", "--by")
	failsUnder(t, "true", dir, []string{"generate", "flows.csv", "--out=copy.csv", limit}, "the input's flows")
	failsUnder(t, "true", dir, []string{"fit", "--samples=values.txt", limit}, "kept of the file")
}

func TestTheNextRunClearsWhatAKilledOneLeftAndSparesALiveOne(t *testing.T) {
	dir := t.TempDir()
	capture := example(t, "loopback.pcap")
	// Nothing ever writes to this pipe, so the run waits for its input.
	testenv.Must(t, syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o600))
	long, _ := start(t, dir, "replay", "pipe", "--out", "long")
	hidden := func() []string { return matches(dir, ".fairtail-partial-*") }
	await(t, "the folder and its lock", func() bool { return len(hidden()) == 2 })
	staged := hidden()

	finish(t, dir, "generate", capture, "--out", "beside.csv")
	if !slices.Equal(hidden(), staged) {
		t.Errorf("of the live run's %q, there are %q", staged, hidden())
	}
	testenv.Must(t, long.Process.Kill())
	_ = long.Wait()
	finish(t, dir, "generate", capture, "--out", "after.csv")
	if left := hidden(); len(left) > 0 {
		t.Errorf("left: %q", left)
	}
}
