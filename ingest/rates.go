package ingest

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// ReadRates reads a table of a link's rate over time. A 1 in its column of rates stands for the rate unit.
// The times are shifted so that the first step is at 0. Unless a header says otherwise, the table
// has two columns: the time in seconds, and then the rate. The errors are of type [*Error].
func ReadRates(name string, content io.Reader, unit traces.Rate) (steps []traces.RateStep, err error) {
	r := &Reader{file: name} // It only names the file in errors.
	in, heads, err := openNumbers(content, "")
	if err != nil {
		return nil, r.fault(err)
	}
	found, columns, err := findRates(heads)
	if err != nil {
		return nil, r.fault(err)
	}
	var start float64
	err = r.eachRow(in, found, func(rows *rowReader) error {
		time, err := rows.value(columns.time)
		if err != nil {
			return err
		}
		rate, err := rows.value(columns.rate)
		if err != nil {
			return err
		}
		if len(steps) == 0 {
			start = time
		}
		at := clampedTime(time-start, columns.timeUnit)
		if rate < 0 || len(steps) > 0 && at <= steps[len(steps)-1].At {
			return errors.New("the rate is negative, or the time is not after the one before; correct the row")
		}
		steps = append(steps, traces.RateStep{At: at, Rate: unit * traces.Rate(rate)})
		return nil
	})
	return steps, err
}

// clampedTime converts a time since the first row. It stays negative if it is, and cannot overflow.
func clampedTime(time float64, unit timeUnit) traces.Time {
	const latest = 9e18 // a little less than a traces.Time holds
	return traces.Time(math.Round(min(max(time*math.Pow10(int(unit)), -1), latest)))
}

// rateColumns says where a table of rates keeps what.
type rateColumns struct {
	time, rate int
	timeUnit   timeUnit
}

// findRates finds the table by the numbers in its second column.
func findRates(heads []head) (*layout, rateColumns, error) {
	found, names := findNumbers(heads, "2")
	if found == nil {
		return nil, rateColumns{}, errors.New("no second column holds numbers; give a time and a rate in each row")
	}
	if names == nil {
		names = commentedHeader(heads, found)
	}
	columns, err := rateColumnsOf(names, len(found.rows[0].fields))
	return found, columns, err
}

// rateColumnsOf reads the header, which may be nil, of a table with the given number of columns.
// Of two columns, it is enough that one is named.
func rateColumnsOf(names header, width int) (rateColumns, error) {
	c := rateColumns{
		time:     names.find(slices.Concat(timeNames, []string{"t"})...),
		rate:     names.find("rate"),
		timeUnit: seconds,
	}
	if c.time == noColumn {
		c.time = 0
	}
	switch {
	case c.rate == noColumn && width > 2:
		return c, errors.New(
			"the table has more than two columns; name them time and rate in a header, or keep only those")
	case c.rate == noColumn:
		c.rate = 1 - c.time
	case c.rate == c.time: // The rate is first, and the time has no known name.
		c.time = 1
	}
	if names == nil {
		return c, nil
	}
	unit, known := timeUnits[names[c.time].unit]
	if !known {
		return c, fmt.Errorf("the times are in %s; give them in s, ms, us or ns", quoted(names[c.time].unit))
	}
	c.timeUnit = unit
	return c, nil
}

// commentedHeader returns the names in a line such as "# time rate" just above the data, or nil.
func commentedHeader(heads []head, found *layout) header {
	h := heads[slices.IndexFunc(heads, func(h head) bool { return h.separator == found.separator })]
	first := slices.IndexFunc(h.rows, func(r row) bool { return r.line == found.firstLine })
	if first <= 0 {
		return nil
	}
	// The comment's mark is a field of its own.
	if above := h.rows[first-1]; above.comment && len(above.fields) == 1+len(found.rows[0].fields) {
		return parseHeader(above)[1:]
	}
	return nil
}
