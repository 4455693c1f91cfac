package sweep

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A run stays in a staging folder until it is whole:
//
//	.DATASET.fairtail-partial/RUN/ATTEMPT/
//
// RUN is a hash of the run's path. ATTEMPT is random, because two processes may try the same run
// at once. Empty staging folders are removed with os.Remove, which fails, as it should, while
// another process still works in them.

const (
	attemptNameLength = 10
	mkdirTries        = 5
)

// stagingRoot lies beside the dataset, where no query of the dataset finds half a run.
func (d *Dataset) stagingRoot() string {
	dir := absolute(d.Dir)
	// A rename works only within one file system, so it must be beside the real folder and not a link to it.
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	return filepath.Join(filepath.Dir(dir), "."+filepath.Base(dir)+".fairtail-partial")
}

// stagingDir holds all attempts at one run.
func (d *Dataset) stagingDir(run int) string {
	return filepath.Join(d.stagingRoot(), d.stagingName(run))
}

func (d *Dataset) stagingName(run int) string {
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(d.path(run))))
}

// beginAttempt makes a new folder for an attempt at a run. Follow it with a deferred endAttempt.
// If the folder cannot be made, that shows when the replay tries to write there.
func (d *Dataset) beginAttempt(run int) (dir string) {
	dir = filepath.Join(d.stagingDir(run), rand.Text()[:attemptNameLength])
	for range mkdirTries {
		// Another process may remove an empty parent between two steps of MkdirAll.
		if err := os.MkdirAll(dir, 0o777); !errors.Is(err, os.ErrNotExist) {
			break
		}
	}
	return dir
}

// endAttempt removes an attempt's folder. Once the run is done, it also removes any attempts of killed processes.
func (d *Dataset) endAttempt(run int, dir string) {
	_ = os.RemoveAll(dir)
	if d.done(run) {
		_ = os.RemoveAll(d.stagingDir(run))
	}
	_ = os.Remove(d.stagingDir(run))
}

// tidyStaging removes what killed processes left of the runs that are done, and then the root if that is empty.
func (d *Dataset) tidyStaging() {
	root := d.stagingRoot()
	entries, _ := os.ReadDir(root)
	left := make(map[string]bool)
	for _, entry := range entries {
		left[entry.Name()] = true
	}
	if len(left) > 0 {
		for run := range d.Runs() {
			if left[d.stagingName(run)] && d.done(run) {
				_ = os.RemoveAll(d.stagingDir(run))
			}
		}
	}
	_ = os.Remove(root)
}
