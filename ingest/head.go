package ingest

import (
	"bytes"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// maxTitleRows is among how many rows a table must start. Titles and comments may stand above it.
const maxTitleRows = 50

// head is the start of a text file, split into fields at one of the possible separators.
type head struct {
	separator byte
	rows      []row
}

// row is a row of a head that is not empty.
type row struct {
	line    int
	text    string
	fields  []string
	cells   int // how many fields it has with the empty ones at its end
	comment bool
}

// separators are tried in this order. The comma follows the semicolon and the tab,
// because in a table with those it may be a decimal mark.
var separators = []byte{';', '\t', ',', '|', table.Blanks}

// splitHead returns a head for each separator that occurs in the text. The last is always that for blanks.
func splitHead(text []byte) (heads []head) {
	for _, separator := range separators {
		if separator == table.Blanks || bytes.IndexByte(text, separator) >= 0 {
			heads = append(heads, splitAt(text, separator))
		}
	}
	return heads
}

// splitAt splits text as far as it can. A fault is left for the reading of the whole file to report.
func splitAt(text []byte, separator byte) head {
	h := head{separator: separator}
	rows := table.NewScanner(window.Over(text), separator)
	for rows.Next() == nil {
		fields := make([]string, len(rows.Fields))
		for i, field := range rows.Fields {
			fields[i] = string(field)
		}
		h.rows = append(h.rows, row{
			line:    rows.Line,
			text:    string(rows.Text),
			fields:  fields,
			cells:   rows.Cells,
			comment: rows.IsComment(),
		})
	}
	return h
}

// splitAtBlanks returns the one head that every file has.
func splitAtBlanks(heads []head) head { return heads[len(heads)-1] }

// firstRows returns the first n rows, or all if there are fewer.
func firstRows(rows []row, n int) []row { return rows[:min(len(rows), n)] }

// topRows returns the rows at which a table may start.
func (h head) topRows() []row { return firstRows(h.rows, maxTitleRows) }

// dataRows returns the rows from the given index on, without comments.
func (h head) dataRows(from int) []row {
	return slices.DeleteFunc(slices.Clone(h.rows[from:]), func(r row) bool { return r.comment })
}

// cell returns the text in a column, or "" if the row has no such column.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

// number returns the number in a column, if there is one.
func (r row) number(column int) (table.Number, bool) {
	return table.ParseNumber([]byte(r.cell(column)))
}

// hasNumber reports whether a column holds a number.
func (r row) hasNumber(column int) bool {
	_, ok := r.number(column)
	return ok
}

// numbersIn returns the numbers in a column, and skips the rows that have none there.
func numbersIn(rows []row, column int) (values []float64) {
	for _, r := range rows {
		if number, ok := r.number(column); ok {
			values = append(values, number.Float())
		}
	}
	return values
}
