package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// numberTable is a text table of any numbers, as samples and rate traces are.
// Unlike a trace, it has no known layouts, so it is found by where its values stand.
type numberTable struct {
	in        *window.Window
	separator byte
	above     []row // the titles, comments and header
	rows      []row // the data in the head; there is at least one
	columns   []int // those that hold numbers or dates
	width     int   // the most fields in a row, or 0 for any number
}

// openNumberTable undoes any compression and encoding, and finds the table.
func openNumberTable(content io.Reader, encoding string) (*numberTable, []head, error) {
	raw, _, err := decompressed(window.New(content))
	if err != nil {
		return nil, nil, err
	}
	if start := raw.Peek(len(zipMagic)); bytes.HasPrefix(start, []byte(zipMagic)) || isParquet(start) {
		return nil, nil, errors.New("this is a spreadsheet, a zip archive or Parquet, and not text; save it as CSV")
	}
	in, text, err := textHead(raw, encoding)
	if err != nil {
		return nil, nil, err
	}
	heads := splitHead(text)
	t, err := numberTableIn(splitOfValues(heads))
	if err != nil {
		return nil, nil, err
	}
	t.in = in
	return t, heads, nil
}

var (
	// dayPattern matches a date without a time of day.
	dayPattern = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}$`)
	// momentPattern matches a time of day with any date before it and any zone after it, but not a whole row.
	momentPattern = regexp.MustCompile(
		`^(\pL{3} +\d+, |\d+ \pL{3} )?[\d/.T -]*\d:\d\d(:\d\d([.,]\d+)?)?( ?[\pL+-][\pL\d:+. -]*)?$`)
)

func isMomentCell(cell string) bool {
	return momentPattern.MatchString(cell) || dayPattern.MatchString(cell)
}

func isValueCell(cell string) bool { return isNumberCell(cell) || isMomentCell(cell) }

// valueCounts returns how many values each column has.
func (h head) valueCounts() []int {
	counts := []int{0}
	for _, r := range firstRows(h.dataRows(0), 4*maxTitleRows) {
		for column, cell := range r.fields {
			if column == len(counts) {
				counts = append(counts, 0)
			}
			if isValueCell(cell) {
				counts[column]++
			}
		}
	}
	return counts
}

// twoHalves matches what stands between the commas of "0,5 1,5", where the comma is no separator.
var twoHalves = regexp.MustCompile(`^[-+]?\d+\s+[-+]?\d+$`)

func (r row) hasTwoHalves() bool {
	return slices.ContainsFunc(r.fields, func(cell string) bool {
		return twoHalves.MatchString(cell) && !isNumberCell(cell)
	})
}

func (r row) hasNoValue() bool { return !slices.ContainsFunc(r.fields, isValueCell) }

// splitOfValues returns the head of the first separator that stands beside the values, and leaves most of them whole.
func splitOfValues(heads []head) head {
	most := 0
	for _, h := range heads {
		most = max(most, slices.Max(h.valueCounts()))
	}
	for _, h := range heads {
		rows := slices.DeleteFunc(h.dataRows(0), row.hasNoValue)
		separates := slices.ContainsFunc(rows, func(r row) bool {
			return len(r.fields) > 1 || strings.HasSuffix(strings.TrimRight(r.text, " "), string(h.separator))
		})
		cutsNumbers := h.separator == ',' && slices.ContainsFunc(rows, row.hasTwoHalves)
		if separates && !cutsNumbers && 2*slices.Max(h.valueCounts()) > most {
			return h
		}
	}
	return splitAtBlanks(heads)
}

// numberTableIn returns the table in a head.
func numberTableIn(h head) (*numberTable, error) {
	counts := h.valueCounts()
	t := &numberTable{separator: h.separator}
	for column, count := range counts {
		if 2*count > slices.Max(counts) {
			t.columns = append(t.columns, column)
		}
	}
	first := slices.IndexFunc(h.rows, func(r row) bool { return !r.comment && t.all(r, isValueCell) })
	switch rows := h.dataRows(0); {
	case len(rows) == 0:
		return nil, errNoData
	case len(t.columns) == 0 || first < 0:
		return nil, atLine(rows[0].line, fmt.Errorf("%s starts no table of numbers; "+
			"write plain digits, without units or other text", quoted(rows[0].text)))
	}
	t.width = len(h.rows[first].fields)
	// Rows just above that look like damaged data belong to the table, so that they are reported and not lost.
	for above := first - 1; above >= 0; above-- {
		if r := h.rows[above]; !r.comment && !r.isRule() {
			if !t.couldBeData(r) || isPandasHeader(h, above) {
				break
			}
			first = above
		}
	}
	t.above, t.rows = h.rows[:first], h.dataRows(first)
	if header, ok := t.header(); ok && t.separator != table.Blanks { // Blanks also stand inside names.
		t.width = max(t.width, len(header.fields))
	}
	return t, nil
}

// all reports whether a row's cells pass a test in all the columns of values.
func (t *numberTable) all(r row, test func(cell string) bool) bool {
	return !slices.ContainsFunc(t.columns, func(column int) bool { return !test(r.cell(column)) })
}

// couldBeData reports whether a row has a value where the table has them, or else no names there.
func (t *numberTable) couldBeData(r row) bool {
	if t.all(r, func(cell string) bool { return cell == "" }) {
		return strings.Contains(r.text, string(t.separator)) && t.separator != table.Blanks
	}
	return t.all(r, isSpoiltValue) || !t.all(r, func(cell string) bool { return !isValueCell(cell) })
}

// isSpoiltValue reports whether a cell starts like a number, or stands for a missing one.
func isSpoiltValue(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return looksLikeValue(cell) || unicode.IsDigit(first) || first == '#' || first == '−'
}

// isPandasHeader reports whether a row is the ",0,1" that pandas writes above columns without names.
func isPandasHeader(h head, index int) bool {
	r := h.rows[index]
	return index == 0 && r.cell(0) == "" && r.cell(1) == "0" && h.rows[1].cell(0) == "0"
}

// header returns the nearest row above the data that is neither a comment nor a line.
func (t *numberTable) header() (row, bool) {
	for _, r := range slices.Backward(t.above) {
		if !r.comment && !r.isRule() {
			return r, true
		}
	}
	return row{}, false
}

// numberRow is the fields of a row of data.
type numberRow [][]byte

// cell returns the text in a column, or nil if the row has no such column.
func (r numberRow) cell(column int) []byte {
	if uint(column) < uint(len(r)) { // As a uint, noColumn is too large.
		return r[column]
	}
	return nil
}

// each calls visit for each row of data. An error gets the row's line, unless it has one.
func (t *numberTable) each(visit func(r numberRow, line int) error) error {
	rows := table.NewScanner(t.in, t.separator)
	for {
		err := rows.Next()
		switch {
		case err == io.EOF:
			return nil
		case err != nil:
		case rows.Line < t.rows[0].line || rows.IsComment():
		case t.width > 0 && len(rows.Fields) > t.width:
			err = fmt.Errorf("%s has %d columns where the table has %d; "+
				"remove any thousands separators, and quote names that hold the separator",
				quoted(rows.Text), len(rows.Fields), t.width)
		default:
			err = visit(rows.Fields, rows.Line)
		}
		if _, placed := errors.AsType[*lineError](err); placed {
			return err
		}
		if err != nil {
			return atLine(rows.Line, err)
		}
	}
}
