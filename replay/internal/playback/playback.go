// Package playback plays a trace as a scenario says: a part of it, looped, faster, scaled, or in several copies.
//
// [Choose] finds the part of a file that is played, and [Part.Copies] puts it on the run's clock.
// Nothing is rewritten: each [Copy] reads the file's spool again through a chain of streams.
package playback

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/spread"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// Copy is one playing of a part, with all its passes.
type Copy struct {
	Part
	Census traces.Census // of its packets, on the run's clock

	passes     int64
	phase      traces.Time // where in the part it starts
	start, end traces.Time // on the run's clock
	sizeFactor float64     // 0 if the sizes stay
}

// Run is the time in which a run's packets arrive.
type Run struct {
	Start    traces.Time
	Duration traces.Time // 0 if the traces end by themselves
	Seed     int64       // for the copies' starting points
}

// lastInstant is in the year 2262, a little before nanoseconds since 1970 overflow.
const lastInstant = 9.2e18

// Copies returns the copies of the part that a flow asks for, or else the one playing of it.
func (p Part) Copies(ctx context.Context, flow *scenario.Flow, run Run) ([]*Copy, error) {
	if p.period == 0 && (p.spec.Loop != 0 || flow.Copies > 0) {
		return nil, errors.New("the trace spans no time, so it cannot loop or start at different points; " +
			"remove loop and copies")
	}
	placed, err := p.place(run)
	if err != nil {
		return nil, err
	}
	random := synth.Random(run.Seed, "\x00copies "+flow.Label())
	copies := make([]*Copy, max(flow.Copies, 1))
	for i := range copies {
		c := new(placed)
		if len(copies) > 1 {
			// Each copy starts at random within its own n-th of the part, so that no two are in step.
			c.phase = traces.Time((float64(i) + random.Float64()) / float64(len(copies)) * p.period)
		}
		if err := c.count(ctx); err != nil {
			return nil, err
		}
		copies[i] = c
	}
	return copies, nil
}

// place puts the part on the run's clock.
func (p Part) place(run Run) (Copy, error) {
	c := Copy{Part: p, passes: max(int64(p.spec.Loop), 1), start: run.Start + traces.Time(p.spec.Offset)}
	length := float64(c.passes) * p.period / p.speed()
	if p.spec.Loop == scenario.Forever {
		c.passes = math.MaxInt64 - 1 // a copy with a phase takes one more
		length = math.Inf(1)
	}
	if run.Duration > 0 {
		c.end = run.Start + run.Duration
		length = float64(run.Duration)
	} else {
		c.end = math.MaxInt64 + min(c.start, 0) // so that end − start cannot overflow
	}
	if max(float64(run.Start), 0)+float64(p.spec.Offset)+length >= lastInstant {
		return Copy{}, errors.New("the run would end after the year 2262; shorten it")
	}
	return c, nil
}

// count finds the factor that gives the sizes their mean rate, and then counts the packets.
func (c *Copy) count(ctx context.Context) (err error) {
	length := c.File.Census.Last - c.File.Census.First
	asRecorded := c.spec == (scenario.Playback{}) && !c.File.ListsFrames() && c.phase == 0 && c.end-c.start > length
	if asRecorded {
		c.Census = c.File.Census
		c.Census.First, c.Census.Last = c.start, c.start+length
		return nil
	}
	if c.spec.MeanRate > 0 {
		unscaled, err := tracefile.Count(ctx, c.timed(c.File.Spool))
		if err != nil {
			return err
		}
		if unscaled.Bytes == 0 || unscaled.Seconds() == 0 {
			return errors.New("the trace spans no time or has no bytes, so it has no rate to scale; remove mean_rate")
		}
		c.sizeFactor = float64(c.spec.MeanRate) * unscaled.Seconds() / float64(unscaled.Bytes)
	}
	c.Census, err = tracefile.Count(ctx, c.Packets(c.Records()))
	if err == nil && c.Census.Packets == 0 {
		return &ingest.Error{File: c.File.Path, Err: errors.New("nothing of it is sent: " +
			"its frames are empty, or it starts after the run's end; check the sizes, offset and duration")}
	}
	return err
}

// Records returns what the file lists, packets or frames, at their times and sizes in the run.
func (c *Copy) Records() traces.Stream {
	records := c.timed(c.File.Spool)
	if c.sizeFactor > 0 {
		return traces.Scale(records, c.sizeFactor)
	}
	return records
}

// Packets turns the stream of [Copy.Records] into what crosses the link: it cuts frames, and adds any overhead.
func (c *Copy) Packets(records traces.Stream) traces.Stream {
	packets := records
	switch {
	case c.File.Format.VariableRate && c.spec.Spread:
		packets = spread.Frames(records, int32(c.mtu))
	case c.File.ListsFrames():
		packets = traces.Spread(records, int32(c.mtu), c.spreadOver())
	}
	if c.spec.Overhead > 0 {
		return traces.Pad(packets, int32(c.spec.Overhead))
	}
	return packets
}

// spreadOver returns the time over which a frame's packets are spaced, at a constant frame rate.
func (c *Copy) spreadOver() traces.Time {
	if !c.spec.Spread {
		return 0
	}
	betweenFrames := 1e9 / c.File.Format.FramesPerSecond / c.speed()
	rounding := 2 / min(c.speed(), 1) // nanoseconds that rounding may take from the gap between two frames
	return traces.Time(max(betweenFrames-rounding, 0))
}

// Places returns where the bytes of each packet lie in the archive, in the order of [Copy.Packets].
// It is nil unless they were kept.
func (c *Copy) Places() traces.Stream {
	if c.File.Places == nil {
		return nil
	}
	return c.timed(c.File.Places)
}

// timed returns a spool of the file on the run's clock.
func (c *Copy) timed(spool *traces.Spool) traces.Stream {
	pass := func() traces.Stream { return c.onePass(spool) }
	var s traces.Stream
	switch {
	case c.phase > 0:
		// It goes round to where it began, which lies in one further pass.
		s = traces.Loop(pass, c.period, c.passes+1)
		s = traces.Shift(traces.From(s, c.phase), -c.phase)
		if length := float64(c.passes) * c.period; length < math.MaxInt64 {
			s = traces.Until(s, traces.Time(math.Round(length)))
		}
	case c.passes > 1:
		s = traces.Loop(pass, c.period, c.passes)
	default:
		s = pass()
	}
	if c.spec.Speed > 0 {
		s = traces.Speed(s, c.spec.Speed)
	}
	return traces.Shift(traces.Until(s, c.end-c.start), c.start)
}

func (p Part) speed() float64 { return cmp.Or(p.spec.Speed, 1) }

// Passes returns how often the part is played before the run ends, and when the first pass ends.
func (c *Copy) Passes() (passes float64, firstEnds traces.Time) {
	pass := c.period / c.speed()
	available := float64(c.end - c.start)
	passes = min(float64(c.passes), available/pass)
	// The second term matters only for a pass that outlasts the run, whose end might overflow.
	return passes, c.start + traces.Time(min(math.Round(pass), available/2+pass/2))
}
