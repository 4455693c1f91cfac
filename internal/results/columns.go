package results

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// The Parquet library builds each row through several steps of reflection. The tables here are flat,
// so a batch of rows can be filled column by column, which is over twice as fast.

// kinds are the types of a table's columns.
var kinds = map[reflect.Kind]parquet.Kind{
	reflect.String:  parquet.ByteArray,
	reflect.Bool:    parquet.Boolean,
	reflect.Int64:   parquet.Int64,
	reflect.Float64: parquet.Double,
}

// column reads the values of one of a row's fields.
type column struct {
	field  int
	values parquet.ColumnChunkValueReader
}

// readGroup calls visit with each row of a group. A field stays zero if the table is too old to have its column.
func readGroup[T any](group parquet.RowGroup, visit func(T)) error {
	var columns []column
	for field := range reflect.TypeFor[T]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("parquet"), ",")
		leaf, found := group.Schema().Lookup(name)
		if !found {
			continue
		}
		if leaf.Node.Type().Kind() != kindOf(field.Type) || leaf.MaxRepetitionLevel > 0 {
			return fmt.Errorf("its column %s has another type", name)
		}
		values := parquet.NewColumnChunkValueReader(group.ColumnChunks()[leaf.ColumnIndex])
		defer values.Close()
		columns = append(columns, column{field: field.Index[0], values: values})
	}
	batch := make([]T, min(batchRows, group.NumRows()))
	room := make([]parquet.Value, len(batch))
	for left := group.NumRows(); left > 0; left -= int64(len(batch)) {
		batch = batch[:min(left, batchRows)]
		clear(batch)
		for _, c := range columns {
			if err := c.fill(reflect.ValueOf(batch), room); err != nil {
				return err
			}
		}
		for _, row := range batch {
			visit(row)
		}
	}
	return nil
}

func kindOf(field reflect.Type) parquet.Kind {
	if field.Kind() == reflect.Pointer {
		field = field.Elem()
	}
	return kinds[field.Kind()]
}

// fill sets the column's field in each of a slice of rows.
func (c column) fill(rows reflect.Value, room []parquet.Value) error {
	for done := 0; done < rows.Len(); {
		// A read ends with its page, whose memory the next one uses again.
		n, err := c.values.ReadValues(room[:rows.Len()-done])
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if n == 0 {
			return io.ErrUnexpectedEOF
		}
		for i := range n {
			if !room[i].IsNull() {
				set(rows.Index(done+i).Field(c.field), &room[i])
			}
		}
		done += n
	}
	return nil
}

func set(field reflect.Value, v *parquet.Value) {
	switch field.Kind() {
	case reflect.String:
		field.SetString(string(v.ByteArray()))
	case reflect.Bool:
		field.SetBool(v.Boolean())
	case reflect.Int64:
		field.SetInt(v.Int64())
	case reflect.Float64:
		field.SetFloat(v.Double())
	default: // It is a pointer, since the column may have nulls.
		field.Set(reflect.New(field.Type().Elem()))
		set(field.Elem(), v)
	}
}
