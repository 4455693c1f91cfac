package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/traces"
)

// frameLayout is a published layout of frame sizes.
type frameLayout struct {
	name       string
	matches    func(shape string) bool
	size, time int
	timePower  int
	unit       Unit
}

var frameLayouts = []frameLayout{
	{"TU Berlin frame sizes", func(shape string) bool { return shape == "NTNN" }, 3, 2, milliseconds, Bytes},
}

// recogniseFrameRows knows the layouts that give each frame's type.
func recogniseFrameRows(r *Reader, h head) (*layout, error) {
	for _, known := range frameLayouts {
		s, ok := h.findShape(known.matches)
		if !ok {
			continue
		}
		found := s.layout(r, h.separator)
		found.name, found.kind, found.unit = known.name, FrameSizes, cmp.Or(s.statedUnit(), known.unit)
		found.size, found.time, found.timePower = known.size, known.time, known.timePower
		times := found.headTimes()
		if len(times) >= 4 && !evenlySpaced(times) {
			return nil, atLine(found.firstLine, fmt.Errorf(
				"the rows look like %s, but column %d holds no evenly spaced times; check the order of the columns",
				known.name, known.time+1))
		}
		found.framesPerSecond = frameRate(times)
		return found, nil
	}
	return nil, nil
}

// headTimes returns the times of the first frames in seconds, sorted: files list frames in coding order.
func (l *layout) headTimes() (times []float64) {
	for _, row := range l.rows {
		if number, ok := row.number(l.time); ok {
			times = append(times, number.Float()/math.Pow10(seconds-l.timePower))
		}
	}
	slices.Sort(times)
	return times
}

// usualGap returns the median gap between sorted times.
func usualGap(times []float64) float64 {
	gaps := make([]float64, len(times)-1)
	for i := range gaps {
		gaps[i] = times[i+1] - times[i]
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

func evenlySpaced(times []float64) bool {
	usual, near := usualGap(times), 0
	for i := range len(times) - 1 {
		if math.Abs(times[i+1]-times[i]-usual) < usual/4 {
			near++
		}
	}
	return 3*near >= 2*(len(times)-1)
}

var standardFrameRates = []float64{10, 12, 15, 20, 24000.0 / 1001, 24, 25, 30000.0 / 1001, 30, 48, 50, 60000.0 / 1001, 60, 100, 120}

// frameRate returns the frames per second that sorted times show, or 0.
func frameRate(times []float64) float64 {
	if len(times) < 2 || usualGap(times) == 0 {
		return 0
	}
	// Where the list was cut, frames that are shown earlier but coded later are missing.
	const reordering = 16
	usual := usualGap(times)
	for i := max(len(times)-reordering, 1); i < len(times); i++ {
		if times[i]-times[i-1] > 1.5*usual && i > 1 {
			times = times[:i]
		}
	}
	rate := float64(len(times)-1) / (times[len(times)-1] - times[0])
	if len(times) < reordering && !evenlySpaced(times) {
		rate = 1 / usual
	}
	// Times are rounded, and those of a sender jitter.
	nearest := slices.MinFunc(standardFrameRates, func(a, b float64) int { return cmp.Compare(math.Abs(a-rate), math.Abs(b-rate)) })
	if math.Abs(nearest-rate) < 0.005*rate {
		return nearest
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 6, 64), 64)
	return rounded
}

// frameClock gives frame n of a file the time n/fps.
type frameClock struct {
	framesPerSecond float64
	frames          int64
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
	r.wholeFile()
	return cmp.Or(given.Unit, unit), frameClock{framesPerSecond: r.format.FramesPerSecond}, nil
}

func (c *frameClock) frame(bytes int32, p *traces.Packet) error {
	if float64(c.frames)/c.framesPerSecond > 9e9 {
		return errors.New("the frame comes more than 285 years after the first; check the frame rate")
	}
	*p = traces.Packet{Time: traces.FrameTime(c.frames, c.framesPerSecond), Bytes: bytes}
	c.frames++
	return nil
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
		return err
	}
	bytes, err := s.size()
	if err != nil {
		return err
	}
	return s.clock.frame(bytes, p)
}
