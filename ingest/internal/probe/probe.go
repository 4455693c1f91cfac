// Package probe reads the packets or frames that ffprobe lists, in any of its writers' layouts.
package probe

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Entry is a packet or frame of any stream, as text. What ffprobe did not give is "".
type Entry struct {
	Media, Stream  string
	Time, Duration string // seconds
	Size           string // bytes
}

// Reader reads entries.
type Reader interface {
	// Next returns the next entry, or [io.EOF].
	Next() (Entry, error)
	// Place says where the latest entry was.
	Place() string
}

// set takes a value by ffprobe's name for it.
func (e *Entry) set(key, value string) {
	if value == "N/A" {
		return
	}
	switch key {
	case "codec_type", "media_type":
		e.Media = strings.ToLower(strings.TrimSpace(value))
	case "stream_index":
		e.Stream = value
	case "pts_time", "pkt_pts_time":
		e.Time = value
	case "dts_time", "pkt_dts_time", "best_effort_timestamp_time":
		if e.Time == "" {
			e.Time = value
		}
	case "duration_time", "pkt_duration_time":
		e.Duration = value
	case "size", "pkt_size":
		if e.Size == "" { // side data has a size too
			e.Size = value
		}
	}
}

// IsVideo reports whether the entry is of a video stream, as it is taken to be if ffprobe did not say.
func (e *Entry) IsVideo() (bool, error) {
	if e.Media != "" && !slices.Contains(mediaTypes, e.Media) {
		return false, fmt.Errorf("%.40q is no kind of stream; run ffprobe again", e.Media)
	}
	return e.Media == "" || e.Media == "video", nil
}

// Seconds reads a time or a duration, also as -sexagesimal writes it, or reports false.
func Seconds(text string) (seconds float64, ok bool) {
	for part := range strings.SplitSeq(strings.Replace(text, ",", ".", 1), ":") {
		value, err := strconv.ParseFloat(part, 64)
		if err != nil || !(value > -1e12 && value < 1e12) {
			return 0, false
		}
		seconds = 60*seconds + value
	}
	return seconds, true
}
