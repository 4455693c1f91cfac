package replay

import (
	"cmp"
	"context"
	"io"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Contents is what a trace holds, in packets.
type Contents struct {
	Input // without its hash
	traces.Census
	Names    []string // of the flows, by number
	Frames   int64    // 0 unless the file lists frames
	Warnings []string
}

// Inspect counts what is in one trace, in a single pass. Stdin is read if the path is "-".
func Inspect(ctx context.Context, trace scenario.Trace, stdin io.Reader) (*Contents, error) {
	s, err := (&scenario.Scenario{Flows: []scenario.Flow{{Trace: &trace}}}).Resolved()
	if err != nil {
		return nil, err
	}
	content, err := openTrace(trace.Path, stdin)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	var contents Contents
	file, err := scan(ctx, &s.Flows[0], content, func(file *traceFile, units traces.Stream) (err error) {
		if file.Format.Kind == ingest.FrameSizes {
			contents.Census, err = count(ctx, traces.Segment(units, int32(cmp.Or(trace.MTU, scenario.DefaultMTU))))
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
	contents.Input, contents.Names, contents.Warnings = file.Input, file.flows[:len(contents.Flows)], file.warnings
	return &contents, nil
}
