package ingest

import (
	"cmp"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/traces"
)

// overrulesFrames reports whether the user says that the rows are something other than frames.
func (r Rows) overrulesFrames() bool { return r != "" && r != RowsFrames }

// areSpread reports whether the rows' bytes are spread over intervals.
func (r Rows) areSpread() bool { return r == RowsIntervals || r == RowsCounter }

// settleKind lets [Options.Rows] overrule what a layout takes its rows for.
func (l *layout) settleKind(r *Reader) error {
	rows := r.options.Rows
	switch {
	case l.kind == FrameSizes && rows.overrulesFrames():
		if l.time == noColumn {
			return fmt.Errorf("--rows %s needs a column of times, and none was found; "+
				"name it, as in --columns time=1,bytes=2, or leave out --rows", rows)
		}
		l.name, l.kind = packetListName, PacketList
		l.unit = cmp.Or(r.options.Unit, l.unit, Bytes)
		r.assume("sizes in %s", l.unit)
	case l.kind == PacketList && rows == RowsFrames && r.options.FramesPerSecond > 0:
		if len(l.flowColumns()) > 0 {
			r.warn("--fps has no effect on a table with flows, whose frames come at their own times")
			return nil
		}
		l.name, l.kind = frameSizesName, FrameSizes
		l.time = noColumn
	}
	return nil
}

// burstSource reads the rows of a packet list as frames, each at its own time.
type burstSource struct {
	source
	reader *Reader
	// assumesSeconds means that nothing names the unit of the times.
	assumesSeconds bool
}

// readAsFrames makes frames of what the current source reads.
func (r *Reader) readAsFrames(assumesSeconds bool) {
	r.source = &burstSource{source: r.source, reader: r, assumesSeconds: assumesSeconds}
	r.format.Name = "timed " + frameSizesName
	r.format.Kind = FrameSizes
	r.format.VariableRate = true
}

func (s *burstSource) next(p *traces.Packet) error {
	err := s.source.next(p)
	switch err {
	case nil:
		s.reader.played.add(p.Time)
	case io.EOF:
		s.finish()
	}
	return err
}

func (s *burstSource) finish() {
	rate := s.reader.played.meanRate()
	s.reader.format.FramesPerSecond = rate
	if s.assumesSeconds && rate > 0 && rate < slowestVideo/2.0 {
		s.reader.warn("its times give %.5g frames/s if they are in seconds; "+
			"name their unit, as in --columns time_ms=1,bytes=2 or --columns time_s=1,bytes=2", rate)
	}
}

// frameSpan counts the frames of a trace, and the time that they span.
type frameSpan struct {
	frames      int64
	first, last traces.Time
}

func (s *frameSpan) add(time traces.Time) {
	if s.frames == 0 {
		s.first, s.last = time, time
	}
	s.first = min(s.first, time)
	s.last = max(s.last, time)
	s.frames++
}

func (s *frameSpan) seconds() float64 { return s.last.SecondsSince(s.first) }

// meanRate returns the frames a second, or 0 if they span no time.
func (s *frameSpan) meanRate() float64 {
	if s.last <= s.first {
		return 0
	}
	return float64(s.frames-1) / s.seconds()
}
