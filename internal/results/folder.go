package results

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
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
	if here, err := os.Stat("."); err == nil && os.SameFile(here, info) {
		return fmt.Errorf("%s is the current folder, which cannot be replaced; name a folder inside it with --out", d.Dir)
	}
	if entries, err := os.ReadDir(d.Dir); err == nil && len(entries) == 0 {
		return nil
	}
	if err := checkOurs(d.Dir); err != nil || d.Force {
		return err
	}
	return fmt.Errorf("%s holds earlier results; add --force to replace them, or choose another --out", d.Dir)
}

// Folder is a result folder in the making. Until [Folder.Commit] it has a hidden name beside its destination.
type Folder struct {
	destination Destination
	target      string // the destination, absolute and through any links
	staging     string
	made        []string // parents that did not exist, innermost first
	open        []*os.File
}

// Stage starts a folder. Follow it with a deferred [Folder.Discard].
func Stage(d Destination) (*Folder, error) {
	if err := d.Check(); err != nil {
		return nil, err
	}
	f := &Folder{destination: d}
	var err error
	if f.target, err = filepath.Abs(d.Dir); err != nil {
		return nil, f.fault(err)
	}
	if followed, err := filepath.EvalSymlinks(f.target); err == nil {
		f.target = followed
	}
	parent := filepath.Dir(f.target)
	if d.Numbered {
		parent = f.target
	}
	for dir := parent; !exists(dir) && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		f.made = append(f.made, dir)
	}
	f.staging = filepath.Join(parent, partialPrefix+rand.Text()[:10])
	if err := os.MkdirAll(f.staging, 0o777); err != nil {
		f.Discard()
		return nil, f.fault(err)
	}
	return f, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Path returns where something of that name lies until the folder is committed.
func (f *Folder) Path(name string) string { return filepath.Join(f.staging, name) }

// Holds returns the name that a path would have directly inside the committed folder, or "".
func (f *Folder) Holds(path string) string {
	dir, err := filepath.Abs(filepath.Dir(path))
	if followed, linkErr := filepath.EvalSymlinks(dir); linkErr == nil {
		dir = followed
	}
	if err != nil || dir != f.target || f.destination.Numbered {
		return ""
	}
	return filepath.Base(path)
}

// Create makes a file in the folder, which closes it.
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

func (f *Folder) fault(err error) error {
	if err == nil {
		return nil
	}
	if path := (*fs.PathError)(nil); errors.As(err, &path) {
		err = path.Err
	}
	return fmt.Errorf("%s: cannot write the results: %w; make room, or choose another --out", f.destination.Dir, err)
}

// Commit gives the folder its name, and returns that.
func (f *Folder) Commit() (string, error) {
	if err := f.closeFiles(); err != nil {
		return "", f.fault(err)
	}
	if f.destination.Numbered {
		return f.commitNumbered()
	}
	// The destination may have changed during a long run.
	if err := f.destination.Check(); err != nil {
		return "", err
	}
	replaced := f.staging + "-replaced"
	if err := os.Rename(f.target, replaced); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", f.fault(err)
	}
	if err := os.Rename(f.staging, f.target); err != nil {
		_ = os.Rename(replaced, f.target)
		return "", f.fault(err)
	}
	_ = os.RemoveAll(replaced) // the new results stand, whatever becomes of the old
	return f.destination.Dir, nil
}

func (f *Folder) commitNumbered() (string, error) {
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
		err := os.Rename(f.staging, filepath.Join(f.target, name))
		if err == nil || !exists(filepath.Join(f.target, name)) { // else another run was quicker
			return filepath.Join(f.destination.Dir, name), f.fault(err)
		}
	}
}

// Discard removes all trace of a folder that was not committed.
func (f *Folder) Discard() {
	_ = f.closeFiles()
	_ = os.RemoveAll(f.staging)
	for _, dir := range f.made {
		_ = os.Remove(dir) // fails, as it should, unless the folder is empty
	}
}
