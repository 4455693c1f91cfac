package results

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a single file that appears whole or not at all. Until [File.Commit] it has a hidden name beside its path.
type File struct {
	*os.File
	path  string
	claim *claim
}

// CheckFile returns why a file cannot be written to path.
// An input is never overwritten, and any other file only with force.
func CheckFile(path string, force bool, inputs []string) error {
	info, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // The file is absent, or creating it will show the error.
	}
	for _, input := range inputs {
		if isFile(input, info) {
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
	hidden := newClaim(filepath.Dir(path), nil)
	file, err := os.Create(hidden.path)
	if err != nil {
		hidden.discard()
		return nil, FileFault(path, err)
	}
	return &File{File: file, path: path, claim: hidden}, nil
}

// FileFault words an error in writing a file for the user. It returns nil for nil.
func FileFault(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s cannot be written: %w; check its folder, and make room", path, pathErr.Err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Commit gives the file its name.
func (f *File) Commit() error {
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return FileFault(f.path, err)
	}
	return FileFault(f.path, f.claim.commit(func() error { return os.Rename(f.Name(), f.path) }))
}

// Discard removes a file that was not committed.
func (f *File) Discard() {
	_ = f.Close()
	f.claim.discard()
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
