package results

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/version"
)

const (
	manifestFile  = "run.json"
	program       = "fairtail"
	partialPrefix = ".fairtail-partial-"
	// LogsFolder is where a sweep keeps what its Slurm tasks print.
	LogsFolder = "slurm-logs"
)

// What is made from a folder's tables, and may be added to it at any time.
const (
	ReportFile    = "report.html"
	FiguresFolder = "figures"
	CSVFolder     = "csv"
)

// Manifest starts every run.json, and marks the folder as fairtail's.
type Manifest struct {
	Program       string   `json:"program"`
	Version       string   `json:"version"`
	FormatVersion int      `json:"format_version"`
	Command       string   `json:"command"`
	Files         []string `json:"files"` // all else that fairtail put in the folder
}

// NewManifest returns a manifest without files.
func NewManifest(command string) Manifest {
	return Manifest{Program: program, Version: version.String(), FormatVersion: FormatVersion, Command: command}
}

// Manifest describes the folder with all that it holds by now.
func (f *Folder) Manifest(command string) (Manifest, error) {
	m := NewManifest(command)
	entries, err := os.ReadDir(f.staging)
	for _, entry := range entries {
		m.Files = append(m.Files, entry.Name())
	}
	return m, f.fault(err)
}

// WriteRun writes run.json from a value that embeds the folder's [Manifest].
func (f *Folder) WriteRun(run any) error {
	file, err := f.Create(manifestFile)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(file)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(run); err != nil {
		return f.fault(err)
	}
	return f.fault(file.Sync())
}

// fileManagerLitter is what desktops leave in any folder that is looked at.
var fileManagerLitter = []string{".DS_Store", "Thumbs.db", "desktop.ini"}

// checkOurs returns an error unless fairtail made the folder and all that is in it.
func checkOurs(dir string) error {
	var m Manifest
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil || json.Unmarshal(text, &m) != nil || m.Program != program {
		return fmt.Errorf("%s is not a folder that fairtail made, so it is never replaced; choose another --out", dir)
	}
	return checkEntries(dir, m)
}

func checkEntries(dir string, m Manifest) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(dir, entry.Name())
		var fault error
		switch {
		case name == manifestFile || name == ReportFile || slices.Contains(fileManagerLitter, name) || strings.HasPrefix(name, partialPrefix):
		case m.Command == "sweep" && entry.IsDir() && strings.HasPrefix(name, "seed="):
			fault = checkOurs(path)
		case m.Command == "sweep" && entry.IsDir() && strings.Contains(name, "="):
			fault = checkEntries(path, m)
		case m.Command == "sweep" && (name == LogsFolder || slices.Contains(PooledFiles, name)):
		case !slices.Contains(m.Files, name) && name != FiguresFolder && name != CSVFolder:
			fault = fmt.Errorf("%s holds %q, which fairtail did not make and would be lost; move it, or choose another --out", dir, name)
		case entry.IsDir() || !slices.Contains(m.Files, name):
			fault = checkOurs(path)
		}
		if fault != nil {
			return fault
		}
	}
	return err
}

// Within reports whether a path is a folder, or lies inside it.
func Within(path, dir string) bool {
	outer, err := os.Stat(dir)
	if err != nil {
		return false
	}
	if followed, err := filepath.EvalSymlinks(path); err == nil {
		path = followed
	}
	for path, _ = filepath.Abs(path); ; path = filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && os.SameFile(info, outer) {
			return true
		} else if path == filepath.Dir(path) {
			return false
		}
	}
}

// DropExtras removes what was made from a folder's tables, once those have changed.
func DropExtras(dir string) {
	_ = os.Remove(filepath.Join(dir, ReportFile))
	for _, name := range []string{FiguresFolder, CSVFolder} {
		if path := filepath.Join(dir, name); checkOurs(path) == nil {
			_ = os.RemoveAll(path)
		}
	}
}
