package results

import (
	"encoding/json"
	"os"

	"github.com/fairtail/fairtail/internal/version"
)

const (
	manifestFile = "run.json"
	program      = "fairtail"
	// LogsFolder is where a sweep keeps what its Slurm tasks print.
	LogsFolder = "slurm-logs"
)

// These are made from a folder's tables, and may be added to it at any time. The manifest does not list them.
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
	entries, err := os.ReadDir(f.staging.path)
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
