package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

// Failure is a run that gave no result.
type Failure struct {
	Run string // the run's folder inside the dataset
	Err error
}

// Run does some runs on all cores, and returns those that failed, sorted by folder. A failure does
// not stop the other runs, but the end of ctx does. It reports what fraction of the work is done.
func (d *Dataset) Run(ctx context.Context, runs []int, report func(done float64)) []Failure {
	total := totalProgress{runs: len(runs), report: report}
	// Where every core has a run of its own, a run is quicker on one goroutine.
	serial := len(runs) >= runtime.GOMAXPROCS(0)

	var lock sync.Mutex
	var failures []Failure
	// The only error that Each can return is that of ctx, which the caller has.
	_ = parallel.Each(ctx, runs, func(run int) error {
		advance := total.follow()
		err := d.attempt(ctx, run, replay.Options{
			Serial: serial,
			Progress: func(stage string, done float64) {
				if stage == progress.Replaying {
					advance(done)
				}
			},
		})
		advance(1)
		// An attempt also fails if another process finished the same run first, and then nothing is wrong.
		if err != nil && !d.done(run) {
			lock.Lock()
			defer lock.Unlock()
			failures = append(failures, Failure{Run: d.path(run), Err: err})
		}
		return nil
	})
	d.tidyStaging()
	slices.SortFunc(failures, func(a, b Failure) int { return strings.Compare(a.Run, b.Run) })
	return failures
}

// attempt replays a run in a staging folder, checks the result, and moves it into the dataset.
func (d *Dataset) attempt(ctx context.Context, run int, options replay.Options) error {
	s, err := d.scenario(run)
	if err != nil {
		return err
	}
	staging := d.beginAttempt(run)
	defer d.endAttempt(run, staging)

	options.Dir = filepath.Join(staging, "run")
	result, err := replay.Run(ctx, s, options)
	if err != nil {
		// The staging folder means nothing to the user, so the message names the dataset instead.
		return errors.New(strings.ReplaceAll(err.Error(), options.Dir, d.Dir))
	}
	if result.Violated() {
		return errors.New("a guarantee was violated, which is a fault in fairtail; " +
			"please report it with these settings")
	}
	if err := d.checkInputs(s); err != nil {
		return err
	}
	if d.replaced() {
		return fmt.Errorf("%s was replaced or removed during the sweep; repeat the command", d.Dir)
	}
	if err := move(options.Dir, d.runDir(run)); err != nil {
		return fmt.Errorf("the run cannot be moved into place: %w; "+
			"make room, and if %s is a mount point name a folder inside it", errors.Unwrap(err), d.Dir)
	}
	return nil
}

// replaced reports whether the folder no longer holds this sweep, as after another command with --force.
func (d *Dataset) replaced() bool {
	var now record
	err := results.ReadRun(d.Dir, &now)
	return err != nil || d.differenceFrom(now) != ""
}

// move renames a folder, and makes the parents of its new name.
func move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// totalProgress adds up the progress of runs that go on at once.
type totalProgress struct {
	runs   int
	report func(done float64)

	lock     sync.Mutex
	runsDone float64 // with the fractions of those under way
}

// follow returns the function to which one more run reports what fraction of it is done.
// A fraction that falls back counts as no change.
func (t *totalProgress) follow() func(done float64) {
	var counted float64
	return func(done float64) {
		t.lock.Lock()
		defer t.lock.Unlock()
		if done > counted {
			t.runsDone += done - counted
			counted = done
		}
		t.report(t.runsDone / float64(t.runs))
	}
}
