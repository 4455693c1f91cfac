package results

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/internal/version"
)

const (
	manifestFile = "run.json"
	program      = "fairtail"
)

// Manifest starts every run.json, and marks the folder as fairtail's.
type Manifest struct {
	Program       string   `json:"program"`
	Version       string   `json:"version"`
	FormatVersion int      `json:"format_version"`
	Command       string   `json:"command"`
	Files         []string `json:"files"` // all else that fairtail put in the folder
}

// Manifest describes the folder with all that it holds by now.
func (f *Folder) Manifest(command string) (Manifest, error) {
	m := Manifest{Program: program, Version: version.String(), FormatVersion: FormatVersion, Command: command}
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
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name == manifestFile || slices.Contains(fileManagerLitter, name):
		case !slices.Contains(m.Files, name):
			return fmt.Errorf("%s holds %q, which fairtail did not make and would be lost; move it, or choose another --out", dir, name)
		case entry.IsDir():
			if err := checkOurs(filepath.Join(dir, name)); err != nil {
				return err
			}
		}
	}
	return err
}
