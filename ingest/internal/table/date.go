package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// timeOfDay is the one layout that has no date.
const timeOfDay = "15:04:05"

// These are the whole years that nanoseconds since 1970 can reach in 64 bits.
const (
	firstYear = 1678
	lastYear  = 2261
)

// dateLayouts has only layouts that cannot be misread, so 01/02/2024 is not among them.
// In each, a fraction may follow the seconds.
var dateLayouts = []string{
	"2006-01-02 15:04:05",
	"2006-01-02T15:04:05Z07:00",
	"2006-01-02T15:04:05",
	"2006-01-02 15:04:05Z07:00",
	"2006-01-02T15:04:05Z0700",
	"2006-01-02 15:04:05Z0700",
	"2006-01-02 15:04:05Z07",
	"2006-01-02 15:04:05 Z0700",
	"2006/01/02 15:04:05",
	"2006/002 15:04:05",     // Wireshark's year and day of the year
	"Jan _2, 2006 15:04:05", // tshark's frame.time
	timeOfDay,
}

var (
	// clockPattern finds hours and minutes.
	clockPattern = regexp.MustCompile(`\d:\d\d`)
	// zonePattern finds the name of a time zone at the end of a cell, such as " CEST" or " +03".
	zonePattern = regexp.MustCompile(` (\pL[\pL. ]+|[-+]\d\d)$`)
)

// IsDate reports whether a cell is meant as a date with a time, or as a time of day.
func IsDate(cell string) bool { return clockPattern.MatchString(cell) }

// Dates reads a column of dates with times, or of times of day. The zero value is ready to use.
type Dates struct {
	begun  bool   // a cell has been read, which the next three fields describe
	layout string // one of dateLayouts
	zone   string
	latest int64 // what Parse returned
	days   int64 // in a column of times of day, the midnights that have passed
}

// Parse returns nanoseconds since 1970 or, for a time of day, since the midnight before the first cell.
// Its error is the end of a sentence that starts with "the time X".
func (d *Dates) Parse(cell []byte) (int64, error) {
	text := string(cell)
	// A zone's name does not tell its offset, which is harmless as long as it stays the same.
	zone := zonePattern.FindString(text)
	if strings.EqualFold(zone, " AM") || strings.EqualFold(zone, " PM") {
		zone = ""
	}
	if d.begun && zone != d.zone {
		return 0, fmt.Errorf("is in another zone than the lines before (%q); export seconds since 1970 instead",
			strings.TrimSpace(d.zone))
	}
	moment, err := d.read(strings.TrimSuffix(text, zone))
	if err != nil {
		return 0, err
	}
	switch {
	case d.layout == timeOfDay:
		d.latest = d.sinceFirstMidnight(moment)
	case moment.Year() < firstYear || moment.Year() > lastYear:
		return 0, fmt.Errorf("is not between the years %d and %d; correct or delete the line", firstYear, lastYear)
	default:
		d.latest = moment.UnixNano()
	}
	d.zone = zone
	d.begun = true
	return d.latest, nil
}

// sinceFirstMidnight places a time of day on a day. A time that is 12 hours or more before
// the previous one is on the next day, and one that is as much after it is on the day before.
func (d *Dates) sinceFirstMidnight(moment time.Time) int64 {
	const day = 24 * time.Hour
	sinceMidnight := int64(moment.Sub(moment.Truncate(day)))
	if d.begun {
		onSameDay := d.days*int64(day) + sinceMidnight
		halfDaysBack := (d.latest - onSameDay) / int64(day/2)
		d.days += min(max(halfDaysBack, -1), 1)
	}
	return d.days*int64(day) + sinceMidnight
}

// read tries the layout of the previous cell, and then all layouts.
func (d *Dates) read(text string) (time.Time, error) {
	if d.begun {
		if moment, err := time.Parse(d.layout, text); err == nil {
			return moment, nil
		}
	}
	for _, layout := range dateLayouts {
		// A column cannot mix dates with times of day, which count from another origin.
		if d.begun && (layout == timeOfDay) != (d.layout == timeOfDay) {
			continue
		}
		if moment, err := time.Parse(layout, text); err == nil {
			d.layout = layout
			return moment, nil
		}
	}
	return time.Time{}, errors.New(
		"is no date that can be read without doubt; write it like 2024-01-31 12:00:00.25, or in seconds")
}
