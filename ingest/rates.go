package ingest

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// ReadRates reads a table of times and rates, in which 1 stands for the given rate. The steps start at 0. Without
// a header that says otherwise, its two columns are seconds and then the rate. Its errors are of type [*Error].
func ReadRates(name string, content io.Reader, unit traces.Rate) (steps []traces.RateStep, err error) {
	var times, rates, power int
	var start float64
	r := &Reader{file: name}
	err = r.eachSampleRow(content, "", func(heads []head) (*layout, error) {
		found, above := findColumn(heads, "2")
		if found == nil {
			return nil, errors.New("no second column holds numbers; give a time and a rate in each row")
		}
		if above == nil {
			above = commentedHeader(heads, found)
		}
		times, rates, power, err = rateColumns(above, len(found.rows[0].fields))
		return found, err
	}, func(rows *rowReader) error {
		at, err := rows.value(times)
		if err != nil {
			return err
		} else if steps == nil {
			start = at
		}
		rate, err := rows.value(rates)
		step := traces.RateStep{At: traces.Time(math.Round(min(max((at-start)*math.Pow10(power), -1), 9e18))), Rate: unit * traces.Rate(rate)}
		if err == nil && (rate < 0 || steps != nil && step.At <= steps[len(steps)-1].At) {
			return errors.New("the rate is negative, or the time is not after the one before; correct the row")
		}
		steps = append(steps, step)
		return err
	})
	return steps, err
}

// rateColumns also returns the power of ten that turns the times into nanoseconds.
func rateColumns(above header, width int) (times, rates, power int, err error) {
	times, rates = max(above.find(append(slices.Clip(timeNames), "t")...), 0), above.find("rate")
	if width > 2 && rates < 0 {
		return 0, 0, 0, errors.New("the table has more than two columns; name them time and rate in a header, or keep only those")
	} else if rates < 0 {
		rates = 1 - times
	} else if rates == times {
		times = 1
	}
	if above == nil {
		return times, rates, seconds, nil
	}
	power, known := timeUnits[above[times].unit]
	if !known {
		return 0, 0, 0, fmt.Errorf("the times are in %s; give them in s, ms, us or ns", quoted(above[times].unit))
	}
	return times, rates, power, nil
}

// commentedHeader returns the names in a line such as "# time rate" just above the data, or nil.
func commentedHeader(heads []head, found *layout) header {
	for _, h := range heads {
		at := slices.IndexFunc(h.rows, func(r row) bool { return r.line == found.firstLine })
		if h.separator == found.separator && at > 0 && h.rows[at-1].comment && len(h.rows[at-1].fields) == len(found.rows[0].fields)+1 {
			return parseHeader(h.rows[at-1])[1:]
		}
	}
	return nil
}
