package table

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

const timeOfDay = "15:04:05"

// Only layouts that cannot be misread: 01/02/2024 is not among them. A fraction of a second may follow the seconds.
var dateLayouts = []string{
	"2006-01-02 15:04:05", "2006-01-02T15:04:05Z07:00", "2006-01-02T15:04:05", "2006-01-02 15:04:05Z07:00",
	"2006-01-02T15:04:05Z0700", "2006-01-02 15:04:05Z0700", "2006-01-02 15:04:05Z07", "2006-01-02 15:04:05 Z0700",
	"2006/01/02 15:04:05", "2006/002 15:04:05", "Jan _2, 2006 15:04:05", timeOfDay,
}

var (
	clockPattern = regexp.MustCompile(`\d:\d\d`)
	zonePattern  = regexp.MustCompile(` (\pL[\pL. ]+|[-+]\d\d)$`)
)

// IsDate reports whether a cell is meant as a date with a time, or as a time of day.
func IsDate(cell string) bool { return clockPattern.MatchString(cell) }

// Dates reads a column of dates with times, or of times of day. The zero value is ready to use.
type Dates struct {
	layout, zone string
	latest, days int64
	begun        bool
}

// Parse returns nanoseconds since 1970, or since the first midnight. Its error completes "the time X …".
func (d *Dates) Parse(cell []byte) (int64, error) {
	text := string(cell)
	// A zone's name does not tell its offset, which is harmless as long as it stays the same.
	zone := zonePattern.FindString(text)
	if strings.EqualFold(zone, " AM") || strings.EqualFold(zone, " PM") {
		zone = ""
	}
	if d.begun && zone != d.zone {
		return 0, fmt.Errorf("is in another zone than the lines before (%q); export seconds since 1970 instead", strings.TrimSpace(d.zone))
	}
	moment, err := d.read(strings.TrimSuffix(text, zone))
	if err != nil {
		return 0, err
	}
	nanoseconds := moment.UnixNano()
	if d.layout == timeOfDay {
		const day = int64(24 * time.Hour)
		nanoseconds = int64(moment.Sub(moment.Truncate(24*time.Hour))) + d.days*day
		if turns := (d.latest - nanoseconds) / (day / 2); d.begun && turns != 0 { // midnight has passed
			turns = min(max(turns, -1), 1)
			d.days, nanoseconds = d.days+turns, nanoseconds+turns*day
		}
	} else if moment.Year() < 1678 || moment.Year() > 2261 {
		return 0, errors.New("is not between the years 1678 and 2261; correct or delete the line")
	}
	d.zone, d.latest, d.begun = zone, nanoseconds, true
	return nanoseconds, nil
}

func (d *Dates) read(text string) (time.Time, error) {
	if moment, err := time.Parse(d.layout, text); err == nil && d.begun {
		return moment, nil
	}
	for _, layout := range dateLayouts {
		if moment, err := time.Parse(layout, text); err == nil && (!d.begun || (layout == timeOfDay) == (d.layout == timeOfDay)) {
			d.layout = layout
			return moment, nil
		}
	}
	return time.Time{}, errors.New("is no date that can be read without doubt; write it like 2024-01-31 12:00:00.25, or in seconds")
}
