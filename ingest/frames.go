package ingest

import (
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/traces"
)

// frameClock turns frames into packets, and gives frame n the time n/fps.
// The file's own times are only used to check the frame rate, because files list frames in coding order.
type frameClock struct {
	reader *Reader
	flow   int32

	timed            int64   // how many frames have a time in the file
	earliest, latest float64 // of those times, in seconds
}

// startFrames settles the unit and the frame rate. The options overrule what the file shows,
// which is "" or 0 where it shows nothing. It returns the unit, and sets the rate in r.format.
func (r *Reader) startFrames(shownUnit Unit, shownRate float64) (Unit, frameClock, error) {
	askedUnit, askedRate := r.options.Unit, r.options.FramesPerSecond
	unit := cmp.Or(askedUnit, shownUnit)
	rate := cmp.Or(askedRate, shownRate)
	if err := checkFramesKnown(unit, rate); err != nil {
		return "", frameClock{}, err
	}
	if askedUnit == "" {
		r.assume("sizes in %s", unit)
	} else if shownUnit != "" && shownUnit != askedUnit {
		r.warn("read in %s as asked, though its layout says %s", askedUnit, shownUnit)
	}
	if askedRate == 0 {
		r.assume("%.5g frames/s", rate)
	} else if shownRate > 0 && math.Abs(askedRate/shownRate-1) > sameRateTolerance {
		r.warn("played at %.5g frames/s as asked, though the file shows %.5g", askedRate, shownRate)
	}
	r.format.FramesPerSecond = rate
	flow, err := r.wholeFileFlow()
	return unit, frameClock{reader: r, flow: flow, earliest: math.Inf(1), latest: math.Inf(-1)}, err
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

// frame fills in p as the next frame.
func (c *frameClock) frame(bytes int32, p *traces.Packet) error {
	const latestSeconds = 9e9 // a little less than a traces.Time holds
	r := c.reader
	if float64(r.played.frames)/r.format.FramesPerSecond > latestSeconds {
		return errors.New("the frame comes more than 285 years after the first; check the frame rate")
	}
	*p = traces.Packet{Time: traces.FrameTime(r.played.frames, r.format.FramesPerSecond), Flow: c.flow, Bytes: bytes}
	r.played.add(p.Time)
	return nil
}

// noteTime records the time in seconds that the file gives to a frame.
func (c *frameClock) noteTime(time float64) {
	c.timed++
	c.earliest = min(c.earliest, time)
	c.latest = max(c.latest, time)
}

// end passes on the error that ended the frames. At the end of the file,
// it warns if the frame rate that the first frames showed did not hold throughout.
func (c *frameClock) end(err error) error {
	r := c.reader
	if err != io.EOF || c.timed < 2 || r.options.FramesPerSecond > 0 {
		return err
	}
	rate := r.format.FramesPerSecond
	played := float64(c.timed-1) / rate
	shown := c.latest - c.earliest
	if tolerance := 0.01*played + maxReordering/rate; math.Abs(shown-played) > tolerance {
		r.warn("the frames' own times span %.4g s, but at %.5g frames/s they take %.4g s; "+
			"if the frame rate varies, read the file as a packet list with --columns", shown, rate, played)
	}
	return io.EOF
}

// frameSource reads a frame from each row of a table.
type frameSource struct {
	*rowReader
	clock frameClock
}

func (r *Reader) openFrames(rows *rowReader) error {
	unit, clock, err := r.startFrames(rows.layout.unit, rows.layout.framesPerSecond)
	if err != nil {
		return err
	}
	rows.layout.unit = unit
	r.source = &frameSource{rowReader: rows, clock: clock}
	return nil
}

func (s *frameSource) next(p *traces.Packet) error {
	if err := s.nextRow(); err != nil {
		return s.clock.end(err)
	}
	if time, ok := table.ParseNumber(s.cell(s.layout.time)); ok {
		s.clock.noteTime(s.layout.timeUnit.toSeconds(time.Float()))
	}
	bytes, err := s.size()
	if err != nil {
		return err
	}
	return s.clock.frame(bytes, p)
}
