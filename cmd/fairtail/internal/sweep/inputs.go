package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/replay/scenario"
)

// hashInputs notes the hash of every file that some point reads.
//
// A file that cannot be read is an error here only if every point needs it.
// Otherwise the runs that need it will report it, and the others can go ahead.
func (d *Dataset) hashInputs() error {
	var neededByAll error
	failedReads := make(map[string]int)
	for point := range d.points {
		s, err := d.scenario(d.firstRun(point))
		if err != nil {
			continue // The point's runs will report this too.
		}
		if slices.ContainsFunc(s.Flows, readsStdin) {
			return errors.New("a sweep reads its input many times, and standard input only once; give a file")
		}
		for _, path := range inputPaths(s) {
			key := absolute(path)
			if d.hashedInputs[key] != nil {
				continue
			}
			hash, info, err := hashFile(path)
			if err != nil {
				failedReads[key]++
				if failedReads[key] >= d.points {
					neededByAll = err
				}
				continue
			}
			d.record.Hashes[key] = hash
			d.hashedInputs[key] = info
		}
	}
	return neededByAll
}

func readsStdin(f scenario.Flow) bool {
	return f.Trace != nil && (f.Trace.Path == "-" || slices.Contains(f.Trace.Then, "-"))
}

func inputPaths(s *scenario.Scenario) (paths []string) {
	s.EachPath(func(path *string) { paths = append(paths, *path) })
	return paths
}

// checkInputs returns an error if a file of the scenario is not what it was when the dataset was opened.
// If several have changed, it names the last.
func (d *Dataset) checkInputs(s *scenario.Scenario) error {
	for _, path := range slices.Backward(inputPaths(s)) {
		if !d.unchanged(path) {
			return fmt.Errorf("%s changed during the sweep; restore it", path)
		}
	}
	return nil
}

// unchanged is called after every run, so it hashes a file again only if its size or time is new.
func (d *Dataset) unchanged(path string) bool {
	key := absolute(path)
	was := d.hashedInputs[key]
	now, err := os.Stat(path)
	if err == nil && was != nil && now.Size() == was.Size() && now.ModTime().Equal(was.ModTime()) {
		return true
	}
	hash, _, err := hashFile(path)
	return err == nil && hash == d.record.Hashes[key]
}

// fingerprint hashes a scenario without its seed, and with each file known by its name and
// content. So a sweep may go on with other seeds, or after its inputs moved to another folder.
func fingerprint(s *scenario.Scenario, hashes map[string]string) (string, error) {
	s = s.Clone()
	s.Seed = 0
	s.EachPath(func(path *string) { *path = filepath.Base(*path) + " " + hashes[absolute(*path)] })
	text, err := json.Marshal(s)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", sha256.Sum256(text)), nil
}

// hashFile returns the SHA-256 of a regular file in hexadecimal, and its state before it was read.
func hashFile(path string) (string, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", nil, err
	}
	if !info.Mode().IsRegular() {
		return "", nil, fmt.Errorf("%s is no plain file, and a sweep reads it many times; give one that is", path)
	}
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return "", nil, err
	}
	return hex.EncodeToString(hash.Sum(nil)), info, nil
}

// absolute returns a path as it is, if the working folder is unknown.
func absolute(path string) string {
	abs, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	return abs
}
