package playback

import (
	"context"
	"fmt"
	"math"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Part is the stretch of a file that is played.
type Part struct {
	File *tracefile.File
	// From is where it starts, on the file's clock.
	From traces.Time

	until  traces.Time
	frames *frameRange // if the part is chosen by number from frames that come at their own times
	period float64     // nanoseconds from the start of one pass to the next
	spec   scenario.Playback
	mtu    traces.Size // to which frames are cut
}

// Choose returns the part of a file that a trace's keys start, duration or frames ask for, or else all of it.
func Choose(ctx context.Context, file *tracefile.File, spec *scenario.Trace) (Part, error) {
	if spec.Frames != "" && file.Format.VariableRate {
		return chooseTimedFrames(ctx, file, spec)
	}
	start, end, err := bounds(file, spec)
	if err != nil {
		return Part{}, err
	}
	first, length := file.Census.First, file.Census.Last-file.Census.First
	p := Part{File: file, From: first + min(start, length+1), until: first + end, spec: spec.Playback, mtu: spec.MTU}
	held := file.Census
	cutShort := end <= length
	if start > 0 || cutShort {
		if held, err = tracefile.Count(ctx, p.onePass(file.Spool)); err != nil {
			return Part{}, err
		}
		held.First += p.From
		held.Last += p.From
	}
	switch {
	case held.Packets == 0:
		return Part{}, fmt.Errorf("no packet of %s lies in the chosen part; the file lasts %s",
			file.Path, units.Seconds(file.Census.Seconds()))
	case file.ListsFrames() && !file.Format.VariableRate:
		p.From = held.First
		p.period = float64(held.Packets) * 1e9 / file.Format.FramesPerSecond
	case cutShort:
		p.period = float64(end - start)
	case file.ListsFrames():
		if p.period, err = p.framesPeriod(ctx); err != nil {
			return Part{}, err
		}
	default:
		// The next pass starts one mean gap after the last packet.
		untilLast := float64(held.Last - p.From)
		p.period = untilLast + math.Ceil(untilLast/float64(max(held.Packets-1, 1)))
	}
	return p, nil
}

// bounds returns where the part starts and ends, counted from the file's first packet.
func bounds(file *tracefile.File, spec *scenario.Trace) (start, end traces.Time, err error) {
	if spec.Frames != "" {
		return frameBounds(file, spec)
	}
	start = traces.Time(spec.Start)
	end = file.Census.Last - file.Census.First + 1
	if duration := traces.Time(spec.Duration); duration > 0 && duration < end-start {
		end = start + duration
	}
	return start, end, nil
}

func frameBounds(file *tracefile.File, spec *scenario.Trace) (start, end traces.Time, err error) {
	chosen, err := chosenFrames(file, spec)
	if err != nil {
		return 0, 0, err
	}
	fps := file.Format.FramesPerSecond
	return traces.FrameTime(chosen.first, fps), traces.FrameTime(chosen.after, fps), nil
}

// onePass returns the part of a spool, with its times counted from the part's start.
func (p Part) onePass(spool *traces.Spool) traces.Stream {
	s := spool.Stream()
	if p.frames != nil {
		s = p.frames.of(s)
	} else if p.From > p.File.Census.First || p.until <= p.File.Census.Last {
		s = traces.Until(traces.From(s, p.From), p.until)
	}
	return traces.Shift(s, -p.From)
}
