package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// Folder is a result folder that is being written. Until [Folder.Commit] it has a hidden name beside its destination.
type Folder struct {
	destination Destination
	target      string // the destination as an absolute path without links
	staging     *claim // of the hidden folder
	open        []*os.File
}

// Stage starts a folder. Follow it with a deferred [Folder.Discard].
func Stage(d Destination) (*Folder, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	f := &Folder{destination: d}
	target, err := filepath.Abs(d.Dir)
	if err != nil {
		return nil, f.fault(err)
	}
	f.target = followLinks(target)
	parent := filepath.Dir(f.target)
	if d.Numbered {
		parent = f.target
	}
	var newParents []string
	for dir := parent; !exists(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		newParents = append(newParents, dir)
	}
	// The lock file goes into the parent, and comes before the folder that it stands for.
	if err := os.MkdirAll(parent, 0o777); err != nil {
		removeIfEmpty(newParents...)
		return nil, f.fault(err)
	}
	f.staging = newClaim(parent, newParents)
	if err := os.MkdirAll(f.staging.path, 0o777); err != nil {
		f.Discard()
		return nil, f.fault(err)
	}
	return f, nil
}

// Path returns where something of that name lies until the folder is committed.
func (f *Folder) Path(name string) string { return filepath.Join(f.staging.path, name) }

// Holds returns the name that a path would have directly inside the committed folder, or "".
func (f *Folder) Holds(path string) string {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil || followLinks(dir) != f.target || f.destination.Numbered {
		return ""
	}
	return filepath.Base(path)
}

// Create makes a file in the folder. [Folder.Commit] or [Folder.Discard] closes it.
func (f *Folder) Create(name string) (*os.File, error) {
	file, err := os.Create(f.Path(name))
	if err != nil {
		return nil, f.fault(err)
	}
	f.open = append(f.open, file)
	return file, nil
}

// Write makes a whole file in the folder.
func (f *Folder) Write(name string, content []byte) error {
	file, err := f.Create(name)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return f.fault(errors.Join(err, file.Sync()))
}

func (f *Folder) closeFiles() (err error) {
	for _, file := range f.open {
		err = errors.Join(err, file.Close())
	}
	f.open = nil
	return err
}

// fault words an error in writing the folder for the user. It returns nil for nil.
func (f *Folder) fault(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf(
		"%s: cannot write the results: %w; make room, or choose another --out", f.destination.Dir, withoutPath(err))
}

// Commit gives the folder its name, and returns that.
func (f *Folder) Commit() (dir string, err error) {
	if err := f.closeFiles(); err != nil {
		return "", f.fault(err)
	}
	rename := f.replaceDestination
	if f.destination.Numbered {
		rename = f.takeNextNumber
	}
	err = f.staging.commit(func() (err error) {
		dir, err = rename()
		return err
	})
	return dir, err
}

// replaceDestination puts the folder in the place of any that has its name.
func (f *Folder) replaceDestination() (string, error) {
	// The destination may have changed during a long run.
	if err := f.destination.Check(); err != nil {
		return "", err
	}
	// Earlier results are moved aside first, so that they can be put back if the new ones cannot take their place.
	replaced := f.staging.path + replacedSuffix
	if err := os.Rename(f.target, replaced); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", f.fault(err)
	}
	if err := os.Rename(f.staging.path, f.target); err != nil {
		_ = os.Rename(replaced, f.target)
		return "", f.fault(err)
	}
	_ = os.RemoveAll(replaced) // The new results are in place, so a failure here is no failure of the run.
	return f.destination.Dir, nil
}

// takeNextNumber names the folder with the number after the highest that is in use.
func (f *Folder) takeNextNumber() (string, error) {
	entries, err := os.ReadDir(f.target)
	if err != nil {
		return "", f.fault(err)
	}
	number := 0
	for _, entry := range entries {
		if n, err := strconv.ParseInt(entry.Name(), 10, 32); err == nil {
			number = max(number, int(n))
		}
	}
	for {
		number++
		name := fmt.Sprintf("%03d", number)
		path := filepath.Join(f.target, name)
		err := os.Rename(f.staging.path, path)
		if err != nil && exists(path) {
			continue // Another run has just taken this number.
		}
		return filepath.Join(f.destination.Dir, name), f.fault(err)
	}
}

// Discard removes all trace of a folder that was not committed.
func (f *Folder) Discard() {
	_ = f.closeFiles()
	f.staging.discard()
}
