package ingest

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/traces"
)

// rowReader reads the cells of a table whose layout is known.
type rowReader struct {
	*table.Scanner
	layout *layout
	mark   byte // the decimal mark of the times, once one has shown it
	dates  table.Dates
	placer placer
}

// placer names the place of a line in the user's file.
type placer func(line int) string

func lineNumbers(line int) string { return fmt.Sprintf("line %d", line) }

func (r *rowReader) place() string { return r.placer(r.Line) }

// nextRow moves to the next row of data.
func (r *rowReader) nextRow() error {
	for {
		if err := r.Next(); err != nil {
			return err
		}
		if r.Line < r.layout.firstLine || r.IsComment() && !r.startsWithFlow() {
			continue
		}
		if width := r.layout.width; width > 0 && len(r.Fields) > width {
			return fmt.Errorf("%s has %d columns where the table has %d; remove any thousands separators, and quote names that hold the separator",
				quoted(r.Text), len(r.Fields), width)
		}
		return nil
	}
}

// startsWithFlow tells a flow named like "#1" from a comment.
func (r *rowReader) startsWithFlow() bool {
	if len(r.layout.flow) == 0 || r.layout.flow[0] != 0 {
		return false
	}
	_, ok := table.ParseNumber(r.cell(r.layout.size))
	return ok
}

func (r *rowReader) cell(column int) []byte {
	if uint(column) < uint(len(r.Fields)) {
		return r.Fields[column]
	}
	return nil
}

func (r *rowReader) number(column int, what string) (table.Number, error) {
	text := r.cell(column)
	if len(text) == 0 {
		return table.Number{}, fmt.Errorf("the %s in column %d is missing; fill it in or delete the line", what, column+1)
	}
	number, ok := table.ParseNumber(text)
	if !ok {
		return number, fmt.Errorf("the %s %s is not a number; write plain digits without a unit or thousands separators, or delete the line",
			what, quoted(text))
	}
	return number, nil
}

// size returns the row's size in whole bytes.
func (r *rowReader) size() (int32, error) {
	number, err := r.number(r.layout.size, "size")
	if err != nil {
		return 0, err
	}
	return wholeBytes(number, r.cell(r.layout.size), r.layout.unit)
}

func wholeBytes(number table.Number, text []byte, unit Unit) (int32, error) {
	size, exact, err := number.Scaled(0)
	if unit == Bits && size > 0 {
		size = (size-1)/8 + 1
	}
	switch {
	case number.Groupable:
		return 0, fmt.Errorf("the size %s could have a decimal mark or a thousands separator; write it in plain digits", quoted(text))
	case size < 0 || !exact && number.Float() < 0:
		return 0, fmt.Errorf("the size %s is negative; correct or delete the line", quoted(text))
	case err != nil || size > capture.MaxWire:
		return 0, fmt.Errorf("the size %s is above the limit of %d bytes; check the column and its unit", quoted(text), capture.MaxWire)
	case !exact:
		return 0, fmt.Errorf("the size %s is not a whole number of %s; check the column, or round it", quoted(text), unit)
	}
	return int32(size), nil
}

// learnMark finds the decimal mark in the head, so that a first time of 1,234 is no riddle.
func (r *rowReader) learnMark() {
	for _, row := range r.layout.rows {
		if number, ok := row.number(r.layout.time); ok && number.Mark != 0 && !number.Groupable {
			r.mark = number.Mark
			return
		}
	}
}

func (r *rowReader) time() (traces.Time, error) {
	text := r.cell(r.layout.time)
	if r.layout.dated && len(text) > 0 {
		nanoseconds, err := r.dates.Parse(text)
		if err != nil {
			err = fmt.Errorf("the time %s %w", quoted(text), err)
		}
		return traces.Time(nanoseconds), err
	}
	number, err := r.number(r.layout.time, "time")
	if err != nil {
		return 0, err
	}
	if err := r.checkMark(number, "time", text); err != nil {
		return 0, err
	}
	nanoseconds, _, err := number.Scaled(r.layout.timePower)
	if err != nil {
		return 0, fmt.Errorf("the time %s is more than 292 years; if it is not in seconds, name the column time_ms, time_us or time_ns", quoted(text))
	}
	return traces.Time(nanoseconds), nil
}

func (r *rowReader) checkMark(number table.Number, what string, text []byte) error {
	switch {
	case number.Mark == 0 || number.Mark == r.mark:
	case r.mark != 0:
		return fmt.Errorf("the %s %s has %q where other lines have the decimal mark %q; use one mark, and no thousands separators",
			what, quoted(text), number.Mark, r.mark)
	case number.Groupable && number.Mark == ',' && r.layout.separator != ';':
		return fmt.Errorf("the %s %s could have a decimal comma or a thousands separator; use a decimal point, and no separators", what, quoted(text))
	default:
		r.mark = number.Mark
	}
	return nil
}

func (r row) cell(column int) string {
	if uint(column) < uint(len(r.fields)) {
		return r.fields[column]
	}
	return ""
}

func (r row) number(column int) (table.Number, bool) {
	return table.ParseNumber([]byte(r.cell(column)))
}
