package ingest

import (
	"fmt"
	"slices"
	"strings"
)

// A table without a header is recognised by the shape of its rows, which has a letter for each cell.
// The row "1 I 0 1900" has the shape NTNN.
const (
	shapeNumber = 'N'
	shapeType   = 'T' // one of frameTypes
	shapeWord   = 'W' // anything else
)

// frameTypes are the names that the published traces and ffprobe give to the types of video frame.
var frameTypes = []string{"I", "P", "B", "PB", "IDR", "H", "S", "D", "SI", "SP", "BI", "?"}

func isFrameType(cell string) bool { return slices.Contains(frameTypes, strings.ToUpper(cell)) }

func (r row) shape() string {
	shape := make([]byte, len(r.fields))
	for i, field := range r.fields {
		switch {
		case r.hasNumber(i):
			shape[i] = shapeNumber
		case isFrameType(field):
			shape[i] = shapeType
		default:
			shape[i] = shapeWord
		}
	}
	return string(shape)
}

// shapedTable is a table that was found by the shape of its rows.
type shapedTable struct {
	shape  string
	titles []row // all that stands above the data
	header *row  // the title that names the columns, or nil
	rows   []row
}

// findShape looks for the first row that has an accepted shape, and shares it with at least half of the next rows.
func (h head) findShape(accept func(shape string) bool) (shapedTable, bool) {
	for i, first := range h.topRows() {
		shape := first.shape()
		if first.comment || !accept(shape) {
			continue
		}
		rows := h.dataRows(i)
		hasShape := func(r row) bool { return r.shape() == shape }
		if atLeastHalf(firstRows(rows, 2*maxTitleRows), hasShape) && !h.holdsDataAbove(i) {
			return shapedTable{shape: shape, titles: h.rows[:i], header: h.findHeaderAbove(i), rows: rows}, true
		}
	}
	return shapedTable{}, false
}

// atLeastHalf reports whether at least half of the rows pass the test.
func atLeastHalf(rows []row, test func(row) bool) bool {
	passed := 0
	for _, r := range rows {
		if test(r) {
			passed++
		}
	}
	return 2*passed >= len(rows)
}

// holdsDataAbove reports whether a row above the given one has no words, and another number of columns.
// That row is data of some other shape, and must not be skipped as a title.
func (h head) holdsDataAbove(first int) bool {
	return slices.ContainsFunc(h.rows[:first], func(r row) bool {
		return len(r.fields) != len(h.rows[first].fields) && !strings.ContainsRune(r.shape(), shapeWord)
	})
}

// layout starts a layout for the table, and says which titles it skips. If a row above the table
// looks like damaged data, the table starts there, so that the row is reported and not lost.
func (s shapedTable) layout(r *Reader, separator byte) *layout {
	found := &layout{separator: separator, firstLine: s.rows[0].line, width: len(s.shape), time: noColumn, rows: s.rows}
	var skipped []row
	for _, title := range s.titles {
		isHeader := s.header != nil && title.line == s.header.line && len(s.shape) > 1
		if title.isRule() || title.comment || isHeader {
			continue
		}
		if title.isDamaged(s.rows[0]) {
			found.firstLine = title.line
			break
		}
		skipped = append(skipped, title)
	}
	if len(skipped) > 0 {
		what := quoted(strings.Join(skipped[0].fields, " "))
		if len(skipped) > 1 {
			what += fmt.Sprintf(" and %d more lines", len(skipped)-1)
		}
		r.assume("%s above the data is a title", what)
	}
	return found
}

// isDamaged reports whether the row is meant as data like the given one: it starts with a value, or only its
// first cell is of another kind.
func (r row) isDamaged(data row) bool {
	last := len(data.fields) - 1
	endsAlike := r.hasNumber(last) && data.hasNumber(last) && r.shape()[1:] == data.shape()[1:]
	return len(r.fields) == len(data.fields) && (looksLikeValue(r.fields[0]) || endsAlike && !r.comment)
}

// looksLikeValue reports whether a cell starts like a number, or stands for a missing one.
func looksLikeValue(cell string) bool {
	missing := []string{"", "nan", "inf", "infinity", "n/a", "na", "null"}
	return slices.Contains(missing, strings.ToLower(cell)) || strings.ContainsAny(cell[:1], "0123456789+-.")
}
