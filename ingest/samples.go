package ingest

import (
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/table"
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
	values, err = r.readSamples(content, options)
	if err != nil {
		return nil, nil, r.fault(placeLine(err, lineNumber))
	}
	return values, r.assumptions, nil
}

func (r *Reader) readSamples(content io.Reader, options SampleOptions) ([]float64, error) {
	t, heads, err := openNumberTable(content, options.Encoding)
	if err != nil {
		return nil, err
	}
	if t.couldHaveDecimalCommas() {
		if err := t.settleCommas(splitAtBlanks(heads), options.Column); err != nil {
			return nil, err
		}
	}
	var column int
	if options.Column == "" {
		column, err = t.onlySampleColumn(r)
	} else {
		column, err = t.givenSampleColumn(options.Column)
	}
	if err != nil {
		return nil, err
	}
	return t.samples(r, t.numbers(column, "value"))
}

// couldHaveDecimalCommas reports whether rows such as "1,5" were split, which could each be one number.
func (t *numberTable) couldHaveDecimalCommas() bool {
	return t.separator == ',' && !slices.ContainsFunc(t.rows, func(r row) bool {
		return len(r.fields) > 1 && !isNumberCell(r.text)
	}) && slices.ContainsFunc(t.rows, func(r row) bool { return len(r.fields) > 1 })
}

// decimalComma matches a number whose comma can only be a decimal mark, such as 1,05 or 1,5e3.
// What follows the comma is neither a column of its own nor a group of thousands.
var decimalComma = regexp.MustCompile(`^-?\d+,0(\d|\d{3,})$|^-?\d+,\d+[eE]`)

// settleCommas makes the table that of the unsplit rows, if something shows that each is one number.
// That is a header with a single name or, unless a column is chosen, a number that cannot be read otherwise.
func (t *numberTable) settleCommas(unsplit head, column string) error {
	header, hasHeader := t.header()
	switch {
	case hasHeader && len(header.fields) > 1:
		return nil
	case hasHeader && (column == "" || header.findColumn(column) == 0):
	case column != "":
		return nil
	case !slices.ContainsFunc(t.rows, func(r row) bool { return decimalComma.MatchString(r.text) }):
		split := t.rows[slices.IndexFunc(t.rows, func(r row) bool { return len(r.fields) > 1 })]
		return atLine(split.line, fmt.Errorf(
			"%s could be one number or two columns; choose one with --column, or use decimal points",
			quoted(split.text)))
	}
	whole, err := numberTableIn(unsplit)
	if err != nil {
		return err
	}
	t.separator, t.rows, t.columns, t.width = whole.separator, whole.rows, whole.columns, whole.width
	return nil
}

// onlySampleColumn returns the one column that is not empty, apart from any that numbers the rows.
// A column of words counts too, since it may hold units.
func (t *numberTable) onlySampleColumn(r *Reader) (int, error) {
	var columns []int
	for column := range t.width {
		if slices.ContainsFunc(t.rows, func(r row) bool { return r.cell(column) != "" }) {
			columns = append(columns, column)
		}
	}
	header, hasHeader := t.header()
	if len(columns) == 2 && hasHeader && rowNumberName.MatchString(header.cell(columns[0])) && t.counts(columns[0]) {
		columns = columns[1:]
	}
	if len(columns) != 1 {
		start := t.rows[0]
		if len(header.fields) == t.width {
			start = header
		}
		return 0, atLine(start.line, fmt.Errorf("%s starts no single column of numbers; choose one with --column",
			quoted(start.text)))
	}
	if t.width > 1 {
		r.assume("the values are in column %d", columns[0]+1)
	}
	if hasHeader {
		r.assume("%s above the data is a title", quoted(strings.TrimSpace(strings.Join(header.fields, " "))))
	}
	return columns[0], nil
}

// rowNumberName matches the header of a column that numbers the rows. R and pandas leave it empty.
var rowNumberName = regexp.MustCompile(`(?i)^(|no\.?|nr\.?|id|index|row)$`)

// counts reports whether a column goes 0, 1, 2 or 1, 2, 3 through the head.
func (t *numberTable) counts(column int) bool {
	numbers := numbersIn(t.rows, column)
	for i, number := range numbers {
		if number != numbers[0]+float64(i) || numbers[0] > 1 {
			return false
		}
	}
	return true
}

// givenSampleColumn returns the column that the user has named or numbered.
func (t *numberTable) givenSampleColumn(given string) (int, error) {
	column := t.findColumn(given)
	if !slices.ContainsFunc(t.rows, func(r row) bool { return isNumberCell(r.cell(column)) }) {
		return 0, fmt.Errorf("no column %s holds numbers; give a name from the header, or a number from 1",
			quoted(given))
	}
	header, _ := t.header()
	unnamed := header.cell(column) == ""
	if first := t.rows[0]; unnamed && !t.all(first, isSpoiltValue) && isNumberCell(first.cell(column)) {
		return 0, atLine(first.line, fmt.Errorf("%s could be a header or data; "+
			"delete the line, or give the column a name that is no number", quoted(first.text)))
	}
	if unnamed || t.separator == table.Blanks { // Then nothing says how wide a row may be.
		t.width = 0
	}
	return column, nil
}

// findColumn returns the column that is given by its number from 1, or by its name in a row above the data.
func (t *numberTable) findColumn(given string) int {
	for _, r := range slices.Backward(t.above) {
		if r.comment && t.separator == table.Blanks && strings.Trim(r.cell(0), "#%/") == "" {
			r.fields = r.fields[1:] // The comment's mark is no name.
		}
		if column := r.findColumn(given); column != noColumn {
			return column
		}
	}
	return row{}.findColumn(given)
}

// samples reads a column. It may end before the others do, but must have no holes.
func (t *numberTable) samples(r *Reader, column *numberColumn) (values []float64, err error) {
	labelsAreData := slices.ContainsFunc(t.rows[0].fields, summaryLabel.MatchString)
	var sum float64
	var hole error
	var lastLine int
	err = t.each(func(cells numberRow, line int) error {
		value, err := column.float(cells, line)
		switch {
		case len(cells.cell(column.index)) == 0:
			if hole == nil {
				hole = atLine(line, err)
			}
			return nil
		case err != nil:
			return err
		case hole != nil:
			return hole
		case len(cells) > 1 && !labelsAreData && isSummaryRow(cells, value, sum, len(values)):
			return errSummaryRow
		}
		values = append(values, value)
		sum += value
		lastLine = line
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case endsInTotal(values, sum):
		return nil, atLine(lastLine, errSummaryRow)
	case hole != nil:
		r.assume("the column ends at line %d", lastLine)
	}
	doubtful, err := column.remainingDoubt()
	if doubtful != "" {
		r.assume("%s has a decimal mark, and no thousands separator", quoted(doubtful))
	}
	return values, err
}

var errSummaryRow = errors.New("this row is the total or the mean of those above; delete it")

// isSummaryRow reports whether a row has the label of a total or a mean, and the value of one.
func isSummaryRow(cells numberRow, value, sum float64, count int) bool {
	const rounding = 5e-3
	near := func(x float64) bool { return math.Abs(value-x) <= rounding*math.Abs(x) }
	return count > 1 && (near(sum) || near(sum/float64(count))) && slices.ContainsFunc(cells, summaryLabel.Match)
}

// endsInTotal reports whether the last value is the sum of so many others that this is no chance.
// Such a total needs no label, and would pass for the end of a heavy tail.
func endsInTotal(values []float64, sum float64) bool {
	const fewest, rounding = 10, 1e-9
	if len(values) <= fewest {
		return false
	}
	others, last := values[:len(values)-1], values[len(values)-1]
	return math.Abs(sum-2*last) <= rounding*last && last > slices.Max(others) && slices.Min(others) >= 0
}
