package results

import (
	"errors"
	"iter"
	"os"
	"path/filepath"
	"strconv"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress/zstd"
)

const (
	// groupRows is the size of a Parquet row group. It bounds the memory of the writer, which holds a whole group.
	groupRows = 1 << 19
	// batchRows is how many rows are passed to or from the Parquet library at a time.
	batchRows = 1024
)

var codec = &zstd.Codec{Level: zstd.SpeedFastest}

// Table writes one Parquet file of a folder.
type Table[T Row] struct {
	folder *Folder
	file   *os.File
	writer *parquet.GenericWriter[T]
}

// NewTable starts the table that holds rows of type T.
func NewTable[T Row](folder *Folder) (*Table[T], error) {
	var row T
	file, err := folder.Create(row.File())
	if err != nil {
		return nil, err
	}
	writer := parquet.NewGenericWriter[T](file, WriterOptions()...)
	return &Table[T]{folder: folder, file: file, writer: writer}, nil
}

// WriterOptions are those of every Parquet file that fairtail writes.
func WriterOptions() []parquet.WriterOption {
	return []parquet.WriterOption{
		parquet.Compression(codec),
		parquet.MaxRowsPerRowGroup(groupRows),
		parquet.DataPageVersion(1),
		parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.Plain),
		parquet.KeyValueMetadata(VersionKey, strconv.Itoa(FormatVersion)),
	}
}

// Write adds rows. They may be reused afterwards.
func (t *Table[T]) Write(rows []T) error {
	_, err := t.writer.Write(rows)
	return t.folder.fault(err)
}

// Close completes the file.
func (t *Table[T]) Close() error {
	return t.folder.fault(errors.Join(t.writer.Close(), t.file.Sync()))
}

// ReplaceTable writes a whole table into a committed folder, in place of any that it has.
func ReplaceTable[T Row](dir string, rows []T) error {
	var row T
	path := filepath.Join(dir, row.File())
	file, err := StageFile(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := parquet.Write(file, rows, WriterOptions()...); err != nil {
		return FileFault(path, err)
	}
	return file.Commit()
}

// WriteTable writes a whole table.
func WriteTable[T Row](folder *Folder, rows iter.Seq[T]) error {
	table, err := NewTable[T](folder)
	if err != nil {
		return err
	}
	batch := make([]T, 0, batchRows)
	for row := range rows {
		batch = append(batch, row)
		if len(batch) == cap(batch) {
			if err := table.Write(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	if err := table.Write(batch); err != nil {
		return err
	}
	return table.Close()
}
