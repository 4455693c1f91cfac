package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/parquet-go/parquet-go"
)

func tooNew(path string, version int) error {
	return fmt.Errorf("%s is of format %d, and this fairtail reads up to %d; use a newer fairtail",
		path, version, FormatVersion)
}

// ReadRun reads a folder's run.json into a value that embeds [Manifest].
func ReadRun(dir string, run any) error {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%s: %w; name a folder that fairtail made", path, errors.Unwrap(err))
	}
	// The version is read by itself first, because the rest of a newer file may not fit into run.
	var m struct {
		Program string `json:"program"`
		Version int    `json:"format_version"`
	}
	if json.Unmarshal(text, &m) != nil || m.Program != program {
		return fmt.Errorf("%s is damaged, or not fairtail's; name a folder that fairtail made", path)
	}
	if m.Version > FormatVersion {
		return tooNew(path, m.Version)
	}
	if err := json.Unmarshal(text, run); err != nil {
		return damaged(path, err)
	}
	return nil
}

func damaged(path string, cause error) error {
	return fmt.Errorf("%s cannot be read: %w; restore it, or repeat the run", path, withoutPath(cause))
}

// withTable opens a table, checks its format version, and passes it to read.
func withTable(path string, read func(*parquet.File) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // The Parquet library panics on some damaged files.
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
	version, err := strconv.Atoi(text)
	if err != nil {
		return damaged(path, errors.New("it has no format version"))
	}
	if version > FormatVersion {
		return tooNew(path, version)
	}
	return read(table)
}

// Read calls visit with each row of a table. It may keep the row.
func Read[T Row](dir string, visit func(T)) error {
	var row T
	return ReadColumns(dir, row.File(), visit)
}

// ReadColumns is [Read] for a type that has only some of a table's columns.
func ReadColumns[T any](dir, name string, visit func(T)) error {
	path := filepath.Join(dir, name)
	return withTable(path, func(table *parquet.File) error {
		for _, group := range table.RowGroups() {
			if err := readGroup(group, visit); err != nil {
				return damaged(path, err)
			}
		}
		return nil
	})
}
