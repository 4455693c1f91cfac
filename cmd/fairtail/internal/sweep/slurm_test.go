package sweep

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestOptionsBecomeTheWordsThatSbatchTakes(t *testing.T) {
	for given, want := range map[string][]option{
		"--time=5":                          {{"--time=5"}},
		"-p test":                           {{"-p", "test"}},
		"-p|test":                           {{"-p", "test"}},
		" --partition  test -H --nice=-5 ":  {{"--partition", "test"}, {"-H"}, {"--nice=-5"}},
		"--comment=it's a - b\\c $HOME":     {{"--comment=it's a - b\\c $HOME"}},
		`-J 'not -p' --comment="nor -Q" -Q`: {{"-J", "not -p"}, {"--comment=nor -Q"}, {"-Q"}},
		"--export ALL,A=b":                  {{"--export", "ALL,A=b"}},
	} {
		if got := parseOptions(strings.Split(given, "|")); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q, want %q", given, got, want)
		}
	}
}

// mockSlurm puts shell scripts in the place of Slurm's commands. Those that are not given print nothing.
// It returns the folder of the scripts, which is $MOCK to them.
func mockSlurm(t *testing.T, scripts map[string]string) string {
	t.Helper()
	shell := testenv.Program(t, "sh")
	dir := t.TempDir()
	for _, name := range []string{"sbatch", "scancel", "scontrol", "squeue"} {
		testenv.Must(t, os.WriteFile(filepath.Join(dir, name), []byte("#!"+shell+"\n"+scripts[name]), 0o700))
	}
	t.Setenv("MOCK", dir)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return dir
}

// submit hands all runs to Slurm, and returns what was said.
func submit(ctx context.Context, d *Dataset, options ...string) (said []string, err error) {
	say := func(message string) { said = append(said, message) }
	err = Array{Options: options}.Submit(ctx, d, d.Missing(AllRuns), say, ignoreProgress)
	return said, err
}

func TestSbatchIsNotMadeQuiet(t *testing.T) {
	mock := mockSlurm(t, map[string]string{
		"sbatch": `printf '%s\n' "$@" >"$MOCK/arguments"; echo 'Welcome to the cluster'; echo 7; exit 1`,
	})
	said, err := submit(t.Context(), openNew(t, newGrid(t, poisson, 2)), "--quiet", "-Q -p test", "--qos=low")
	testenv.Must(t, err)
	if want := []string{"Welcome to the cluster", "waiting for Slurm job 7"}; !slices.Equal(said, want) {
		t.Errorf("said %q, want %q", said, want)
	}
	arguments := string(testenv.Read(t, filepath.Join(mock, "arguments")))
	if !strings.HasSuffix(arguments, ".log\n-p\ntest\n--qos=low\n") {
		t.Errorf("sbatch got %q", arguments)
	}
}

func TestARefusedJobIsAnError(t *testing.T) {
	mockSlurm(t, map[string]string{"sbatch": `printf 'sbatch: error: invalid partition' >&2; exit 1`})
	said, err := submit(t.Context(), openNew(t, newGrid(t, poisson, 1)))
	testenv.Says(t, err, "took no job")
	if !slices.Equal(said, []string{"sbatch: error: invalid partition"}) {
		t.Errorf("said %q", said)
	}
}

// The mock sbatch does not end in time by itself, so only a message that comes at once can interrupt it.
func TestMessagesComeWhileSbatchWaits(t *testing.T) {
	for line, wantCancelled := range map[string]string{
		"sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying": "",
		"7;north": "7 --clusters=north\n",
	} {
		mock := mockSlurm(t, map[string]string{
			"sbatch":  `echo '` + line + `' >&2; exec sleep 60`,
			"scancel": `echo "$@" >"$MOCK/cancelled"`,
		})
		ctx, interrupt := context.WithTimeout(t.Context(), 30*time.Second)
		d := openNew(t, newGrid(t, poisson, 1))
		err := Array{}.Submit(ctx, d, []int{0}, func(string) { interrupt() }, ignoreProgress)
		interrupt()
		cancelled, _ := os.ReadFile(filepath.Join(mock, "cancelled"))
		if err != context.Canceled || string(cancelled) != wantCancelled {
			t.Errorf("%s: the error is %v, and scancel got %q", line, err, cancelled)
		}
	}
}

func TestOnlyTheRunsOfCompletedTasksAreAwaited(t *testing.T) {
	for listing, want := range map[string]string{
		"":                                      "waiting for 8 finished runs",
		`0 COMPLETED\n1 FAILED\n3 COMPLETING\n`: "waiting for 4 finished runs",
	} {
		mockSlurm(t, map[string]string{"sbatch": "echo 7", "squeue": "printf '" + listing + "'"})
		d := openNew(t, newGrid(t, poisson, 8))
		ctx, interrupt := context.WithCancel(t.Context())
		var last string
		say := func(message string) {
			if last != "" { // The first message names the job.
				interrupt()
			}
			last = message
		}
		_ = Array{Tasks: 4}.Submit(ctx, d, d.Missing(AllRuns), say, ignoreProgress)
		interrupt()
		if !strings.HasPrefix(last, want) {
			t.Errorf("%q: said %q, want %q", listing, last, want)
		}
	}
}

func TestARunThatNFSHidesForAMinuteIsFound(t *testing.T) {
	d := openNew(t, newGrid(t, poisson, 2))
	synctest.Test(t, func(t *testing.T) {
		time.AfterFunc(time.Minute+time.Second, func() {
			_ = os.MkdirAll(d.runDir(0), 0o700)
			_ = os.WriteFile(filepath.Join(d.runDir(0), recordFile), nil, 0o600)
		})
		// The first run ends the wait when it appears. The second never does, and is given up.
		for run, want := range []time.Duration{time.Minute + pollInterval, nfsPatience} {
			start := time.Now()
			d.await(t.Context(), []int{run}, func(string) {})
			if waited := time.Since(start); waited != want {
				t.Errorf("waited %v for run %d, want %v", waited, run, want)
			}
		}
	})
}

func TestSlurmWritesItsLogsIntoAnyFolder(t *testing.T) {
	testenv.Slurm(t)
	d := openNew(t, newGrid(t, poisson, 1))
	d.Dir = filepath.Join(d.Dir, `a\b \\ 100%j "$HOME's"`)
	// The task fails, so that nobody waits for its run.
	array := Array{Command: []string{"sh", "-c", "echo hello; exit 1"}, Options: []string{"-Q -t 5"}}
	testenv.Must(t, array.Submit(t.Context(), d, []int{0}, func(string) {}, ignoreProgress))
	if log := testenv.Read(t, filepath.Join(d.Dir, "slurm-logs", "tasks.log")); string(log) != "hello\n" {
		t.Errorf("the log is %q", log)
	}
}
