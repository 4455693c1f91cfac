package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Destination says where results go.
type Destination struct {
	Dir      string
	Numbered bool // use a new numbered folder inside Dir
	Force    bool // replace Dir if fairtail made it
}

// Check returns why results cannot go there, so that a run can fail before its work and not after.
func (d Destination) Check() error {
	info, err := os.Stat(d.Dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("%s: %w; choose another --out", d.Dir, errors.Unwrap(err))
	case !info.IsDir():
		return fmt.Errorf("%s is a file, and results need a folder; choose another --out", d.Dir)
	case d.Numbered:
		return nil
	}
	if isFile(".", info) {
		return fmt.Errorf(
			"%s is the current folder, which cannot be replaced; name a folder inside it with --out", d.Dir)
	}
	if entries, err := os.ReadDir(d.Dir); err == nil && len(entries) == 0 {
		return nil
	}
	if err := checkOurs(d.Dir); err != nil {
		return err
	}
	if !d.Force {
		return fmt.Errorf("%s holds earlier results; add --force to replace them, or choose another --out", d.Dir)
	}
	return nil
}

// checkOurs returns an error unless fairtail made the folder and all that is in it.
func checkOurs(dir string) error {
	var m Manifest
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil || json.Unmarshal(text, &m) != nil || m.Program != program {
		return fmt.Errorf("%s is not a folder that fairtail made, so it is never replaced; choose another --out", dir)
	}
	return checkEntries(dir, m)
}

// checkEntries returns an error unless the manifest accounts for all that is in a folder.
func checkEntries(dir string, m Manifest) error {
	entries, readErr := os.ReadDir(dir)
	for _, entry := range entries {
		if err := checkEntry(dir, entry, m); err != nil {
			return err
		}
	}
	return readErr
}

// desktopFiles are what file managers leave in any folder that is looked at.
var desktopFiles = []string{".DS_Store", "Thumbs.db", "desktop.ini"}

func checkEntry(dir string, entry fs.DirEntry, m Manifest) error {
	name := entry.Name()
	path := filepath.Join(dir, name)
	if name == manifestFile || name == ReportFile {
		return nil
	}
	if slices.Contains(desktopFiles, name) || strings.HasPrefix(name, partialPrefix) {
		return nil
	}
	// A sweep grows after its manifest is written. Its runs lie in folders such as link.load=0.5/seed=1.
	if m.Command == "sweep" {
		switch {
		case entry.IsDir() && strings.HasPrefix(name, "seed="):
			return checkOurs(path)
		case entry.IsDir() && strings.Contains(name, "="):
			return checkEntries(path, m)
		case name == LogsFolder || slices.Contains(PooledFiles, name):
			return nil
		}
	}
	listed := slices.Contains(m.Files, name)
	if listed && !entry.IsDir() {
		return nil
	}
	if listed || name == FiguresFolder || name == CSVFolder {
		return checkOurs(path)
	}
	return fmt.Errorf(
		"%s holds %q, which fairtail did not make and would be lost; move it, or choose another --out", dir, name)
}

// DropExtras removes the report, the figures and the CSV files of a folder whose tables have changed.
// It leaves a folder of figures or CSV files in which the user has put something.
func DropExtras(dir string) {
	_ = os.Remove(filepath.Join(dir, ReportFile))
	for _, name := range []string{FiguresFolder, CSVFolder} {
		path := filepath.Join(dir, name)
		if checkOurs(path) == nil {
			_ = os.RemoveAll(path)
		}
	}
}
