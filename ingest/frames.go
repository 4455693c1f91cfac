package ingest

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/fairtail/fairtail/traces"
)

// listedFrame is a video frame as a file lists it.
type listedFrame struct {
	bytes int32
	timed bool
	time  traces.Time // on the file's clock, if timed
}

// frameList reads the frames of one file. Tables and ffprobe's output each have their own.
type frameList interface {
	// nextFrame returns the next frame, or io.EOF.
	nextFrame() (listedFrame, error)
	place() string
}

// videoSource gives each frame of a video its time. That is n/fps for frame n, unless the file's own times differ.
type videoSource struct {
	frameList
	reader *Reader
	flow   int32
	rate   float64     // frames a second
	clock  *frameClock // nil if the frames are played evenly, whatever their times
	sizes  []int32     // of the frames that wait for their time
	ended  bool        // The list has been read to its end.

	listed frameSpan // of the frames that have a time in the file
	// These count frames from the first that has a time: up to the latest of all, and up to the latest with a time.
	sinceFirstTimed, untilLastTimed int64
}

// openVideo settles the unit and the frame rate, and returns the unit.
// The options overrule what the file shows, which is "" or 0 where it shows nothing.
func (r *Reader) openVideo(list frameList, shownUnit Unit, shown frameTiming) (Unit, error) {
	askedUnit, askedRate := r.options.Unit, r.options.FramesPerSecond
	unit := cmp.Or(askedUnit, shownUnit)
	rate := cmp.Or(askedRate, shown.rate)
	if err := checkFramesKnown(unit, rate); err != nil {
		return "", err
	}
	if askedUnit == "" {
		r.assume("sizes in %s", unit)
	} else if shownUnit != "" && shownUnit != askedUnit {
		r.warn("read in %s as asked, though its layout says %s", askedUnit, shownUnit)
	}
	if askedRate > 0 && shown.rate > 0 && math.Abs(askedRate/shown.rate-1) > sameRateTolerance {
		r.warn("played at %.5g frames/s as asked, though the file shows %.5g", askedRate, shown.rate)
	}
	if askedRate == 0 && r.options.Rows == "" && shown.isOdd() {
		r.warn("its times give %.5g frames/s, which is unlike video; "+
			"give --fps if their unit is wrong, or --rows frames if they are right", shown.typicalRate)
	}
	flow, err := r.wholeFileFlow()
	s := &videoSource{frameList: list, reader: r, flow: flow, rate: rate}
	if askedRate == 0 && (shown.exact || shown.timed && r.options.Rows == RowsFrames) {
		s.clock = newFrameClock(shown, r.previous, r.played)
		r.format.VariableRate = s.clock.variable
	}
	r.format.FramesPerSecond = rate
	r.source = s
	return unit, err
}

// checkFramesKnown returns the error for a unit or a frame rate that neither the file nor the options give.
func checkFramesKnown(unit Unit, framesPerSecond float64) error {
	switch {
	case unit == "" && framesPerSecond == 0:
		return errors.New("this list of frame sizes says neither its unit nor its frame rate; " +
			"give --unit bits or --unit bytes, and --fps (in a scenario: unit and fps)")
	case unit == "":
		return errors.New("this list of frame sizes does not say its unit; " +
			"give --unit bits or --unit bytes (in a scenario: unit)")
	case framesPerSecond == 0:
		return errors.New("this list of frame sizes does not say its frame rate; give --fps (in a scenario: fps)")
	}
	return nil
}

func (s *videoSource) next(p *traces.Packet) error {
	if err := s.readAhead(); err != nil {
		return err
	}
	if len(s.sizes) == 0 {
		s.finish()
		return io.EOF
	}
	const latestSeconds = 9e9 // a little less than a traces.Time holds
	played := &s.reader.played
	if float64(played.frames)/s.rate > latestSeconds {
		return errors.New("the frame comes more than 285 years after the first; check the frame rate")
	}
	time := traces.FrameTime(played.frames, s.rate)
	if s.clock != nil {
		time = s.clock.next(time, s.ended)
	}
	*p = traces.Packet{Time: time, Flow: s.flow, Bytes: s.sizes[0]}
	s.sizes = slices.Delete(s.sizes, 0, 1)
	played.add(time)
	return nil
}

// readAhead reads as many frames as it takes to know the time of the next.
func (s *videoSource) readAhead() error {
	for !s.ended && (len(s.sizes) == 0 || s.clock != nil && len(s.sizes) <= maxReordering) {
		frame, err := s.nextFrame()
		if err == io.EOF {
			s.ended = true
			break
		}
		if err != nil {
			return err
		}
		s.noteTime(frame)
		if s.clock != nil {
			if err := s.clock.add(frame); err != nil {
				return err
			}
		}
		s.sizes = append(s.sizes, frame.bytes)
	}
	return nil
}

func (s *videoSource) noteTime(frame listedFrame) {
	if s.listed.frames > 0 {
		s.sinceFirstTimed++
	}
	if frame.timed {
		s.listed.add(frame.time)
		s.untilLastTimed = s.sinceFirstTimed
	}
}

// finish says how the frames were played, which only the whole file can tell.
func (s *videoSource) finish() {
	r := s.reader
	if s.clock != nil {
		s.clock.warnOfRepairs(r)
	}
	switch {
	case s.clock != nil && s.clock.variable:
		r.format.VariableRate = true
		r.format.FramesPerSecond = r.played.meanRate()
		r.assume("a variable frame rate, by the frames' own times")
	case r.options.FramesPerSecond == 0:
		r.assume("%.5g frames/s", s.rate)
	}
	if s.clock == nil && r.options.FramesPerSecond == 0 {
		s.warnIfSpanDiffers()
	}
}

// warnIfSpanDiffers warns if frames that were played evenly took much more or less time than the file says.
func (s *videoSource) warnIfSpanDiffers() {
	if s.listed.frames < 2 {
		return
	}
	played := float64(s.untilLastTimed) / s.rate
	shown := s.listed.seconds()
	if tolerance := 0.01*played + maxReordering/s.rate; math.Abs(shown-played) > tolerance {
		s.reader.warn("the frames' own times span %.4g s, but at %.5g frames/s they take %.4g s; "+
			"give --rows frames to play them at those times, or --fps to play them evenly", shown, s.rate, played)
	}
}
