package ingest

import (
	"fmt"
	"slices"
)

// noColumn stands for a column that a table does not have. Columns are counted from 0.
const noColumn = -1

// The names of the formats that are not one of the published layouts.
const (
	packetListName = "packet list"
	frameSizesName = "frame sizes"
)

// layout says where a table keeps what.
type layout struct {
	name      string // of the format
	kind      Kind
	separator byte
	firstLine int         // of the data
	width     int         // the most fields in a row, or 0 for any number
	freeText  bool        // The last column is not needed, and may hold anything.
	rows      []row       // the data rows in the head
	shifts    *shiftCheck // or nil

	size       int // the column of the size
	unit       Unit
	statesUnit bool // The file or the user names the unit, so that it is not only implied.

	time           int // the column of the time, or noColumn
	timeUnit       timeUnit
	statesTimeUnit bool // as statesUnit
	sendTimes      bool // The times are a sender's, and so not evenly spaced.
	gaps           bool // The times are gaps since the packet before.

	flow      []int            // the columns that make up the name of a packet's flow
	endpoints *endpointColumns // or else those that hold its addresses, ports and protocol

	framesPerSecond float64 // as stated or implied apart from the times, or 0
}

// flowColumns returns all columns that tell the table's flows apart.
func (l *layout) flowColumns() []int {
	if e := l.endpoints; e != nil {
		return slices.Concat(e.source, e.destination, e.protocol, e.sourcePort, e.destinationPort)
	}
	return l.flow
}

// fitsFirstRows tells a header from a title that happens to speak of time and size. One of the first
// rows below a header has a number for its size. A table that is empty, or one full row, passes too.
func (l *layout) fitsFirstRows() bool {
	const tried = 3
	if len(l.rows) == 0 || len(l.rows) == 1 && len(l.rows[0].fields) == l.width {
		return true
	}
	return slices.ContainsFunc(firstRows(l.rows, tried), func(r row) bool { return r.hasNumber(l.size) })
}

// timesOftenFall reports whether a third or more of the times in the head are less than the one before.
// Such a column is more likely to hold gaps, or something else.
func (l *layout) timesOftenFall() bool {
	times := numbersIn(l.rows, l.time)
	falls := 0
	for i := 1; i < len(times); i++ {
		if times[i] < times[i-1] {
			falls++
		}
	}
	return falls > 0 && 3*falls >= len(l.rows)
}

// takeUnits sets the units of time and size from a header.
func (l *layout) takeUnits(r *Reader, names header) error {
	if l.time != noColumn {
		if err := l.takeTimeUnit(names[l.time]); err != nil {
			return err
		}
	}
	return l.takeSizeUnit(r, names[l.size])
}

// takeTimeUnit sets the unit of time from its column's name. Above dates, brackets may hold anything, such as "UTC".
func (l *layout) takeTimeUnit(time columnName) error {
	unit, known := timeUnits[time.timeUnit()]
	if !known && !l.hasDates() {
		return fmt.Errorf("the time's unit %s is unknown; convert the times to s, ms, us or ns", quoted(time.unit))
	}
	l.timeUnit = unit
	l.statesTimeUnit = time.timeUnit() != ""
	return nil
}

func unknownSizeUnit(size columnName) error {
	return fmt.Errorf("the size's unit %s is unknown; convert the sizes to bytes or bits", quoted(size.unit))
}

// takeSizeUnit sets the unit of size from its column's name. If that names none,
// a packet list takes the unit in the options, or else bytes.
func (l *layout) takeSizeUnit(r *Reader, size columnName) error {
	l.unit = size.sizeUnit()
	if l.unit == "" && size.unit != "" {
		return unknownSizeUnit(size)
	}
	l.statesUnit = l.unit != ""
	if l.kind == FrameSizes {
		return nil // For frames, openVideo weighs the layout against the options.
	}
	asked := r.options.Unit
	switch {
	case l.unit == "" && asked == "":
		l.unit = Bytes
		r.assume("%s is in bytes", quoted(size.name))
	case l.unit == "":
		l.unit = asked
	case asked != "" && asked != l.unit:
		r.warn("read in %s as its header says; --columns can overrule that", l.unit)
	}
	return nil
}
