package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
)

// SampleOptions supply what a file of numbers does not say.
type SampleOptions struct {
	Column   string // a name from the header, or a number from 1; "" if there is only one
	Encoding string // as in [Options]
}

// ReadSamples returns the numbers in one column of a text file, in their order, and what it
// assumed about the file. Its errors are of type [*Error].
func ReadSamples(
	name string, content io.Reader, options SampleOptions,
) (values []float64, assumptions []string, err error) {
	r := &Reader{file: name} // It only collects the assumptions, and names the file in errors.
	in, heads, err := openNumbers(content, options.Encoding)
	if err != nil {
		return nil, nil, r.fault(err)
	}
	found, err := r.findSamples(heads, options.Column)
	if err != nil {
		return nil, nil, r.fault(placeLine(err, lineNumber))
	}
	var sum float64
	err = r.eachRow(in, found, func(rows *rowReader) error {
		value, err := rows.value(found.size)
		if len(values) > 1 && rows.isTotal(value, sum) {
			return errors.New("this row is the total of those above; delete it")
		}
		values = append(values, value)
		sum += value
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return values, r.assumptions, nil
}

var totalLabel = regexp.MustCompile(`(?i)^\s*(grand )?(total|sum)\b`)

// isTotal reports whether the row is a spreadsheet's total: it has such a label, and its value is the sum so far.
func (r *rowReader) isTotal(value, sum float64) bool {
	const rounding = 1e-3
	return len(r.Fields) > 1 && math.Abs(value-sum) <= rounding*math.Abs(sum) &&
		slices.ContainsFunc(r.Fields, totalLabel.Match)
}

// openNumbers returns a text file's content as UTF-8 without compression, and its heads.
func openNumbers(content io.Reader, encoding string) (*window.Window, []head, error) {
	raw, _, err := decompressed(window.New(content))
	if err != nil {
		return nil, nil, err
	}
	in, text, err := textHead(raw, encoding)
	if err != nil {
		return nil, nil, err
	}
	return in, splitHead(text), nil
}

// eachRow calls visit for each row of a table of numbers, and adds the file and the line to an error.
func (r *Reader) eachRow(in *window.Window, found *layout, visit func(*rowReader) error) error {
	rows := &rowReader{Scanner: table.NewScanner(in, found.separator), layout: found, nameLine: lineNumber}
	rows.learnMark(found.size)
	for {
		err := rows.nextRow()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(rows)
		}
		if err != nil {
			return &Error{File: r.file, Place: rows.place(), Err: err}
		}
	}
}

// findNumbers is findRoles for one column of any numbers. The layout has that column as its size.
func findNumbers(heads []head, column string) (*layout, header) {
	return findRoles(heads, roles{size: role{columns: []string{column}}})
}

// findSamples returns the layout of the table with the given column or, if that is "", of a single column.
func (r *Reader) findSamples(heads []head, column string) (*layout, error) {
	if column == "" {
		return r.findSingleColumn(splitAtBlanks(heads))
	}
	found, _ := findNumbers(heads, column)
	if found == nil {
		return nil, fmt.Errorf("no column %s holds numbers; give a name from the header, or a number from 1",
			quoted(column))
	}
	return found, nil
}

func (r *Reader) findSingleColumn(h head) (*layout, error) {
	rows := h.dataRows(0)
	if len(rows) == 0 {
		return nil, errNoData
	}
	s, ok := h.findShape(func(shape string) bool { return shape == "N" })
	if !ok {
		return nil, atLine(rows[0].line, fmt.Errorf("%s starts no single column of numbers; choose one with --column",
			quoted(rows[0].text)))
	}
	if at := slices.IndexFunc(s.rows, row.hasComma); at >= 0 && !s.hasDecimalCommas() {
		return nil, atLine(s.rows[at].line, fmt.Errorf(
			"%s could be one number or two columns; choose one with --column, or use decimal points",
			quoted(s.rows[at].text)))
	}
	return s.layout(r, table.Blanks), nil
}

func (r row) hasComma() bool { return strings.Contains(r.text, ",") }

// decimalComma matches a number whose comma can only be a decimal mark, such as 1,05 or 1,5e3.
// What follows the comma is neither a column of its own nor a group of thousands.
var decimalComma = regexp.MustCompile(`^-?\d+,0(\d|\d{3,})$|^-?\d+,\d+[eE]`)

// hasDecimalCommas reports whether something shows that a row such as "1,5" is one number and not two.
// That is a header with a single name, or a number that cannot be read otherwise.
func (s shapedTable) hasDecimalCommas() bool {
	if len(s.titles) > 0 {
		if header := s.titles[len(s.titles)-1]; !header.comment && !header.hasComma() {
			return true
		}
	}
	return slices.ContainsFunc(s.rows, func(r row) bool { return decimalComma.MatchString(r.cell(0)) })
}

// value returns the number in a column as the nearest float64.
func (r *rowReader) value(column int) (float64, error) {
	number, err := r.number(column, "value")
	if err != nil {
		return 0, err
	}
	text := r.cell(column)
	if err := r.checkMark(number, "value", text); err != nil {
		return 0, err
	}
	if number.Mark == ',' {
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	}
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, fmt.Errorf("the value %s is too large; correct or delete the line", quoted(text))
	}
	return value, nil
}
