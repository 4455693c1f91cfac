package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

func isParquet(head []byte) bool { return bytes.HasPrefix(head, []byte("PAR1")) }

// openParquet reads the table as text, so that its columns are found and checked as any other table's.
func (r *Reader) openParquet(in *window.Window) (err error) {
	defer recoverParquet(&err)
	// The index is at the end, and the content may be a pipe.
	spool, err := os.CreateTemp("", "fairtail-parquet-*")
	if err != nil {
		return fmt.Errorf("cannot make a temporary copy: %w; set TMPDIR to a folder with room", err)
	}
	text := &parquetText{reader: r, spool: spool, system: -1}
	if os.Remove(spool.Name()) != nil { // where an open file cannot lose its name
		runtime.AddCleanup(text, discard, spool)
	}
	size, err := io.Copy(spool, in)
	if err == nil {
		err = text.open(size)
	}
	if err == nil {
		err = r.openText(window.New(text), func(line int) string {
			if line == 1 {
				return "the column names"
			}
			return fmt.Sprintf("row %d", line-1)
		})
	}
	if r.format.Name = "Parquet " + r.format.Name; err != nil {
		discard(spool)
	}
	return err
}

func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}

func damagedParquet(cause any) error {
	return fmt.Errorf("the Parquet data is damaged or cut off (%v); write or copy the file again", cause)
}

// recoverParquet stands between the library, which trusts its input, and our callers.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedParquet(cause)
	}
}

// parquetText is a Parquet table as CSV.
type parquetText struct {
	reader  *Reader
	spool   *os.File
	groups  []parquet.RowGroup
	rows    parquet.Rows
	batch   []parquet.Row
	cells   []cellWriter // by column; nil for one that is left out
	pending bytes.Buffer
	// In fairtail's own packets.parquet every system has a row for each packet.
	system      int
	firstSystem *string
}

type cellWriter func([]byte, parquet.Value) []byte

func (t *parquetText) open(size int64) error {
	file, err := parquet.OpenFile(t.spool, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damagedParquet(err)
	}
	t.groups, t.batch = file.RowGroups(), make([]parquet.Row, 256)
	var names []string
	for i, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		write, unit := cellWriterFor(leaf.Node.Type())
		if leaf.MaxRepetitionLevel > 0 {
			write = nil
		}
		if t.cells = append(t.cells, write); write == nil {
			continue
		}
		if unit != "" {
			name = parseColumnName(name).name + " [" + unit + "]"
		}
		if names = append(names, string(appendQuoted(nil, []byte(name)))); name == "system" {
			t.system = i
		}
	}
	if !slices.Contains(names, `"index"`) {
		t.system = -1
	}
	if len(names) == 0 {
		return errors.New("the table has no columns of numbers or text; write it with time, flow and bytes")
	}
	t.pending.WriteString(strings.Join(names, ",") + "\n")
	return nil
}

func (t *parquetText) Read(p []byte) (n int, err error) {
	defer func() {
		if err != nil {
			discard(t.spool)
		}
	}()
	defer recoverParquet(&err)
	for t.pending.Len() == 0 {
		if t.rows == nil && len(t.groups) == 0 {
			return 0, io.EOF
		} else if t.rows == nil {
			t.rows, t.groups = t.groups[0].Rows(), t.groups[1:]
		}
		count, err := t.rows.ReadRows(t.batch)
		for _, row := range t.batch[:count] {
			t.write(row)
		}
		if err == io.EOF || count == 0 && err == nil {
			err, t.rows = t.rows.Close(), nil
		}
		if err != nil {
			return 0, damagedParquet(err)
		}
	}
	return t.pending.Read(p)
}

func (t *parquetText) write(row parquet.Row) {
	line := t.pending.AvailableBuffer()
	for _, value := range row {
		write := t.cells[value.Column()]
		if write == nil {
			continue
		}
		if value.Column() == t.system && !t.isFirstSystem(value.ByteArray()) {
			t.pending.WriteByte('\n')
			return
		}
		if value.IsNull() {
			line = append(line, ',')
		} else {
			line = append(write(line, value), ',')
		}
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

func appendQuoted(line, text []byte) []byte {
	line = append(line, '"')
	for _, c := range text {
		if line = append(line, c); c == '"' {
			line = append(line, c)
		}
	}
	return append(line, '"')
}

// cellWriterFor returns how to write a type's values, or nil, and the unit of a timestamp.
func cellWriterFor(of parquet.Type) (write cellWriter, unit string) {
	logical := of.String()
	for word, name := range map[string]string{"unit=MILLIS": "ms", "unit=MICROS": "us", "unit=NANOS": "ns"} {
		if strings.Contains(logical, word) {
			unit = name
		}
	}
	var exponent string
	if precision, scale := 0, 0; strings.HasPrefix(logical, "DECIMAL") {
		_, _ = fmt.Sscanf(logical, "DECIMAL(%d,%d)", &precision, &scale)
		exponent = "e-" + strconv.Itoa(scale)
	}
	switch kind := of.Kind(); {
	case kind == parquet.Int32:
		return func(line []byte, v parquet.Value) []byte {
			return append(strconv.AppendInt(line, int64(v.Int32()), 10), exponent...)
		}, unit
	case kind == parquet.Int64:
		return func(line []byte, v parquet.Value) []byte {
			return append(strconv.AppendInt(line, v.Int64(), 10), exponent...)
		}, unit
	case kind == parquet.Int96: // Spark's timestamp: nanoseconds of the day, and the Julian day
		return func(line []byte, v parquet.Value) []byte {
			const unixEpoch, day = 2440588, 86400e9
			parts := v.Int96()
			return strconv.AppendInt(line, (int64(parts[2])-unixEpoch)*day+int64(parts[1])<<32+int64(parts[0]), 10)
		}, "ns"
	case kind == parquet.Float:
		return func(line []byte, v parquet.Value) []byte {
			return strconv.AppendFloat(line, float64(v.Float()), 'e', -1, 32)
		}, ""
	case kind == parquet.Double:
		return func(line []byte, v parquet.Value) []byte { return strconv.AppendFloat(line, v.Double(), 'e', -1, 64) }, ""
	case kind == parquet.ByteArray && (strings.HasPrefix(logical, "STRING") || strings.HasPrefix(logical, "ENUM")):
		return func(line []byte, v parquet.Value) []byte { return appendQuoted(line, v.ByteArray()) }, ""
	}
	return nil, ""
}
