package replay

import (
	"context"
	"io"

	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/internal/store"
	"github.com/fairtail/fairtail/replay/scenario"
)

// Inspect counts what is in the flows of a scenario, taken together and as they would be played.
// For one trace that is played as it is, that takes a single pass. Stdin is read if a path is "-".
func Inspect(ctx context.Context, s *scenario.Scenario, stdin io.Reader) (*Contents, error) {
	return asJob(ctx, s, Options{Stdin: stdin, Progress: progress.Of(ctx)}, inspect)
}

func inspect(ctx context.Context, s *scenario.Scenario, options Options) (*Contents, error) {
	if err := beforeReading(ctx, s, true); err != nil {
		return nil, err
	}
	return input.Inspect(ctx, s, options.reader())
}

// Generate writes the packets that [Run] would replay to the file [Options.Write], and returns what that holds.
// The name's ending chooses the format: .pcap, .pcapng, .csv or .parquet.
func Generate(ctx context.Context, s *scenario.Scenario, options Options) (*Contents, error) {
	return asJob(ctx, s, options, generate)
}

func generate(ctx context.Context, s *scenario.Scenario, options Options) (*Contents, error) {
	trace, err := store.NewTrace(options.Write, options.Force, s)
	if err != nil {
		return nil, err
	}
	if err := beforeReading(ctx, s, true); err != nil {
		return nil, err
	}
	traffic, err := input.Read(ctx, s, options.reader())
	if err != nil {
		return nil, err
	}
	defer traffic.Close()

	if err := afterReading(ctx, traffic, true); err != nil {
		return nil, err
	}
	return trace.Write(ctx, traffic)
}
