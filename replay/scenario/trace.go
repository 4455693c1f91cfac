package scenario

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

// Trace is a file of packets or frames. The keys that say how to read it are those of [ingest.Options].
type Trace struct {
	Path string   `key:"path,required"` // "-" is standard input
	Then []string `key:"then"`          // further files on the same clock, as when a capture was rotated
	// SHA256, if given, must be the hash of the files' bytes, in hexadecimal.
	SHA256   string      `key:"sha256"`
	By       ingest.Key  `key:"by"`
	Classes  []Class     `key:"classes,named"`
	Inner    bool        `key:"inner"`
	Columns  string      `key:"columns,columns"`
	Rows     ingest.Rows `key:"rows"`
	Encoding string      `key:"encoding"`
	FPS      float64     `key:"fps,positive"`
	Unit     ingest.Unit `key:"unit"`
	MTU      traces.Size `key:"mtu,positive,packet"` // frames are cut to this size
	Split    bool        `key:"split"`
	AllowCut bool        `key:"allow_cut"`

	Filter string       `key:"filter,filter"`
	Dedup  bool         `key:"dedup"`
	Count  ingest.Count `key:"count"`

	Playback
}

// Playback says how a trace is played. Its steps are taken in the order of the fields.
type Playback struct {
	// Start and Duration choose a part, on the trace's own clock from its first packet.
	Start    time.Duration `key:"start,natural"`
	Duration time.Duration `key:"duration,positive"`
	// Frames chooses a part instead as "FIRST-LAST", counted from 0. Either may be left out.
	Frames string  `key:"frames,range"`
	Loop   Loop    `key:"loop"`
	Speed  float64 `key:"speed,positive"`
	// Offset is how long after the start of the run the trace starts.
	Offset time.Duration `key:"offset,natural"`
	// MeanRate scales all sizes so that what is played has this rate.
	MeanRate traces.Rate `key:"mean_rate,positive"`
	// Spread spaces a frame's packets evenly until the next frame.
	Spread   bool        `key:"spread"`
	Overhead traces.Size `key:"overhead,natural,packet"` // added to every packet
}

// Loop is how many times a trace is played, or [Forever]. 0 means once.
type Loop int64

// Forever plays a trace until the run ends.
const Forever Loop = -1

// FrameRange returns the first frame that is played, and the one after the last.
// Without a valid range in Frames, that is all frames.
func (p Playback) FrameRange() (first, end int64) {
	first, end, err := parseRange(p.Frames)
	if err != nil {
		return 0, math.MaxInt64
	}
	return first, end
}

// parseRange reads "FIRST-LAST", of which either number may be left out. The end is one after the last.
func parseRange(text string) (first, end int64, err error) {
	from, to, hasDash := strings.Cut(text, "-")
	first, firstErr := parseWholeOr(from, 0)
	last, lastErr := parseWholeOr(to, math.MaxInt64-1)
	if !hasDash || firstErr != nil || lastErr != nil || last < first || last == math.MaxInt64 {
		return 0, 0, fmt.Errorf(
			"%q is no range of frames; write the first and the last, counted from 0, like 0-999", text)
	}
	return first, last + 1, nil
}

func parseWholeOr(text string, ifBlank int64) (int64, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return ifBlank, nil
	}
	return parseWhole(text)
}

func (t *Trace) check() (key string, err error) {
	switch {
	case t.Frames != "" && (t.Start > 0 || t.Duration > 0):
		return "frames", errors.New(
			"frames cannot stand with start or duration, which choose a part too; keep one way")
	case t.Loop < Forever:
		return "loop", errors.New("the number of passes is negative; write a whole number from 1, or forever")
	}
	return "", nil
}

// Class is a named flow of a capture: the packets that match a filter in tcpdump's syntax, and no class before it.
type Class struct {
	Name   string   `key:"name,required"`
	Filter string   `key:"filter,required,filter"`
	Weight *float64 `key:"weight,natural"` // default: that of its trace
}

func (c *Class) check() (key string, err error) {
	return "name", ingest.Class{Name: c.Name, Filter: c.Filter}.Check()
}
