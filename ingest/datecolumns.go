package ingest

import (
	"math"
	"regexp"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

var (
	// plainDay matches a date without a time, in an order that cannot be misread.
	plainDay = regexp.MustCompile(`^\d{4}[-/]\d\d[-/]\d\d$`)
	// plainClock matches a time of day without a date.
	plainClock = regexp.MustCompile(`^\d\d?:\d\d(:\d\d([.,]\d+)?)?$`)
)

// isDated reports whether a cell is meant as a date, a time of day, or both.
func isDated(cell string) bool { return table.IsDate(cell) || dayPattern.MatchString(cell) }

// hasDates reports whether the first time is a date or a time of day.
func (l *layout) hasDates() bool { return len(l.rows) > 0 && isDated(l.rows[0].cell(l.time)) }

// dateColumns reads the times of a table that has dates. The day may stand in a column of its own.
type dateColumns struct {
	day, time int // The day is noColumn unless it stands apart.
	dates     table.Dates
}

// dateColumns returns nil unless the table has dates.
func (l *layout) dateColumns() *dateColumns {
	if !l.hasDates() {
		return nil
	}
	first := l.rows[0]
	switch {
	case plainClock.MatchString(first.cell(l.time)):
		return &dateColumns{day: slices.IndexFunc(first.fields, plainDay.MatchString), time: l.time}
	case plainDay.MatchString(first.cell(l.time)) && plainClock.MatchString(first.cell(l.time+1)):
		return &dateColumns{day: l.time, time: l.time + 1}
	}
	return &dateColumns{day: noColumn, time: l.time}
}

// parse is [table.Dates.Parse] for the cells of the two columns. A date may lack its seconds, or its whole time.
func (c *dateColumns) parse(day, time []byte) (int64, error) {
	if c.day == noColumn {
		if nanoseconds, err := c.dates.Parse(time); err == nil {
			return nanoseconds, nil
		}
	}
	return c.dates.Parse(wholeDate(day, time))
}

// hasSerialDates reports whether the times look like a spreadsheet's dates, which count days since 1900.
// They then lie in this century, and fall on whole seconds, though as decimals they are not round.
func (l *layout) hasSerialDates() bool {
	const (
		year2000, year2100 = 36526, 73051
		secondsPerDay      = 86400
		enoughTimes        = 5
	)
	isOff := func(x, by float64) bool { return math.Abs(x-math.Round(x)) > by }
	isNoDate := func(day float64) bool { return day < year2000 || day > year2100 || isOff(day*secondsPerDay, 0.05) }
	isNotRound := func(day float64) bool { return isOff(day*1000, 0.001) }
	days := slices.Compact(numbersIn(l.rows, l.time))
	return len(days) >= enoughTimes && !slices.ContainsFunc(days, isNoDate) && slices.ContainsFunc(days, isNotRound)
}
