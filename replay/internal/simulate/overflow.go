package simulate

import (
	"context"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Overflow lets sources of fluid flow into one buffer for some time.
// It returns the queue's measurement, and for how many seconds the buffer was within its margin of full.
func Overflow(
	ctx context.Context, sources []traces.Phases, rate traces.Rate, buffer fluid.Buffer, duration traces.Time,
) (m tail.Measurement, nearlyFull float64, err error) {
	q, err := fluid.NewReservoir(rate, buffer, 0, tail.LowestLevel)
	if err != nil {
		return m, 0, err
	}
	changes := traces.NewChanges([][]traces.Phases{sources}, 0, duration)
	room := make([]traces.Change, batchSize)
	for n := changes.Read(room); n > 0; n = changes.Read(room) {
		if err := ctx.Err(); err != nil {
			return m, 0, err
		}
		for _, change := range room[:n] {
			q.Pour(change.Time, change.Rate)
		}
	}
	m = q.Close(0, traces.Instant{Base: duration})
	_, nearlyFull = q.FullSeconds()
	return m, nearlyFull, nil
}
