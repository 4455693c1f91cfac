package simulate

import (
	"context"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Departures sends the input through its first scheduler, without GPS and without tails, which is much quicker
// than [Replay]. It passes what leaves or is dropped to observe, and stops at the first error that this returns.
func Departures(ctx context.Context, in *input.Input, options Options, observe func([]traces.Departure) error) error {
	config := engineConfig(in)
	config.Untracked = true
	for i := range config.Flows {
		config.Flows[i].Tracked = false
	}
	d := discipline.Named(in.Scenario.Link.Schedulers[0], options.Disciplines)
	packetLink, err := pgps.New(config, d.Factory(quantum(in)))
	if err != nil {
		return err
	}
	s := scheduler{Link: packetLink}
	return playInto(ctx, in, options, func(b *batch) error {
		departures, err := s.serve(b)
		if err != nil {
			return err
		}
		return observe(departures)
	})
}

// Arrivals passes the input's packets to observe, and stops at the first error that this returns.
func Arrivals(ctx context.Context, in *input.Input, options Options, observe func([]traces.Packet) error) error {
	return playInto(ctx, in, options, func(b *batch) error { return observe(b.packets) })
}

// playInto passes the input through one stage.
func playInto(ctx context.Context, in *input.Input, options Options, work stage) error {
	feed, err := newFeeder(in, options, nil)
	if err != nil {
		return err
	}
	return runStages(ctx, options, feed.next, work)
}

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
