package playback

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// frameRange is some frames of a file, by their numbers from 0.
type frameRange struct{ first, after int64 }

// chosenFrames returns the frames that a trace's key frames asks for.
func chosenFrames(file *tracefile.File, spec *scenario.Trace) (frameRange, error) {
	if !file.ListsFrames() {
		return frameRange{}, fmt.Errorf("%s lists packets, not frames; choose a part with start and duration",
			file.Path)
	}
	frames := file.Census.Packets
	first, after := spec.FrameRange()
	if after == math.MaxInt64 {
		after = frames
	}
	if first >= frames || after > frames {
		return frameRange{}, fmt.Errorf("%s has only the frames 0 to %d; choose from those", file.Path, frames-1)
	}
	return frameRange{first: first, after: after}, nil
}

// of returns those frames of a stream that lie in the range.
func (r frameRange) of(frames traces.Stream) traces.Stream {
	var read int64
	return traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		for read < r.after {
			n, err := frames.Read(batch[:min(int64(len(batch)), r.after-read)])
			if err != nil {
				return 0, err
			}
			early := max(r.first-read, 0)
			read += int64(n)
			if early < int64(n) {
				return copy(batch, batch[early:n]), nil
			}
		}
		return 0, io.EOF
	})
}

// chooseTimedFrames is [Choose] for a range of frames that come at their own times.
// They are counted off, since several may have the same time.
func chooseTimedFrames(ctx context.Context, file *tracefile.File, spec *scenario.Trace) (Part, error) {
	chosen, err := chosenFrames(file, spec)
	if err != nil {
		return Part{}, err
	}
	withNext := frameRange{first: chosen.first, after: chosen.after + 1}
	held, err := tracefile.Count(ctx, withNext.of(file.Spool.Stream()))
	if err != nil {
		return Part{}, err
	}
	p := Part{File: file, From: held.First, frames: &chosen, spec: spec.Playback, mtu: spec.MTU}
	if chosen.after < file.Census.Packets {
		p.period = float64(held.Last - held.First) // The next pass starts when the next frame would have come.
		return p, nil
	}
	p.period, err = p.framesPeriod(ctx)
	return p, err
}

// framesPeriod returns the period of a part whose frames come at their own times, and go on to the file's end.
// The next pass starts one mean gap after the last frame. Frames that come together count as one.
func (p Part) framesPeriod(ctx context.Context) (float64, error) {
	var last traces.Time
	var gaps int64
	err := traces.Each(tracefile.Cancellable(ctx, p.onePass(p.File.Spool)), func(frames []traces.Packet) error {
		for _, frame := range frames {
			if frame.Time > last {
				last = frame.Time
				gaps++
			}
		}
		return nil
	})
	return float64(last) + math.Ceil(float64(last)/float64(max(gaps, 1))), err
}
