package sweep

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

// Failure is a run that gave no result.
type Failure struct {
	Run string // its folder
	Err error
}

// workroom is where runs are until they are whole. It is beside the dataset, where no query of that finds them.
func (d *Dataset) workroom() string {
	dir := absolute(d.Dir)
	if followed, err := filepath.EvalSymlinks(dir); err == nil {
		dir = followed
	}
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+".fairtail-partial")
}

// bench is the part of the workroom for one run, and all attempts at it.
func (d *Dataset) bench(run int) string { return filepath.Join(d.workroom(), d.benchName(run)) }

func (d *Dataset) benchName(run int) string {
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(d.path(run))))
}

// Work does some runs on all cores, and returns those that failed. Progress is told what part of them is done.
func (d *Dataset) Work(ctx context.Context, runs []int, progress func(done float64)) (failures []Failure) {
	var group errgroup.Group
	var lock sync.Mutex
	var done float64
	cores := runtime.GOMAXPROCS(0)
	group.SetLimit(cores)
	for _, run := range runs {
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			var own float64
			advance := func(_ string, to float64) {
				lock.Lock()
				defer lock.Unlock()
				done, own = done+max(to-own, 0), max(to, own)
				progress(done / float64(len(runs)))
			}
			err := d.attempt(ctx, run, replay.Options{Serial: len(runs) >= cores, Progress: func(stage string, to float64) {
				if stage == "replaying" {
					advance(stage, to)
				}
			}})
			if advance("", 1); err != nil && !d.done(run) { // else another process made it
				lock.Lock()
				defer lock.Unlock()
				failures = append(failures, Failure{d.path(run), err})
			}
			return nil
		})
	}
	_ = group.Wait()
	d.tidy()
	slices.SortFunc(failures, func(a, b Failure) int { return strings.Compare(a.Run, b.Run) })
	return failures
}

// tidy removes what killed processes left of the runs that are done.
func (d *Dataset) tidy() {
	if os.Remove(d.workroom()) == nil { // fails, as it should, while another process works there
		return
	}
	left, _ := os.ReadDir(d.workroom())
	for run := 0; run < d.Runs() && len(left) > 0; run++ {
		if slices.ContainsFunc(left, func(entry os.DirEntry) bool { return entry.Name() == d.benchName(run) }) && d.done(run) {
			_ = os.RemoveAll(d.bench(run))
		}
	}
	_ = os.Remove(d.workroom())
}

func (d *Dataset) attempt(ctx context.Context, run int, options replay.Options) error {
	s, err := d.scenario(run)
	if err != nil {
		return err
	}
	own := filepath.Join(d.bench(run), rand.Text()[:10])
	defer func() {
		if _ = os.RemoveAll(own); d.done(run) {
			_ = os.RemoveAll(d.bench(run)) // with what a killed process left
		}
		_ = os.Remove(d.bench(run))
	}()
	// Another process may remove the empty folders above just now. Any other fault shows when the results are staged.
	for try := 0; try < 5 && errors.Is(os.MkdirAll(own, 0o777), os.ErrNotExist); {
		try++
	}
	options.Dir = filepath.Join(own, "run")
	result, err := replay.Run(ctx, s, options)
	switch {
	case err != nil:
		return errors.New(strings.ReplaceAll(err.Error(), options.Dir, d.Dir))
	case result.Violated():
		return errors.New("a guarantee was violated, which is a fault in fairtail; please report it with these settings")
	}
	if err := d.checkInputs(s); err != nil {
		return err
	}
	var now record
	if err := results.ReadRun(d.Dir, &now); err != nil || d.differs(now) != "" {
		return fmt.Errorf("%s was replaced or removed during the sweep; repeat the command", d.Dir)
	}
	target := filepath.Join(d.Dir, d.path(run))
	if err = os.MkdirAll(filepath.Dir(target), 0o777); err == nil {
		err = os.Rename(options.Dir, target)
	}
	if err != nil {
		return fmt.Errorf("the run cannot be moved into place: %w; make room, and if %s is a mount point name a folder inside it", errors.Unwrap(err), d.Dir)
	}
	return nil
}
