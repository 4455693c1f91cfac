package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/probe"
	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// framesAhead is how many frames are read to find the frame rate.
const framesAhead = 2000

// recogniseProbe returns a reader of ffprobe's entries if the text is ffprobe's output, and otherwise nil.
func (r *Reader) recogniseProbe(in *window.Window, text []byte, heads []head) probe.Reader {
	if r.options.Columns != "" {
		return nil
	}
	if rows := splitAtBlanks(heads).dataRows(0); len(rows) > 0 && strings.HasPrefix(rows[0].cell(0), "{") {
		jsonAt := bytes.Index(text, []byte(rows[0].text)) // Comments may stand above it.
		in.Skip(max(jsonAt, 0))
		return probe.NewJSON(in)
	}
	for _, h := range heads {
		rows := h.dataRows(0)
		for i, first := range firstRows(rows, maxTitleRows) {
			if first.text == "[PACKET]" || first.text == "[FRAME]" {
				return probe.NewBlocks(table.NewScanner(in, '='))
			}
			if h.separator == table.Blanks {
				continue
			}
			if r.startsProbeRows(rows, i) {
				return probe.NewRows(table.NewScanner(in, h.separator), first.line)
			}
			if first.hasNumber(0) || first.namesSize() {
				break // Some other table starts here.
			}
		}
	}
	return nil
}

// startsProbeRows reports whether ffprobe's rows start at the given index. ffprobe writes no header.
func (r *Reader) startsProbeRows(rows []row, i int) bool {
	if i == 0 {
		return probe.IsRow(rows[0].fields) || !r.options.Rows.overrulesFrames() && isBareProbe(rows)
	}
	return probe.IsRow(rows[i].fields) && !rows[i-1].namesSize()
}

// namesSize reports whether the row is a header with a column of sizes.
func (r row) namesSize() bool { return parseHeader(r).has(sizeNames...) }

// isBareProbe recognises ffprobe's output when that is only times and sizes, like a packet list.
// Frames show by their picture type in a third column, or by coming at a standard frame rate.
func isBareProbe(rows []row) bool {
	if slices.ContainsFunc(rows, func(r row) bool { return !probe.IsTimeAndSize(r.fields) }) {
		return false
	}
	if len(rows[0].fields) == 3 {
		return true
	}
	times := (&layout{rows: rows, time: 0, timeUnit: seconds}).sortedSeconds()
	return len(times) >= fewestTimes && evenlySpaced(times) && slices.Contains(standardFrameRates, frameRate(times))
}

// probeFrame is a frame as ffprobe lists it.
type probeFrame struct {
	listedFrame
	presented bool    // Its time is that of showing, and not of decoding.
	dependent bool    // It is known not to be a key frame.
	duration  float64 // in seconds, or 0
}

// probeSource is the [frameList] of the first video stream.
type probeSource struct {
	entries probe.Reader
	reader  *Reader
	stream  *string      // the index of that stream: nil until it is met, and "" if ffprobe gives none
	skipped int64        // entries of other streams
	ahead   []probeFrame // those that were read to find the frame rate, and are still to be returned
	ended   error        // what ended the entries, which may be io.EOF
}

func (r *Reader) openProbe(entries probe.Reader) error {
	r.format = Format{Name: "ffprobe frame sizes", Kind: FrameSizes}
	if r.options.Rows.overrulesFrames() {
		return errors.New("ffprobe lists video frames; leave out --rows, or name the columns with --columns")
	}
	s := &probeSource{entries: entries, reader: r}
	if err := s.readAhead(); err != nil {
		return &Error{Place: s.place(), Err: err}
	}
	if len(s.ahead) == 0 {
		return errors.New("ffprobe lists no video here; run it on a video, with -select_streams v:0 -show_packets")
	}
	if r.options.Unit == Bits {
		return errors.New("ffprobe's sizes are bytes; leave out --unit")
	}
	times, listed := s.timesAhead()
	if !evenlySpaced(times) && r.options.Rows == "" && s.mayMixStreams() {
		r.warn("the times are not evenly spaced; if other streams are mixed in, " +
			"run ffprobe with -select_streams v:0, and if the frame rate varies, give --rows frames")
	}
	timing := timingOf(times, listed && s.timesAreAlike())
	timing.timed = listed
	_, err := r.openVideo(s, Bytes, timing)
	return err
}

// mayMixStreams reports whether the first frames may include audio, whose packets are all key frames.
func (s *probeSource) mayMixStreams() bool {
	dependent := 0
	for _, frame := range s.ahead {
		if frame.dependent {
			dependent++
		}
	}
	return *s.stream == "" && 4*dependent < 3*len(s.ahead)
}

// timesAreAlike reports whether all the first frames have a time of showing, or all one of decoding.
// The two kinds differ by a few frames, so a mix of them cannot be played.
func (s *probeSource) timesAreAlike() bool {
	differs := func(frame probeFrame) bool { return !frame.timed || frame.presented != s.ahead[0].presented }
	return !slices.ContainsFunc(s.ahead, differs)
}

// readAhead reads the first frames into s.ahead.
func (s *probeSource) readAhead() error {
	for len(s.ahead) < framesAhead {
		frame, err := s.read()
		if err == io.EOF {
			s.ended = err
			break
		}
		if err != nil {
			return err
		}
		s.ahead = append(s.ahead, frame)
	}
	return nil
}

// timesAhead returns the sorted times of the first frames. If fewer than 9 in 10 have
// a time, as in a raw H.264 stream, it adds up their durations instead, and listed is false.
func (s *probeSource) timesAhead() (times []float64, listed bool) {
	for _, frame := range s.ahead {
		if frame.timed {
			times = append(times, frame.time.SecondsSince(0))
		}
	}
	if len(times) >= 2 && 10*len(times) >= 9*len(s.ahead) {
		slices.Sort(times)
		return times, true
	}
	elapsed := 0.0
	times = []float64{elapsed}
	for _, frame := range s.ahead {
		if frame.duration > 0 {
			elapsed += frame.duration
			times = append(times, elapsed)
		}
	}
	return times, false
}

// read returns the next frame of the first video stream.
func (s *probeSource) read() (probeFrame, error) {
	for {
		entry, err := s.entries.Next()
		if err != nil {
			return probeFrame{}, err
		}
		video, err := entry.IsVideo()
		if err != nil {
			return probeFrame{}, err
		}
		if video && s.stream == nil {
			s.stream = new(entry.Stream)
		}
		if video && entry.Stream == *s.stream {
			return parseProbeFrame(entry)
		}
		s.skipped++
	}
}

func parseProbeFrame(entry probe.Entry) (frame probeFrame, err error) {
	size, ok := table.ParseNumber([]byte(entry.Size))
	if !ok {
		return frame, fmt.Errorf("the size %s is missing or no number; remove any thousands separators, "+
			"or run ffprobe with -show_packets, and without -pretty or -unit", quoted(entry.Size))
	}
	time, timed := probe.Seconds(entry.Time)
	frame.time, frame.timed = traces.Time(math.Round(time*1e9)), timed
	frame.presented = entry.Presented
	frame.dependent = strings.HasPrefix(entry.Flags, "_")
	frame.duration, _ = probe.Seconds(entry.Duration)
	frame.bytes, err = wholeBytes(size, []byte(entry.Size), Bytes)
	return frame, err
}

func (s *probeSource) place() string { return s.entries.Place() }

// nextFrame returns first the frames that were read ahead, and then the rest.
func (s *probeSource) nextFrame() (listedFrame, error) {
	if len(s.ahead) > 0 {
		frame := s.ahead[0]
		s.ahead = s.ahead[1:]
		return frame.listedFrame, nil
	}
	var frame probeFrame
	if s.ended == nil {
		frame, s.ended = s.read()
	}
	if s.ended == io.EOF && s.skipped > 0 {
		s.reader.assume("only the first video stream, without %d entries of others", s.skipped)
	}
	return frame.listedFrame, s.ended
}
