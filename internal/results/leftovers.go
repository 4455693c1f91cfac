package results

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// lockName matches the name of a lock file. Its groups are the hidden name that it stands for, and the machine.
var lockName = regexp.MustCompile(`^(\.fairtail-partial-[A-Z2-7]{10})\.([0-9a-f]{12})\.lock$`)

// silenceOfTheDead is for how long a run on another machine must have shown no heartbeat. A free lock does not
// prove it dead, since NFS can be mounted so that each machine keeps its locks to itself. The time is this long
// because a batch system may suspend a job, and because clocks differ.
const silenceOfTheDead = 7 * 24 * time.Hour

// sweepSuffix ends the name of the hidden folder beside a sweep. Its runs are staged two levels down, in RUN/ATTEMPT.
const sweepSuffix = ".fairtail-partial"

// clearLeftovers removes from a folder what killed runs have staged there. It goes by their lock files, so it
// touches nothing of a live run or of anyone else. It is only a courtesy, and so it ignores every error.
func clearLeftovers(dir string) {
	clearDeadClaims(dir)
	for _, sweep := range subfolders(dir) {
		if !isSweepStaging(sweep) {
			continue
		}
		for _, run := range subfolders(sweep) {
			for _, attempt := range subfolders(run) {
				if clearDeadClaims(attempt) {
					removeEmptyAttempt(attempt)
				}
			}
		}
	}
}

// clearDeadClaims reports whether a folder had any.
func clearDeadClaims(dir string) (found bool) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		match := lockName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Size() > 0 {
			continue
		}
		hidden, machine := match[1], match[2]
		if machine != thisMachine() && time.Since(info.ModTime()) < silenceOfTheDead {
			continue
		}
		if clearIfUnlocked(filepath.Join(dir, hidden), filepath.Join(dir, entry.Name())) {
			found = true
		}
	}
	return found
}

func clearIfUnlocked(path, lockPath string) bool {
	lock := flock.New(lockPath, flock.SetFlag(os.O_RDWR))
	defer lock.Close()
	if locked, _ := lock.TryLock(); !locked {
		return false
	}
	// A run that was killed between the two renames of a commit has left the only copies of both results.
	replaced := path + replacedSuffix
	if exists(path) && exists(replaced) {
		return false
	}
	if !removeAll(path) || !removeAll(replaced) {
		return false
	}
	removeLock(lock)
	return true
}

// subfolders lists the folders in a folder, without following links.
func subfolders(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.IsDir() {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}

func isSweepStaging(dir string) bool {
	name := filepath.Base(dir)
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, sweepSuffix)
}

// removeEmptyAttempt removes a folder in which a sweep has staged a run, and the two above it, if they are empty.
func removeEmptyAttempt(dir string) {
	run := filepath.Dir(dir)
	sweep := filepath.Dir(run)
	if isSweepStaging(sweep) {
		removeIfEmpty(dir, run, sweep)
	}
}
