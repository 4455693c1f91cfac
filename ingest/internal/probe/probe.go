// Package probe reads the packets or frames of a media file as ffprobe lists them.
//
// There is a [Reader] for each output format that ffprobe's option -of chooses: [NewRows] for
// csv and compact, [NewBlocks] for default, and [NewJSON] for json. All give the same [Entry].
// Package ingest picks the first video stream from the entries, and finds its frame rate.
package probe

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// mediaTypes are ffprobe's names for the kinds of stream.
var mediaTypes = []string{"video", "audio", "subtitle", "data", "attachment", "unknown"}

// Entry is a packet or frame of any stream, as text. A field that ffprobe did not give is "".
type Entry struct {
	Media          string // one of mediaTypes
	Stream         string // the stream's index
	Time, Duration string // seconds
	Presented      bool   // Time is the presentation time.
	Size           string // bytes
	Flags          string // of a packet, such as "K_" for a key frame
}

// Reader reads entries.
type Reader interface {
	// Next returns the next entry, or [io.EOF].
	Next() (Entry, error)
	// Place says where the latest entry was.
	Place() string
}

// set stores a value by ffprobe's name for it. The time is the presentation time (pts),
// or else the first other time that is given, such as the decoding time (dts).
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
		e.Presented = true
	case "flags":
		e.Flags = value
	case "dts_time", "pkt_dts_time", "best_effort_timestamp_time":
		if e.Time == "" {
			e.Time = value
		}
	case "duration_time", "pkt_duration_time":
		e.Duration = value
	case "size", "pkt_size":
		if e.Size == "" { // A later size is that of side data.
			e.Size = value
		}
	}
}

// IsVideo reports whether the entry belongs to a video stream. One that does not say is taken to be video.
func (e *Entry) IsVideo() (bool, error) {
	if e.Media != "" && !slices.Contains(mediaTypes, e.Media) {
		return false, fmt.Errorf("%.40q is no kind of stream; run ffprobe again", e.Media)
	}
	return e.Media == "" || e.Media == "video", nil
}

// Seconds reads a time or a duration in seconds, or as -sexagesimal writes it, such as 0:01:02.5.
func Seconds(text string) (seconds float64, ok bool) {
	const limit = 4e9 // Its nanoseconds fit 64 bits. Comparing with it also keeps out NaN and the infinities.
	for part := range strings.SplitSeq(strings.Replace(text, ",", ".", 1), ":") {
		value, err := strconv.ParseFloat(part, 64)
		seconds = 60*seconds + value
		if err != nil || !(seconds > -limit && seconds < limit) {
			return 0, false
		}
	}
	return seconds, true
}
