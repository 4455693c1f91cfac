package results

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Within reports whether path is the folder dir, or lies inside it.
func Within(path, dir string) bool {
	outer, err := os.Stat(dir)
	if err != nil {
		return false
	}
	path, _ = filepath.Abs(followLinks(path))
	for !isFile(path, outer) {
		parent := filepath.Dir(path)
		if parent == path {
			return false
		}
		path = parent
	}
	return true
}

// isFile reports whether a path leads to the given file or folder.
func isFile(path string, file fs.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// followLinks resolves the symbolic links in a path. A path that does not exist stays as it is.
func followLinks(path string) string {
	if followed, err := filepath.EvalSymlinks(path); err == nil {
		return followed
	}
	return path
}

// withoutPath strips the path from an error of the file system, for a message that names the file itself.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
