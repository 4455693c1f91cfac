package tracefile

import (
	"context"

	"github.com/fairtail/fairtail/traces"
)

// Cancellable returns a stream that fails once ctx has ended.
func Cancellable(ctx context.Context, s traces.Stream) traces.Stream {
	return traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return s.Read(batch)
	})
}

// Count reads a stream to its end, and returns its totals.
func Count(ctx context.Context, s traces.Stream) (traces.Census, error) {
	var census traces.Census
	err := traces.Each(Cancellable(ctx, s), func(batch []traces.Packet) error {
		census.Add(batch)
		return nil
	})
	return census, err
}
