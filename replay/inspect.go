package replay

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Contents is what a trace holds, in packets.
type Contents struct {
	Input // the first trace; its hash may be missing
	traces.Census
	Names    []string // of the flows, by number
	Frames   int64    // 0 unless the file lists frames
	Warnings []string
}

// Inspect counts what is in the traces of a scenario, taken together and as they would be played.
// For one trace that is played as it is, that takes a single pass. Stdin is read if a path is "-".
func Inspect(ctx context.Context, given *scenario.Scenario, stdin io.Reader) (*Contents, error) {
	s, err := given.Resolved()
	if err != nil {
		return nil, err
	}
	flow := &s.Flows[0]
	if len(s.Flows) > 1 || flow.Trace == nil || flow.Copies > 0 || s.Duration > 0 || flow.Trace.Playback != (scenario.Playback{}) {
		return inspectPlayed(ctx, given, stdin)
	}
	o := opener{stdin: stdin, options: ingestOptions(s, flow)}
	o.options.AllowUntimed = true
	var contents Contents
	file, err := o.scan(ctx, flow.Trace, func(file *traceFile, units traces.Stream) (err error) {
		if file.Format.Kind == ingest.FrameSizes {
			contents.Census, err = count(ctx, traces.Segment(units, int32(cmp.Or(flow.Trace.MTU, scenario.DefaultMTU))))
			contents.Frames = file.census.Packets
			return err
		}
		err = traces.Each(units, func([]traces.Packet) error { return nil })
		contents.Census = file.census
		return err
	})
	if err != nil {
		return nil, err
	}
	contents.Input, contents.Names = file.Input, file.flows[:len(contents.Flows)]
	contents.Warnings = slices.Concat(file.warnings, idleKeys(s, map[int]*traceFile{0: file}))
	return &contents, nil
}

func inspectPlayed(ctx context.Context, given *scenario.Scenario, stdin io.Reader) (_ *Contents, err error) {
	p := emptyPlan(Options{Stdin: stdin})
	defer p.close()
	if err := p.addSources(ctx, given, true); err != nil {
		return nil, err
	}
	contents := &Contents{Warnings: p.result.Warnings}
	if contents.Census, err = count(ctx, p.stream(func(frames traces.Stream) traces.Stream {
		return traces.Map(frames, func(batch []traces.Packet) { contents.Frames += int64(len(batch)) })
	})); err != nil {
		return nil, err
	}
	if len(p.files) > 0 {
		contents.Input, contents.OutOfOrder = p.files[0].Input, p.files[0].census.OutOfOrder
	}
	for _, flow := range p.result.Flows[:len(contents.Flows)] {
		contents.Names = append(contents.Names, flow.Name)
	}
	return contents, nil
}
