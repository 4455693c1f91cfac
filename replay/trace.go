package replay

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// playedTrace is a file as the scenario plays it.
type playedTrace struct {
	file   *traceFile
	shaped func() traces.Stream // packets or frames on the run's clock, with the file's flow numbers
	mtu    int32                // 0 unless they are frames
	census traces.Census        // of the packets
}

func (t *playedTrace) cut(s traces.Stream, watch func(traces.Stream) traces.Stream) traces.Stream {
	if t.mtu == 0 {
		return s
	}
	return traces.Segment(watch(s), t.mtu)
}

// readTraces returns the scenario's traces by their place among its flows.
func (p *plan) readTraces(ctx context.Context, stdin io.Reader) (map[int]*playedTrace, error) {
	played := make(map[int]*playedTrace)
	for i := range p.scenario.Flows {
		flow := &p.scenario.Flows[i]
		if flow.Trace == nil {
			continue
		}
		file, err := spoolTrace(ctx, flow, stdin)
		if err != nil {
			return nil, err
		}
		if len(p.files) == 0 {
			p.start = file.census.First
		}
		p.files = append(p.files, file)
		p.result.Inputs = append(p.result.Inputs, file.Input)
		p.result.Warnings = append(p.result.Warnings, file.warnings...)
		t, err := p.shape(ctx, flow.Trace, file)
		if err != nil {
			return nil, p.scenario.Fault(flowKey(i)+".trace", err)
		}
		played[i] = t
		p.first, p.last = min(p.first, t.census.First), max(p.last, t.census.Last)
	}
	p.warnOfIdleKeys(played)
	for i, t := range played {
		pin(p.scenario.Flows[i].Trace, t)
	}
	return played, nil
}

func (p *plan) shape(ctx context.Context, spec *scenario.Trace, file *traceFile) (t *playedTrace, err error) {
	length, limit := file.census.Last-file.census.First, traces.Time(p.scenario.Duration)
	if p.start > 0 && max(length, limit) >= math.MaxInt64-p.start {
		return nil, errors.New("the run would end after the year 2262; shorten its duration")
	}
	t = &playedTrace{file: file, census: file.census}
	t.shaped = func() traces.Stream { return traces.Shift(file.spool.Stream(), p.start-file.census.First) }
	t.census.First, t.census.Last = p.start, p.start+length
	recount := false
	then := func(step func(traces.Stream) traces.Stream) {
		before := t.shaped
		t.shaped, recount = func() traces.Stream { return step(before()) }, true
	}
	if limit > 0 && limit <= length {
		then(func(s traces.Stream) traces.Stream { return traces.Until(s, p.start+limit) })
	}
	if spec.MeanRate > 0 {
		unscaled, err := count(ctx, t.shaped())
		if err != nil {
			return nil, err
		}
		if unscaled.Bytes == 0 || unscaled.Seconds() == 0 {
			return nil, errors.New("the trace spans no time or has no bytes, so it has no rate to scale; remove mean_rate")
		}
		factor := float64(spec.MeanRate) * unscaled.Seconds() / float64(unscaled.Bytes)
		then(func(s traces.Stream) traces.Stream { return traces.Scale(s, factor) })
	}
	if file.Format.Kind == ingest.FrameSizes {
		t.mtu, recount = int32(cmp.Or(spec.MTU, scenario.DefaultMTU)), true
	}
	if recount {
		t.census, err = count(ctx, t.cut(t.shaped(), unwatched))
	}
	if err == nil && t.census.Packets == 0 {
		err = &ingest.Error{File: file.Path, Err: errors.New("every frame is empty, so there is nothing to send; check the column of sizes")}
	}
	return t, err
}

// pin writes into the scenario what reading its file has shown, so that the run can be repeated from anywhere.
func pin(spec *scenario.Trace, t *playedTrace) {
	spec.SHA256 = t.file.SHA256
	if absolute, err := filepath.Abs(spec.Path); err == nil && spec.Path != "-" {
		spec.Path = absolute
	}
	if t.mtu > 0 {
		spec.FPS, spec.MTU = t.file.Format.FramesPerSecond, traces.Size(t.mtu)
	}
}

// warnOfIdleKeys catches a setting that was given for files of another kind only.
func (p *plan) warnOfIdleKeys(played map[int]*playedTrace) {
	for _, key := range []struct {
		name  string
		given func(*scenario.Trace) bool
		kinds []ingest.Kind
	}{
		{"fps", func(t *scenario.Trace) bool { return t.FPS > 0 }, []ingest.Kind{ingest.FrameSizes}},
		{"mtu", func(t *scenario.Trace) bool { return t.MTU > 0 }, []ingest.Kind{ingest.FrameSizes}},
		{"unit", func(t *scenario.Trace) bool { return t.Unit != "" }, []ingest.Kind{ingest.FrameSizes, ingest.PacketList}},
		{"by", func(t *scenario.Trace) bool { return t.By != "" && t.By != ingest.ByFile && t.By != ingest.ByFlow }, []ingest.Kind{ingest.Capture}},
	} {
		given, used := false, false
		for i, t := range played {
			if key.given(p.scenario.Flows[i].Trace) {
				given, used = true, used || slices.Contains(key.kinds, t.file.Format.Kind)
			}
		}
		if given && !used {
			p.warn("%s has no effect on a trace of this kind", key.name)
		}
	}
}

func (p *plan) addTrace(entry int, t *playedTrace) error {
	spec := &p.scenario.Flows[entry]
	whole := len(t.file.flows) == 1 && t.file.flows[0] == ingest.NameAfter(t.file.Path)
	numbers := make([]int32, len(t.census.Flows))
	for i, sent := range t.census.Flows {
		if sent.Packets == 0 {
			continue
		}
		var err error
		switch name := t.file.flows[i]; {
		case whole && spec.Name != "":
			numbers[i], err = p.addFlow(entry, spec.Name)
		case whole:
			numbers[i], err = p.addFlow(entry, p.freeName(name))
		case spec.Name != "":
			numbers[i], err = p.addFlow(entry, spec.Name+"/"+name)
		default:
			numbers[i], err = p.joinFlow(entry, name)
		}
		if err != nil {
			return err
		}
		flow := &p.result.Flows[numbers[i]]
		flow.Packets, flow.Bytes, flow.Frames = flow.Packets+sent.Packets, flow.Bytes+sent.Bytes, t.mtu > 0
	}
	p.sources = append(p.sources, source{play: func(watch func(traces.Stream) traces.Stream) traces.Stream {
		return t.cut(traces.Map(t.shaped(), func(batch []traces.Packet) {
			for i := range batch {
				batch[i].Flow = numbers[batch[i].Flow]
			}
		}), watch)
	}})
	return nil
}
