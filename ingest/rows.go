package ingest

import (
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// rowReader reads the cells of a table whose layout is known.
type rowReader struct {
	*table.Scanner
	reader   *Reader
	layout   *layout
	mark     byte         // the table's decimal mark, or 0 until a number has shown it
	dates    *dateColumns // nil if the times are numbers
	nameLine lineNamer
	totals   totals
}

func newRowReader(reader *Reader, in *window.Window, l *layout, nameLine lineNamer) *rowReader {
	r := &rowReader{
		Scanner:  table.NewScanner(in, l.separator),
		reader:   reader,
		layout:   l,
		dates:    l.dateColumns(),
		nameLine: nameLine,
	}
	if l.freeText {
		r.MaxFields = l.width - 1
	}
	r.learnMark(l.time)
	return r
}

func (r *rowReader) place() string { return r.nameLine(r.Line) }

// nextRow moves to the next row of data, or returns io.EOF.
func (r *rowReader) nextRow() error {
	for {
		err := r.Next()
		if err == io.EOF {
			r.warnOfLastRow()
		}
		if err != nil {
			return err
		}
		if r.Line >= r.layout.firstLine && (!r.IsComment() || r.startsWithFlow()) {
			return r.checkRow()
		}
	}
}

// checkRow refuses a row whose cells are not where the layout has them, or that is no traffic.
func (r *rowReader) checkRow() error {
	l := r.layout
	switch {
	case l.shifts != nil && l.shifts.isShifted(r.Scanner):
		return fmt.Errorf("%s has two values for one field, which shifts its columns; "+
			"run tshark with -E occurrence=f or -E quote=d", quoted(r.Text))
	case l.width > 0 && len(r.Fields) > l.width:
		return fmt.Errorf("%s has %d columns where the table has %d; "+
			"remove any thousands separators, and quote names that hold the separator",
			quoted(r.Text), len(r.Fields), l.width)
	case r.hasLabelForNumber():
		return summaryError(r.Scanner)
	}
	return nil
}

// startsWithFlow tells a row whose flow has a name like "#1" from a comment: the row has a size.
func (r *rowReader) startsWithFlow() bool {
	if len(r.layout.flow) == 0 || r.layout.flow[0] != 0 {
		return false
	}
	_, ok := table.ParseNumber(r.cell(r.layout.size))
	return ok
}

// cell returns the text in a column, or nil if the row has no such column.
func (r *rowReader) cell(column int) []byte {
	if uint(column) < uint(len(r.Fields)) { // As a uint, noColumn is too large.
		return r.Fields[column]
	}
	return nil
}

// number returns the number in a column. what is the column's name in errors.
func (r *rowReader) number(column int, what string) (table.Number, error) {
	text := r.cell(column)
	if len(text) == 0 {
		return table.Number{}, fmt.Errorf("the %s in column %d is missing; fill it in or delete the line",
			what, column+1)
	}
	number, ok := table.ParseNumber(text)
	if !ok {
		return number, fmt.Errorf("the %s %s is not a number; "+
			"write plain digits without a unit or thousands separators, or delete the line", what, quoted(text))
	}
	return number, nil
}

// size returns the row's size in whole bytes.
func (r *rowReader) size() (int32, error) {
	number, err := r.number(r.layout.size, "size")
	if err != nil {
		return 0, err
	}
	if err := r.totals.add(r.Scanner, number.Float()); err != nil {
		return 0, err
	}
	return wholeBytes(number, r.cell(r.layout.size), r.layout.unit)
}

// checkSize refuses a size that is negative or could be misread. text is how it was written.
func checkSize(number table.Number, text []byte) error {
	switch {
	case number.Groupable:
		return fmt.Errorf("the size %s could have a decimal mark or a thousands separator; write it in plain digits",
			quoted(text))
	case number.IsNegative():
		return fmt.Errorf("the size %s is negative; correct or delete the line", quoted(text))
	}
	return nil
}

// wholeBytes checks the size of a packet or a frame, and rounds bits up to bytes.
func wholeBytes(number table.Number, text []byte, unit Unit) (int32, error) {
	if err := checkSize(number, text); err != nil {
		return 0, err
	}
	size, exact, err := number.Scaled(0)
	if unit == Bits && size > 0 {
		size = (size-1)/8 + 1
	}
	switch {
	case err != nil || size > capture.MaxWire:
		return 0, fmt.Errorf("the size %s is above the limit of %d bytes; check the column and its unit, "+
			"or give --rows intervals or --rows counter", quoted(text), capture.MaxWire)
	case !exact:
		return 0, fmt.Errorf("the size %s is not a whole number of %s; check the column, or round it",
			quoted(text), unit)
	}
	return int32(size), nil
}

// time returns the row's time, or its gap if the table gives gaps.
func (r *rowReader) time() (traces.Time, error) {
	text := r.cell(r.layout.time)
	if r.dates != nil && len(text) > 0 {
		time, err := r.dates.parse(r.cell(r.dates.day), r.cell(r.dates.time))
		if err != nil {
			return 0, fmt.Errorf("the time %s %w", quoted(text), err)
		}
		return traces.Time(time), nil
	}
	number, err := r.number(r.layout.time, "time")
	if err != nil {
		return 0, err
	}
	if err := r.checkMark(number, "time", text); err != nil {
		return 0, err
	}
	time, _, err := number.Scaled(int(r.layout.timeUnit))
	if err != nil {
		return 0, fmt.Errorf("the time %s is more than 292 years; "+
			"if it is not in seconds, name the column time_ms, time_us or time_ns, in the header or with --columns",
			quoted(text))
	}
	return traces.Time(time), nil
}

// learnMark takes the decimal mark from the first number in the head whose mark cannot be
// a thousands separator. A first row with 1,234 can then be read if a later one has 1,25.
func (r *rowReader) learnMark(column int) {
	for _, row := range r.layout.rows {
		if number, ok := row.number(column); ok && number.Mark != 0 && !number.Groupable {
			r.mark = number.Mark
			return
		}
	}
}

// checkMark makes sure that a table has only one decimal mark, and that it is not a thousands separator.
func (r *rowReader) checkMark(number table.Number, what string, text []byte) error {
	if number.Mark == 0 || number.Mark == r.mark {
		return nil
	}
	if r.mark != 0 {
		return fmt.Errorf("the %s %s has %q where other lines have the decimal mark %q; "+
			"use one mark, and no thousands separators", what, quoted(text), number.Mark, r.mark)
	}
	// Semicolons between the columns are a sign of decimal commas.
	if number.Groupable && number.Mark == ',' && r.layout.separator != ';' {
		return fmt.Errorf("the %s %s could have a decimal comma or a thousands separator; "+
			"use a decimal point, and no separators", what, quoted(text))
	}
	r.mark = number.Mark
	return nil
}
