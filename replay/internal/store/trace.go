package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/traceout"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Trace is a file that is to hold a scenario's packets as they arrive.
type Trace struct {
	path string
	open traceout.Opener
}

// NewTrace checks that a path names a format, and may be written. It writes nothing yet.
func NewTrace(path string, force bool, s *scenario.Scenario) (Trace, error) {
	open, err := traceout.For(path)
	if err != nil {
		return Trace{}, err
	}
	return Trace{path: path, open: open}, results.CheckFile(path, force, inputPaths(s))
}

// Write writes all packets, and returns what the file holds.
func (t Trace) Write(ctx context.Context, traffic *input.Traffic) (*result.Contents, error) {
	file, err := results.StageFile(t.path)
	if err != nil {
		return nil, err
	}
	defer file.Discard()
	contents := &result.Contents{
		Input:    result.Input{Path: t.path},
		Names:    traffic.Names(),
		Warnings: slices.Clone(traffic.Warnings),
	}
	writer, err := t.open(file, contents.Names)
	if err != nil {
		return nil, results.FileFault(t.path, err)
	}
	written, length := traffic.Span()
	meter := progress.Start(ctx, progress.Generating, float64(length))
	err = traces.Each(tracefile.Cancellable(ctx, traffic.Packets(nil)), func(batch []traces.Packet) error {
		contents.Add(batch)
		meter.Add(float64(contents.Last - written))
		written = contents.Last
		return results.FileFault(t.path, writer.Write(batch))
	})
	if err != nil {
		return nil, err
	}
	if contents.Packets == 0 {
		return nil, traffic.NothingArrives()
	}
	tooShort, err := writer.Close()
	if err != nil {
		return nil, results.FileFault(t.path, err)
	}
	if tooShort > 0 {
		contents.Warnings = append(contents.Warnings, fmt.Sprintf(
			"%d packets are too short for their headers, and will be read as undecoded; "+
				"a .csv or .parquet file keeps their flows", tooShort))
	}
	// The census ends at the last flow that sent a packet, but every name needs its count.
	silent := len(contents.Names) - len(contents.Flows)
	contents.Flows = append(contents.Flows, make([]traces.Count, silent)...)
	return contents, file.Commit()
}
