package results

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a single file that appears whole or not at all. Until [File.Commit] it has a hidden name beside its path.
type File struct {
	*os.File
	path string
}

// CheckFile returns why a file cannot be written to path. It is never one of the inputs, and replaces another only by force.
func CheckFile(path string, force bool, inputs []string) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // if it is more than absent, creating it will tell
	}
	for _, input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return fmt.Errorf("%s is an input, and is never overwritten; choose another name", path)
		}
	}
	switch {
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s is a folder or a device; give the name of a file", path)
	case !force:
		return fmt.Errorf("%s exists; add --force to replace it, or choose another name", path)
	}
	return nil
}

// StageFile starts a file. Follow it with a deferred [File.Discard].
func StageFile(path string) (*File, error) {
	f := &File{path: path}
	var err error
	if f.File, err = os.Create(filepath.Join(filepath.Dir(path), partialPrefix+rand.Text()[:10])); err != nil {
		return nil, FileFault(path, err)
	}
	return f, nil
}

// FileFault words an error in writing a file for the user.
func FileFault(path string, err error) error {
	if failed := (*fs.PathError)(nil); errors.As(err, &failed) {
		return fmt.Errorf("%s cannot be written: %w; check its folder, and make room", path, failed.Err)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Commit gives the file its name.
func (f *File) Commit() error {
	err := errors.Join(f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), f.path)
	}
	return FileFault(f.path, err)
}

// Discard removes a file that was not committed.
func (f *File) Discard() {
	_ = f.Close()
	_ = os.Remove(f.Name())
}

// WriteFile writes a whole file, in place of any that has its name.
func WriteFile(path string, content []byte) error {
	file, err := StageFile(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := file.Write(content); err != nil {
		return FileFault(path, err)
	}
	return file.Commit()
}
