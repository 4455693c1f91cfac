package ingest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// frameRows is the [frameList] of a table.
type frameRows struct{ *rowReader }

func (r *Reader) openFrames(rows *rowReader) error {
	l := rows.layout
	timing, err := l.frameTiming(r)
	if err != nil {
		return &Error{Place: rows.nameLine(l.firstLine), Err: err}
	}
	l.doubtBits(r)
	l.unit, err = r.openVideo(frameRows{rows}, l.unit, timing)
	return err
}

func (s frameRows) nextFrame() (frame listedFrame, err error) {
	if err := s.nextRow(); err != nil {
		return frame, err
	}
	// A frame can do without its time, so a cell such as N/A is no fault.
	if s.layout.time != noColumn {
		time, err := s.time()
		frame.time, frame.timed = time, err == nil
	}
	frame.bytes, err = s.size()
	return frame, err
}

// doubtBits warns if only the layout implies bits, and the sizes are no whole bytes, as those of real frames are.
func (l *layout) doubtBits(r *Reader) {
	const enoughRows = 16
	isWholeBytes := func(r row) bool {
		size, _ := r.number(l.size)
		return math.Mod(size.Float(), 8) == 0
	}
	if l.unit != Bits || l.statesUnit || len(l.rows) < enoughRows || atLeastHalf(l.rows, isWholeBytes) {
		return
	}
	if r.options.Unit != "" {
		l.unit = "" // There is nothing left for the option to contradict.
		return
	}
	r.warn("its layout implies bits, but most sizes are no multiples of 8; give --unit bytes or --unit bits")
}

// frameTiming returns what the table shows of its frame rate. It refuses a rate
// that is unlike video, unless the file states the unit of its times.
func (l *layout) frameTiming(r *Reader) (frameTiming, error) {
	times := l.sortedSeconds()
	timing := timingOf(times, len(times) == len(l.rows))
	if l.sendTimes {
		rate := senderRate(times)
		timing = frameTiming{rate: rate, typicalRate: rate, timed: timing.timed}
	}
	if timing.rate == 0 {
		return frameTiming{rate: l.framesPerSecond}, nil
	}
	if l.statesTimeUnit || l.hasDates() || isVideoRate(timing.typicalRate) {
		if r.options.FramesPerSecond == 0 && l.framesPerSecond > 0 && !timing.agreesWith(l.framesPerSecond) {
			r.warn("played by its times, which give %.5g frames/s, though a line above them says %.5g; "+
				"--fps sets the rate", timing.rate, l.framesPerSecond)
		}
		return timing, nil
	}
	// The column has turned out to be something else, so it is left aside if the rate is known without it.
	column := l.time + 1
	l.time = noColumn
	if r.options.FramesPerSecond > 0 || l.framesPerSecond > 0 {
		return frameTiming{rate: l.framesPerSecond}, nil
	}
	return frameTiming{}, fmt.Errorf("as times in %s, column %d gives %.5g frames/s, which is unlike video; %s",
		l.timeUnit, column, timing.typicalRate, l.adviseOnTimes(column, times))
}

// adviseOnTimes says how to read the sorted times of a column, counted from 1, that give no rate of video.
func (l *layout) adviseOnTimes(column int, times []float64) string {
	for _, other := range []timeUnit{seconds, milliseconds, microseconds, nanoseconds} {
		inOther := slices.Clone(times)
		floats.Scale(math.Pow10(int(other-l.timeUnit)), inOther)
		timing := timingOf(inOther, true)
		switch {
		case !isVideoRate(timing.typicalRate):
		case math.Abs(timing.rate/timing.typicalRate-1) < 0.05:
			return fmt.Sprintf("if they are in %s, give --fps %.6g", other, timing.rate)
		default:
			return fmt.Sprintf("if they are in %s, give --columns time_%s=%d,%s=%d --rows frames",
				other, other, column, cmp.Or(l.unit, Bytes), l.size+1)
		}
	}
	return "give the right rate with --fps, or name the columns with --columns"
}
