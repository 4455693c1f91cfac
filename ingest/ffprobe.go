package ingest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/probe"
	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/ingest/internal/window"
	"github.com/fairtail/fairtail/traces"
)

// framesAhead is how many frames are read to find the frame rate.
const framesAhead = 2000

// recogniseProbe returns a reader if the text is ffprobe's, and else nil.
func recogniseProbe(in *window.Window, text []byte, heads []head) probe.Reader {
	if rows := heads[len(heads)-1].dataRows(0); len(rows) > 0 && strings.HasPrefix(rows[0].cell(0), "{") {
		in.Skip(max(bytes.Index(text, []byte(rows[0].text)), 0))
		return probe.NewJSON(in)
	}
	for _, h := range heads {
		rows := h.dataRows(0)
		for i, first := range rows[:min(len(rows), maxTitleRows)] {
			if first.text == "[PACKET]" || first.text == "[FRAME]" {
				return probe.NewBlocks(table.NewScanner(in, '='))
			}
			if h.separator == table.Blanks {
				continue
			}
			if probe.IsRow(first.fields) && (i == 0 || !isHeader(rows[i-1])) || i == 0 && isBareProbe(rows) {
				return probe.NewRows(table.NewScanner(in, h.separator), first.line)
			}
			if _, isData := first.number(0); isData || isHeader(first) {
				break
			}
		}
	}
	return nil
}

func isHeader(r row) bool { return parseHeader(r).find(sizeNames...) >= 0 }

// isBareProbe tells ffprobe's times and sizes from those of packets, by their coming at a usual frame rate.
func isBareProbe(rows []row) bool {
	if slices.ContainsFunc(rows, func(r row) bool { return !probe.IsTimeAndSize(r.fields) }) {
		return false
	}
	times := (&layout{rows: rows, timePower: seconds}).headTimes()
	return len(rows[0].fields) == 3 || len(times) >= 4 && evenlySpaced(times) && slices.Contains(standardFrameRates, frameRate(times))
}

type probeFrame struct {
	bytes          int32
	time, duration float64
	timed          bool
}

// probeSource reads the first video stream.
type probeSource struct {
	entries probe.Reader
	clock   frameClock
	stream  *string
	others  int64
	ahead   []probeFrame
	ended   error
}

func (r *Reader) openProbe(entries probe.Reader) (err error) {
	s := &probeSource{entries: entries}
	r.format, r.source = Format{Name: "ffprobe frame sizes", Kind: FrameSizes}, s
	for len(s.ahead) < framesAhead && s.ended == nil {
		var frame probeFrame
		if frame, s.ended = s.read(); s.ended == nil {
			s.ahead = append(s.ahead, frame)
		} else if s.ended != io.EOF {
			return s.ended
		}
	}
	r.source = nil
	if len(s.ahead) == 0 {
		return errors.New("ffprobe lists no video here; run it on a video, with -select_streams v:0 -show_packets")
	}
	rate, even := s.frameRate()
	if !even && *s.stream == "" {
		r.warn("the times are not evenly spaced; unless the frame rate varies, other streams are mixed in: run ffprobe with -select_streams v:0")
	}
	_, s.clock, err = r.startFrames(Bytes, rate)
	if r.options.Unit == Bits {
		err = errors.New("ffprobe's sizes are bytes; leave out --unit")
	}
	if err == nil {
		r.source = s
	}
	return err
}

func (s *probeSource) frameRate() (rate float64, even bool) {
	var times, byDuration []float64
	var elapsed float64
	for _, frame := range s.ahead {
		if frame.timed {
			times = append(times, frame.time)
		}
		if frame.duration > 0 {
			byDuration, elapsed = append(byDuration, elapsed), elapsed+frame.duration
		}
	}
	if slices.Sort(times); 10*len(times) < 9*len(s.ahead) || len(times) < 2 {
		times = append(append(times[:0], byDuration...), elapsed)
	}
	return frameRate(times), evenlySpaced(times)
}

func (s *probeSource) read() (frame probeFrame, err error) {
	for {
		entry, err := s.entries.Next()
		if err != nil {
			return frame, err
		}
		video, err := entry.IsVideo()
		if err != nil {
			return frame, err
		}
		if video && s.stream == nil {
			s.stream = &entry.Stream
		}
		if !video || entry.Stream != *s.stream {
			s.others++
			continue
		}
		size, ok := table.ParseNumber([]byte(entry.Size))
		if !ok {
			return frame, fmt.Errorf("the size %s is missing or no number; run ffprobe with -show_packets, and without -pretty or -unit", quoted(entry.Size))
		}
		frame.time, frame.timed = probe.Seconds(entry.Time)
		frame.duration, _ = probe.Seconds(entry.Duration)
		frame.bytes, err = wholeBytes(size, []byte(entry.Size), Bytes)
		return frame, err
	}
}

func (s *probeSource) place() string { return s.entries.Place() }

func (s *probeSource) next(p *traces.Packet) error {
	var frame probeFrame
	if len(s.ahead) > 0 {
		frame, s.ahead = s.ahead[0], s.ahead[1:]
	} else {
		if s.ended == nil {
			frame, s.ended = s.read()
		}
		if s.ended == io.EOF && s.others > 0 {
			s.clock.reader.assume("only the first video stream, without %d entries of others", s.others)
		}
		if s.ended != nil {
			return s.clock.end(s.ended)
		}
	}
	if frame.timed {
		s.clock.note(frame.time)
	}
	return s.clock.frame(frame.bytes, p)
}
