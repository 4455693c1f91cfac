package sweep

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/scenario"
)

func newGrid(t *testing.T, text string, seeds int, vary ...string) *Grid {
	t.Helper()
	s, err := scenario.Parse("s.yaml", []byte(text))
	testenv.Must(t, err)
	axes := make([]Axis, len(vary))
	for i := range vary {
		axes[i], err = ParseAxis(vary[i])
		testenv.Must(t, err)
	}
	g, err := NewGrid(s, axes, seeds)
	testenv.Must(t, err)
	return g
}

// openNew opens a grid's dataset in a new folder.
func openNew(t *testing.T, g *Grid) *Dataset {
	t.Helper()
	d, err := Open(g, results.Destination{Dir: filepath.Join(t.TempDir(), "out")})
	testenv.Must(t, err)
	return d
}

func ignoreProgress(float64) {}

const poisson = "{duration: 20s, flows: [{name: a, poisson: {rate: 1Mbit}}]}"

func TestShardsInParallelShareOneFolder(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	var shards sync.WaitGroup
	// The last shard races the others for every run.
	for _, shard := range []Shard{{Part: 1, Of: 3}, {Part: 2, Of: 3}, {Part: 3, Of: 3}, AllRuns} {
		g := newGrid(t, poisson, 4, "link.load=0.5,0.9")
		shards.Go(func() {
			d, err := Open(g, results.Destination{Dir: dir})
			if err != nil {
				t.Error(err)
				return
			}
			if failures := d.Run(t.Context(), d.Missing(shard), ignoreProgress); failures != nil {
				t.Error(failures)
			}
		})
	}
	shards.Wait()
	if runs, _ := filepath.Glob(filepath.Join(dir, "*", "*", "flows.parquet")); len(runs) != 8 {
		t.Errorf("the runs are %q", runs)
	}
}

// Pollaczek and Khinchine: the mean time in M/D/1 is (2 − ρ)/(2 − 2ρ) services.
func TestAPooledIntervalHoldsTheTrueMean(t *testing.T) {
	d := openNew(t, newGrid(t, poisson, 20, "link.load=0.5"))
	d.Run(t.Context(), d.Missing(AllRuns), ignoreProgress)
	testenv.Must(t, d.Pool(t.Context()))
	found := 0
	testenv.Must(t, results.Read(d.Dir, func(row results.PooledRow) {
		if row.Flow == "a" && row.System == "wfq" && row.Measure == "mean_delay_s" {
			found++
			if *row.Low > 0.006 || *row.High < 0.006 || *row.High-*row.Low > 0.0003 {
				t.Errorf("[%g, %g], want 6 ms", *row.Low, *row.High)
			}
		}
	}))
	if found != 1 {
		t.Errorf("%d rows", found)
	}
}

func TestAnInputThatChangesDuringASweepIsNotMixedIn(t *testing.T) {
	input := filepath.Join(t.TempDir(), "p.csv")
	testenv.Must(t, os.WriteFile(input, []byte("time,flow,bytes\n0,a,100\n1,a,100\n"), 0o600))
	d := openNew(t, newGrid(t, fmt.Sprintf("flows: [{trace: {path: %q}}]", input), 1))
	testenv.Must(t, os.WriteFile(input, []byte("time,flow,bytes\n0,a,100\n1,a,1000\n"), 0o600))
	failures := d.Run(t.Context(), []int{0}, ignoreProgress)
	if len(failures) != 1 || d.done(0) {
		t.Fatal(failures)
	}
	testenv.Says(t, failures[0].Err, "changed during the sweep")
}

func TestWordsStayTextInTheScript(t *testing.T) {
	shell := testenv.Program(t, "sh")
	words := []string{"two words", "it's", `"quoted"`, "$(echo run)", "`echo run`", "a\nb", `\`, "*", "; exit 3"}
	script, err := Array{Command: append([]string{"printf", `%s\0`}, words...)}.script(16, "")
	testenv.Must(t, err)
	t.Setenv("SLURM_ARRAY_TASK_ID", "2")
	out, err := exec.Command(shell, "-c", script).Output()
	testenv.Must(t, err)
	if got := strings.Split(string(out), "\x00"); !slices.Equal(got, append(words, "--shard", "3/16", "")) {
		t.Errorf("%q", got)
	}
}

func TestOnlyTasksWithMissingRunsAreWanted(t *testing.T) {
	if got := taskRanges([]int{0, 1, 2, 14, 9, 19}, 10); got != "0-2,4-4,9-9" {
		t.Error(got)
	}
}

func TestTheStricterOfAClustersArrayLimitsCounts(t *testing.T) {
	for config, want := range map[string]int{
		"":                               1001,
		"MaxArraySize            = 5000": 5000,
		"MaxArraySize = 5000\nSchedulerParameters = bf_continue,max_array_tasks=300": 300,
		"MaxArraySize = 200\nSchedulerParameters = max_array_tasks=300":              200,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

// A sweep knows a replay's main pass by the name of its stage. This test fails if that name changes.
func TestProgressAdvancesWithinARun(t *testing.T) {
	d := openNew(t, newGrid(t, "{duration: 5min, flows: [{name: a, poisson: {rate: 1Mbit}}]}", 1))
	var reports []float64
	failures := d.Run(t.Context(), []int{0}, func(done float64) { reports = append(reports, done) })
	if failures != nil {
		t.Fatal(failures)
	}
	partway := slices.ContainsFunc(reports, func(done float64) bool { return 0 < done && done < 1 })
	if !partway || !slices.IsSorted(reports) {
		t.Fatalf("got %v, want fractions that rise", reports)
	}
	testenv.Near(t, "the last report", reports[len(reports)-1], 1, 1e-12)
}

func TestRunsOfTwoVersionsAreNotMixed(t *testing.T) {
	g := newGrid(t, poisson, 1)
	d := openNew(t, g)
	if failures := d.Run(t.Context(), []int{0}, ignoreProgress); failures != nil {
		t.Fatal(failures)
	}
	older := d.record
	older.Version = "v0.0.1"
	testenv.Must(t, d.writeRecord(older))
	_, err := Open(g, results.Destination{Dir: d.Dir})
	testenv.Says(t, err, "a sweep of fairtail v0.0.1")
}
