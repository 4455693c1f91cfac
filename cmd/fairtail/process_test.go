//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fairtail/fairtail/internal/testenv"
)

// start starts fairtail in a folder, which also gets its temporary files. Its output is collected in one text.
func start(t *testing.T, dir string, args ...string) (*exec.Cmd, *strings.Builder) {
	t.Helper()
	out := new(strings.Builder)
	cmd := exec.CommandContext(t.Context(), "fairtail", args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "TMPDIR="+dir)
	cmd.Stdout, cmd.Stderr = out, out
	testenv.Must(t, cmd.Start())
	return cmd, out
}

// finish runs fairtail to a successful end, and returns its output.
func finish(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd, out := start(t, dir, args...)
	if err := cmd.Wait(); err != nil {
		t.Fatal(err, out)
	}
	return out.String()
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	deadline := time.Now().Add(2 * time.Minute)
	for !happened() {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for", what)
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func matches(pattern ...string) []string {
	found, _ := filepath.Glob(filepath.Join(pattern...))
	return found
}

func example(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("../../examples", name))
	testenv.Must(t, err)
	return path
}

func TestAnInterruptLeavesEarlierResultsAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	clip := example(t, "clip.csv")
	finish(t, dir, "replay", clip, "--out", "out")
	before := string(testenv.Read(t, filepath.Join(dir, "out", "run.json")))
	cmd, out := start(t, dir, "replay", clip, "--loop", "3000", "--packets", "--out", "out", "--force")
	await(t, "the packets", func() bool { return len(matches(dir, ".fairtail-partial-*", "packets.parquet")) > 0 })
	testenv.Must(t, cmd.Process.Signal(syscall.SIGINT))
	if err := cmd.Wait(); err == nil || !strings.Contains(out.String(), "interrupted") {
		t.Errorf("%v: %s", err, out)
	}
	if after := string(testenv.Read(t, filepath.Join(dir, "out", "run.json"))); after != before {
		t.Errorf("the earlier run.json is now %s", after)
	}
	if left := matches(dir, "*"); len(left) != 1 {
		t.Errorf("left: %q", left)
	}
}

func samePooled(t *testing.T, a, b string) {
	t.Helper()
	for _, table := range []string{"pooled_flows.parquet", "pooled_tails.parquet", "pooled_bounds.parquet"} {
		if string(testenv.Read(t, filepath.Join(a, table))) != string(testenv.Read(t, filepath.Join(b, table))) {
			t.Errorf("%s differs", table)
		}
	}
}

func TestAKilledSweepGoesOn(t *testing.T) {
	dir := t.TempDir()
	sweep := []string{"sweep", example(t, "video-and-web.yaml"), "--duration", "2min", "--seeds", "16", "--out"}
	cmd, _ := start(t, dir, append(sweep, "killed")...)
	await(t, "a run", func() bool { return len(matches(dir, "killed", "seed=*")) > 0 })
	testenv.Must(t, cmd.Process.Kill())
	_ = cmd.Wait()
	runs := matches(dir, "killed", "seed=*")
	whole := matches(dir, "killed", "*", "run.json")
	if len(runs) != len(whole) {
		t.Errorf("%q, and whole %q", runs, whole)
	}
	if out := finish(t, dir, append(sweep, "killed")...); strings.Contains(out, " 0 there already") {
		t.Error(out)
	}
	finish(t, dir, append(sweep, "whole")...)
	samePooled(t, filepath.Join(dir, "killed"), filepath.Join(dir, "whole"))
	if left := matches(dir, "*"); len(left) != 2 {
		t.Errorf("left: %q", left)
	}
}

func TestASweepGoesOnAfterItsFilesCouldNotBeWritten(t *testing.T) {
	dir := t.TempDir()
	sweep := []string{"sweep", example(t, "video-and-web.yaml"), "--duration", "1min", "--seeds", "2", "--out", "out"}
	cramped := exec.Command("sh", append([]string{"-c", `ulimit -f 8 && exec fairtail "$@"`, "sh"}, sweep...)...)
	cramped.Dir = dir
	if out, err := cramped.CombinedOutput(); err == nil || !strings.Contains(string(out), "make room") {
		t.Errorf("%v: %s", err, out)
	}
	if left := matches(dir, "*", "*"); len(left) != 1 {
		t.Errorf("left: %q", left)
	}
	if out := finish(t, dir, sweep...); !strings.Contains(out, "2 made now") {
		t.Error(out)
	}
}

func TestSlurmGivesTheLocalNumbersAfterACancelledTask(t *testing.T) {
	testenv.Slurm(t)
	dir := filepath.Join(t.TempDir(), `it's 100% "odd" $HOME`)
	testenv.Must(t, os.Mkdir(dir, 0o700))
	sweep := []string{
		"sweep", example(t, "video-and-web.yaml"), "--duration", "20min", "--seeds", "3",
		"--vary", "flows.web.onoff.idle={constant: 1s},{constant: 2 s}", "--out",
	}
	onSlurm := slices.Concat(sweep, []string{
		"on slurm", "--slurm", "--tasks", "4", "--sbatch=--time=5", "--sbatch=--job-name=fairtail-test",
	})
	cmd, out := start(t, dir, onSlurm...)
	var job string
	await(t, "the job", func() bool {
		queue := testenv.Output(t, "squeue", "--me", "-h", "-n", "fairtail-test", "-o", "%F")
		job, _, _ = strings.Cut(string(queue), "\n")
		return job != ""
	})
	testenv.Output(t, "scancel", job+"_3")
	if err := cmd.Wait(); err == nil || !strings.Contains(out.String(), "Slurm left 1 run undone") {
		t.Fatalf("%v: %s", err, out)
	}
	if out := finish(t, dir, onSlurm...); !strings.Contains(out, "1 made now, 5 there already") {
		t.Error(out)
	}
	finish(t, dir, append(sweep, "here")...)
	samePooled(t, filepath.Join(dir, "on slurm"), filepath.Join(dir, "here"))
}
