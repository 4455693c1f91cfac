package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

func tooNew(path string, version int) error {
	return fmt.Errorf("%s is of format %d, and this fairtail reads up to %d; use a newer fairtail", path, version, FormatVersion)
}

// ReadRun reads a folder's run.json into a value that embeds [Manifest].
func ReadRun(dir string, run any) error {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%s: %w; name a folder that fairtail made", path, errors.Unwrap(err))
	}
	var m struct {
		Program string `json:"program"`
		Version int    `json:"format_version"`
	}
	if json.Unmarshal(text, &m) != nil || m.Program != program {
		return fmt.Errorf("%s is damaged, or not fairtail's; name a folder that fairtail made", path)
	} else if m.Version > FormatVersion {
		return tooNew(path, m.Version)
	}
	if err := json.Unmarshal(text, run); err != nil {
		return damaged(path, err)
	}
	return nil
}

func damaged(path string, cause error) error {
	if failed := (*fs.PathError)(nil); errors.As(cause, &failed) {
		cause = failed.Err
	}
	return fmt.Errorf("%s cannot be read: %w; restore it, or repeat the run", path, cause)
}

// withTable opens a table for read.
func withTable(path string, read func(*parquet.File) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // as the library does on some damaged files
			err = damaged(path, fmt.Errorf("%v", cause))
		}
	}()
	file, err := os.Open(path)
	if err != nil {
		return damaged(path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return damaged(path, err)
	}
	table, err := parquet.OpenFile(file, info.Size(), parquet.SkipBloomFilters(true), parquet.SkipPageIndex(true))
	if err != nil {
		return damaged(path, err)
	}
	text, _ := table.Lookup(VersionKey)
	if version, err := strconv.Atoi(text); err != nil {
		return damaged(path, errors.New("it has no format version"))
	} else if version > FormatVersion {
		return tooNew(path, version)
	}
	return read(table)
}

// Read calls visit with each row of a table. The row is the visitor's to keep.
func Read[T Row](dir string, visit func(T)) error {
	var row T
	return ReadColumns(dir, row.File(), visit)
}

// ReadColumns is [Read] for a type that has only some of a table's columns.
func ReadColumns[T any](dir, name string, visit func(T)) error {
	path := filepath.Join(dir, name)
	return withTable(path, func(table *parquet.File) error {
		reader, batch := parquet.NewGenericReader[T](table), make([]T, writeRows)
		defer reader.Close()
		for {
			clear(batch) // or the reader would write through the old rows' pointers
			n, err := reader.Read(batch)
			for _, row := range batch[:n] {
				visit(row)
			}
			if err == io.EOF {
				return nil
			} else if err != nil {
				return damaged(path, err)
			}
		}
	})
}
