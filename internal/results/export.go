package results

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// WriteCSV writes a table as CSV, with a null as an empty cell.
func WriteCSV(ctx context.Context, to io.Writer, dir, name string) error {
	path := filepath.Join(dir, name)
	return withTable(path, func(table *parquet.File) error {
		out, rows := bufio.NewWriter(to), make([]parquet.Row, writeRows)
		var names []string
		for _, field := range table.Schema().Fields() {
			names = append(names, CSVText(field.Name()))
		}
		_, _ = out.WriteString(strings.Join(names, ",") + "\n") // the error shows in Flush
		reader := parquet.NewReader(table)
		defer reader.Close()
		for ctx.Err() == nil {
			n, err := reader.ReadRows(rows)
			for _, row := range rows[:n] {
				_, _ = out.Write(appendRow(out.AvailableBuffer(), row))
			}
			if err == io.EOF {
				return FileFault(strings.TrimSuffix(name, ".parquet")+".csv", out.Flush())
			} else if err != nil {
				return damaged(path, err)
			}
		}
		return ctx.Err()
	})
}

func appendRow(line []byte, row parquet.Row) []byte {
	for i, cell := range row {
		if i > 0 {
			line = append(line, ',')
		}
		switch {
		case cell.IsNull():
		case cell.Kind() == parquet.Double:
			line = strconv.AppendFloat(line, cell.Double(), 'g', -1, 64)
		case cell.Kind() == parquet.Int64:
			line = strconv.AppendInt(line, cell.Int64(), 10)
		case cell.Kind() == parquet.Boolean:
			line = strconv.AppendBool(line, cell.Boolean())
		default:
			line = append(line, CSVText(cell.String())...)
		}
	}
	return append(line, '\n')
}

// Records are rows that appear in JSON under their columns' names.
type Records[T Row] []T

// MarshalJSON writes null for a number that is not finite.
func (r Records[T]) MarshalJSON() ([]byte, error) {
	objects := make([][]byte, len(r))
	for i, row := range r {
		var members [][]byte
		for field, value := range reflect.ValueOf(row).Fields() {
			var cell any
			if value = reflect.Indirect(value); value.IsValid() && (!value.CanFloat() || !math.IsNaN(value.Float()) && !math.IsInf(value.Float(), 0)) {
				cell = value.Interface()
			}
			text, err := json.Marshal(cell)
			if err != nil {
				return nil, err
			}
			name, _, _ := strings.Cut(field.Tag.Get("parquet"), ",")
			members = append(members, append([]byte(strconv.Quote(name)+":"), text...))
		}
		objects[i] = enclose("{", members, "}")
	}
	return enclose("[", objects, "]"), nil
}

func enclose(open string, parts [][]byte, end string) []byte {
	return append(append([]byte(open), bytes.Join(parts, []byte(","))...), end...)
}
