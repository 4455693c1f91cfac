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

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/scenario"
)

// record is a sweep's run.json.
type record struct {
	results.Manifest
	Base json.RawMessage `json:"base_scenario"`
	// Fingerprint is a hash of the base scenario, with its files' contents in place of their paths.
	Fingerprint string            `json:"fingerprint"`
	Hashes      map[string]string `json:"input_hashes"` // by absolute path
	Vary        []Axis            `json:"vary"`
	FirstSeed   int64             `json:"first_seed"`
	Seeds       int               `json:"seeds"`
	Warnings    []string          `json:"warnings"`
}

// Dataset is the folder of a sweep. Any number of processes may work on it at once.
type Dataset struct {
	*Grid
	Dir    string
	record record
	seen   map[string]fs.FileInfo // each input, when it was hashed
}

func hashFile(path string) (string, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	hash := sha256.New()
	info, err := file.Stat()
	if err == nil && !info.Mode().IsRegular() {
		return "", nil, fmt.Errorf("%s is no plain file, and a sweep reads it many times; give one that is", path)
	} else if err == nil {
		_, err = io.Copy(hash, file)
	}
	return hex.EncodeToString(hash.Sum(nil)), info, err
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// hashInputs notes the files of every point. One that cannot be read is left for its runs to report, unless all points need it.
func (d *Dataset) hashInputs() (fault error) {
	uses := make(map[string]int)
	for point := range d.points {
		s, err := d.scenario(point * d.seeds)
		if err != nil {
			continue
		}
		if slices.ContainsFunc(s.Flows, func(f scenario.Flow) bool {
			return f.Trace != nil && (f.Trace.Path == "-" || slices.Contains(f.Trace.Then, "-"))
		}) {
			return errors.New("a sweep reads its input many times, and standard input only once; give a file")
		}
		s.EachPath(func(path *string) {
			whole := absolute(*path)
			if d.seen[whole] != nil {
				return
			}
			hash, info, err := hashFile(*path)
			if uses[whole]++; err == nil {
				d.record.Hashes[whole], d.seen[whole] = hash, info
			} else if uses[whole] >= d.points {
				fault = err
			}
		})
	}
	return fault
}

func (d *Dataset) describe() (err error) {
	if err := d.hashInputs(); err != nil {
		return err
	}
	if d.record.Base, err = json.Marshal(d.base); err != nil {
		return err
	}
	bare := d.base.Clone()
	bare.Seed = 0
	bare.EachPath(func(path *string) { *path = filepath.Base(*path) + " " + d.record.Hashes[absolute(*path)] })
	text, err := json.Marshal(bare)
	d.record.Fingerprint = fmt.Sprintf("%x", sha256.Sum256(text))
	return err
}

// Open starts a sweep's folder, or goes on with one of the same scenario, inputs, keys and program. Force starts afresh.
func Open(g *Grid, to results.Destination) (*Dataset, error) {
	d := &Dataset{Grid: g, Dir: to.Dir, seen: make(map[string]fs.FileInfo), record: record{
		Manifest: results.NewManifest("sweep"), Hashes: make(map[string]string), Vary: g.axes, FirstSeed: g.base.Seed, Seeds: g.seeds, Warnings: []string{},
	}}
	if err := d.describe(); err != nil {
		return nil, err
	}
	var old record
	if to.Numbered || to.Force || results.ReadRun(to.Dir, &old) != nil || old.Command != "sweep" {
		err := d.create(to)
		// Another shard may have been quicker.
		if err == nil || to.Numbered || to.Force || results.ReadRun(to.Dir, &old) != nil || old.Command != "sweep" {
			return d, err
		}
	}
	if entries, _ := os.ReadDir(to.Dir); len(entries) == 1 && d.differs(old) != "" { // it has no run to keep
		return d, d.writeRecord(d.record)
	}
	if cause := d.differs(old); cause != "" {
		return nil, fmt.Errorf("%s holds a sweep of %s, and runs are never mixed; choose another --out, or start afresh with --force", to.Dir, cause)
	}
	known := len(old.Hashes)
	for path, hash := range d.record.Hashes {
		old.Hashes[path] = hash
	}
	if d.record.Hashes = old.Hashes; len(old.Hashes) > known {
		return d, d.writeRecord(old)
	}
	return d, nil
}

func (d *Dataset) create(to results.Destination) error {
	folder, err := results.Stage(to)
	if err != nil {
		return err
	}
	defer folder.Discard()
	if err := folder.WriteRun(d.record); err != nil {
		return err
	}
	dir, err := folder.Commit()
	if err == nil {
		d.Dir = dir
	}
	return err
}

func (d *Dataset) writeRecord(r record) error {
	text, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(d.Dir, "run.json"), append(text, '\n'))
}

func (d *Dataset) differs(old record) string {
	for path, hash := range d.record.Hashes {
		if was, known := old.Hashes[path]; known && was != hash {
			return "another content of " + path
		}
	}
	switch {
	case old.Fingerprint != d.record.Fingerprint || old.Hashes == nil:
		return "another scenario"
	case !slices.EqualFunc(old.Vary, d.axes, func(a, b Axis) bool { return a.Key == b.Key }):
		return "other keys"
	case old.Version != d.record.Version:
		return "fairtail " + old.Version
	}
	return ""
}

// checkInputs returns an error if a file of the scenario is not what it was at the start.
func (d *Dataset) checkInputs(s *scenario.Scenario) (fault error) {
	s.EachPath(func(path *string) {
		was := d.seen[absolute(*path)]
		if now, err := os.Stat(*path); err == nil && was != nil && now.Size() == was.Size() && now.ModTime().Equal(was.ModTime()) {
			return
		}
		if hash, _, err := hashFile(*path); err != nil || hash != d.record.Hashes[absolute(*path)] {
			fault = fmt.Errorf("%s changed during the sweep; restore it", *path)
		}
	})
	return fault
}

func (d *Dataset) done(run int) bool {
	_, err := os.Stat(filepath.Join(d.Dir, d.path(run), "run.json"))
	return err == nil
}

// Missing returns the runs of a shard that are not there.
func (d *Dataset) Missing(shard Shard) (runs []int) {
	for run := range d.Runs() {
		if shard.has(run) && !d.done(run) {
			runs = append(runs, run)
		}
	}
	return runs
}
