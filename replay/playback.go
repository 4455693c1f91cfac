package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// playedTrace is one copy of a file as the scenario plays it.
type playedTrace struct {
	file *traceFile
	spec scenario.Playback

	from, until traces.Time // the part, on the file's clock
	period      float64     // nanoseconds from one pass to the next
	phase       traces.Time // where in the part this copy starts
	passes      int64
	start, end  traces.Time // on the run's clock
	factor      float64     // of the sizes, or 0
	mtu         int32       // 0 unless the file lists frames

	census traces.Census // of the packets
}

// timed returns the file's packets or frames, or their places in the archive, on the run's clock.
func (t *playedTrace) timed(spool *traces.Spool) traces.Stream {
	pass := func() traces.Stream {
		s := spool.Stream()
		if t.from > t.file.census.First || t.until <= t.file.census.Last {
			s = traces.Until(traces.From(s, t.from), t.until)
		}
		return traces.Shift(s, -t.from)
	}
	s := pass()
	if t.phase > 0 {
		s = traces.Shift(traces.From(traces.Loop(pass, t.period, t.passes+1), t.phase), -t.phase)
		if length := float64(t.passes) * t.period; length < math.MaxInt64 {
			s = traces.Until(s, traces.Time(math.Round(length)))
		}
	} else if t.passes > 1 {
		s = traces.Loop(pass, t.period, t.passes)
	}
	if t.spec.Speed > 0 {
		s = traces.Speed(s, t.spec.Speed)
	}
	return traces.Shift(traces.Until(s, t.end-t.start), t.start)
}

// packets returns the packets. Before frames are cut, they pass through each.
func (t *playedTrace) packets(each func(traces.Stream) traces.Stream) traces.Stream {
	s := t.timed(t.file.spool)
	if t.factor > 0 {
		s = traces.Scale(s, t.factor)
	}
	if s = each(s); t.mtu > 0 {
		var interval traces.Time
		if t.spec.Spread {
			interval = traces.Time(max(1e9/t.file.Format.FramesPerSecond/t.speed()-2/min(t.speed(), 1), 0)) // less what rounding may take from a gap
		}
		s = traces.Spread(s, t.mtu, interval)
	}
	if t.spec.Overhead > 0 {
		s = traces.Pad(s, int32(t.spec.Overhead))
	}
	return s
}

func (t *playedTrace) speed() float64 { return cmp.Or(t.spec.Speed, 1) }

// passesPlayed returns how often the part was played, and when the first pass ended.
func (t *playedTrace) passesPlayed() (float64, traces.Time) {
	pass := t.period / t.speed()
	return min(float64(t.passes), float64(t.end-t.start)/pass), t.start + traces.Time(min(math.Round(pass), float64(t.end-t.start)/2+pass/2))
}

// shapeTraces returns the copies of each trace, by its place among the flows, and how long packets arrive.
func (p *plan) shapeTraces(ctx context.Context, files map[int]*traceFile) (played map[int][]*playedTrace, duration traces.Time, err error) {
	played, duration = make(map[int][]*playedTrace), traces.Time(p.scenario.Duration)
	for i := range p.scenario.Flows {
		if files[i] == nil {
			continue
		}
		part, err := choosePart(ctx, files[i], p.scenario.Flows[i].Trace)
		if err != nil {
			return nil, 0, p.scenario.Fault(flowKey(i)+".trace", err)
		}
		if played[i] = []*playedTrace{part}; len(played) == 1 {
			p.start = part.from
		}
	}
	// Those that end by themselves go first, for they tell the others when to end.
	for _, endless := range []bool{false, true} {
		for i := range p.scenario.Flows {
			if flow := &p.scenario.Flows[i]; played[i] != nil && (flow.Trace.Loop == scenario.Forever) == endless {
				if played[i], err = p.copiesOf(ctx, flow, played[i][0], duration); err != nil {
					return nil, 0, p.scenario.Fault(flowKey(i)+".trace", err)
				}
			}
		}
		if duration == 0 {
			duration = p.last - p.start + 1
		}
	}
	return played, duration, nil
}

func choosePart(ctx context.Context, file *traceFile, spec *scenario.Trace) (t *playedTrace, err error) {
	t = &playedTrace{file: file, spec: spec.Playback, census: file.census, passes: max(int64(spec.Loop), 1), end: math.MaxInt64}
	length, fps := file.census.Last-file.census.First, file.Format.FramesPerSecond
	start, end := traces.Time(spec.Start), length+1
	if spec.Duration > 0 && traces.Time(spec.Duration) < end-start {
		end = start + traces.Time(spec.Duration)
	}
	if file.Format.Kind == ingest.FrameSizes {
		t.mtu = int32(spec.MTU)
	}
	if first, after := spec.FrameRange(); spec.Frames != "" && t.mtu == 0 {
		return nil, fmt.Errorf("%s lists packets, not frames; choose a part with start and duration", file.Path)
	} else if spec.Frames != "" && (first >= file.census.Packets || after > file.census.Packets && after < math.MaxInt64) {
		return nil, fmt.Errorf("%s has only the frames 0 to %d; choose from those", file.Path, file.census.Packets-1)
	} else if spec.Frames != "" {
		start, end = traces.FrameTime(first, fps), traces.FrameTime(min(after, file.census.Packets), fps)
	}
	t.from, t.until = file.census.First+min(start, length+1), file.census.First+end
	whole := playedTrace{file: file, from: t.from, until: t.until, end: math.MaxInt64}
	part := file.census
	if start > 0 || end <= length {
		if part, err = count(ctx, whole.timed(file.spool)); err != nil {
			return nil, err
		}
		part.First, part.Last = part.First+t.from, part.Last+t.from
	}
	switch {
	case part.Packets == 0:
		return nil, fmt.Errorf("no packet of %s lies in the chosen part; the file lasts %s", file.Path, units.Seconds(file.census.Seconds()))
	case t.mtu > 0:
		t.from, t.period = part.First, float64(part.Packets)*1e9/fps
	case end <= length:
		t.period = float64(end - start)
	default: // a mean gap follows the last packet
		t.period = float64(part.Last-t.from) + math.Ceil(float64(part.Last-t.from)/float64(max(part.Packets-1, 1)))
	}
	return t, nil
}

func (p *plan) copiesOf(ctx context.Context, flow *scenario.Flow, t *playedTrace, duration traces.Time) (copies []*playedTrace, err error) {
	if t.period == 0 && (t.spec.Loop != 0 || flow.Copies > 0) {
		return nil, errors.New("the trace spans no time, so it cannot loop or start at different points; remove loop and copies")
	}
	length := float64(t.passes) * t.period / t.speed()
	if t.spec.Loop == scenario.Forever {
		t.passes, length = math.MaxInt64-1, math.Inf(1)
	}
	if duration > 0 {
		length = float64(duration)
	}
	if max(float64(p.start), 0)+float64(t.spec.Offset)+length >= 9.2e18 {
		return nil, errors.New("the run would end after the year 2262; shorten it")
	}
	if t.start = p.start + traces.Time(t.spec.Offset); duration > 0 {
		t.end = p.start + duration
	} else {
		t.end += min(t.start, 0)
	}
	random := synth.Random(p.scenario.Seed, "\x00copies "+flow.Label())
	for i := range max(flow.Copies, 1) {
		one := *t
		if flow.Copies > 1 {
			one.phase = traces.Time((float64(i) + random.Float64()) / float64(flow.Copies) * t.period)
		}
		if err := one.measure(ctx); err != nil {
			return nil, err
		}
		p.first, p.last = min(p.first, one.census.First), max(p.last, one.census.Last)
		copies = append(copies, &one)
	}
	return copies, nil
}

// measure finds the factor for the mean rate, and counts the packets.
func (t *playedTrace) measure(ctx context.Context) (err error) {
	length := t.census.Last - t.census.First
	if t.spec == (scenario.Playback{}) && t.mtu == 0 && t.phase == 0 && t.end-t.start > length {
		t.census.First, t.census.Last = t.start, t.start+length
		return nil
	}
	if t.spec.MeanRate > 0 {
		unscaled, err := count(ctx, t.timed(t.file.spool))
		if err != nil {
			return err
		}
		if unscaled.Bytes == 0 || unscaled.Seconds() == 0 {
			return errors.New("the trace spans no time or has no bytes, so it has no rate to scale; remove mean_rate")
		}
		t.factor = float64(t.spec.MeanRate) * unscaled.Seconds() / float64(unscaled.Bytes)
	}
	if t.census, err = count(ctx, t.packets(unwatched)); err == nil && t.census.Packets == 0 {
		err = &ingest.Error{File: t.file.Path, Err: errors.New("nothing of it is sent: its frames are empty, or it starts after the run's end; check the sizes, offset and duration")}
	}
	return err
}
