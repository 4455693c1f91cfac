package ingest

import (
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/traces"
)

// frameClock gives frame n of a file the time n/fps.
type frameClock struct {
	reader *Reader
	flow   int32
	// What the file's own times show, if the frame rate was taken from its first ones.
	timed            int64
	earliest, latest float64
}

// startFrames settles the unit and the frame rate, from the options or else from what the file shows.
func (r *Reader) startFrames(unit Unit, framesPerSecond float64) (Unit, frameClock, error) {
	given := r.options
	switch noUnit, noRate := unit == "" && given.Unit == "", framesPerSecond == 0 && given.FramesPerSecond == 0; {
	case noUnit && noRate:
		return "", frameClock{}, errors.New("this list of frame sizes says neither its unit nor its frame rate; give --unit bits or --unit bytes, and --fps (in a scenario: unit and fps)")
	case noUnit:
		return "", frameClock{}, errors.New("this list of frame sizes does not say its unit; give --unit bits or --unit bytes (in a scenario: unit)")
	case noRate:
		return "", frameClock{}, errors.New("this list of frame sizes does not say its frame rate; give --fps (in a scenario: fps)")
	}
	if given.Unit == "" {
		r.assume("sizes in %s", unit)
	} else if unit != "" && unit != given.Unit {
		r.warn("read in %s as asked, though its layout says %s", given.Unit, unit)
	}
	if given.FramesPerSecond == 0 {
		r.assume("%.5g frames/s", framesPerSecond)
	} else if framesPerSecond > 0 && math.Abs(given.FramesPerSecond/framesPerSecond-1) > 0.002 {
		r.warn("played at %.5g frames/s as asked, though the file shows %.5g", given.FramesPerSecond, framesPerSecond)
	}
	r.format.FramesPerSecond = cmp.Or(given.FramesPerSecond, framesPerSecond)
	flow, err := r.wholeFile()
	return cmp.Or(given.Unit, unit), frameClock{reader: r, flow: flow, earliest: math.Inf(1), latest: math.Inf(-1)}, err
}

func (c *frameClock) frame(bytes int32, p *traces.Packet) error {
	r := c.reader
	if float64(r.frames)/r.format.FramesPerSecond > 9e9 {
		return errors.New("the frame comes more than 285 years after the first; check the frame rate")
	}
	*p = traces.Packet{Time: traces.FrameTime(r.frames, r.format.FramesPerSecond), Flow: c.flow, Bytes: bytes}
	r.frames++
	return nil
}

func (c *frameClock) note(time float64) {
	c.timed, c.earliest, c.latest = c.timed+1, min(c.earliest, time), max(c.latest, time)
}

// end passes on an error, and at the end of the file warns of a frame rate that did not hold throughout.
func (c *frameClock) end(err error) error {
	r := c.reader
	if err != io.EOF || c.timed < 2 || r.options.FramesPerSecond > 0 {
		return err
	}
	const reordering = 16 // frames
	played, shown := float64(c.timed-1)/r.format.FramesPerSecond, c.latest-c.earliest
	if math.Abs(shown-played) > 0.01*played+reordering/r.format.FramesPerSecond {
		r.warn("the frames' own times span %.4g s, but at %.5g frames/s they take %.4g s; if the frame rate varies, read the file as a packet list with --columns",
			shown, r.format.FramesPerSecond, played)
	}
	return err
}

// frameSource reads a frame from each row.
type frameSource struct {
	*rowReader
	clock frameClock
}

func newFrameSource(r *Reader, rows *rowReader) (source, error) {
	unit, clock, err := r.startFrames(rows.layout.unit, rows.layout.framesPerSecond)
	if err != nil {
		return nil, err
	}
	rows.layout.unit = unit
	return &frameSource{rowReader: rows, clock: clock}, nil
}

func (s *frameSource) next(p *traces.Packet) error {
	if err := s.nextRow(); err != nil {
		return s.clock.end(err)
	}
	if time, ok := table.ParseNumber(s.cell(s.layout.time)); ok {
		s.clock.note(s.layout.seconds(time.Float()))
	}
	bytes, err := s.size()
	if err != nil {
		return err
	}
	return s.clock.frame(bytes, p)
}
