package ingest

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

const (
	parquetMagic = "PAR1"
	// parquetBatch is how many rows are turned into text at a time.
	parquetBatch = 256
)

func isParquet(head []byte) bool { return bytes.HasPrefix(head, []byte(parquetMagic)) }

// openParquet turns the table into CSV as it is read, so that its columns are found and checked like any other table's.
func (r *Reader) openParquet(in *window.Window) (err error) {
	defer recoverParquet(&err)
	// Parquet has its index at the end, and the content may be a pipe. So it is copied to a file first.
	file, err := os.CreateTemp("", "fairtail-parquet-*")
	if err != nil {
		return fmt.Errorf("cannot make a temporary copy: %w; set TMPDIR to a folder with room", err)
	}
	text := &parquetText{reader: r, file: file, systemColumn: noColumn}
	// Without a name, the file cannot be left behind. Windows does not allow that while it is open.
	if err := os.Remove(file.Name()); err != nil {
		runtime.AddCleanup(text, discard, file)
	}
	if err := text.open(in); err != nil {
		discard(file)
		return err
	}
	if err := r.openText(window.New(text), parquetRow); err != nil {
		discard(file)
		return err
	}
	r.format.Name = "Parquet " + r.format.Name
	return nil
}

// parquetRow is the lineNamer for the CSV of a Parquet table.
func parquetRow(line int) string {
	if line == 1 {
		return "the column names"
	}
	return fmt.Sprintf("row %d", line-1)
}

// discard closes and removes a temporary file. It may be called more than once.
func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

func damagedParquet(cause any) error {
	return fmt.Errorf("the Parquet data is damaged or cut off (%v); write or copy the file again", cause)
}

// recoverParquet turns a panic into an error. The Parquet library trusts its input, and panics on some damaged files.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedParquet(cause)
	}
}

// parquetText is an [io.Reader] of a Parquet table as CSV.
type parquetText struct {
	reader  *Reader
	file    *os.File
	groups  []parquet.RowGroup // those not yet begun
	rows    parquet.Rows       // of the current group, or nil between groups
	batch   []parquet.Row
	columns []parquetColumn
	values  []parquet.Value // of the current row, by leaf
	pending bytes.Buffer    // the text that has not been read yet

	// A run's own packets.parquet has a row for each packet in each system, such as GPS and WFQ.
	// Only the rows of the first system are read, or every packet would count several times.
	systemColumn int // noColumn in any other table
	firstSystem  *string
}

// open copies the content to the file, and writes the header.
func (t *parquetText) open(content io.Reader) error {
	size, err := io.Copy(t.file, content)
	if err != nil {
		return err
	}
	table, err := parquet.OpenFile(t.file, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damagedParquet(err)
	}
	t.groups = table.RowGroups()
	t.batch = make([]parquet.Row, parquetBatch)
	t.values = make([]parquet.Value, len(table.Schema().Columns()))
	columns := columnsOf(table)
	if err := columns.prepare(t.reader); err != nil {
		return err
	}
	t.columns = columns.all
	if columns.named("index") != noColumn { // Only then is it a run's packets.parquet.
		t.systemColumn = columns.named("system")
	}
	var names []byte
	for _, column := range t.columns {
		names = append(appendQuoted(names, []byte(column.name)), ',')
	}
	t.pending.Write(append(names, '\n'))
	return nil
}

// Read discards the file at the end of the table, or at a fault.
func (t *parquetText) Read(p []byte) (int, error) {
	for t.pending.Len() == 0 {
		if err := t.writeBatch(); err != nil {
			discard(t.file)
			return 0, err
		}
	}
	return t.pending.Read(p)
}

// writeBatch adds the next rows to t.pending, or returns io.EOF.
func (t *parquetText) writeBatch() (err error) {
	defer recoverParquet(&err)
	if t.rows == nil {
		if len(t.groups) == 0 {
			return io.EOF
		}
		t.rows = t.groups[0].Rows()
		t.groups = t.groups[1:]
	}
	count, err := t.rows.ReadRows(t.batch)
	for _, row := range t.batch[:count] {
		t.writeRow(row)
	}
	if groupEnded := err == io.EOF || count == 0 && err == nil; groupEnded {
		err = t.rows.Close()
		t.rows = nil
	}
	if err != nil {
		return damagedParquet(err)
	}
	return nil
}

// writeRow adds one line. A row that is left out becomes an empty line, so that lines and rows keep the same numbers.
func (t *parquetText) writeRow(row parquet.Row) {
	for _, value := range row {
		t.values[value.Column()] = value
	}
	line := t.pending.AvailableBuffer()
	for i := range t.columns {
		start := len(line)
		line = t.columns[i].appendCell(line, t.values)
		if i == t.systemColumn && !t.isFirstSystem(bytes.Trim(line[start:], `"`)) {
			t.pending.WriteByte('\n')
			return
		}
		line = append(line, ',')
	}
	t.pending.Write(append(line, '\n'))
}

func (t *parquetText) isFirstSystem(name []byte) bool {
	if t.firstSystem == nil {
		t.firstSystem = new(string(name))
		t.reader.assume("only the rows of the system %s", quoted(name))
	}
	return *t.firstSystem == string(name)
}
